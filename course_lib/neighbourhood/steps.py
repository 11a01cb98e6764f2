"""A fixed list of steps, each of which adds two planes or takes their minimum or maximum.

A plane is a flattened picture, so reading it some rows and columns further on is only a slice.
A step that is an earlier step moved sideways is therefore never repeated: what was worked out
for one window serves every window that overlaps it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from course_lib.types import Array

Wire = tuple[int, int, int]  # a plane's number, and the row and column at which it is read


class Program(NamedTuple):
    """Steps (operation, new plane, two wires, planes no longer needed), and the wires out."""

    steps: list[tuple[np.ufunc, int, Wire, Wire, list[int]]]
    outputs: list[Wire]

    def run(self, inputs: Sequence[Array], stride: int = 0) -> list[Array]:
        """Return the outputs, for planes with rows `stride` long. They may be views of inputs."""
        planes = dict(enumerate(inputs))
        for operation, new, (i, i_row, i_column), (j, j_row, j_column), spent in self.steps:
            a, b = planes[i], planes[j]
            if i_row or i_column:
                a = a[i_row * stride + i_column :]
            if j_row or j_column:
                b = b[j_row * stride + j_column :]
            if len(a) != len(b):
                a, b = a[: len(b)], b[: len(a)]
            planes[new] = operation(a, b)
            for number in spent:
                del planes[number]
        return [planes[i][row * stride + column :] for i, row, column in self.outputs]


class Builder:
    """Collects the steps of a `Program`. Its inputs are the planes numbered from 0."""

    def __init__(self, inputs: int = 1) -> None:
        self.inputs = inputs
        self.steps: dict[tuple[np.ufunc, Wire, Wire], int] = {}

    def step(self, operation: np.ufunc, a: Wire, b: Wire) -> Wire:
        """Return the wire that carries operation(a, b)."""
        row, column = min(a[1], b[1]), min(a[2], b[2])
        a, b = moved(a, -row, -column), moved(b, -row, -column)
        key = (operation, a, b) if a < b else (operation, b, a)
        return self.steps.setdefault(key, self.inputs + len(self.steps)), row, column

    def finish(self, outputs: list[Wire]) -> Program:
        """Keep only the steps that lead to the outputs, and note each plane's last use."""
        needed = {wire[0] for wire in outputs}
        steps = []
        for (operation, a, b), new in reversed(self.steps.items()):
            if new in needed:
                steps.append((operation, new, a, b, list({a[0], b[0]} - needed)))
                needed.update((a[0], b[0]))
        return Program(steps[::-1], outputs)


def moved(wire: Wire, rows: int, columns: int) -> Wire:
    """Return the same plane, read further down and to the right."""
    return wire[0], wire[1] + rows, wire[2] + columns
