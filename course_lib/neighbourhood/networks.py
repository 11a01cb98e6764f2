"""Sorting by minima and maxima alone, so that one NumPy call serves thousands of windows.

A sorting network is a fixed list of steps, each the minimum or the maximum of two earlier
values. These are Batcher's odd-even merges. A window is split into rows before columns, so that
a row sorted for one window serves every window that holds it.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from course_lib.neighbourhood.steps import Builder, Program, Wire, moved


@lru_cache(maxsize=32)
def for_window(cells: bytes, width: int, ranks: tuple[int, ...]) -> Program:
    """Return the network that finds these ranks under a footprint, given as its bytes."""
    wires = [(0, *divmod(index, width)) for index, cell in enumerate(cells) if cell]
    return _Sorter(inputs=1).network(wires, ranks)


@lru_cache(maxsize=32)
def for_planes(count: int, ranks: tuple[int, ...]) -> Program:
    """Return the network that finds these ranks among `count` separate planes."""
    return _Sorter(inputs=count).network([(plane, 0, 0) for plane in range(count)], ranks)


class _Sorter(Builder):
    def __init__(self, inputs: int) -> None:
        super().__init__(inputs)
        self.sorted: dict[tuple[Wire, ...], list[Wire]] = {}

    def network(self, wires: list[Wire], ranks: tuple[int, ...]) -> Program:
        ordered = self.sort(wires)
        return self.finish([ordered[rank] for rank in ranks])

    def sort(self, wires: list[Wire]) -> list[Wire]:
        if len(wires) == 1:
            return wires
        top, left = min(wire[1] for wire in wires), min(wire[2] for wire in wires)
        shape = tuple(moved(wire, -top, -left) for wire in wires)
        if shape not in self.sorted:
            self.sorted[shape] = self.merge(*map(self.sort, _halves(shape)))
        return [moved(wire, top, left) for wire in self.sorted[shape]]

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


def _halves(wires: Sequence[Wire]) -> tuple[list[Wire], list[Wire]]:
    """Split between rows if there are several, else between columns, else between planes."""
    axis = next(axis for axis in (1, 2, 0) if len({wire[axis] for wire in wires}) > 1)
    places = sorted({wire[axis] for wire in wires})
    cut = places[1 << (len(places) - 1).bit_length() - 1]
    return [w for w in wires if w[axis] < cut], [w for w in wires if w[axis] >= cut]
