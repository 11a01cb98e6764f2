"""The quickest way to filter a spectrum, in little memory."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.fft import fft, fft2, ifft, irfft, rfft
from numpy.typing import NDArray

from course_lib.neighbourhood.tiles import channels
from course_lib.types import Array, FloatArray

BAND_VALUES = 2**22  # how much of a padded spectrum is in memory at once
STEP_VALUES = 2**16  # how many floats are multiplied, or transformed along rows, within the cache


def dft(channel: Array) -> NDArray[np.complex128]:
    """Return ``fft2(channel)``, with no second copy in memory."""
    values = channel.astype(np.complex128)
    return fft2(values, out=values)


def each_channel(image: Array, function: Callable[[Array], FloatArray]) -> FloatArray:
    """Apply a function of one plane to a grey image, or to each plane of a colour one."""
    planes = [function(channel) for channel in channels(image)]
    return planes[0] if image.ndim == 2 else np.stack(planes, axis=2)


def mirrored(gain: Callable[[Array, Array], Array], shape: tuple[int, int]) -> FloatArray:
    """Return gain(u, v) over a centred spectrum, for a gain that ignores the signs of u and v."""
    (top, left), whole = (n // 2 for n in shape), np.empty(shape)
    quarter = gain(np.arange(-top, 1.0)[:, None], np.arange(-left, 1.0))
    whole[: top + 1, : left + 1] = quarter
    whole[: top + 1, left:] = quarter[:, ::-1][:, : shape[1] - left]
    whole[top + 1 :] = whole[:top][::-1][: shape[0] - top - 1]
    return whole


def multiply(
    channel: Array, shape: Sequence[int], transfer: Array | Callable[[Array, Array], Array]
) -> FloatArray:
    """Return ``ifft2(H * fft2(channel, shape)).real``, cropped, for a centred H.

    `transfer` is H, or a function of (rows, columns) that gives that part of it.

    Half of a real image's spectrum tells all, and taking the real part is the same as averaging
    H with its mirror image. The 2-D transform is one along the rows and one down the columns; the
    second is done a band at a time, so a photo's padded spectrum is never in memory whole.
    """
    height, width = channel.shape
    stripes = _pieces(height, STEP_VALUES // width)
    # The result will take the spectrum's place, one stripe behind it.
    room = np.empty((stripes[0].stop + height, shape[1] // 2 + 1), complex)
    half = room[-height:]
    for some in stripes:
        rfft(channel[some].astype(np.float64, copy=False), shape[1], out=half[some])
    (rows, mirror_rows), (columns, mirror_columns) = (
        (n // 2 + np.outer([1, -1], np.arange(count))) % n  # where ±k stands in the centred H
        for n, count in zip(shape, (shape[0], half.shape[1]), strict=True)
    )

    def part(rows: Array, columns: Array) -> Array:
        if callable(transfer):
            return transfer(rows, columns)
        return transfer[_as_slice(rows), _as_slice(columns)]

    # An array is cut where an index wraps round, so that each piece is a view of it.
    down, across = ([] if callable(transfer) else [n - n // 2, n // 2 + 1] for n in shape)
    floats = np.result_type(part(rows[:1], columns[:1]), np.float64)

    def gain(some: slice, band: slice) -> Array:
        both = np.empty((some.stop - some.start, band.stop - band.start), floats)
        for run in _pieces(both.shape[1], both.shape[1], (n - band.start for n in across)):
            mirror = part(mirror_rows[some], mirror_columns[band][run]).conj()
            np.add(part(rows[some], columns[band][run]), mirror, dtype=floats, out=both[:, run])
        both *= 0.5 / (shape[0] * shape[1])  # This is also the inverse transform's division.
        return both

    for band in _pieces(half.shape[1], BAND_VALUES // shape[0]):
        values = half[:, band]
        values = fft(values, shape[0], axis=0, out=values if shape[0] == height else None)
        for some in _pieces(shape[0], STEP_VALUES // (2 * values.shape[1]) + 1, down):
            values[some] *= gain(some, band)
        half[:, band] = ifft(values, axis=0, norm="forward", out=values)[:height]
    result = room.view(np.float64).ravel()[: height * shape[1]].reshape(height, -1)
    for some in stripes:
        irfft(half[some], shape[1], norm="forward", out=result[some])
    return np.ascontiguousarray(result[:, :width])


def _pieces(length: int, most: int, cuts: Iterable[int] = ()) -> list[slice]:
    ends = sorted({*range(0, length, max(most, 8)), *(n for n in cuts if 0 < n < length), length})
    return [slice(*pair) for pair in pairwise(ends)]


def _as_slice(run: Array) -> slice:
    """Return the slice for indices that rise or fall by ones."""
    step = 1 if run[0] <= run[-1] else -1
    return slice(run[0], None if run[-1] + step < 0 else run[-1] + step, step)
