"""Sorting by minima and maxima alone, so that one NumPy call serves thousands of windows.

A sorting network is a fixed list of steps, each the minimum or the maximum of two earlier
values. These are Batcher's odd-even merges, with two savings. A step that no wanted rank
depends on is dropped. And a step that is another step moved sideways is not repeated: a column
sorted for one window serves every window that holds it.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from course_lib.types import Array

Wire = tuple[int, int, int]  # a plane's number, and the row and column at which it is read


class Network(NamedTuple):
    """Steps (operation, new plane, two wires, planes no longer needed), and the wires out."""

    steps: list[tuple[np.ufunc, int, Wire, Wire, list[int]]]
    outputs: list[Wire]

    def run(self, inputs: Sequence[Array], stride: int = 0) -> list[Array]:
        """Return the wanted ranks. Planes are flattened pictures with rows `stride` long."""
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


@lru_cache(maxsize=32)
def for_window(cells: bytes, width: int, ranks: tuple[int, ...]) -> Network:
    """Return the network that finds these ranks under a footprint, given as its bytes."""
    wires = [(0, *divmod(index, width)) for index, cell in enumerate(cells) if cell]
    builder = _Builder(inputs=1)
    return builder.finish(builder.ranks(wires, ranks))


@lru_cache(maxsize=32)
def for_planes(count: int, ranks: tuple[int, ...]) -> Network:
    """Return the network that finds these ranks among `count` separate planes."""
    builder = _Builder(inputs=count)
    return builder.finish(builder.ranks([(plane, 0, 0) for plane in range(count)], ranks))


class _Builder:
    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.steps: dict[tuple[np.ufunc, Wire, Wire], int] = {}
        self.sorted: dict[tuple[Wire, ...], list[Wire]] = {}

    def step(self, operation: np.ufunc, a: Wire, b: Wire) -> Wire:
        row, column = min(a[1], b[1]), min(a[2], b[2])
        a, b = (a[0], a[1] - row, a[2] - column), (b[0], b[1] - row, b[2] - column)
        key = (operation, a, b) if a < b else (operation, b, a)
        return self.steps.setdefault(key, self.inputs + len(self.steps)), row, column

    def merge(self, a: list[Wire], b: list[Wire]) -> list[Wire]:
        if not a or not b:
            return a or b
        if len(a) == len(b) == 1:
            return [self.step(np.minimum, a[0], b[0]), self.step(np.maximum, a[0], b[0])]
        even, odd = self.merge(a[::2], b[::2]), self.merge(a[1::2], b[1::2])
        merged = even[:1]
        for x, y in zip(odd, even[1:], strict=False):
            merged += self.merge([x], [y])
        return merged + odd[len(even) - 1 :] + even[len(odd) + 1 :]

    def sort(self, wires: list[Wire]) -> list[Wire]:
        if len(wires) == 1:
            return wires
        top, left = min(wire[1] for wire in wires), min(wire[2] for wire in wires)
        shape = tuple((plane, row - top, column - left) for plane, row, column in wires)
        if shape not in self.sorted:
            self.sorted[shape] = self.merge(*map(self.sort, _halves(shape)))
        return [(plane, row + top, column + left) for plane, row, column in self.sorted[shape]]

    def ranks(self, wires: list[Wire], ranks: tuple[int, ...]) -> list[Wire]:
        ordered = self.sort(wires)
        return [ordered[rank] for rank in ranks]

    def finish(self, outputs: list[Wire]) -> Network:
        """Keep the steps that lead to the outputs, and note each plane's last use."""
        needed = {wire[0] for wire in outputs}
        steps = []
        for (operation, a, b), new in reversed(self.steps.items()):
            if new in needed:
                steps.append((operation, new, a, b, list({a[0], b[0]} - needed)))
                needed.update((a[0], b[0]))
        return Network(steps[::-1], outputs)


def _halves(wires: Sequence[Wire]) -> tuple[list[Wire], list[Wire]]:
    """Split between rows if there are several, else between columns, else between planes."""
    axis = next(axis for axis in (1, 2, 0) if len({wire[axis] for wire in wires}) > 1)
    places = sorted({wire[axis] for wire in wires})
    cut = places[1 << (len(places) - 1).bit_length() - 1]
    return [w for w in wires if w[axis] < cut], [w for w in wires if w[axis] >= cut]
