"""The neighbours of many pixels at once."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from course_lib.neighbourhood import order
from course_lib.neighbourhood.arithmetic import total
from course_lib.neighbourhood.folds import fold
from course_lib.types import Array, BoolArray


@dataclass(frozen=True)
class Window:
    """A window that lies over thousands of pixels at once.

    ``window[0, 0]`` is the centre pixel and ``window[-1, 0]`` the pixel above it. Each is an
    array with one entry for every place of the window, so a rule written for one pixel runs for
    all of them with no loop. These arrays are views of one buffer: never write to them.
    """

    pixels: Array  #: a padded piece of the picture, row after row
    stride: int  #: the length of those rows
    size: int  #: the number of places
    shape: tuple[int, int]
    origin: tuple[int, int]
    inside: BoolArray | None = None  #: which of `pixels` are in the frame, for border="partial"

    def __getitem__(self, offset: tuple[int, int]) -> Array:
        start = (self.origin[0] + offset[0]) * self.stride + self.origin[1] + offset[1]
        return self.pixels[start : start + self.size]

    @property
    def centre(self) -> Array:
        """The pixel being worked out."""
        return self[0, 0]

    @property
    def tile(self) -> Array:
        """All the pixels that the window passes over, as a 2-D array."""
        return self.pixels.reshape(-1, self.stride)[:-1]

    def values(self, footprint: BoolArray) -> list[Array]:
        """Return the pixels under a footprint, row by row."""
        pixels = self._under(footprint)
        starts = np.argwhere(footprint) @ (self.stride, 1)
        return [pixels[start : start + self.size] for start in starts.tolist()]

    def squared(self) -> "Window":
        """Return the same window over the squares of the pixels."""
        return replace(self, pixels=self.pixels * self.pixels)

    def count(self, footprint: BoolArray) -> Array | int:
        """Return how many pixels the footprint holds: fewer at the frame, with "partial"."""
        cells = int(np.count_nonzero(footprint))
        if self.inside is None:
            return cells
        return replace(self, pixels=self.inside.astype(np.min_scalar_type(cells))).sum(footprint)

    def sum(self, footprint: BoolArray) -> Array:
        """Return the sum of the pixels under a footprint."""
        return fold(np.add, self._under(footprint), self.stride, footprint)[: self.size]

    def minimum(self, footprint: BoolArray) -> Array:
        """Return the lowest pixel under a footprint."""
        return fold(np.minimum, self._under(footprint), self.stride, footprint)[: self.size]

    def maximum(self, footprint: BoolArray) -> Array:
        """Return the highest pixel under a footprint."""
        return fold(np.maximum, self._under(footprint), self.stride, footprint)[: self.size]

    def weighted_sum(self, kernel: Array) -> Array:
        """Return Σ weight · pixel. Pixels with weights of one size share a multiplication."""
        pixels = self._under(kernel)
        groups: dict[float, tuple[list[Array], list[Array]]] = {}
        for row, weights in enumerate(kernel.tolist()):
            for start, weight in enumerate(weights, row * self.stride):
                if weight:
                    group = groups.setdefault(abs(weight), ([], []))
                    group[weight < 0].append(pixels[start : start + self.size])
        result = None
        for weight, (added, taken) in groups.items():
            term = total(added or taken)
            if added and taken:
                term = term - total(taken)
            if weight != 1:
                term = term * pixels.dtype.type(weight)
            if result is None:
                result = term if added else 0 - term
            else:
                result = result + term if added else result - term
        return np.zeros_like(self.centre) if result is None else result

    def sorted(self, footprint: BoolArray) -> list[Array]:
        """Return the pixels under a footprint from lowest to highest."""
        return order.all_ranks(self._under(footprint), self.stride, self.size, footprint)

    def rank(self, footprint: BoolArray, rank: Array | int) -> Array:
        """Return ``self.sorted(footprint)[rank]``, where each place may have its own rank."""
        if isinstance(rank, int) and rank in (0, np.count_nonzero(footprint) - 1):
            return self.maximum(footprint) if rank else self.minimum(footprint)
        return order.one_rank(self._under(footprint), self.stride, self.size, footprint, rank)

    def tally(self, footprint: BoolArray) -> Iterator[tuple[Array, Array]]:
        """Yield (value, votes) for the pixels under a footprint, from lowest value to highest.

        A value may come more than once with its votes so far, and the most it gets is how often
        it occurs. The footprint must have the window's shape.
        """
        return order.tally(self.pixels, self.stride, self.size, footprint, self.inside)

    def _under(self, cells: Array) -> Array:
        """Return the pixels from the top left corner of an array laid on the window.

        An array of the window's own shape has the window's origin; a smaller one is centred.
        """
        height, width = cells.shape
        if (height, width) == self.shape:
            return self.pixels
        return self.pixels[
            (self.origin[0] - height // 2) * self.stride + self.origin[1] - width // 2 :
        ]
