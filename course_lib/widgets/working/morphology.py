"""Morphology: where the element fits, where it touches, and one such step after another."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from course_lib import convolution, morphology
from course_lib.neighbourhood import as_footprint, as_origin
from course_lib.neighbourhood.arithmetic import difference, limits
from course_lib.widgets import marks
from course_lib.widgets.panels import Picture
from course_lib.widgets.text import number
from course_lib.widgets.working import Window, Working, explains, grey_limits, window_at

_BORDER = {"ignore": "partial", "background": "constant"}


@dataclass(frozen=True)
class _Step:
    """An erosion or a dilation, with the element as it is laid on the image."""

    cells: np.ndarray
    origin: tuple[int, int]
    outside: str
    grows: bool = False

    @classmethod
    def erosion(cls, element: Any, origin: Any, outside: str) -> "_Step":
        cells = as_footprint(element, "element", allow_empty=True)
        return cls(cells, as_origin(origin, cells.shape), outside)

    def dual(self) -> "_Step":
        """The other operator by the same B. Dilation lays it on turned."""
        (height, width), (down, right) = self.cells.shape, self.origin
        origin = (height - 1 - down, width - 1 - right)
        return _Step(self.cells[::-1, ::-1], origin, self.outside, not self.grows)

    @property
    def name(self) -> str:
        return "B turned" if self.grows else "B"

    def window(self, image: np.ndarray, row: int, column: int) -> Window:
        return window_at(image, row, column, self.cells, _BORDER[self.outside], self.origin)

    def everywhere(self, image: np.ndarray) -> np.ndarray:
        operator = morphology.dilate if self.grows else morphology.erode
        b = self.dual() if self.grows else self
        options: dict[str, Any] = {"origin": b.origin, "outside": b.outside}
        return operator(image, b.cells, **options)

    def value(self, window: Window) -> Any:
        seen = window.values[window.used]
        if seen.size:
            return seen.max() if self.grows else seen.min()
        return seen.dtype.type(limits(seen.dtype)[0 if self.grows else 1])

    def deciders(self, window: Window) -> np.ndarray:
        """The cells that stick out or touch, or in grey those that hold the extreme."""
        sought = self.grows if window.values.dtype == bool else self.value(window)
        return window.used & (window.values == sought)

    def picture(self, window: Window, title: str) -> Picture:
        """The window, with a ring around each cell that decides the result."""
        rings = [marks.circle(r, c, 0.38, "red") for r, c in np.argwhere(self.deciders(window))]
        return window.picture(title, [marks.outline(window.used), *rings])

    def verdict(self, window: Window) -> str:
        count, value = int(window.used.sum()), number(self.value(window))
        if not count:
            return f"{self.name} covers no pixel here, so the result is the neutral {value}."
        if window.values.dtype != bool:
            end = "highest" if self.grows else "lowest"
            return f"The {end} value under {self.name} is {value}."
        found = int(self.deciders(window).sum())
        cells = f"{found} of {count} cell{'s' * (count > 1)}"
        if self.grows:
            return f"B turned touches {f'with {cells}' if found else 'nothing'}: {value}."
        return f"B sticks out with {cells}: False." if found else "B fits: True."


def _element(step: _Step, title: str) -> Picture:
    return Picture(step.cells, title, names=["unset", "set"], marks=[marks.cross(*step.origin)])


def _centred(*steps: _Step) -> list[np.ndarray]:
    """The steps' cells in arrays of one shape, with the origin in the middle."""
    arrays = [morphology.reflect(step.cells, step.origin)[::-1, ::-1] for step in steps]
    shape = np.max([array.shape for array in arrays], axis=0)
    return [np.pad(a, [(n // 2, n // 2) for n in shape - a.shape]) for a in arrays]


def _reach(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The offsets that two steps in a row can look at."""
    return convolution.convolve(first, second, extent="full") > 0.5


def _one_step(image: np.ndarray, row: int, column: int, step: _Step) -> Working:
    window = step.window(image, row, column)
    b = step.dual() if step.grows else step
    panels = [_element(b, "element B"), step.picture(window, f"under {step.name}")]
    return Working(step.value(window), window, panels, step.verdict(window))


def _two_steps(image: np.ndarray, row: int, column: int, first: _Step) -> Working:
    """An opening or a closing: the second step is worked out on the first one's result."""
    second = first.dual()
    # On the endless plane, the first step may spill over the frame.
    margin = max(first.cells.shape) if first.outside == "background" else 0
    between = first.everywhere(np.pad(image, margin))
    last = replace(second.window(between, row + margin, column + margin), limits=grey_limits(image))
    value = second.value(last)
    window = window_at(image, row, column, _reach(first.cells, second.cells), last.border)
    # Of the places of the element that cover this pixel, outline one that decides the result.
    places = np.argwhere(second.deciders(last))[:1]
    best = [marks.outline(first.cells, (r, c), "red") for r, c in places]
    done = "dilated" if first.grows else "eroded"
    panels = [window.picture("window", best), second.picture(last, f"{done} first")]
    if image.dtype != bool or not last.used.any():
        text = f"The image is {done} first. Then: {second.verdict(last)}"
    else:
        found, count = second.deciders(last).sum(), last.used.sum()
        does = "B turned fits the background" if first.grows else "B fits"
        text = f"{does} in {found} of the {count} places where it covers this pixel: {value}."
    return Working(value, window, panels, text)


def _subtract(working: Working, **terms: Any) -> Working:
    """`working`, ending in the first of the two `terms` less the second."""
    (name, a), (other, b) = terms.items()
    value = difference(np.array([a]), np.array([b]))[0]
    sign = "and not" if isinstance(value, np.bool_) else "−"
    stops = ", stopping at 0," if sign == "−" and a < b else ""
    text = (
        f"{working.text} {name.capitalize()} − {other} = "
        f"{number(a)} {sign} {number(b)}{stops} = {number(value)}."
    )
    return replace(working, value=value, text=text)


@explains(morphology.erode)
def _erode(image: np.ndarray, row: int, column: int, **options: Any) -> Working:
    return _one_step(image, row, column, _Step.erosion(**options))


@explains(morphology.dilate)
def _dilate(image: np.ndarray, row: int, column: int, **options: Any) -> Working:
    return _one_step(image, row, column, _Step.erosion(**options).dual())


@explains(morphology.opening)
def _opening(image: np.ndarray, row: int, column: int, **options: Any) -> Working:
    return _two_steps(image, row, column, _Step.erosion(**options))


@explains(morphology.closing)
def _closing(image: np.ndarray, row: int, column: int, **options: Any) -> Working:
    return _two_steps(image, row, column, _Step.erosion(**options).dual())


@explains(morphology.smooth)
def _smooth(image: np.ndarray, row: int, column: int, **options: Any) -> Working:
    closed = _closing(morphology.opening(image, **options), row, column, **options)
    step = _Step.erosion(**options)
    reach = _reach(step.cells, step.dual().cells)
    window = window_at(image, row, column, _reach(reach, reach), closed.window.border)
    titles = ("opened first", "then dilated")
    panels = [replace(panel, title=t) for panel, t in zip(closed.panels, titles, strict=True)]
    return Working(closed.value, window, panels, f"Closing the opened image. {closed.text}")


@explains(morphology.boundary)
def _boundary(image: np.ndarray, row: int, column: int, **options: Any) -> Working:
    eroded = _erode(image, row, column, **options)
    return _subtract(eroded, pixel=image[row, column], erosion=eroded.value)


@explains(morphology.gradient)
def _gradient(image: np.ndarray, row: int, column: int, **options: Any) -> Working:
    dilated, eroded = (explain(image, row, column, **options) for explain in (_dilate, _erode))
    step = _Step.erosion(**options)
    cells, turned = _centred(step, step.dual())
    window = window_at(image, row, column, cells | turned, eroded.window.border)
    both = Working(
        None, window, [*dilated.panels, eroded.panels[-1]], f"{dilated.text} {eroded.text}"
    )
    return _subtract(both, dilation=dilated.value, erosion=eroded.value)


@explains(morphology.top_hat)
def _top_hat(image: np.ndarray, row: int, column: int, **options: Any) -> Working:
    opened = _opening(image, row, column, **options)
    return _subtract(opened, pixel=image[row, column], opening=opened.value)


@explains(morphology.bottom_hat)
def _bottom_hat(image: np.ndarray, row: int, column: int, **options: Any) -> Working:
    closed = _closing(image, row, column, **options)
    return _subtract(closed, closing=closed.value, pixel=image[row, column])


@explains(morphology.hit_or_miss)
def _hit_or_miss(
    image: np.ndarray, row: int, column: int, hit: Any, miss: Any, origin: Any
) -> Working:
    hits, misses = _centred(*(_Step.erosion(e, origin, "background") for e in (hit, miss)))
    window = window_at(image, row, column, hits | misses, "constant")
    objects = window.values != 0
    lacking, spare = hits & ~objects, misses & objects
    asked = np.select([hits & misses, hits, misses], ["both", "hit", "miss"], "")
    pattern = Picture(
        np.where(window.used, hits, np.nan),
        "pattern",
        scale="binary",
        numbers=asked,
        marks=[marks.box(*window.origin)],
    )
    rings = [marks.circle(r, c, 0.38, "red") for r, c in np.argwhere(lacking | spare)]
    value = not (lacking | spare).any()
    text = (
        f"Hit cells on an object: {(hits & objects).sum()} of {hits.sum()}. "
        f"Miss cells on the background: {(misses & ~objects).sum()} of {misses.sum()}. "
        + ("All agree: True." if value else "Not all agree: False.")
    )
    return Working(value, window, [pattern, window.picture("window", rings)], text)
