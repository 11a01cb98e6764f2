"""Names for the kinds of argument that the algorithms take.

The array-like kinds are all alike to a type checker, so each carries a label that a program
can read: ``typing.get_type_hints(function, include_extras=True)["footprint"] == Footprint``.
"""

from typing import Annotated, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = [
    "Array",
    "BoolArray",
    "Border",
    "BorderOrPartial",
    "Element",
    "FloatArray",
    "Footprint",
    "Image",
    "Kernel",
    "Offset",
    "Origin",
]

Array: TypeAlias = NDArray[Any]
BoolArray: TypeAlias = NDArray[np.bool_]
FloatArray: TypeAlias = NDArray[np.float64]

#: Numbers indexed [row, column], or [row, column, channel] with three channels.
Image: TypeAlias = Annotated[ArrayLike, "image"]
#: The weights of a linear filter.
Kernel: TypeAlias = Annotated[ArrayLike, "kernel"]
#: Which pixels a window holds: an odd size for a square, or a boolean array.
Footprint: TypeAlias = Annotated[int | ArrayLike, "footprint"]
#: A structuring element: an odd size for a square, or a boolean array.
Element: TypeAlias = Annotated[int | ArrayLike, "element"]
#: The (row, column) index of the cell that lies over the pixel being worked out.
Origin: TypeAlias = Annotated[tuple[int, int], "origin"]
#: A step of (rows downward, columns to the right).
Offset: TypeAlias = Annotated[tuple[int, int], "offset"]

#: What a window finds beyond the frame.
Border: TypeAlias = Literal["constant", "nearest", "reflect", "mirror", "wrap"]
#: The same, for the filters that can also make do with the pixels inside the frame.
BorderOrPartial: TypeAlias = Literal["constant", "nearest", "reflect", "mirror", "wrap", "partial"]
