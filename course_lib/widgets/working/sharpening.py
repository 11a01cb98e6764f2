"""Sharpening: second differences, a pixel against its blur, and changes of sign."""

from typing import Any

import numpy as np

from course_lib import kernels, sharpening
from course_lib.neighbourhood import as_footprint
from course_lib.widgets import marks
from course_lib.widgets.panels import Picture, Table
from course_lib.widgets.text import number
from course_lib.widgets.working import Working, explains, framed, window_at
from course_lib.widgets.working.linear import weighted_sum

_LAPLACIANS = {4: kernels.LAPLACIAN_4, 8: kernels.LAPLACIAN_8}
_AXES = ((("left", 0, -1), ("right", 0, 1)), (("above", -1, 0), ("below", 1, 0)))


def _term(value: float) -> str:
    """A number that follows a sign, in brackets if it has a sign of its own."""
    text = number(value)
    return f"({text})" if text.startswith("−") else text


@explains(sharpening.laplacian)
def _laplacian(image: np.ndarray, row: int, column: int, connectivity: int, border: str) -> Working:
    return weighted_sum(image, row, column, _LAPLACIANS[connectivity], border, title="kernel")


@explains(sharpening.laplacian_of_gaussian)
def _log(image: np.ndarray, row: int, column: int, sigma: float, border: str) -> Working:
    return weighted_sum(image, row, column, kernels.log(sigma), border, title="LoG kernel")


def _blurred_window(
    image: np.ndarray, row: int, column: int, bell: np.ndarray, border: str
) -> np.ndarray:
    """The 3×3 window of the blurred image.

    The second pass applies the border rule to the blurred image. That is not the same as blurring
    the input's made-up pixels, so near the frame no single kernel gives the two passes' result.
    """
    numbered = np.arange(1, image.size + 1).reshape(image.shape)
    sources = framed(numbered, 1, border)[row : row + 3, column : column + 3]
    blurred = np.zeros((3, 3))
    for cell in np.argwhere(sources):  # Under "constant" a made-up pixel has no source.
        r, c = divmod(int(sources[tuple(cell)]) - 1, image.shape[1])
        under = window_at(image, r, c, np.ones(bell.shape, bool), border)
        blurred[tuple(cell)] = (under.values * bell).sum()
    return blurred


@explains(sharpening.sharpen)
def _sharpen(
    image: np.ndarray,
    row: int,
    column: int,
    amount: float,
    connectivity: int,
    sigma: float,
    border: str,
) -> Working:
    bell, kernel = kernels.gaussian(sigma), _LAPLACIANS[connectivity]
    window = window_at(image, row, column, np.ones(np.add(bell.shape, 2), bool), border)
    blurred = _blurred_window(image, row, column, bell, border)
    second = weighted_sum(blurred, 1, 1, kernel, border, title="Laplacian")
    second.window.limits = window.limits
    panels = [window.picture(), *second.panels[1:]]
    if sigma:
        panels.insert(1, second.window.picture("its middle, blurred"))
    f = float(image[row, column])
    value = f - amount * second.value
    text = f"f − amount × Laplacian = {number(f)} − {_term(amount)} × {_term(second.value)}"
    return Working(value, window, panels, f"{second.text}\n{text} = {number(value)}")


@explains(sharpening.high_pass)
def _high_pass(image: np.ndarray, row: int, column: int, footprint: Any, border: str) -> Working:
    cells = as_footprint(footprint)
    mean = weighted_sum(image, row, column, cells / cells.sum(), border)
    mean.window.used = cells
    f = float(image[row, column])
    value = f - mean.value
    text = f"f − mean = {number(f)} − {_term(mean.value)} = {number(value)}"
    return Working(value, mean.window, mean.panels, f"{mean.text}\n{text}")


@explains(sharpening.unsharp)
def _unsharp(
    image: np.ndarray, row: int, column: int, sigma: float, amount: float, border: str
) -> Working:
    blur = weighted_sum(image, row, column, kernels.gaussian(sigma), border, title="Gaussian")
    f = float(image[row, column])
    value = f + amount * (f - blur.value)
    text = (
        f"{blur.text}\nf + amount × (f − blur) = {number(f)} + {_term(amount)} × "
        f"({number(f)} − {_term(blur.value)}) = {number(value)}"
    )
    return Working(value, blur.window, blur.panels, text)


@explains(sharpening.band_pass)
def _band_pass(
    image: np.ndarray, row: int, column: int, low_sigma: float, high_sigma: float, border: str
) -> Working:
    light, heavy = (
        weighted_sum(image, row, column, kernels.gaussian(sigma), border, title=f"{name} blur")
        for name, sigma in zip(("light", "heavy"), sorted([low_sigma, high_sigma]), strict=True)
    )
    value = light.value - heavy.value
    panels = [heavy.window.picture(), light.panels[1], heavy.panels[1]]
    text = f"light blur − heavy blur = {number(light.value)} − {_term(heavy.value)}"
    return Working(value, heavy.window, panels, f"{text} = {number(value)}")


def _crossing(
    centre: float, other: float, threshold: float, noise: float, first: bool
) -> tuple[bool, str]:
    """Whether the centre is marked on account of one neighbour, and why."""
    if not (min(centre, other) < -noise and max(centre, other) > noise):
        return False, "no change of sign"
    if abs(centre - other) <= threshold:
        return False, f"step of {number(abs(centre - other))}: too small"
    if abs(centre) + noise < abs(other):
        return True, "centre is nearer to 0"
    if abs(centre) <= abs(other) + noise:
        return first, f"a tie: {'the centre' if first else 'that one'} is first"
    return False, "that one is nearer to 0"


@explains(sharpening.zero_crossings)
def _zero_crossings(
    image: np.ndarray, row: int, column: int, threshold: float, border: str
) -> Working:
    window = window_at(image, row, column, kernels.LAPLACIAN_4 != 0, border)
    values, noise = window.values.astype(float), sharpening._rounding_error(image)
    centre, rows, reasons = values[1, 1], [], []
    for axis in _AXES:
        sides = {name: values[1 + down, 1 + right] for name, down, right in axis}
        low, high = sorted(sides.values())
        between = abs(centre) <= noise and low < -noise and high > noise
        for (name, other), first in zip(sides.items(), (False, True), strict=True):
            marked, verdict = _crossing(centre, other, threshold, noise, first)
            if between:
                marked = high - low > threshold
                verdict = "0 between + and −" + ("" if marked else ": too small")
            rows.append([name, other, verdict])
            reasons += [name] * bool(marked)
    shown = np.where(window.used, values, np.nan)
    panels: list[Picture | Table] = [
        Picture(shown, "window", scale="signed", marks=[marks.box(1, 1)]),
        Table(rows, header=["neighbour", "value", "against the centre"]),
    ]
    text = f"Marked: the sign changes here ({', '.join(reasons)})." if reasons else "Not marked."
    return Working(bool(reasons), window, panels, text, ["zero crossings"])
