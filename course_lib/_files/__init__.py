"""File formats. The public functions are in `course_lib.images` and `course_lib.yuv`."""
