"""Apply a rule at every pixel, one channel and one cache-sized tile at a time.

NumPy makes a whole new array for each step of a formula. On a photograph those arrays would
fill the memory; on a band of a few rows they never leave the processor's cache.
"""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from course_lib.neighbourhood.arithmetic import roomy_dtype
from course_lib.neighbourhood.borders import check_border, copy_region
from course_lib.neighbourhood.validation import check_window
from course_lib.neighbourhood.window import ManyPlanes, Window
from course_lib.types import Array

TILE_BYTES = 384 * 1024
TILE_COLUMNS = 4096
RULE_BYTES = 32 * 1024 * 1024


def slide(
    rule: Callable[[Window], Array],
    image: Array,
    shape: tuple[int, ...],
    border: str,
    *,
    origin: tuple[int, int] | None = None,
    size: tuple[int, int] | None = None,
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
    size : (int, int), optional
        The result's height and width; by default the image's.
    work, result : dtype, optional
        The dtype that the rule sees and the dtype returned; by default the image's own.
    fill : number
        The value beyond the frame, for the border "constant".
    partial : bool
        Whether the rule heeds `Window.count`, and so can take the border "partial".

    Examples
    --------
    >>> slide(lambda w: w[0, 1] - w[0, -1], np.array([[1, 4, 9, 16]]), (1, 3), "nearest")
    array([[ 3,  8, 12,  7]])
    """
    check_border(border, partial=partial)
    check_window(shape, image.shape)
    height, width = shape
    origin = origin or (height // 2, width // 2)
    work = np.dtype(image.dtype if work is None else work)
    out_shape = (*(size or image.shape[:2]), *image.shape[2:])
    out = np.empty(out_shape, image.dtype if result is None else result)
    roomy = _tile_shape(out_shape, shape, work.itemsize, planes=height * width)

    def window_at(source: Array, top: int, left: int, rows: int, columns: int) -> Window:
        is_roomy = rows <= roomy[0] and columns <= roomy[1]
        # One spare row lets every shifted view be a whole number of rows long.
        padded = np.empty((rows + height, columns + width - 1), work)
        inside = None
        if border == "partial":
            frame = np.empty(padded.shape, dtype=bool)
            copy_region(frame, np.broadcast_to(True, source.shape), top, left, "constant")
            inside = None if frame.all() else frame.ravel()
        copy_region(padded, source, top, left, border.replace("partial", "constant"), fill)
        stride = padded.shape[1]
        return Window(
            padded.ravel(),
            stride,
            rows * stride,
            (height, width),
            origin,
            inside,
            image.shape,
            is_roomy,
        )

    def in_tiles(rows: int, columns: int) -> None:
        for top, left in product(range(0, len(out), rows), range(0, out.shape[1], columns)):
            for source, target in zip(channels(image), channels(out), strict=True):
                tile = target[top : top + rows, left : left + columns]
                window = window_at(source, top - origin[0], left - origin[1], *tile.shape)
                tile[...] = rule(window).reshape(len(tile), -1)[:, : tile.shape[1]]

    # Infinite pixels may meet as inf − inf, also in places that are worked out and thrown away.
    with np.errstate(invalid="ignore", over="ignore"):
        try:
            in_tiles(*_tile_shape(out_shape, shape, work.itemsize, planes=1))
        except ManyPlanes:
            in_tiles(*roomy)
    return out


def compute(
    rule: Callable[[Window], Array],
    image: Array,
    shape: tuple[int, ...],
    border: str,
    *,
    result: DTypeLike = float,
    partial: bool = False,
) -> Array:
    """`slide` for a rule that adds and subtracts pixels, which it sees with room for that.

    >>> compute(lambda w: w[0, -1] - w[0, 1], np.uint8([[1, 4, 9, 16]]), (1, 3), "nearest")
    array([[ -3.,  -8., -12.,  -7.]])
    """
    work = roomy_dtype(image, growth=shape[0] * shape[1] + 1)
    return slide(rule, image, shape, border, work=work, result=result, partial=partial)


def channels(image: Array) -> list[Array]:
    """Return views of the one plane of a grey image, or of each plane of a colour one."""
    return [image] if image.ndim == 2 else list(np.moveaxis(image, 2, 0))


def _tile_shape(
    image: tuple[int, ...], window: tuple[int, ...], itemsize: int, planes: int
) -> tuple[int, int]:
    """Return a tile's rows and columns.

    Each tile needs a margin as large as the window, so it is kept a few windows high and wide
    even where that overflows the cache, but not where the rule would run out of memory.
    """
    pixels, least_rows = TILE_BYTES // itemsize, 4 * (window[0] - 1) + 1
    widest = max(min(pixels // least_rows, TILE_COLUMNS), 8 * window[1], pixels // image[0])
    room = RULE_BYTES // (planes * itemsize)
    columns = _even_share(image[1], max(min(widest, room), 1))
    tallest = min(max(pixels // columns, least_rows), room // (columns + window[1]))
    return _even_share(image[0], max(tallest, 1)), columns


def _even_share(length: int, most: int) -> int:
    """Return the size of the fewest equal pieces, of at most `most`, that cover a length."""
    pieces = -(-length // most)
    return -(-length // pieces)
