"""The kernel editor: type the weights and watch the picture."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from course_lib import convolution, kernels
from course_lib.widgets.controls.base import Control
from course_lib.widgets.controls.basic import choice
from course_lib.widgets.controls.chooser import as_chooser
from course_lib.widgets.controls.editors import weights
from course_lib.widgets.controls.pointers import zoom as zoom_control
from course_lib.widgets.panels import Content, Picture, View
from course_lib.widgets.reactive import Live
from course_lib.widgets.text import number

PRESETS: dict[str, ArrayLike] = {
    "identity": [[0, 0, 0], [0, 1, 0], [0, 0, 0]],
    "shift": np.pad([[1]], ((2, 2), (4, 0))),
    "mean 3×3": kernels.box(3),
    "mean 5×5": kernels.box(5),
    "weighted mean": kernels.WEIGHTED_MEAN_16,
    "diagonal streak": np.eye(5) / 5,
    "sharpen": [[0, -1, 0], [-1, 5, -1], [0, -1, 0]],
    "emboss": [[-2, -1, 0], [-1, 1, 1], [0, 1, 2]],
    "Sobel x": kernels.SOBEL_X,
    "Sobel y": kernels.SOBEL_Y,
    "Laplacian": kernels.LAPLACIAN_4,
}


def _panels(image: np.ndarray, kernel: np.ndarray, operation: str, view: View) -> Content:
    result = getattr(convolution, operation)(image, kernel, border="nearest")
    total = float(kernel.sum())
    if abs(total) < 1e-9:
        effect = "flat areas give 0, and only changes are left"
    elif abs(total - 1) < 1e-9:
        effect = "flat areas keep their brightness"
    else:
        effect = f"flat areas are multiplied by {number(total)}"
    return [
        Picture(image, "input", view=view),
        Picture(
            result, "result", scale="signed" if total < 1e-9 else "grey", limits=255, view=view
        ),
        f"The weights sum to {number(total)}: {effect}.",
    ]


def kernel_editor(
    picture: ArrayLike | str | Control = "camera",
    presets: Mapping[str, ArrayLike] | None = None,
    *,
    zoom: int = 1,
    at: tuple[int, int] | None = None,
) -> Live:
    """Edit a 3×3 or 5×5 kernel and see it applied to a picture.

    Parameters
    ----------
    picture
        An array, the name of a sample, or `pictures`.
    presets
        Kernels to start from, by title. The default is a tour of the classic ones.
    zoom, at
        The first magnification and the (row, column) it is centred on.
    """
    controls = {
        "image": as_chooser(picture),
        "kernel": weights(PRESETS if presets is None else presets),
        "operation": choice(["convolve", "correlate"], label=""),
        "view": zoom_control(zoom, at),
    }
    return Live(_panels, controls)
