"""TIFF files that Pillow cannot decode, above all the float64 that NumPy programs save."""

from typing import BinaryIO

import numpy as np
from PIL import Image

from course_lib._files.access import length_of
from course_lib.types import Array


class UnsupportedError(Exception):
    """The file is sound, but of a kind that is not read."""


def first_page(file: BinaryIO, max_pixels: int) -> tuple[Array, Array | None, int | None]:
    """Grey or RGB values in their own dtype, the 8-bit opacity if any, and the orientation."""
    import tifffile  # seldom needed, and slow to import

    file.seek(0)
    with tifffile.TiffFile(file) as tiff:
        page = tiff.pages.first
        if page.imagewidth * page.imagelength > max_pixels:
            raise Image.DecompressionBombError
        if max(np.add(page.dataoffsets, page.databytecounts)) > length_of(file):
            raise EOFError("the pixels end early")
        colours = {0: 1, 1: 1, 2: 3}.get(page.photometric, 0)
        if not (
            page.dtype is not None
            and page.dtype.kind in "uif"
            and page.imagedepth == 1
            and colours > 0
            and page.samplesperpixel in (colours, colours + 1)
            and page.compression in tifffile.TIFF.DECOMPRESSORS
        ):
            space, packing = (getattr(x, "name", x) for x in (page.photometric, page.compression))
            raise UnsupportedError(
                f"this kind of TIFF cannot be read ({page.samplesperpixel} channels of "
                f"{page.dtype}, {space}, compression {packing}); save it as 8-bit PNG"
            )
        planes, _, height, width, _ = page.shaped
        stored = page.asarray().reshape(planes, height, width, -1)
        orientation = page.tags.valueof("Orientation")

    samples = np.moveaxis(stored, 0, 3).reshape(height, width, -1)
    values = samples[..., 0] if colours == 1 else samples[..., :3]
    if page.photometric == 0:  # it counts from white
        values = -values if values.dtype.kind == "f" else ~values
    if samples.shape[2] == colours or 0 in page.extrasamples:  # 0: the extra one is no opacity
        return values, None, orientation
    opaque = 1 if samples.dtype.kind == "f" else np.iinfo(samples.dtype).max
    opacity = np.nan_to_num(samples[..., -1] / opaque).clip(0, 1)
    return values, np.rint(255 * opacity).astype(np.uint8), orientation
