"""The quickest way to a correlation. Five ways give the same sums, to rounding error:

- shifted copies of the image, for few weights, and in narrow integers where all is whole;
- a pass down the columns and a pass along the rows, for a kernel that is a product of two 1-D
  ones, as a Gaussian is, or a sum of a few such products, as its Laplacian is;
- NumPy's own 1-D correlation for each row of a small kernel;
- one matrix product, for any other kernel of modest size;
- the Fourier transform, for a large one.
"""

from collections.abc import Callable
from functools import partial, reduce
from operator import iadd

import numpy as np

from course_lib.neighbourhood import products
from course_lib.neighbourhood.arithmetic import is_whole, peak, summing_dtype
from course_lib.neighbourhood.borders import check_border
from course_lib.neighbourhood.tiles import slide
from course_lib.neighbourhood.validation import check_choice, check_window
from course_lib.neighbourhood.window import Window
from course_lib.types import Array, FloatArray

Rule = Callable[[Window], Array]
Factors = list[tuple[FloatArray, FloatArray]]  # pairs (column, row) of 1-D weights

EPSILON = np.finfo(np.float64).eps


def weighted_sums(
    image: Array, kernel: FloatArray, origin: tuple[int, int], border: str, extent: str = "same"
) -> FloatArray:
    """Return Σ K[j] · I(p + j − origin) at every pixel p of the extent."""
    check_choice(extent, "extent", ("same", "full", "valid"))
    check_border(border, partial=bool((kernel >= 0).all()))
    check_window(kernel.shape, image.shape)
    height, width = kernel.shape
    grow = {"same": 0, "full": 1, "valid": -1}[extent]
    size = (image.shape[0] + grow * (height - 1), image.shape[1] + grow * (width - 1))
    if min(size) < 1:
        raise ValueError(
            f"extent 'valid' is empty: the {height}×{width} kernel does not fit inside the "
            f"{image.shape[0]}×{image.shape[1]} image; 'same' and 'full' take any size"
        )
    origin = {"same": origin, "full": (height - 1, width - 1), "valid": (0, 0)}[extent]

    def sums(pixels: Array, extension: str) -> FloatArray:
        rule, work = _quickest(pixels, kernel, fourier=border != "partial")
        rule = _zero_where_flat(rule, kernel, origin)
        return slide(
            rule, pixels, kernel.shape, extension, origin=origin, size=size, work=work, result=float
        )

    return _rescaled(sums, image, kernel.sum()) if border == "partial" else sums(image, border)


