"""The quickest way to a window's sorted values."""

from collections.abc import Sequence

import numpy as np

from course_lib.neighbourhood import networks
from course_lib.types import Array, BoolArray


def median_of(planes: Sequence[Array]) -> Array:
    """Return element n // 2 of the n planes' sorted values, pixel by pixel."""
    return networks.for_planes(len(planes), (len(planes) // 2,)).run(planes)[0]


def ranked(pixels: Array, stride: int, footprint: BoolArray, ranks: tuple[int, ...]) -> list[Array]:
    """Return some ranks of the pixels under a footprint, for every place of its top left corner.

    `pixels` is a flattened picture with rows `stride` long.
    """
    cells = tuple(map(tuple, np.argwhere(footprint).tolist()))
    return networks.for_window(cells, ranks).run([pixels], stride)
