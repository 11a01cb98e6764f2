"""The YUV4MPEG2 container: a line of text, then for each frame a FRAME line and its planes."""

from collections.abc import Sequence
from typing import BinaryIO, NamedTuple

from course_lib._files.access import length_of

SIGNATURE = b"YUV4MPEG2"
FRAME_LINE = b"FRAME\n"
_LONGEST_LINE = 1024

#: For each subsampling, how many luma rows and columns share one chroma sample.
SUBSAMPLINGS = {"420": (2, 2), "422": (1, 2), "444": (1, 1)}


class Format(NamedTuple):
    """What all the frames of a clip, raw or y4m, have in common."""

    width: int
    height: int
    subsampling: str = "420"
    full_range: bool = False

    def __str__(self) -> str:
        levels = "full" if self.full_range else "limited"
        return f"{self.width}x{self.height} {':'.join(self.subsampling)} in {levels} range"

    @property
    def chroma_shape(self) -> tuple[int, int]:
        rows, columns = SUBSAMPLINGS[self.subsampling]
        return (self.height + rows - 1) // rows, (self.width + columns - 1) // columns

    @property
    def frame_bytes(self) -> int:
        rows, columns = self.chroma_shape
        return self.width * self.height + 2 * rows * columns


def read_header(file: BinaryIO) -> Format:
    """Parse the first line, and leave `file` at the first FRAME line."""
    line = file.readline(_LONGEST_LINE)
    if not line.endswith(b"\n"):
        raise ValueError("the y4m header is truncated")
    words = line.decode("ascii", errors="replace").split()[1:]
    fields = {word[0]: word[1:] for word in words}
    width, height = (int(text) if (text := fields.get(key, "")).isdigit() else 0 for key in "WH")
    if not (width and height):
        raise ValueError("the y4m header is damaged: it gives no width and height")
    colour = fields.get("C", "420")
    if colour not in (*SUBSAMPLINGS, "420jpeg", "420mpeg2", "420paldv"):
        raise ValueError(
            f"its samples are C{colour}, but only 8-bit 4:2:0, 4:2:2 and 4:4:4 are read; "
            "convert it with: ffmpeg -i CLIP -pix_fmt yuv420p clip.y4m"
        )
    return Format(width, height, colour[:3], "XCOLORRANGE=FULL" in words)


def header(clip: Format) -> bytes:
    """The first line of a progressive clip of 25 frames a second."""
    colour = "420jpeg" if clip.subsampling == "420" else clip.subsampling
    levels = "FULL" if clip.full_range else "LIMITED"
    fields = f" W{clip.width} H{clip.height} F25:1 Ip A1:1 C{colour} XCOLORRANGE={levels}\n"
    return SIGNATURE + fields.encode("ascii")


def frame_offsets(file: BinaryIO, clip: Format) -> Sequence[int]:
    """Where the planes of each frame start. `file` is at the first FRAME line."""
    start, end = file.tell(), length_of(file)
    if start == end:
        raise ValueError("the clip is truncated: it has a header and no frames")
    # FRAME lines are nearly always equally long, and then two of them tell all.
    line = _frame_line(file, start)
    stride = len(line) + clip.frame_bytes
    if line and (end - start) % stride == 0 and _frame_line(file, end - stride) == line:
        return range(start + len(line), end, stride)
    offsets: list[int] = []
    while start < end:
        line = _frame_line(file, start)
        if start + len(line) + clip.frame_bytes > end:
            raise ValueError(f"the clip is truncated in frame {len(offsets)}")
        if not line:
            raise ValueError(f"the clip is damaged: frame {len(offsets)} has no FRAME line")
        offsets.append(start + len(line))
        start += len(line) + clip.frame_bytes
    return offsets


def _frame_line(file: BinaryIO, position: int) -> bytes:
    """The FRAME line at `position`, or nothing if there is none."""
    file.seek(position)
    line = file.readline(_LONGEST_LINE)
    return line if line.startswith(b"FRAME") and line.endswith(b"\n") else b""
