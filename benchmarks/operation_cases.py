"""Each operation that SciPy or scikit-image also has, with every quick way they offer to do it.

Filters run on uint8, as pictures are read, and on float64 with fractions, as they are after any
arithmetic; morphology runs on bool too. Peers are asked for the dtype that course_lib returns.
A scikit-image function that only calls a SciPy function listed here is not timed again.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import cv2
import numpy as np
from scipy import ndimage, signal
from skimage import filters
from skimage import morphology as skimage_morphology

from course_lib import (
    convolution,
    footprints,
    frequency,
    gradients,
    interpolation,
    kernels,
    morphology,
    nonlinear,
    sharpening,
    smoothing,
)

WINDOWS = (3, 5, 15)
NEAREST: dict[str, Any] = {"output": np.float64, "mode": "nearest"}

Call = Callable[[], Any]


@dataclass
class Case:
    name: str
    window: int | None
    ours: Call
    peers: dict[str, Call]
    opencv: Call | None = None
    #: Peers that do the same work by a slightly different definition.
    unchecked: dict[str, Call] = field(default_factory=dict)
    #: Where the definitions agree, given our result; by default everywhere.
    comparable: Callable[[np.ndarray], np.ndarray] | None = None


def cases(image: np.ndarray) -> Iterator[Case]:
    """Yield every case that suits this image's dtype."""
    if image.dtype == bool:
        for size in WINDOWS:
            yield from morphological(image, size)
        return
    yield from fixed_size(image)
    for size in WINDOWS:
        yield from linear(image, size)
        yield from ordered(image, size)
        yield from morphological(image, size)


def linear(f: np.ndarray, size: int) -> Iterator[Case]:
    radius, sigma = size // 2, (size // 2) / 4  # this sigma's default window is `size`
    kernel = np.random.default_rng(size).normal(size=(size, size))
    disk = footprints.disk(radius) / footprints.disk(radius).sum()

    def by_kernel(name: str, ours: Call, weights: np.ndarray) -> Case:
        turned = weights[::-1, ::-1].copy()
        peers = {
            "ndimage.correlate": lambda: ndimage.correlate(f, weights, **NEAREST),
            "signal.fftconvolve": lambda: signal.fftconvolve(f, turned, "same"),
            "signal.oaconvolve": lambda: signal.oaconvolve(f, turned, "same"),
        }
        return Case(name, size, ours, peers, lambda: cv2.filter2D(f, cv2.CV_64F, weights))

    def blur(width: float) -> np.ndarray:
        return ndimage.gaussian_filter(f, width, **NEAREST)

    def cv_blur(width: float) -> np.ndarray:
        weights = cv2.getGaussianKernel(2 * int(4 * width + 0.5) + 1, width)
        return cv2.sepFilter2D(f, cv2.CV_64F, weights, weights)

    yield by_kernel("correlate", lambda: convolution.correlate(f, kernel), kernel)
    yield by_kernel("convolve", lambda: convolution.convolve(f, kernel), kernel[::-1, ::-1].copy())
    yield by_kernel("mean, disk", lambda: smoothing.mean(f, disk > 0), disk)
    yield Case(
        "mean",
        size,
        lambda: smoothing.mean(f, size),
        {"ndimage.uniform_filter": lambda: ndimage.uniform_filter(f, size, **NEAREST)},
        lambda: cv2.boxFilter(f, cv2.CV_64F, (size, size)),
    )
    yield Case(
        "gaussian",
        size,
        lambda: smoothing.gaussian(f, sigma),
        {"ndimage.gaussian_filter": lambda: blur(sigma)},
        lambda: cv_blur(sigma),
    )
    yield Case(
        "unsharp",
        size,
        lambda: sharpening.unsharp(f, sigma),
        {"filters.unsharp_mask": lambda: filters.unsharp_mask(f, sigma, preserve_range=True)},
        lambda: cv2.addWeighted(f, 2, cv_blur(sigma), -1, 0, dtype=cv2.CV_64F),
    )
    yield Case(
        "band_pass",
        size,
        lambda: sharpening.band_pass(f, sigma / 1.6, sigma),
        {"ndimage.gaussian_filter, twice": lambda: blur(sigma / 1.6) - blur(sigma)},
        lambda: cv_blur(sigma / 1.6) - cv_blur(sigma),
    )
    log = partial(sharpening.laplacian_of_gaussian, f, sigma)
    case = by_kernel("laplacian_of_gaussian", log, kernels.log(sigma))
    # SciPy's own leaves its kernel's mean in, so it is timed but its result cannot be compared.
    case.unchecked["ndimage.gaussian_laplace"] = lambda: ndimage.gaussian_laplace(
        f, sigma, **NEAREST
    )
    yield case


