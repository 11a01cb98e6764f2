"""First derivatives: how steeply brightness changes at each pixel, and in which direction."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Literal

import numpy as np

from course_lib import kernels, smoothing
from course_lib.convolution import correlate
from course_lib.images import to_gray
from course_lib.morphology import reconstruct
from course_lib.neighbourhood import Window, as_image, at_lowest, compute, highest
from course_lib.neighbourhood.tiles import channels
from course_lib.neighbourhood.validation import as_grey, as_grey_pair, as_real, check_choice
from course_lib.types import Array, BoolArray, Border, FloatArray, Image, Kernel

__all__ = [
    "OPERATORS",
    "canny",
    "color_magnitude",
    "compass",
    "direction",
    "gradient",
    "hysteresis",
    "magnitude",
    "suppress_nonmaxima",
]

Operator = Literal["difference", "roberts", "prewitt", "sobel"]
Norm = Literal["l2", "l1"]


def _anchored_top_left(mask: Kernel) -> Array:
    padded = kernels.pad_to_odd(mask, origin=(0, 0))
    padded.flags.writeable = False
    return padded


#: Each operator's two correlation masks, as 3×3 arrays with the origin at the centre.
OPERATORS: Mapping[str, tuple[Array, Array]] = MappingProxyType(
    {
        "difference": (_anchored_top_left([[-1, 1]]), _anchored_top_left([[-1], [1]])),
        "roberts": (_anchored_top_left(kernels.ROBERTS_1), _anchored_top_left(kernels.ROBERTS_2)),
        "prewitt": (kernels.PREWITT_X, kernels.PREWITT_Y),
        "sobel": (kernels.SOBEL_X, kernels.SOBEL_Y),
    }
)


def gradient(
    image: Image, operator: Operator = "sobel", *, border: Border = "nearest"
) -> tuple[FloatArray, FloatArray]:
    """Correlate the image with an operator's two masks.

    Parameters
    ----------
    image : array_like
        Grey (H, W) or colour (H, W, 3).
    operator : {"sobel", "prewitt", "difference", "roberts"}
        The masks are not normalised: a slope of 1 gives 8, 6 and 1 with the first three.
    border : {"nearest", "constant", "reflect", "mirror", "wrap"}
        What lies beyond the frame.

    Returns
    -------
    gx, gy : ndarray of float64
        Positive where brightness grows to the right and downward. Roberts gives instead the
        diagonal differences I[r, c] − I[r+1, c+1] and I[r, c+1] − I[r+1, c].

    Examples
    --------
    >>> gx, gy = gradient(np.array([[0, 0, 100, 100]], dtype=np.uint8))
    >>> gx
    array([[  0., 400., 400.,   0.]])
    """
    image = as_image(image)
    check_choice(operator, "operator", OPERATORS)
    first, second = OPERATORS[operator]
    return correlate(image, first, border=border), correlate(image, second, border=border)


def magnitude(
    image: Image, operator: Operator = "sobel", norm: Norm = "l2", *, border: Border = "nearest"
) -> FloatArray:
    """Measure the strength of the edge at each pixel.

    "l2": √(gx² + gy²)        "l1": |gx| + |gy|

    The other arguments are those of `gradient`. Colour gives one magnitude per channel.

    Examples
    --------
    >>> image = [[0, 3], [4, 0]]
    >>> print(magnitude(image, "difference")[0, 0], magnitude(image, "difference", "l1")[0, 0])
    5.0 7.0
    """
    image = as_image(image)
    check_choice(operator, "operator", OPERATORS)
    check_choice(norm, "norm", ("l2", "l1"))
    masks = OPERATORS[operator]

    def length(window: Window) -> Array:
        gx, gy = (np.asarray(window.weighted_sum(mask), float) for mask in masks)
        return np.sqrt(gx * gx + gy * gy) if norm == "l2" else abs(gx) + abs(gy)

    return compute(length, image, (3, 3), border)


def direction(
    image: Image, operator: Operator = "sobel", *, border: Border = "nearest"
) -> FloatArray:
    """Find the direction in which brightness grows fastest: atan2(gy, gx), in radians.

    0 points right and, as y grows downward, π/2 points down. Flat areas give 0. Roberts'
    diagonal pair is first turned onto the axes. The arguments are those of `gradient`.

    Examples
    --------
    >>> np.degrees(direction([[0, 0], [9, 9]]))
    array([[90., 90.],
           [90., 90.]])
    """
    gx, gy = gradient(image, operator, border=border)
    if operator == "roberts":
        gx, gy = gy - gx, 0 - (gx + gy)  # a bare minus would make −0.0, and turn π into −π
    return np.arctan2(gy, gx)


def color_magnitude(
    image: Image, operator: Operator = "sobel", norm: Norm = "l2", *, border: Border = "nearest"
) -> FloatArray:
    """Take the largest `magnitude` among the colour channels, as one (H, W) image.

    It finds edges between colours that are equally bright, which a grey copy has lost.

    Examples
    --------
    >>> color_magnitude([[[200, 0, 0], [0, 102, 0]]], "difference")
    array([[200.,   0.]])
    """
    planes = channels(as_image(image))
    return highest(magnitude(plane, operator, norm, border=border) for plane in planes)


def compass(image: Image, *, border: Border = "nearest") -> tuple[FloatArray, Array]:
    """Correlate with the eight masks of `kernels.COMPASS` and keep the largest response.

    Returns
    -------
    response : ndarray of float64
        The largest signed response.
    index : ndarray of int
        Which mask gave it, from 0 to 7 for N, NE, E, SE, S, SW, W, NW; the first on a tie.
        A mask is named for the brighter side.

    Examples
    --------
    >>> response, index = compass([[0, 0, 9], [0, 0, 9], [0, 0, 9]])
    >>> print(response[1, 1], list(kernels.COMPASS)[index[1, 1]])
    27.0 NE
    """
    image = as_image(image)
    masks = list(kernels.COMPASS.values())

    def largest(window: Window) -> Array:
        return highest(window.weighted_sum(mask) for mask in masks)

    def which(window: Window) -> Array:
        responses = [window.weighted_sum(mask) for mask in masks]
        return at_lowest([-response for response in responses], range(8))

    return compute(largest, image, (3, 3), border), compute(
        which, image, (3, 3), border, result=int
    )


def suppress_nonmaxima(gx: Image, gy: Image) -> FloatArray:
    """Thin the edges: keep the magnitude √(gx² + gy²) on its crests, and make the rest 0.

    A crest is higher than the point one step behind it along the gradient, and no lower than
    the point one step ahead. Each of those lies between a straight and a diagonal neighbour,
    and is read by linear interpolation. Pixels on the frame lack neighbours, and become 0.

    Examples
    --------
    >>> suppress_nonmaxima(gx=[[1, 3, 4, 2, 1]] * 3, gy=np.zeros((3, 5)))[1]
    array([0., 0., 4., 0., 0.])
    """
    gx, gy = (g.astype(np.float64, copy=False) for g in as_grey_pair(gx=gx, gy=gy))
    crests = np.zeros(gx.shape)
    for top in range(0, len(gx), 64):  # A photograph at once would take gigabytes.
        rows = slice(top, top + 64 + 2)
        crests[rows][1:-1] = _crests(gx[rows], gy[rows])[1:-1]
    return crests


def _crests(gx: FloatArray, gy: FloatArray) -> FloatArray:
    strength = np.sqrt(gx * gx + gy * gy)
    r, c = (index + 1 for index in np.nonzero(strength[1:-1, 1:-1]))
    gx, gy, here = gx[r, c], gy[r, c], strength[r, c]
    down, right, steep = np.where(gy < 0, -1, 1), np.where(gx < 0, -1, 1), abs(gy) > abs(gx)
    slant = np.minimum(abs(gx), abs(gy)) / np.maximum(abs(gx), abs(gy))

    def along(step: int) -> Array:
        straight = strength[r + step * down * steep, c + step * right * ~steep]
        diagonal = strength[r + step * down, c + step * right]
        return straight + slant * (diagonal - straight)

    crests = np.zeros_like(strength)
    crests[r, c] = here * ((here > along(-1)) & (here >= along(1)))
    return crests


def hysteresis(strength: Image, low: float, high: float) -> BoolArray:
    """Keep the pixels above `high`, and those above `low` that a chain of such joins to them.

    The chain may take diagonal steps.

    Examples
    --------
    >>> hysteresis([[4, 4, 9, 0, 4, 4]], low=3, high=8).astype(int)
    array([[1, 1, 1, 0, 0, 0]])
    """
    strength, low = as_grey(strength, "strength"), as_real(low, "low")
    high = as_real(high, "high, which cannot be below low,", low)
    return reconstruct(marker=strength > high, mask=strength > low)


def canny(image: Image, sigma: float = 1.0, low: float = 25.0, high: float = 50.0) -> BoolArray:
    """Find thin, joined edges: smooth, take the gradient, thin it, and threshold twice.

    Colour is taken as luma.

    Parameters
    ----------
    sigma : float
        The width of the Gaussian blur, in pixels.
    low, high : float
        The thresholds of `hysteresis`, on the Sobel magnitude, where a slope of 1 gives 8.

    Examples
    --------
    >>> canny([[0, 0, 0, 50, 100, 100, 100]] * 3)[1].astype(int)
    array([0, 0, 0, 1, 0, 0, 0])
    """
    smooth = smoothing.gaussian(to_gray(image), sigma, border="partial")
    crests = suppress_nonmaxima(*gradient(smooth, "sobel"))
    return hysteresis(crests, as_real(low, "low", 0), high)
