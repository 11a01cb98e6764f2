"""What every neighbourhood filter shares, so that each can read like its formula.

Start with `slide` and `Window`: a filter is a rule for one window, and `slide` applies the rule
at every pixel. The rest makes that safe and quick:

==============  =====================================================================
``validation``  turns arguments into arrays, or says what is wrong with them
``borders``     what lies beyond the frame
``tiles``       `slide`: colour channels, and cutting a picture into cache-sized pieces
``window``      `Window`: the neighbours of many pixels at once
``arithmetic``  number types that cannot overflow, and choices without branches
``steps``       lists of steps whose results are shared between overlapping windows
``folds``       sums, minima and maxima as such steps
``networks``    sorting as such steps
``order``       the quickest way to a window's sorted values
``linear``      the quickest way to a correlation
``products``    correlation as a matrix product
``plane``       morphology beyond the frame
==============  =====================================================================
"""

from course_lib.neighbourhood.borders import BORDERS, pad
from course_lib.neighbourhood.tiles import slide
from course_lib.neighbourhood.validation import as_footprint, as_image, as_kernel, as_origin
from course_lib.neighbourhood.window import Window

__all__ = [
    "BORDERS",
    "Window",
    "as_footprint",
    "as_image",
    "as_kernel",
    "as_origin",
    "pad",
    "slide",
]