def fixed_size(f: np.ndarray) -> Iterator[Case]:
    def pair(derivative: Callable[..., np.ndarray]) -> list[np.ndarray]:
        return [derivative(f, axis, **NEAREST) for axis in (1, 0)]

    def by_masks(operator: str) -> list[np.ndarray]:
        return [ndimage.correlate(f, mask, **NEAREST) for mask in gradients.OPERATORS[operator]]

    def cv_pair(operator: str) -> list[np.ndarray]:
        if operator == "sobel":
            return [cv2.Sobel(f, cv2.CV_64F, 1, 0), cv2.Sobel(f, cv2.CV_64F, 0, 1)]
        return [cv2.filter2D(f, cv2.CV_64F, 1.0 * mask) for mask in gradients.OPERATORS[operator]]

    def length(parts: Call) -> np.ndarray:
        gx, gy = parts()
        return np.sqrt(gx * gx + gy * gy)

    def rescaled(edges: Callable[..., np.ndarray], gain: float) -> np.ndarray:
        return edges(f) * (gain * 2**0.5 * (255 if f.dtype == np.uint8 else 1))

    gains: dict[gradients.Operator, int] = {"sobel": 4, "prewitt": 3, "roberts": 1}
    for operator, gain in gains.items():
        peers: dict[str, Call] = {"ndimage.correlate, twice": partial(by_masks, operator)}
        if operator != "roberts":
            peers[f"ndimage.{operator}"] = partial(pair, getattr(ndimage, operator))
        opencv = partial(cv_pair, operator)
        yield Case(
            f"gradient, {operator}", 3, partial(gradients.gradient, f, operator), peers, opencv
        )
        peers = {name: partial(length, parts) for name, parts in peers.items()}
        peers[f"filters.{operator}"] = partial(rescaled, getattr(filters, operator), gain)
        ours = partial(gradients.magnitude, f, operator)
        yield Case(f"magnitude, {operator}", 3, ours, peers, partial(length, opencv))
    yield Case(
        "laplacian",
        3,
        lambda: sharpening.laplacian(f),
        {
            "ndimage.laplace": lambda: ndimage.laplace(f, **NEAREST),
            "ndimage.correlate": lambda: ndimage.correlate(f, kernels.LAPLACIAN_4, **NEAREST),
        },
        lambda: cv2.Laplacian(f, cv2.CV_64F),
    )
    yield Case(
        "translate",
        None,
        lambda: morphology.translate(f, (3, -5)),
        {"ndimage.shift": lambda: ndimage.shift(f, (3, -5), order=0)},
    )
    yield Case(
        "butterworth",
        None,
        lambda: frequency.apply_filter(f, frequency.low_pass(f.shape, 0.1 * len(f))),
        {"filters.butterworth": lambda: filters.butterworth(f, 0.1, high_pass=False, order=4)},
    )
    doubled = (2 * len(f), 2 * f.shape[1])
    yield Case(
        "double, bilinear",
        None,
        lambda: interpolation.double(f, "average"),
        {
            "ndimage.affine_transform": lambda: ndimage.affine_transform(
                f, [0.5, 0.5], 0, doubled, order=1, **NEAREST
            )
        },
    )


