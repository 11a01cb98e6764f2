"""Gradients: two weighted sums, combined; and the largest of the eight compass responses."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from course_lib import gradients, kernels
from course_lib.widgets.panels import Picture, Table
from course_lib.widgets.text import number, written_sum
from course_lib.widgets.working import Working, explains, window_at


@explains(gradients.gradient)
def _gradient(image: np.ndarray, row: int, column: int, operator: Any, border: str) -> Working:
    masks = [np.asarray(mask, dtype=float) for mask in gradients.OPERATORS[operator]]
    names = ("g₁", "g₂") if operator == "roberts" else ("gx", "gy")
    window = window_at(image, row, column, (masks[0] != 0) | (masks[1] != 0), border)
    window.used = np.outer(window.used.any(axis=1), window.used.any(axis=0))  # Roberts: 2×2
    panels, sums, lines = [window.picture()], [], []
    for name, mask in zip(names, masks, strict=True):
        products = window.values * mask
        sums.append(float(products.sum()))
        panels.append(
            Picture(np.where(window.used, mask, np.nan), f"{name} kernel", scale="signed")
        )
        lines.append(f"{name} = {written_sum(products.flat)} = {number(sums[-1])}")
    return Working(tuple(sums), window, panels, "      ".join(lines), names)


@explains(gradients.magnitude)
def _magnitude(image: np.ndarray, row: int, column: int, norm: str, **arguments: Any) -> Working:
    pair = _gradient(image, row, column, **arguments)
    a, b = (abs(value) for value in pair.value)
    value = a + b if norm == "l1" else math.hypot(a, b)
    formula = f"{number(a)} + {number(b)}" if norm == "l1" else f"√({number(a)}² + {number(b)}²)"
    text = f"{pair.text}\nmagnitude = {formula} = {number(value)}"
    return Working(value, pair.window, pair.panels, text, ["magnitude"])


@explains(gradients.color_magnitude)
def _color_magnitude(image: np.ndarray, row: int, column: int, **arguments: Any) -> Working:
    if image.ndim == 2:
        return _magnitude(image, row, column, **arguments)
    names = ("red", "green", "blue")
    each = {n: _magnitude(image[:, :, i], row, column, **arguments) for i, n in enumerate(names)}
    best = max(each, key=lambda name: each[name].value)
    sizes = ", ".join(f"{name} {number(working.value)}" for name, working in each.items())
    text = f"Magnitudes: {sizes}. The largest is {best}'s:\n{each[best].text}"
    panels = [each[best].window.picture(f"window in {best}"), *each[best].panels[1:]]
    return replace(each[best], panels=panels, text=text)


@explains(gradients.direction)
def _direction(image: np.ndarray, row: int, column: int, operator: Any, border: str) -> Working:
    pair = _gradient(image, row, column, operator, border)
    (gx, gy), text = pair.value, pair.text
    if operator == "roberts":
        gx, gy = gy - gx, 0.0 - (gx + gy)
        text += f"\ngx = g₂ − g₁ = {number(gx)}      gy = −(g₁ + g₂) = {number(gy)}"
    value = math.atan2(gy, gx)
    text += (
        f"\ndirection = atan2({number(gy)}, {number(gx)}) = {number(value)} radians"
        f" = {number(math.degrees(value))}°"
    )
    return Working(value, pair.window, pair.panels, text, ["direction in radians"])


@explains(gradients.compass)
def _compass(image: np.ndarray, row: int, column: int, border: str) -> Working:
    window = window_at(image, row, column, np.ones((3, 3), bool), border)
    responses = {n: float((window.values * 1.0 * k).sum()) for n, k in kernels.COMPASS.items()}
    best = max(responses, key=responses.__getitem__)
    panels: list[Picture | Table] = [
        window.picture(),
        Picture(kernels.COMPASS[best], f"the {best} kernel", scale="signed"),
        Table([list(responses.values())], "responses", header=list(responses)),
    ]
    index = list(responses).index(best)
    text = f"The largest response is {number(responses[best])}, from {best} (index {index})."
    outputs = ("largest response", "index of its kernel")
    return Working((responses[best], index), window, panels, text, outputs)
