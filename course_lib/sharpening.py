"""Second derivatives and high-pass filters: finding fine detail, and adding more of it.

Every function takes a grey (H, W) or colour (H, W, 3) image, and a `border` that is "nearest",
"constant", "reflect", "mirror" or "wrap". Results are not clipped to 0..255.
"""

from typing import Literal

import numpy as np

from course_lib import kernels
from course_lib.convolution import correlate
from course_lib.neighbourhood import Window, as_image, slide
from course_lib.neighbourhood.borders import check_border
from course_lib.neighbourhood.validation import as_real, check_choice
from course_lib.smoothing import gaussian, mean
from course_lib.types import Array, BoolArray, Border, FloatArray, Footprint, Image

__all__ = [
    "band_pass",
    "high_pass",
    "laplacian",
    "laplacian_of_gaussian",
    "sharpen",
    "unsharp",
    "zero_crossings",
]

Connectivity = Literal[4, 8]


def laplacian(
    image: Image, connectivity: Connectivity = 4, *, border: Border = "nearest"
) -> FloatArray:
    """Measure how much brighter a pixel's neighbours are than the pixel: the true ∇²f.

    ∇²f = (sum of the 4 neighbours) − 4·c,  or  (sum of the 8 neighbours) − 8·c

    Examples
    --------
    >>> laplacian(np.array([[0, 0, 0], [0, 10, 0], [0, 0, 0]], dtype=np.uint8))
    array([[  0.,  10.,   0.],
           [ 10., -40.,  10.],
           [  0.,  10.,   0.]])
    """
    check_choice(connectivity, "connectivity", (4, 8))
    mask = kernels.LAPLACIAN_4 if connectivity == 4 else kernels.LAPLACIAN_8
    return correlate(as_image(image), mask, border=border)


def sharpen(
    image: Image,
    amount: float = 1.0,
    connectivity: Connectivity = 4,
    sigma: float = 0.0,
    *,
    border: Border = "nearest",
) -> FloatArray:
    """Steepen edges by subtracting the Laplacian.

    out = f − amount · ∇²(f blurred by sigma)

    Parameters
    ----------
    amount : float
        How much to subtract. With 1 and no blur this is the mask `kernels.SHARPEN_4` or `_8`.
    connectivity : {4, 8}
        Which `laplacian`.
    sigma : float
        A Gaussian blur before the Laplacian, which keeps it from amplifying noise.

    Examples
    --------
    >>> sharpen([[10, 10, 20, 20]])
    array([[10.,  0., 30., 20.]])
    """
    f, amount = as_image(image), as_real(amount, "amount")
    blurred = gaussian(f, sigma, border=border) if as_real(sigma, "sigma", 0) else f
    return f - amount * laplacian(blurred, connectivity, border=border)


def laplacian_of_gaussian(image: Image, sigma: float, *, border: Border = "nearest") -> FloatArray:
    """Blur and take the Laplacian in one pass, with `kernels.log`.

    out = f ∗ ∇²G, which is 0 in flat areas and changes sign across an edge

    Examples
    --------
    >>> laplacian_of_gaussian([[0, 0, 100, 100]], sigma=1).round(1)
    array([[ 19.9,  19.9, -19.9, -19.9]])
    """
    check_border(border)
    return correlate(as_image(image), kernels.log(sigma), border=border)


def zero_crossings(
    response: Image, threshold: float = 0.0, *, border: Border = "nearest"
) -> BoolArray:
    """Mark a thin edge where a second derivative changes sign.

    Of two 4-neighbours with opposite signs, the one nearer to zero is marked: the left or upper
    one on a tie. A zero with opposite signs on its two sides is marked itself. Values within
    rounding error of zero (1e-9, more for huge or float32 responses) count as zero.

    Parameters
    ----------
    response : array_like
        The result of `laplacian` or `laplacian_of_gaussian`.
    threshold : float
        The positive and the negative value must differ by more than this.

    Examples
    --------
    >>> zero_crossings([[5, 1, -4, -4, 0, 4, 0, 0]]).astype(int)
    array([[0, 1, 0, 0, 1, 0, 0, 0]])
    """
    response, threshold = as_image(response, "response"), as_real(threshold, "threshold", 0)
    noise = _rounding_error(response)

    def changes_sign(a: Array, b: Array) -> Array:
        low, high = np.minimum(a, b), np.maximum(a, b)
        return (low < -noise) & (high > noise) & (high - low > threshold)

    def crossing(window: Window) -> Array:
        c = window.centre
        edge = np.zeros(c.shape, dtype=bool)
        for before, after in (window[0, -1], window[0, 1]), (window[-1, 0], window[1, 0]):
            edge |= changes_sign(c, after) & (abs(c) <= abs(after) + noise)
            edge |= changes_sign(before, c) & (abs(c) + noise < abs(before))
            edge |= changes_sign(before, after) & (abs(c) <= noise)
        return edge

    return slide(crossing, response, (3, 3), border, work=float, result=bool)


def high_pass(image: Image, footprint: Footprint = 3, *, border: Border = "nearest") -> FloatArray:
    """Keep the detail that a mean filter removes.

    out = f − mean(f)

    Examples
    --------
    >>> high_pass([[0, 0, 9, 0, 0]])
    array([[ 0., -3.,  6., -3.,  0.]])
    """
    f = as_image(image)
    check_border(border)
    return f - mean(f, footprint, border=border)


def band_pass(
    image: Image, low_sigma: float, high_sigma: float, *, border: Border = "nearest"
) -> FloatArray:
    """Keep the detail that survives a light blur but not a heavy one.

    out = (f blurred by the smaller sigma) − (f blurred by the larger sigma)

    Examples
    --------
    >>> band_pass([[0, 0, 100, 0, 0]], 0, 1).round(1)
    array([[ -5.4, -24.2,  60.1, -24.2,  -5.4]])
    """
    check_border(border)
    light, heavy = sorted(
        [as_real(low_sigma, "low_sigma", 0), as_real(high_sigma, "high_sigma", 0)]
    )
    return gaussian(image, light, border=border) - gaussian(image, heavy, border=border)


def unsharp(
    image: Image, sigma: float = 1.0, amount: float = 1.0, *, border: Border = "nearest"
) -> FloatArray:
    """Add back, `amount` times over, the detail that a Gaussian blur removes.

    out = f + amount · (f − f blurred by sigma)

    Examples
    --------
    >>> unsharp([[10, 10, 20, 20]]).round(1)
    array([[ 9.4,  7. , 23. , 20.6]])
    """
    f, amount = as_image(image), as_real(amount, "amount")
    check_border(border)
    return f + amount * (f - gaussian(f, sigma, border=border))


def _rounding_error(response: Array) -> float:
    """Return the size under which a response is taken for rounding error, not brightness."""
    if response.dtype.kind != "f":
        return 0.0
    largest = float(abs(response).max(where=np.isfinite(response), initial=0))
    return max(1e-9, largest * (1e-5 if response.itemsize < 8 else 1e-14))
