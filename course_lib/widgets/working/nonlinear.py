"""Filters that pick a pixel: the window, sorted, with the pick outlined."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from course_lib import footprints, nonlinear
from course_lib.neighbourhood import as_footprint
from course_lib.widgets import marks
from course_lib.widgets.panels import Picture
from course_lib.widgets.text import number, written_sum
from course_lib.widgets.working import Window, Working, explains, window_at

_LONGEST_STRIP = 13  # More values than this are folded into a square, to be read like a page.
_MOST_CROSSES = 4  # More than this are too small to read side by side.


def centre_of(window: Window) -> Any:
    """The pixel being worked out, as a Python number, which cannot overflow."""
    return window.values[window.origin].item() + 0


def sorted_values(window: Window, cells: np.ndarray | None = None) -> list[Any]:
    """The values under `cells`, by default all that take part, as rising Python numbers."""
    return sorted(v + 0 for v in window.values[window.used if cells is None else cells].tolist())


def strip(
    values: Sequence[Any], picked: Sequence[int], window: Window, title: str, room: int = 0
) -> Picture:
    """`values` in reading order, in at least `room` cells, with the indices `picked` outlined."""
    room = max(room, len(values), 1)
    width = room if room <= _LONGEST_STRIP else math.ceil(math.sqrt(room))
    cells = np.full((math.ceil(room / width), width), np.nan)
    cells.flat[: len(values)] = values
    chosen = np.isin(np.arange(cells.size), picked).reshape(cells.shape)
    drawn = [marks.outline(chosen), marks.shade(chosen, colour="orange", opacity=0.35)]
    return Picture(cells, title, limits=window.limits, marks=drawn)


def _places(values: Sequence[Any], level: Any) -> list[int]:
    return [index for index, value in enumerate(values) if value == level]


@explains(nonlinear.rank)
def _rank(
    image: np.ndarray, row: int, column: int, rank: int, footprint: Any, border: str
) -> Working:
    window = window_at(image, row, column, as_footprint(footprint), border)
    values = sorted_values(window)
    index = rank % len(values)
    text = (
        f"Of the {len(values)} sorted values, element {index} (counting from 0) is "
        f"{number(values[index])}."
    )
    panels = [window.picture(), strip(values, [index], window, "sorted")]
    return Working(values[index], window, panels, text)


@explains(nonlinear.median)
def _median(image: np.ndarray, row: int, column: int, footprint: Any, border: str) -> Working:
    cells = as_footprint(footprint)
    window = window_at(image, row, column, cells, border)
    values, value = sorted_values(window), centre_of(window)
    n = len(values)
    text = f"No pixel of the window is inside the frame, so {number(value)} stays."
    if values:
        value = values[n // 2]
        text = (
            f"Of the {n} sorted values, element {n} // 2 = {n // 2} (counting from 0) is "
            f"{number(value)}. Their mean would be {number(sum(values) / n)}."
        )
    panels = [window.picture(), strip(values, [n // 2] if n else [], window, "sorted", cells.sum())]
    return Working(value, window, panels, text)


@explains(nonlinear.mode)
def _mode(image: np.ndarray, row: int, column: int, footprint: Any, border: str) -> Working:
    cells = as_footprint(footprint)
    window = window_at(image, row, column, cells, border)
    values, c = sorted_values(window), centre_of(window)
    votes = Counter(values)
    most = max(votes.values(), default=0)
    leaders = [level for level in votes if votes[level] == most]
    value = c if votes[c] == most else leaders[0]
    score = f"{most} vote{'s' * (most != 1)}"
    if not values:
        text = f"No pixel of the window is inside the frame, so {number(c)} stays."
    elif len(leaders) == 1:
        text = f"{number(value)} wins, with {score} out of {len(values)}."
    else:
        text = f"{len(leaders)} values tie, with {score} each. " + (
            f"The centre is one of them, so {number(c)} stays."
            if value == c
            else f"The centre is not one of them, so the smallest wins: {number(value)}."
        )
    ballots = strip(values, _places(values, value), window, "sorted votes", cells.sum())
    return Working(value, window, [window.picture(), ballots], text)


@explains(nonlinear.conservative)
def _conservative(image: np.ndarray, row: int, column: int, footprint: Any, border: str) -> Working:
    neighbours = as_footprint(footprint)
    window = window_at(image, row, column, neighbours.copy(), border)
    window.used[window.origin], neighbours[window.origin] = True, False
    values, c = sorted_values(window, neighbours), centre_of(window)
    value, text = c, f"There are no neighbours, so {number(c)} stays."
    if values:
        value = min(max(c, values[0]), values[-1])
        verdict = "lies in that range, and stays"
        if value != c:
            verdict = f"is {'above' if c > value else 'below'} them all, and becomes "
            verdict += number(value)
        text = (
            f"The neighbours run from {number(values[0])} to {number(values[-1])}. "
            f"The centre, {number(c)}, {verdict}."
        )
    picked = [] if value == c else [0] if c < value else [len(values) - 1]
    panels = [window.picture(), strip(values, picked, window, "the neighbours, sorted")]
    return Working(value, window, panels, text)


@explains(nonlinear.cross_median)
def _cross_median(
    image: np.ndarray, row: int, column: int, size: int, combine: str, border: str
) -> Working:
    window = window_at(image, row, column, footprints.square(size), border)
    crosses, c = nonlinear.crosses(size), centre_of(window)
    medians = [sorted_values(window, cross)[cross.sum() // 2] for cross in crosses]
    if 0 < len(crosses) <= _MOST_CROSSES:
        panels = [
            replace(window, used=cross).picture(f"median {number(median)}")
            for cross, median in zip(crosses, medians, strict=True)
        ]
    else:
        which = np.zeros((size, size))
        for index, cross in enumerate(crosses, 1):
            which[cross] = index
        which[window.origin] = np.nan
        panels = [window.picture(), Picture(which, "each pixel's cross", scale="plain")]
    values = sorted([c, *medians])
    text = (
        f"The crosses' medians are {', '.join(map(number, medians)) or 'none'}, "
        f"and the centre is {number(c)}. "
    )
    if combine == "median":
        picked, value = [len(values) // 2], values[len(values) // 2]
        text += f"The median of these is {number(value)}."
    else:
        picked, value = list(range(len(values))), sum(values) / len(values)
        text += f"Their mean is ({written_sum(values)}) / {len(values)} = {number(value)}."
    panels.append(strip(values, picked, window, "with the centre"))
    return Working(value, window, panels, text)


@explains(nonlinear.nopel)
def _nopel(image: np.ndarray, row: int, column: int, iterations: int, border: Any) -> Working:
    """The last pass, on the picture that the earlier ones left."""
    before = nonlinear.nopel(image, max(iterations - 1, 0), border=border)
    window = window_at(before, row, column, footprints.square(3), border)
    levels, c = sorted(set(sorted_values(window))), centre_of(window)
    value = c
    if iterations == 0:
        text = f"No pass is made, so {number(c)} stays."
    elif len(levels) <= 2:
        few = "one level" if len(levels) == 1 else "two levels"
        text = f"The window has only {few}, so {number(c)} stays."
    elif c in (levels[0], levels[-1]):
        end, value = ("lowest", levels[1]) if c == levels[0] else ("highest", levels[-2])
        text = (
            f"The centre, {number(c)}, is the {end} of {len(levels)} levels, "
            f"and steps inward to {number(value)}."
        )
    else:
        text = f"The centre, {number(c)}, is neither the lowest nor the highest level, and stays."
    title = f"window before pass {iterations}" if iterations > 1 else "window"
    distinct = strip(levels, _places(levels, value), window, "its distinct levels", 9)
    return Working(value, window, [window.picture(title), distinct], text)
