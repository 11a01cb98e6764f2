"""What a window finds beyond the frame. For a row ``a b c d``:

========  ===========================
constant  ``0 0 0 | a b c d | 0 0 0``
nearest   ``a a a | a b c d | d d d``
reflect   ``c b a | a b c d | d c b``
mirror    ``d c b | a b c d | c b a``
wrap      ``b c d | a b c d | a b c``
========  ===========================

``"partial"`` invents nothing: the window shrinks to the pixels inside the frame.
"""

from typing import Any, get_args

import numpy as np
from numpy.typing import ArrayLike

from course_lib.neighbourhood.validation import as_image, check_choice
from course_lib.types import Array, Border, Image

#: The rules that every filter accepts. Some accept "partial" as well.
BORDERS: tuple[Border, ...] = get_args(Border)


def check_border(border: str, *, partial: bool = False) -> None:
    """Refuse an unknown rule, and "partial" unless the filter can use it."""
    if not partial and isinstance(border, str) and border == "partial":
        raise ValueError(
            "border 'partial' exists only for median, mode and kernels without negative "
            f"weights; here it must be one of {', '.join(map(repr, BORDERS))}"
        )
    check_choice(border, "border", (*BORDERS, "partial") if partial else BORDERS)


def pad(image: Image, widths: ArrayLike, border: Border) -> Array:
    """Return a copy of the image with rows and columns added by a border rule.

    `widths` is one number, ``(before, after)`` or ``((top, bottom), (left, right))``, as for
    `numpy.pad`, and may exceed the image. Colour channels are not padded.

    >>> pad([[1, 2, 3]], ((0, 0), (4, 4)), "mirror")
    array([[1, 2, 3, 2, 1, 2, 3, 2, 1, 2, 3]])
    """
    image = as_image(image)
    check_border(border)
    given = np.asarray(widths)
    shaped = given.ndim <= 2 and set(given.shape) <= {1, 2}
    if not shaped or given.dtype.kind not in "iu" or given.min() < 0:
        raise ValueError(
            "widths must be one whole number, (before, after) or ((top, bottom), (left, right)), "
            f"none of them negative; got {widths!r}"
        )
    (top, bottom), (left, right) = np.broadcast_to(given, (2, 2)).tolist()
    height, width = image.shape[:2]
    shape = (top + height + bottom, left + width + right, *image.shape[2:])
    padded = np.empty(shape, image.dtype)
    copy_region(padded, image, -top, -left, border)
    return padded


def copy_region(out: Array, image: Array, top: int, left: int, border: str, fill: Any = 0) -> None:
    """Fill `out` from the endlessly extended image, starting at row `top` and column `left`."""
    for rows, from_rows in _stretches(top, out.shape[0], image.shape[0], border):
        for columns, from_columns in _stretches(left, out.shape[1], image.shape[1], border):
            if from_rows is None or from_columns is None:
                out[rows, columns] = fill
            else:
                out[rows, columns] = image[from_rows, from_columns]


def _stretches(start: int, count: int, length: int, border: str) -> list[tuple[slice, Any]]:
    """Cut `count` positions along an axis into (target, source) slices. None is the constant."""
    stretches = []
    done = 0
    while done < count:
        position = start + done
        run, source = _stretch(position, count - done, length, border)
        stretches.append((slice(done, done + run), source))
        done += run
    return stretches


def _stretch(position: int, most: int, length: int, border: str) -> tuple[int, slice | None]:
    """Return how many positions from this one on come from a single slice, and that slice."""
    if not 0 <= position < length and (border in ("constant", "nearest") or length == 1):
        run = min(most, -position) if position < 0 else most
        edge = 0 if position < 0 else length - 1
        return run, None if border == "constant" else slice(edge, edge + 1)
    period = {"reflect": 2 * length, "mirror": max(2 * length - 2, 1)}.get(border, length)
    position %= period
    if position < length:
        run = min(most, length - position)
        return run, slice(position, position + run)
    run = min(most, period - position)
    first = period - position - (border == "reflect")
    return run, slice(first, first - run if first >= run else None, -1)
