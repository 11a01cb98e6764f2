"""The quickest way to a correlation."""

import numpy as np

from course_lib.neighbourhood.arithmetic import summing_dtype
from course_lib.neighbourhood.borders import check_border, pad
from course_lib.neighbourhood.tiles import slide
from course_lib.neighbourhood.validation import check_choice
from course_lib.types import Array, FloatArray


def weighted_sums(
    image: Array, kernel: FloatArray, origin: tuple[int, int], border: str, extent: str = "same"
) -> FloatArray:
    """Return Σ K[j] · I(p + j − origin) at every pixel p of the extent."""
    check_choice(extent, "extent", ("same", "full", "valid"))
    check_border(border, partial=bool((kernel >= 0).all()))
    if border == "partial":
        sums = weighted_sums(image, kernel, origin, "constant", extent)
        used = weighted_sums(np.ones(image.shape, bool), kernel, origin, "constant", extent)
        return np.divide(sums * kernel.sum(), used, out=np.zeros_like(sums), where=used > 0)
    height, width = kernel.shape
    if extent == "full":
        image = pad(image, ((height - 1,) * 2, (width - 1,) * 2), border)  # type: ignore[arg-type]
    if extent != "same":
        if height > image.shape[0] or width > image.shape[1]:
            raise ValueError("extent 'valid' needs a kernel that fits inside the image")
        sums = weighted_sums(image, kernel, (0, 0), border)
        return sums[: image.shape[0] - height + 1, : image.shape[1] - width + 1].copy()
    return slide(
        lambda window: window.weighted_sum(kernel),
        image,
        kernel.shape,
        border,
        origin=origin,
        work=summing_dtype(image, kernel),
        result=np.float64,
    )


def separable_sums(image: Array, weights: FloatArray, border: str) -> FloatArray:
    """Correlate with the same centred 1-D weights along the rows and down the columns."""
    half = len(weights) // 2
    rows = weighted_sums(image, weights[None], (0, half), border)
    return weighted_sums(rows, weights[:, None], (half, 0), border)
