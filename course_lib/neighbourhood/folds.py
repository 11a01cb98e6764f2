"""Sums, minima and maxima over a footprint, sharing work between overlapping windows.

The minimum of 16 pixels in a row is the minimum of two runs of 8, and the second of those runs
is the first run of the pixel 8 places on. So 4 passes do the work of 15. Any footprint is a
union of rectangles, and a rectangle is a run of runs. Nothing is ever subtracted, as it is in
a running sum, so a pixel has no effect outside its own windows.
"""

from functools import lru_cache

import numpy as np

from course_lib.types import Array, BoolArray

Rectangle = tuple[int, int, int, int]  # top, left, height, width


def fold(operation: np.ufunc, pixels: Array, stride: int, footprint: BoolArray) -> Array:
    """Combine the pixels under a footprint, for every place of its top left corner.

    `pixels` is a flattened picture with rows `stride` long. The result may be a view of it.
    """
    blocks = {(1, 1): pixels}
    size = len(pixels) - (footprint.shape[0] - 1) * stride - (footprint.shape[1] - 1)
    result = pixels
    for index, (top, left, *shape) in enumerate(_rectangles(footprint.tobytes(), footprint.shape)):
        start = top * stride + left
        part = _block(operation, blocks, stride, *shape)[start : start + size]
        result = operation(result, part, out=result if index > 1 else None) if index else part
    return result


def _block(
    operation: np.ufunc, blocks: dict[tuple[int, int], Array], stride: int, height: int, width: int
) -> Array:
    """Fold every height × width rectangle, from two smaller ones, and remember the result."""
    if (height, width) not in blocks:
        length = height if height > 1 else width
        first = 1 << (length - 1).bit_length() - 1
        # The two parts may overlap in a minimum or maximum, but not in a sum.
        second = length - first if operation is np.add else first
        a, b = (
            _block(operation, blocks, stride, *((part, width) if height > 1 else (1, part)))
            for part in (first, second)
        )
        b = b[(length - second) * (stride if height > 1 else 1) :]
        blocks[height, width] = operation(a[: len(b)], b)
    return blocks[height, width]


@lru_cache(maxsize=64)
def _rectangles(cells: bytes, shape: tuple[int, int]) -> list[Rectangle]:
    """Split a footprint into runs along its rows, and join equal runs that lie one on another."""
    footprint = np.frombuffer(cells, dtype=bool).reshape(shape)
    rows, ends = np.nonzero(np.diff(footprint, axis=1, prepend=False, append=False))
    heights: dict[tuple[int, int, int], int] = {}
    for row, (left, right) in zip(rows[::2].tolist(), ends.reshape(-1, 2).tolist(), strict=True):
        heights[row, left, right] = heights.pop((row - 1, left, right), 0) + 1
    return [
        (bottom - height + 1, left, height, right - left)
        for (bottom, left, right), height in heights.items()
    ]
