"""The three noise models: additive, impulse and multiplicative.

A uint8 image comes back as uint8, rounded and clipped as a camera would. Any other comes back as
float64, unclipped. The same `seed` gives the same noise; None gives new noise each time.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from course_lib.images import as_image, to_uint8

__all__ = ["gaussian", "impulse", "speckle"]


def gaussian(image: ArrayLike, sigma: float = 15, seed: int | None = None) -> NDArray[Any]:
    """Additive noise: f + n, with n normal, of mean 0 and standard deviation `sigma`.

    Examples
    --------
    >>> noisy = gaussian(np.full((200, 200), 100, np.uint8), sigma=15, seed=0)
    >>> noisy.dtype, round(noisy.mean()), round(noisy.std())
    (dtype('uint8'), 100, 15)
    """
    f = as_image(image)
    return _like(f, f + _normal(f.shape, sigma, seed))


def impulse(image: ArrayLike, amount: float = 0.1, seed: int | None = None) -> NDArray[Any]:
    """Salt and pepper: the fraction `amount` of the pixels is lost, half to 255 and half to 0.

    A colour pixel is lost whole, so it turns white or black.

    Examples
    --------
    >>> noisy = impulse(np.full((10, 10), 100, np.uint8), amount=0.1, seed=0)
    >>> int((noisy == 255).sum()), int((noisy == 0).sum())
    (5, 5)
    """
    if not 0 <= amount <= 1:
        raise ValueError(f"amount must be a fraction from 0 to 1 (0.1 is 10%), got {amount!r}")
    f = as_image(image)
    height, width = f.shape[:2]
    lost = np.random.default_rng(seed).permutation(height * width)[: round(amount * height * width)]
    noisy = f.astype(np.float64)
    noisy[np.divmod(lost[0::2], width)] = 255
    noisy[np.divmod(lost[1::2], width)] = 0
    return _like(f, noisy)


def speckle(image: ArrayLike, sigma: float, seed: int | None = None) -> NDArray[Any]:
    """Multiplicative noise: f · (1 + n), with n normal. A `sigma` of 0.1 is 10% of the brightness.

    Examples
    --------
    >>> dark, bright = (speckle(np.full((200, 200), f), 0.1, seed=0) for f in (20, 200))
    >>> round(dark.std()), round(bright.std())
    (2, 20)
    """
    f = as_image(image)
    return _like(f, f * (1 + _normal(f.shape, sigma, seed)))


def _normal(shape: tuple[int, ...], sigma: float, seed: int | None) -> NDArray[np.float64]:
    if not 0 <= sigma < np.inf:
        raise ValueError(f"sigma must be a finite number, 0 or more, got {sigma!r}")
    return np.random.default_rng(seed).normal(0, sigma, shape)


def _like(original: NDArray[Any], noisy: NDArray[np.float64]) -> NDArray[Any]:
    return to_uint8(noisy) if original.dtype == np.uint8 else noisy