def ordered(f: np.ndarray, size: int) -> Iterator[Case]:
    square, disk = footprints.square(size), footprints.disk(size // 2)
    is_bytes, quartile = f.dtype == np.uint8, size * size // 4

    for name, shape in ("median", square), ("median, disk", disk):
        peers: dict[str, Call] = {
            "ndimage.median_filter": partial(ndimage.median_filter, f, footprint=shape)
        }
        if is_bytes:
            peers["rank.median"] = partial(filters.rank.median, f, shape)
        opencv = partial(cv2.medianBlur, f, size) if is_bytes and shape is square else None
        yield Case(name, size, partial(nonlinear.median, f, shape), peers, opencv)

    peers = {"ndimage.rank_filter": lambda: ndimage.rank_filter(f, quartile, size)}
    if is_bytes:
        peers["rank.percentile"] = lambda: filters.rank.percentile(f, square, p0=0.25)
    yield Case("rank", size, lambda: nonlinear.rank(f, quartile, size), peers)

    if is_bytes:
        # On a tie scikit-image never prefers the centre, so compare where the centre lost.
        peers = {"rank.modal": lambda: filters.rank.modal(f, square)}
        yield Case(
            "mode", size, lambda: nonlinear.mode(f, size), peers, comparable=lambda r: r != f
        )


def morphological(f: np.ndarray, size: int) -> Iterator[Case]:
    square, disk = footprints.square(size), footprints.disk(size // 2)
    as_bytes = f.view(np.uint8) if f.dtype == bool else f
    for name, grey, binary, code, shape in [
        ("erode", "grey_erosion", "binary_erosion", cv2.MORPH_ERODE, square),
        ("erode, disk", "grey_erosion", "binary_erosion", cv2.MORPH_ERODE, disk),
        ("dilate", "grey_dilation", "binary_dilation", cv2.MORPH_DILATE, square),
        ("dilate, disk", "grey_dilation", "binary_dilation", cv2.MORPH_DILATE, disk),
        ("opening", "grey_opening", "binary_opening", cv2.MORPH_OPEN, square),
        ("closing", "grey_closing", "binary_closing", cv2.MORPH_CLOSE, square),
        ("gradient", "morphological_gradient", None, cv2.MORPH_GRADIENT, square),
        ("top_hat", "white_tophat", None, cv2.MORPH_TOPHAT, square),
        ("bottom_hat", "black_tophat", None, cv2.MORPH_BLACKHAT, square),
    ]:
        peers: dict[str, Call] = {
            f"ndimage.{grey}": partial(getattr(ndimage, grey), as_bytes, footprint=shape)
        }
        if f.dtype == bool and binary:
            peers[f"ndimage.{binary}"] = partial(getattr(ndimage, binary), f, shape)
        if shape is disk:
            crosses = skimage_morphology.disk(size // 2, decomposition="crosses")
            operator = getattr(skimage_morphology, grey.removeprefix("grey_"))
            peers[f"morphology.{operator.__name__}, crosses"] = partial(operator, as_bytes, crosses)
        ours = partial(getattr(morphology, name.split(",")[0]), f, shape)
        opencv = partial(cv2.morphologyEx, as_bytes, code, shape.view(np.uint8))
        yield Case(f"morphology.{name}", size, ours, peers, opencv)

    if f.dtype == bool:
        hit, miss = np.zeros((2, size, size), dtype=bool)
        hit[size // 2 :, size // 2], miss[0] = True, True  # the top of something upright
        yield Case(
            "morphology.hit_or_miss",
            size,
            lambda: morphology.hit_or_miss(f, hit, miss),
            {"ndimage.binary_hit_or_miss": lambda: ndimage.binary_hit_or_miss(f, hit, miss)},
            lambda: cv2.morphologyEx(as_bytes, cv2.MORPH_HITMISS, hit.astype(np.int32) - miss),
        )