def separable_sums(image: Array, weights: FloatArray, border: str) -> FloatArray:
    """Correlate with the same centred, positive 1-D weights down the columns and along the rows."""
    check_border(border, partial=True)
    length = len(weights)

    def sums(pixels: Array, extension: str) -> FloatArray:
        # Both passes share a tile, unless its margin would be too large.
        if length < 100 and np.isfinite(float(peak(pixels))):
            rule = _by_passes([(weights, weights)])
            return slide(rule, pixels, (length, length), extension, work=float, result=float)
        pixels = weighted_sums(pixels, weights[:, None], (length // 2, 0), extension)
        return weighted_sums(pixels, weights[None, :], (0, length // 2), extension)

    return (
        _rescaled(sums, image, weights.sum() ** 2) if border == "partial" else sums(image, border)
    )


def _rescaled(sums: Callable[[Array, str], FloatArray], image: Array, weight: float) -> FloatArray:
    """The border "partial": sums of the pixels inside, times total weight / weight used."""
    result = sums(image, "constant")
    used = sums(np.ones(image.shape[:2], dtype=bool), "constant")
    used = used if image.ndim == 2 else used[..., None]
    result *= weight
    return np.divide(result, used, out=result, where=used > 0)


def _quickest(image: Array, kernel: FloatArray, fourier: bool) -> tuple[Rule, np.dtype]:
    """Return a rule, and the dtype it works in. Costs are rough nanoseconds per pixel."""
    height, width = kernel.shape
    work, taps = summing_dtype(image, kernel), np.count_nonzero(kernel)
    by_shifts = partial(Window.weighted_sum, kernel=kernel)
    # The classic 3×3 masks always go this way: it gives exactly 0 on any flat area.
    if taps <= 9 and is_whole(kernel) and len(set(abs(kernel[kernel != 0]))) <= 2:
        return by_shifts, work
    largest = float(peak(image))
    if not np.isfinite(largest):
        return by_shifts, work
    factors = _factorise(kernel) if kernel.size > 49 or 1 in kernel.shape else []
    costs = {
        "shifts": 0.08 * taps * work.itemsize,
        "passes": len(factors) * (1.5 + 0.055 * (height + width)) if factors else np.inf,
        "rows": height * (0.7 + 0.1 * width) if width <= 7 else np.inf,
        "product": 2 + 0.055 * height * (width + 7),
    }
    cost = 15 + 0.1 * (height + width)
    if fourier and kernel.size > 150 and cost < min(costs.values()):
        # The transform spreads the rounding error of the largest pixel over all the others.
        even = largest <= 2**24 * min(_typical(image), 1)
        if even and largest * abs(kernel).sum() <= 2**40:
            return _by_fourier(kernel), np.dtype(float)
    match min(costs, key=costs.__getitem__):
        case "passes":
            return _by_passes(factors), np.dtype(float)
        case "rows":
            return _by_rows(kernel), np.dtype(float)
        case "product":
            return _by_product(kernel), np.dtype(float)
    return by_shifts, work


def _typical(image: Array) -> float:
    """Return the size of a middling pixel that is not 0, judged on a few thousand of them."""
    if image.dtype.kind != "f":
        return 1
    some = image[:: len(image) // 64 + 1, :: image.shape[1] // 64 + 1]
    return float(np.median(abs(some[some != 0]))) if some.any() else 1


def _zero_where_flat(rule: Rule, kernel: FloatArray, origin: tuple[int, int]) -> Rule:
    """Make a centre-against-surround kernel, such as a LoG, give exactly 0 on flat areas.

    Its fractions sum to 0 only to rounding error. A response as small as that error is dropped.
    """
    sizes = abs(kernel)
    error = 1e-13 * sizes.sum()
    if abs(kernel.sum()) >= error or sizes[origin] < sizes.max() or is_whole(kernel):
        return rule

    def without_error(window: Window) -> Array:
        centre = window.centre.reshape(-1, window.stride)
        sums = rule(window).reshape(len(centre), -1)
        found = abs(sums)
        if not found.min() >= error * peak(window.centre):  # A noisy picture has no such response.
            sums[found < error * abs(centre[:, : sums.shape[1]])] = 0
        return sums

    return without_error


def _factorise(kernel: FloatArray, most: int = 3) -> Factors:
    """Write a kernel as a sum of at most `most` products column · row, or return no factors.

    This is Gaussian elimination. Whole weights get one whole pair or none, so sums stay exact.
    """
    whole = is_whole(kernel) and abs(kernel).max() < 2**53
    rest, factors = kernel, []
    for _ in range(1 if whole else most):
        i, j = np.unravel_index(abs(rest).argmax(), rest.shape)
        row = rest[i] / np.gcd.reduce(rest[i].astype(np.int64)) if whole else rest[i]
        factors.append((rest[:, j] / row[j], row))
        rest = rest - np.outer(*factors[-1])
        if abs(rest).max() <= (0 if whole else 8 * EPSILON * abs(kernel).max()):
            return factors
    return []


def _by_passes(factors: Factors) -> Rule:
    down = products.banded(np.column_stack([column for column, _ in factors]))
    along = [products.banded(row, 2 * products.BLOCK) for _, row in factors]

    def rule(window: Window) -> Array:
        halfway = products.down_columns(window.tile, down)
        return reduce(iadd, map(products.along_rows, halfway, along))

    return rule


def _by_rows(kernel: FloatArray) -> Rule:
    def rule(window: Window) -> Array:
        length = window.size + kernel.shape[1] - 1
        rows = (window.pixels[i * window.stride :][:length] for i in range(len(kernel)))
        return reduce(iadd, map(np.correlate, rows, kernel))

    return rule


def _by_product(kernel: FloatArray) -> Rule:
    matrix = np.asfortranarray(products.banded(kernel.T))
    return lambda window: products.both_ways(window.tile, matrix)


def _by_fourier(kernel: FloatArray) -> Rule:
    height, width = kernel.shape
    spectra: dict[tuple[int, ...], Array] = {}
    whole, gain = is_whole(kernel), abs(kernel).sum()

    def rule(window: Window) -> Array:
        tile = window.tile
        shape = tuple(map(_quick_length, tile.shape))
        if shape not in spectra:
            spectra[shape] = np.fft.rfft2(kernel, shape).conj()
        values = np.zeros(spectra[shape].shape, complex)
        np.fft.rfft(tile, shape[1], out=values[: len(tile)])
        np.fft.fft(values, axis=0, out=values)
        values *= spectra[shape]
        np.fft.ifft(values, axis=0, out=values)
        sums = np.fft.irfft(values[: len(tile) - height + 1], shape[1])
        sums = sums[:, : tile.shape[1] - width + 1]
        # Take out the transform's rounding error wherever the right answer is plain.
        sums[abs(sums) < 16 * EPSILON * gain * peak(tile)] = 0
        return sums.round() if whole and is_whole(tile) else sums

    return rule


def _quick_length(least: int) -> int:
    """Return a length, at least this, that is a power of 2 times a few 3s and 5s."""
    return min(
        odd << (-(-least // odd) - 1).bit_length() for odd in (1, 3, 5, 9, 15, 25, 27, 45, 75, 135)
    )
