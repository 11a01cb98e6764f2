"""The working of each filter at one pixel, as the inspector shows it.

An explainer takes the image, the position of an output pixel and the filter's other arguments.
It works that pixel out afresh, without calling the filter, and returns a `Working`. Each module
here registers its explainers with `explains`, and is found by itself.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, TypeVar

import numpy as np

from course_lib.neighbourhood import pad
from course_lib.widgets import marks
from course_lib.widgets.panels import Panel, Picture


@dataclass
class Window:
    """The pixels under a footprint.

    Attributes
    ----------
    values
        The rectangle around the footprint, with the border rule applied beyond the frame.
    used
        Which of them take part.
    outside
        Which of them lie beyond the frame.
    corner
        The position of its top left cell in the image.
    origin
        The index in `values` of the pixel that is being worked out.
    border
        The rule that gave the values beyond the frame.
    """

    values: np.ndarray
    used: np.ndarray
    outside: np.ndarray
    corner: tuple[int, int]
    origin: tuple[int, int]
    border: str
    limits: tuple[float, float]

    def picture(self, title: str = "window", extra: Sequence[marks.Mark] = ()) -> Picture:
        """The values that take part, in the input's greys, with the origin in a green box."""
        values = (
            self.values if self.values.dtype == bool else np.where(self.used, self.values, np.nan)
        )
        unused = [marks.shade(~self.used)] if self.values.dtype == bool else []
        drawn = [*unused, *extra, marks.box(*self.origin)]
        return Picture(values, title, limits=self.limits, marks=drawn)


@dataclass
class Working:
    """One output pixel, worked out.

    Attributes
    ----------
    value
        The result: one number for each array that the filter returns.
    window
        What the filter looked at.
    panels, text
        The steps, as pictures and as a line or two.
    outputs
        A title for each array that the filter returns.
    """

    value: Any
    window: Window
    panels: Sequence[Panel]
    text: str
    outputs: Sequence[str] = ("output",)


def grey_limits(image: np.ndarray) -> tuple[float, float]:
    """0 to 255, unless the image is a toy with small numbers or goes beyond that range."""
    finite = image[np.isfinite(image)] if image.dtype.kind == "f" else image
    low, high = float(finite.min(initial=0)), float(finite.max(initial=0))
    return low, max(high, 255 if high > 20 else 1)


def window_at(
    image: np.ndarray,
    row: int,
    column: int,
    footprint: np.ndarray,
    border: str,
    origin: tuple[int, int] | None = None,
) -> Window:
    """The window of `footprint`, laid unflipped with its `origin` on (row, column)."""
    height, width = footprint.shape
    down, right = origin or (height // 2, width // 2)
    top, left = row - down, column - right
    rows, columns = np.ogrid[top : top + height, left : left + width]
    outside = (rows < 0) | (rows >= len(image)) | (columns < 0) | (columns >= image.shape[1])
    padded = framed(image, max(height, width), border)
    values = padded[rows + max(height, width), columns + max(height, width)]
    used = footprint & ~outside if border == "partial" else footprint
    return Window(values, used, outside, (top, left), (down, right), border, grey_limits(image))


def framed(image: np.ndarray, width: int, border: str) -> np.ndarray:
    """`image` with `width` more pixels on every side. Under "partial" they are 0, and unused."""
    rule: Any = "constant" if border == "partial" else border
    return pad(image, ((width, width), (width, width)), rule)


Explainer = Callable[..., Working]
_E = TypeVar("_E", bound=Explainer)
_EXPLAINERS: dict[Callable[..., Any], Explainer] = {}


def explains(*filters: Callable[..., Any]) -> Callable[[_E], _E]:
    """Register the decorated function as the explainer of `filters`."""

    def register(explainer: _E) -> _E:
        _EXPLAINERS.update(dict.fromkeys(filters, explainer))
        return explainer

    return register


@cache
def explainers() -> dict[Callable[..., Any], Explainer]:
    """Every filter that the inspector knows, with its explainer."""
    for module in iter_modules(__path__):
        import_module(f"{__name__}.{module.name}")
    return _EXPLAINERS
