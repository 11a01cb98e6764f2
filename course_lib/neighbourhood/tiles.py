"""Apply a rule at every pixel, one channel and one cache-sized tile at a time.

NumPy makes a whole new array for each step of a formula. On a photograph those arrays would
fill the memory; on a band of a few rows they never leave the processor's cache.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from course_lib.neighbourhood.borders import check_border, copy_region
from course_lib.neighbourhood.window import Window
from course_lib.types import Array

TILE_BYTES = 128 * 1024
TILE_COLUMNS = 4096


def slide(
    rule: Callable[[Window], Array],
    image: Array,
    shape: tuple[int, ...],
    border: str,
    *,
    origin: tuple[int, int] | None = None,
    work: DTypeLike | None = None,
    result: DTypeLike | None = None,
    fill: Any = 0,
    partial: bool = False,
) -> Array:
    """Return a new image in which each pixel is `rule` of the window that lies over it.

    Parameters
    ----------
    rule : function
        Takes a `Window` and returns the new value of its centre.
    image : ndarray
        Grey or colour, as `as_image` returns it.
    shape : (int, int)
        The window's height and width.
    border : str
        What the window finds beyond the frame.
    origin : (int, int), optional
        The cell of the window that lies over the pixel; by default ``shape // 2``.
    work, result : dtype, optional
        The dtype that the rule sees and the dtype returned; by default the image's own.
    fill : number
        The value beyond the frame, for the borders "constant" and "partial".
    partial : bool
        Whether the rule heeds `Window.count`, and so can take the border "partial".

    Examples
    --------
    >>> slide(lambda w: w[0, 1] - w[0, -1], np.array([[1, 4, 9, 16]]), (1, 3), "nearest")
    array([[ 3,  8, 12,  7]])
    """
    check_border(border, partial=partial)
    height, width = shape
    origin = origin or (height // 2, width // 2)
    work = np.dtype(image.dtype if work is None else work)
    out = np.empty(image.shape, image.dtype if result is None else result)
    extension = "constant" if border == "partial" else border
    # Infinite pixels may meet as inf − inf, also in places that are worked out and thrown away.
    with np.errstate(invalid="ignore", over="ignore"):
        for source, target in zip(channels(image), channels(out), strict=True):
            for top, left, tile in tiles(target, TILE_BYTES // work.itemsize, height, width):
                rows, columns = tile.shape
                # One spare row lets every shifted view be a whole number of rows long.
                padded = np.empty((rows + height, columns + width - 1), work)
                corner = (top - origin[0], left - origin[1])
                copy_region(padded, source, *corner, extension, fill)
                inside = None
                if border == "partial":
                    inside = np.empty(padded.shape, dtype=bool)
                    copy_region(inside, np.broadcast_to(True, source.shape), *corner, "constant")
                    inside = inside.ravel()
                stride = padded.shape[1]
                size = rows * stride
                window = Window(padded.ravel(), stride, size, (height, width), origin, inside)
                tile[...] = rule(window).reshape(rows, stride)[:, :columns]
    return out


def channels(image: Array) -> list[Array]:
    """Return views of the one plane of a grey image, or of each plane of a colour one."""
    return [image] if image.ndim == 2 else list(np.moveaxis(image, 2, 0))


def tiles(plane: Array, pixels: int, height: int, width: int) -> Iterator[tuple[int, int, Array]]:
    """Cut a plane into (top, left, view) of about so many pixels, for a height × width window.

    Each tile needs a margin as large as the window, so it is kept a few windows high and wide.
    """
    least_rows = 4 * (height - 1) + 1
    widest = max(min(pixels // least_rows, TILE_COLUMNS), 8 * width, pixels // len(plane))
    columns = _even_share(plane.shape[1], widest)
    rows = _even_share(len(plane), max(pixels // columns, least_rows))
    for top in range(0, len(plane), rows):
        for left in range(0, plane.shape[1], columns):
            yield top, left, plane[top : top + rows, left : left + columns]


def _even_share(length: int, most: int) -> int:
    """Return the size of the fewest equal pieces, of at most `most`, that cover a length."""
    pieces = -(-length // most)
    return -(-length // pieces)
