"""Double an image: spread its pixels apart, then fill the holes between them."""

from typing import Literal, get_args

import numpy as np

from course_lib.neighbourhood.validation import as_image, as_whole, check_choice
from course_lib.types import Array, Image

__all__ = ["double", "expand"]

Method = Literal["above_left", "replicate", "average", "cubic"]

#: The ways to fill a hole, from the crudest to the sharpest.
METHODS: tuple[Method, ...] = get_args(Method)

_MAX_PIXELS = 10**9


def expand(image: Image) -> Array:
    """Put the pixels at the even indices of a zero array twice the size.

    Examples
    --------
    >>> expand([[1, 2], [3, 4]])
    array([[1, 0, 2, 0],
           [0, 0, 0, 0],
           [3, 0, 4, 0],
           [0, 0, 0, 0]])
    """
    f = as_image(image)
    height, width, *channels = f.shape
    expanded = np.zeros((2 * height, 2 * width, *channels), f.dtype)
    expanded[::2, ::2] = f
    return expanded


def double(image: Image, method: Method = "average", times: int = 1) -> Array:
    """Double the height and the width: `expand`, and fill the holes.

    A hole is known by its position, an odd row or column, and never by its value. So a black pixel
    stays black.

    Parameters
    ----------
    method
        What a hole gets. "above_left": in raster order the value above it, or in the first row
        the value to its left, which leaves vertical stripes. "replicate": its 2×2 block's pixel.
        "average": the mean of the known pixels among its 8 neighbours (bilinear). "cubic": weights
        (−1, 9, 9, −1)/16 along rows, then columns, with the edge pixels repeated.
    times
        How often to double: 2 makes each side four times as long.

    Returns
    -------
    ndarray
        The input's dtype for "above_left" and "replicate", which copy pixels. Otherwise float64,
        unclipped: "cubic" overshoots at edges.

    Examples
    --------
    >>> double([[0, 10], [20, 30]])
    array([[ 0.,  5., 10., 10.],
           [10., 15., 20., 20.],
           [20., 25., 30., 30.],
           [20., 25., 30., 30.]])
    >>> double([[0, 10], [20, 30]], "above_left")
    array([[ 0,  0, 10, 10],
           [ 0,  0, 10, 10],
           [20,  0, 30, 10],
           [20,  0, 30, 10]])
    """
    check_choice(method, "method", METHODS)
    times = as_whole(times, "times", 0)
    f = as_image(image)
    if f.shape[0] * f.shape[1] * 4 ** min(times, 32) > _MAX_PIXELS:
        raise ValueError(f"doubling {f.shape[:2]} pixels {times} times makes over a billion")
    f = f.astype(np.float64 if method in ("average", "cubic") else f.dtype)
    for _ in range(times):
        f = expand(f)
        if method == "above_left":
            f[:, 1::2] = f[0, 0::2]  # the first row fills from the left, and whole columns follow
            f[1::2] = f[0::2]
        else:
            _fill_odd_rows(f[0::2].swapaxes(0, 1), method)  # along the rows that have pixels
            _fill_odd_rows(f, method)  # then down every column
    return f


def _fill_odd_rows(f: Array, method: Method) -> None:
    """Fill each odd row, in place, from the even rows a, b above it and c, d below it."""
    holes, known = f[1::2], f[0::2]
    if method == "replicate":
        holes[:] = known
        return
    known = np.concatenate([known[:1], known, known[-1:], known[-1:]])
    a, b, c, d = known[:-3], known[1:-2], known[2:-1], known[3:]
    np.add(b, c, out=holes)  # in place, since a doubled photo is large
    if method == "average":  # (b + c) / 2
        holes /= 2
    else:  # (−a + 9b + 9c − d) / 16
        holes *= 9
        holes -= a
        holes -= d
        holes /= 16
