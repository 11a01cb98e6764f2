"""Morphology beyond the frame: either nothing takes part, or an endless empty plane does."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from course_lib.neighbourhood.arithmetic import limits
from course_lib.neighbourhood.borders import pad
from course_lib.neighbourhood.tiles import slide
from course_lib.neighbourhood.validation import as_footprint, as_image, as_origin, check_choice
from course_lib.types import Array, Element, Image, Origin

Operator = TypeVar("Operator", bound=Callable[..., Array])


def minimum_under(image: Image, element: Element, origin: Origin | None, outside: str) -> Array:
    """Return the lowest pixel under the element, wherever it is laid."""
    return _extreme(image, element, origin, outside, maximum=False)


def maximum_under(image: Image, element: Element, origin: Origin | None, outside: str) -> Array:
    """Return the highest pixel under the element, wherever it is laid."""
    return _extreme(image, element, origin, outside, maximum=True)


def _extreme(
    image: Image, element: Element, origin: Origin | None, outside: str, maximum: bool
) -> Array:
    image = as_image(image)
    cells = as_footprint(element, "element", allow_empty=True)
    origin = as_origin(origin, cells.shape)
    check_choice(outside, "outside", ("ignore", "background"))
    neutral = limits(image.dtype)[0 if maximum else 1]
    if not cells.any():
        return np.full(image.shape, neutral, image.dtype)
    return slide(
        lambda window: window.maximum(cells) if maximum else window.minimum(cells),
        image,
        cells.shape,
        "constant",
        origin=origin,
        fill=neutral if outside == "ignore" else 0,
    )


def on_the_whole_plane(operator: Operator) -> Operator:
    """Let the first step of a two-step operator spill over the frame, where the second finds it.

    With ``outside="background"`` the operator gets the image with an empty margin as wide as
    the element, and its result is cropped.
    """

    @functools.wraps(operator)
    def with_margin(image: Image, element: Element = 3, **options: Any) -> Array:
        if options.get("outside") != "background":
            return operator(image, element, **options)
        rows, columns = as_footprint(element, "element", allow_empty=True).shape
        widened = pad(image, ((rows, rows), (columns, columns)), "constant")
        return operator(widened, element, **options)[rows:-rows, columns:-columns].copy()

    return cast(Operator, with_margin)
