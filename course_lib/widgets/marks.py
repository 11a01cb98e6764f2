"""Shapes to draw over a `Picture`. Positions are (row, column), at pixel centres.

Throughout the course the window is orange and the chosen pixel is green.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Colour = Literal["blue", "orange", "green", "purple", "red", "grey"]

#: After Okabe and Ito's colour-blind-safe set, bright enough for the dark theme too.
COLOURS: dict[Colour, str] = {
    "blue": "#2f8fdb",
    "orange": "#e69f00",
    "green": "#00b383",
    "purple": "#cc79a7",
    "red": "#e0561b",
    "grey": "#8c8c8c",
}

_SQUARE = np.array([(0, 0), (0, 1), (1, 1), (1, 0), (0, 0)])


@dataclass(frozen=True)
class Mark:
    """Lines through (row, column) points. With an `opacity` they are filled instead."""

    paths: list[np.ndarray]
    colour: Colour = "orange"
    dashed: bool = False
    opacity: float = 0.0


def line(points: ArrayLike, colour: Colour = "orange", dashed: bool = False) -> Mark:
    """A line through `points`."""
    return Mark([np.asarray(points, dtype=float)], colour, dashed)


def box(
    row: float,
    column: float,
    height: float = 1,
    width: float = 1,
    colour: Colour = "green",
    dashed: bool = False,
) -> Mark:
    """A rectangle whose top left pixel is (row, column)."""
    return line(_SQUARE * (height, width) + (row - 0.5, column - 0.5), colour, dashed)


def circle(
    row: float, column: float, radius: float, colour: Colour = "green", dashed: bool = False
) -> Mark:
    """A circle about (row, column)."""
    turn = np.linspace(0, 2 * np.pi, 41)
    points = np.column_stack([row + radius * np.sin(turn), column + radius * np.cos(turn)])
    return line(points, colour, dashed)


def cross(row: float, column: float, size: float = 0.25, colour: Colour = "red") -> Mark:
    """An ×, the course's sign for an origin."""
    strokes = np.array([[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]]) * size + (row, column)
    return Mark(list(strokes), colour)


def arrow(row: float, column: float, down: float, right: float, colour: Colour = "orange") -> Mark:
    """An arrow from (row, column) to (row + down, column + right)."""
    start, step = np.array([row, column]), np.array([down, right])
    tip, side = start + step, np.array([right, -down]) * 0.12
    back = tip - 0.25 * step
    return Mark([np.array([start, tip]), np.array([back + side, tip, back - side])], colour)


def outline(
    mask: ArrayLike,
    corner: tuple[int, int] = (0, 0),
    colour: Colour = "orange",
    dashed: bool = False,
) -> Mark:
    """The contour of the True cells of `mask`, laid with its top left cell on `corner`."""
    framed = np.pad(np.atleast_2d(mask).astype(bool), 1)
    start = np.subtract(corner, 0.5)
    tops = np.argwhere(framed[1:, 1:-1] != framed[:-1, 1:-1]) + start
    lefts = np.argwhere(framed[1:-1, 1:] != framed[1:-1, :-1]) + start
    paths = [np.array([p, p + (0, 1)]) for p in tops] + [np.array([p, p + (1, 0)]) for p in lefts]
    return Mark(paths, colour, dashed)


def shade(
    mask: ArrayLike,
    corner: tuple[int, int] = (0, 0),
    colour: Colour = "grey",
    opacity: float = 0.6,
) -> Mark:
    """A tint over the True cells of `mask`. Grey says that they take no part."""
    cells = np.argwhere(np.atleast_2d(mask)) + np.subtract(corner, 0.5)
    return Mark([_SQUARE + cell for cell in cells], colour, opacity=opacity)
