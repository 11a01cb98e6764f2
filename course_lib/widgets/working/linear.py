"""Linear filters: window times weights, summed."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course_lib import convolution, kernels, smoothing
from course_lib.neighbourhood import as_footprint
from course_lib.widgets import marks
from course_lib.widgets.panels import Picture
from course_lib.widgets.text import number, written_sum
from course_lib.widgets.working import Working, explains, window_at


def weighted_sum(
    image: np.ndarray,
    row: int,
    column: int,
    weights: np.ndarray,
    border: str,
    origin: tuple[int, int] | None = None,
    title: str = "weights",
) -> Working:
    """The working of a correlation of `image` with `weights` at (row, column)."""
    window = window_at(image, row, column, np.ones(weights.shape, bool), border, origin)
    products = np.where(window.used, window.values * weights.astype(float), np.nan)
    value = float(np.nansum(products))
    terms = [product for product in products[window.used] if product]
    steps = f"{written_sum(terms)} = " if 1 < len(terms) <= 12 else ""
    text = steps + number(value)
    if not window.used.all():
        total, inside = weights.sum(), weights[window.used].sum()
        value = value * total / inside if inside else 0.0
        text += (
            f", times total weight {number(total)} / weight used {number(inside)} = {number(value)}"
        )
    reach = float(np.abs(weights).max()) * max(map(abs, window.limits)) or 1
    panels = [
        window.picture(),
        Picture(weights, f"× {title}", scale="signed", marks=[marks.box(*window.origin)]),
        Picture(products, "= products", scale="signed", limits=reach),
    ]
    return Working(value, window, panels, f"Sum of the products: {text}")


def _slide(
    image: np.ndarray,
    row: int,
    column: int,
    kernel: ArrayLike,
    border: str,
    extent: str,
    origin: Any,
    flip: bool,
) -> Working:
    weights = np.atleast_2d(np.asarray(kernel, dtype=float))
    last = np.subtract(weights.shape, 1)
    anchor = np.floor_divide(weights.shape, 2) if origin is None else np.asarray(origin)
    if flip:
        weights, anchor = weights[::-1, ::-1], last - anchor
    # Output pixel (0, 0) has this cell of the weights on the image's first pixel.
    first = {"same": anchor, "full": last, "valid": 0}[extent]
    down, right = (anchor - first).tolist()
    title = "turned kernel" if flip else "kernel"
    place = (int(anchor[0]), int(anchor[1]))
    return weighted_sum(image, row + down, column + right, weights, border, place, title)


@explains(convolution.convolve)
def _convolve(image: np.ndarray, row: int, column: int, **arguments: Any) -> Working:
    return _slide(image, row, column, flip=True, **arguments)


@explains(convolution.correlate)
def _correlate(image: np.ndarray, row: int, column: int, **arguments: Any) -> Working:
    return _slide(image, row, column, flip=False, **arguments)


@explains(smoothing.mean)
def _mean(image: np.ndarray, row: int, column: int, footprint: Any, border: str) -> Working:
    cells = as_footprint(footprint)
    working = weighted_sum(image, row, column, cells / cells.sum(), border)
    working.window.used = working.window.used & cells
    return working


@explains(smoothing.gaussian)
def _gaussian(
    image: np.ndarray, row: int, column: int, sigma: float, size: int | None, border: str
) -> Working:
    return weighted_sum(image, row, column, kernels.gaussian(sigma, size), border)
