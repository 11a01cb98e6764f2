"""Linear filtering: each pixel becomes a weighted sum of its neighbours."""

from typing import Any, Literal

import numpy as np

from course_lib.neighbourhood.linear import weighted_sums
from course_lib.neighbourhood.validation import as_image, as_kernel, as_numbers, as_origin, as_whole
from course_lib.types import Array, BorderOrPartial, FloatArray, Image, Kernel, Origin

__all__ = ["convolve", "correlate"]

Extent = Literal["same", "full", "valid"]


def correlate(
    image: Image,
    kernel: Kernel,
    *,
    border: BorderOrPartial = "constant",
    extent: Extent = "same",
    origin: Origin | None = None,
) -> FloatArray:
    """Lay the kernel on the image as it is, multiply, and add up.

    out(p) = Σ K[j] · I(p + (j − origin))

    Parameters
    ----------
    image : array_like
        Grey (H, W), colour (H, W, 3), or a 1-D signal.
    kernel : array_like
        The weights, of any shape: 2-D for an image, 1-D for a signal.
    border : {"constant", "nearest", "reflect", "mirror", "wrap", "partial"}
        What lies beyond the frame; "constant" is zeros. "partial" needs a kernel without
        negative weights. It uses only the pixels inside, times total weight / weight used,
        and gives 0 where no weight falls inside.
    extent : {"same", "full", "valid"}
        The image's own pixels; every place where kernel and image overlap; or only the places
        where the kernel lies wholly inside.
    origin : (row, column), optional
        The kernel's cell that lies on p, by default ``shape // 2``; one index for a signal.
        It matters only for the extent "same".

    Returns
    -------
    ndarray of float64
        Never clipped or wrapped. Whole-number pixels and weights give exact whole numbers.

    Examples
    --------
    A lone bright pixel comes out as the kernel turned round:

    >>> correlate([[0, 0, 1, 0, 0]], [[1, 2, 3]])
    array([[0., 3., 2., 1., 0.]])
    """
    pixels, weights, origin, is_signal = _as_arrays(image, kernel, origin)
    result = weighted_sums(pixels, weights, origin, border, extent)
    return result[0] if is_signal else result


def convolve(
    image: Image,
    kernel: Kernel,
    *,
    border: BorderOrPartial = "constant",
    extent: Extent = "same",
    origin: Origin | None = None,
) -> FloatArray:
    """Turn the kernel by 180°, lay it on the image, multiply, and add up.

    out(p) = Σ K[j] · I(p − (j − origin))

    The arguments and the result are those of `correlate`. The turn is what makes convolution
    commutative and associative: two kernels in a row act as their own "full" convolution.

    Examples
    --------
    A lone bright pixel comes out as the kernel itself:

    >>> convolve([[0, 0, 1, 0, 0]], [[1, 2, 3]])
    array([[0., 1., 2., 3., 0.]])
    >>> convolve([1, 2, 1], [1, 2, 1], extent="full")
    array([1., 4., 6., 4., 1.])
    """
    pixels, weights, (row, column), is_signal = _as_arrays(image, kernel, origin)
    height, width = weights.shape
    turned, turned_origin = weights[::-1, ::-1], (height - 1 - row, width - 1 - column)
    result = weighted_sums(pixels, turned, turned_origin, border, extent)
    return result[0] if is_signal else result


def _as_arrays(image: Image, kernel: Kernel, origin: Any) -> tuple[Array, FloatArray, Origin, bool]:
    """Check the arguments. A 1-D signal becomes an image of one row, and the flag says so."""
    pixels = as_numbers(image, "image")
    if pixels.ndim != 1:
        pixels = pixels if pixels.ndim == 2 else as_image(pixels)
        weights = as_kernel(kernel)
        return pixels, weights, as_origin(origin, weights.shape), False
    weights = as_kernel(kernel, axes=1)[None]
    if origin is not None:
        index = origin[0] if np.shape(origin) == (1,) else origin
        origin = (0, as_whole(index, "the origin of a 1-D kernel", 0, weights.size - 1))
    return pixels[None], weights, as_origin(origin, weights.shape), True
