"""The algorithms of Pixel by Pixel, one module per topic.

Import the topic you need, as in ``from course_lib import convolution, kernels``.
Nothing is imported here, so an algorithm never loads a plotting or widget library.
"""
