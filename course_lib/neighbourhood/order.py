"""The quickest way to a window's sorted values. There are three:

- a sorting network, for windows of modest size;
- for one rank among many bytes, finding the answer's eight bits by counting;
- copying each window out and sorting it, for the rest.

The functions take a flattened picture with rows `stride` long, and give results for the first
`size` places of the footprint's top left corner.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from course_lib.neighbourhood import networks
from course_lib.neighbourhood.arithmetic import where
from course_lib.types import Array, BoolArray


def median_of(planes: Sequence[Array]) -> Array:
    """Return element n // 2 of the n planes' sorted values, pixel by pixel."""
    return networks.for_planes(len(planes), (len(planes) // 2,)).run(planes)[0]


def all_ranks(pixels: Array, stride: int, size: int, footprint: BoolArray) -> list[Array]:
    """Return the pixels under a footprint from lowest to highest."""
    n = int(np.count_nonzero(footprint))
    if n * pixels.itemsize <= 1000:
        return _by_network(pixels, stride, size, footprint, tuple(range(n)))
    ordered = np.empty((n, size), pixels.dtype)
    for places, windows in _copied_windows(pixels, stride, size, footprint):
        windows.sort()
        ordered[:, places] = windows.T
    return list(ordered)


def one_rank(
    pixels: Array, stride: int, size: int, footprint: BoolArray, rank: Array | int
) -> Array:
    """Return one rank of the pixels under a footprint; an array gives each place its own."""
    n = int(np.count_nonzero(footprint))
    if n > 9 and pixels.dtype != np.uint8:
        as_bytes = pixels.astype(np.uint8)
        if (as_bytes == pixels).all():
            return one_rank(as_bytes, stride, size, footprint, rank).astype(pixels.dtype)
    fixed = not isinstance(rank, np.ndarray)
    # A network shares most of its work in a rectangle, and less in any other shape.
    limit = (700 if pixels.dtype == np.uint8 else 450) if footprint.all() else 100
    if n <= limit and fixed:
        return _by_network(pixels, stride, size, footprint, (int(rank),))[0]
    if pixels.dtype == np.uint8:
        return _by_counting(pixels, stride, size, footprint, rank)
    if n <= 49:
        result, *others = _by_network(pixels, stride, size, footprint, tuple(range(n)))
        for index, value in enumerate(others[: np.max(rank)], 1):
            result = where(np.equal(rank, index), value, result)
        return result
    result, ranks = np.empty(size, pixels.dtype), np.broadcast_to(rank, size)
    for places, windows in _copied_windows(pixels, stride, size, footprint):
        windows.partition(rank) if fixed else windows.sort()
        result[places] = windows[np.arange(len(windows)), ranks[places]]
    return result


def _by_network(
    pixels: Array, stride: int, size: int, footprint: BoolArray, ranks: tuple[int, ...]
) -> list[Array]:
    network = networks.for_window(footprint.tobytes(), footprint.shape[1], ranks)
    return [plane[:size] for plane in network.run([pixels], stride)]


def _by_counting(
    pixels: Array, stride: int, size: int, footprint: BoolArray, rank: Array | int
) -> Array:
    """The answer is the highest byte with at most `rank` values below it: try its bits in turn."""
    values = [pixels[start : start + size] for start in np.argwhere(footprint) @ (stride, 1)]
    answer, is_below = np.zeros(size, np.uint8), np.empty(size, bool)
    ones = is_below.view(np.uint8)
    for bit in reversed(range(int(pixels.max()).bit_length())):
        guess = answer + np.uint8(1 << bit)
        below = np.zeros(size, np.min_scalar_type(len(values)))
        for first in range(0, len(values), 255):
            count = np.zeros(size, np.uint8)
            for value in values[first : first + 255]:
                np.less(value, guess, out=is_below)
                count += ones
            below += count
        answer = where(below <= rank, guess, answer)
    return answer


def _copied_windows(
    pixels: Array, stride: int, size: int, footprint: BoolArray
) -> Iterator[tuple[slice, Array]]:
    """Yield a few places at a time, with an array that holds one of their windows in each row."""
    if pixels.itemsize < 4:  # NumPy sorts wider numbers with vector instructions
        pixels = pixels.astype(np.float32)
    starts = np.argwhere(footprint) @ (stride, 1)
    step = max(2**15 // len(starts), 1)
    indices = np.arange(step)[:, None] + starts
    for first in range(0, size, step):
        count = min(step, size - first)
        yield slice(first, first + count), pixels[first:].take(indices[:count], mode="clip")
