"""The pixel inspector: a filter's actual working at one pixel, with step and play."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course_lib import gradients
from course_lib.neighbourhood import as_image
from course_lib.widgets import marks
from course_lib.widgets.controls.base import Control
from course_lib.widgets.controls.basic import choice
from course_lib.widgets.controls.chooser import as_chooser
from course_lib.widgets.controls.pointers import pixel
from course_lib.widgets.memo import LastCall
from course_lib.widgets.panels import Content, Panel, Picture
from course_lib.widgets.reactive import Live
from course_lib.widgets.working import Window, Working, explainers, framed, grey_limits

Filter = Callable[..., Any]

_SMALL = 16  # An image up to this size is drawn with the made-up pixels around it.
_ONE_ROW = 26  # So many cells side by side are still easy to read.


def work_out(function: Filter, image: ArrayLike, at: tuple[int, int], **arguments: Any) -> Working:
    """The working of ``function(image, **arguments)`` for the output pixel `at`."""
    if isinstance(function, partial):
        return work_out(function.func, image, at, **(function.keywords | arguments))
    if function not in explainers():
        known = sorted(f"{f.__module__.split('.')[-1]}.{f.__name__}" for f in explainers())
        raise ValueError(
            f"The inspector knows the working of {', '.join(known)}, but not of "
            f"{getattr(function, '__name__', function)}. For any other function use explore."
        )
    pixels = as_image(image)
    if pixels.ndim != 2 and function is not gradients.color_magnitude:
        raise ValueError(
            f"The inspector shows one channel, but the image has the shape {pixels.shape}. "
            "Pass images.to_gray(image) or image[:, :, 0]."
        )
    bound = inspect.signature(function).bind(pixels, **arguments)
    bound.apply_defaults()
    return explainers()[function](pixels, *at, **dict(list(bound.arguments.items())[1:]))


def _pointer(at: tuple[int, int], shape: tuple[int, ...]) -> marks.Mark:
    return marks.box(*at) if max(shape) <= 64 else marks.circle(*at, max(shape) / 40)


def _input(image: np.ndarray, window: Window, at: tuple[int, int], width: int) -> Picture:
    """The input with the window on it, inside `width` rings of the border rule's values."""
    centre = (window.corner[0] + window.origin[0], window.corner[1] + window.origin[1])
    shown, title = image, "input"
    drawn = [marks.outline(window.used, window.corner), _pointer(centre, image.shape)]
    if width and max(image.shape) <= _SMALL:
        shown, title = framed(image, width, window.border), "input, and beyond its frame"
        beyond = np.pad(np.zeros(image.shape[:2], bool), width, constant_values=True)
        if window.border == "partial":
            shown, title = np.where(beyond, np.nan, shown), "input"
        frame = marks.box(0, 0, len(image), image.shape[1], "blue")
        drawn = [marks.shade(beyond, (-width, -width), opacity=0.4), frame, *drawn]
    corner = (len(image) - len(shown)) // 2
    binary = image.dtype == bool
    return Picture(
        shown,
        title,
        scale="binary" if binary else "grey",
        limits=window.limits,
        numbers=False if binary else None,
        marks=drawn,
        corner=(corner, corner),
        click="_at",
        click_offset=(at[0] - centre[0], at[1] - centre[1]),
    )


def _output(result: np.ndarray, title: str, at: tuple[int, int], reveal: bool) -> Picture:
    shown = result
    if reveal:
        done = np.arange(result.size).reshape(result.shape) <= at[0] * result.shape[1] + at[1]
        shown = np.where(done, result, np.nan)
    common: dict[str, Any] = {"marks": [_pointer(at, result.shape)], "click": "_at"}
    if result.dtype == bool:
        return Picture(shown, title, scale="binary", numbers=False, **common)
    finite = np.where(np.isfinite(result), result, 0)  # An empty window's minimum is infinite.
    if finite.min() < -1e-9:
        return Picture(shown, title, scale="signed", limits=np.abs(finite).max(), **common)
    return Picture(shown, title, limits=grey_limits(finite)[1], **common)


def _breadth(panel: Panel) -> int:
    """Roughly how many cells of a matrix would take the same room."""
    if not isinstance(panel, Picture):
        return 10
    return max(3, panel.pixels.shape[1]) if max(panel.pixels.shape) <= 2 * _SMALL else 7


def inspector(
    function: Filter | Mapping[str, Filter],
    picture: ArrayLike | str | Control,
    /,
    *,
    at: tuple[int, int] | None = None,
    reveal: bool = False,
    **arguments: Any,
) -> Live:
    """Show how a filter of `course_lib` works out one pixel. Click, step or play to move on.

    Parameters
    ----------
    function
        A neighbourhood filter, or a mapping from titles to filters to choose from.
        `functools.partial` fixes keyword arguments for one of them.
    picture
        A grey or boolean array, the name of a sample, or a control that gives an array.
    at
        The output pixel to start on. By default the middle one, or with `reveal` the first.
    reveal
        Whether to leave the output blank beyond the chosen pixel, as if not yet computed.
    arguments
        The filter's other arguments: plain values, or controls such as `slider` and `choice`.

    Examples
    --------
    >>> from course_lib import convolution
    >>> widget = inspector(convolution.correlate, [[1, 2, 3]], kernel=[[-1, 0, 2]])
    >>> widget.content[-1]
    'Sum of the products: −1 + 6 = 5'
    """
    controls = {n: a for n, a in arguments.items() if isinstance(a, Control)}
    fixed = {n: a for n, a in arguments.items() if n not in controls}
    if isinstance(function, Mapping):
        controls = {"_function": choice(function, label="filter")} | controls
    if isinstance(picture, str | Control):
        controls = {"_image": as_chooser(picture)} | controls
    controls["_at"] = pixel(at or ((0, 0) if reveal else None), steps=True)
    filtered = LastCall()

    def panels(
        _at: tuple[int, int], _function: Any = function, _image: Any = picture, **values: Any
    ) -> Content:
        image, values = as_image(_image), fixed | values
        returned = filtered(_function, image, **values)
        results = returned if isinstance(returned, tuple) else (returned,)
        _at = (min(_at[0], len(results[0]) - 1), min(_at[1], results[0].shape[-1] - 1))
        working = work_out(_function, image, _at, **values)
        window = working.window
        # How far the window hangs over the frame when it stands on the first or the last pixel.
        before = np.subtract(_at, window.corner)
        after = np.add(window.used.shape, results[0].shape) - before - 1 - image.shape[:2]
        top = [_input(image, window, _at, int(max(0, *before, *after)))]
        top += [_output(r, t, _at, reveal) for r, t in zip(results, working.outputs, strict=True)]
        if sum(map(_breadth, [*top, *working.panels])) <= _ONE_ROW:
            return [[top[0], *working.panels, *top[1:]], working.text]
        return [top, list(working.panels), working.text]

    return Live(panels, controls)
