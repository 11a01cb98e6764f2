"""Correlation as a matrix product, which NumPy hands to a library tuned for the processor.

Three weights slid along six pixels are one product with a banded matrix::

    | a b c 0 0 0 |
    | 0 a b c 0 0 |  @  pixels
    | 0 0 a b c 0 |
    | 0 0 0 a b c |

Each function here takes a padded float64 tile and returns the part that the kernel fits into.
The pixels must be finite, because 0 · inf is not 0.
"""

import numpy as np
from numpy.lib.stride_tricks import as_strided

from course_lib.types import FloatArray

BLOCK = 8  # outputs per product: fewer would waste calls, more would multiply more zeros


def banded(weights: FloatArray) -> FloatArray:
    """Return BLOCK copies of the weights, each one place further along their first axis."""
    matrix = np.zeros((BLOCK, BLOCK + len(weights) - 1, *weights.shape[1:]))
    for i in range(BLOCK):
        matrix[i, i : i + len(weights)] = weights
    return matrix


def down_columns(tile: FloatArray, matrix: FloatArray) -> FloatArray:
    """Correlate every column with the 1-D weights that `matrix` was banded from."""
    out = np.empty((len(tile) - matrix.shape[1] + BLOCK, tile.shape[1]))
    _multiply(matrix, tile, out)
    return out


def along_rows(tile: FloatArray, matrix: FloatArray) -> FloatArray:
    """Correlate every row with the 1-D weights that `matrix` was banded from."""
    out = np.empty((len(tile), tile.shape[1] - matrix.shape[1] + BLOCK))
    _multiply(np.asfortranarray(matrix), tile.T, out.T)
    return out


def both_ways(tile: FloatArray, matrix: FloatArray) -> FloatArray:
    """Correlate with the 2-D kernel that `matrix` was banded from.

    Every row is written out once for each column of the kernel, moved one pixel each time.
    A window is then a stretch of one column of that taller array.
    """
    _, span, width = matrix.shape
    columns = tile.shape[1] - width + 1
    shifted = as_strided(tile, (len(tile), width, columns), (*tile.strides, tile.strides[1]))
    out = np.empty((len(tile) - span + BLOCK, columns))
    _multiply(matrix.reshape(BLOCK, -1), shifted.copy().reshape(-1, columns), out, step=width)
    return out


def _multiply(matrix: FloatArray, source: FloatArray, out: FloatArray, step: int = 1) -> None:
    """Fill `out` BLOCK rows at a time. Each row of it begins `step` rows further down `source`."""
    blocks, rest = divmod(len(out), BLOCK)
    done = blocks * BLOCK
    if blocks:
        shape = (blocks, matrix.shape[1], source.shape[1])
        stretches = as_strided(source, shape, (BLOCK * step * source.strides[0], *source.strides))
        np.matmul(matrix, stretches, out=out[:done].reshape(blocks, BLOCK, -1))
    if rest:
        last = source[done * step :]
        np.matmul(matrix[:rest, : len(last)], last, out=out[done:])
