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
from numpy.lib.stride_tricks import as_strided, sliding_window_view

from course_lib.types import FloatArray

BLOCK = 8  # outputs per product: fewer would waste calls, more would multiply more zeros
# Multiplications per product. The library shares a larger one among threads, which on a busy
# machine spend far longer waiting for each other than working.
LARGEST = 2**18


def banded(weights: FloatArray, copies: int = BLOCK) -> FloatArray:
    """Return copies of the weights, each one place further along their first axis."""
    matrix = np.zeros((copies, copies + len(weights) - 1, *weights.shape[1:]))
    for i in range(copies):
        matrix[i, i : i + len(weights)] = weights
    return matrix


def down_columns(tile: FloatArray, matrices: FloatArray) -> FloatArray:
    """Correlate every column with each column of the weights that `matrices` was banded from.

    One product gives all the results, so the tile is read once.
    """
    copies, span, count = matrices.shape
    out = np.empty(((len(tile) - span + copies) * count, tile.shape[1]))
    _multiply(matrices.transpose(0, 2, 1).reshape(-1, span), copies, tile, out)
    return out.reshape(-1, count, tile.shape[1]).swapaxes(0, 1)


def along_rows(tile: FloatArray, matrix: FloatArray) -> FloatArray:
    """Correlate every row with the 1-D weights that `matrix` was banded from."""
    out = np.empty((len(tile), tile.shape[1] - matrix.shape[1] + len(matrix)))
    _multiply(np.asfortranarray(matrix), len(matrix), tile.T, out.T)
    return out


def both_ways(tile: FloatArray, matrix: FloatArray) -> FloatArray:
    """Correlate with the 2-D kernel whose transpose `matrix` was banded from.

    The tile is cut into upright strips, each as wide as BLOCK windows side by side. Written out
    row after row, a strip holds the pixels of those windows as one unbroken stretch.
    """
    _, span, height = matrix.shape
    rows, columns = len(tile) - height + 1, tile.shape[1] - span + BLOCK
    out = np.empty((rows, -(-columns // BLOCK), BLOCK))
    widened = np.zeros((len(tile), out[0].size + span - BLOCK))
    widened[:, : tile.shape[1]] = tile
    strips = sliding_window_view(widened, span, axis=1)[:, ::BLOCK].transpose(0, 2, 1)
    weights = matrix.T.reshape(-1, BLOCK)
    # The strips overlap, so only about 4 MB of them are written out at a time.
    step = max(min(2**19 // (len(tile) * span), LARGEST // weights.size), 1)
    for first in range(0, out.shape[1], step):
        some = strips[:, :, first : first + step].copy()
        down, along, across = some.strides
        stretches = as_strided(some, (rows, some.shape[2], len(weights)), (down, across, along))
        np.matmul(stretches, weights, out=out[:, first : first + step])
    return out.reshape(rows, -1)[:, :columns]


def _multiply(matrix: FloatArray, copies: int, source: FloatArray, out: FloatArray) -> None:
    """Fill `out` block by block, each from a stretch of `source` that is `copies` rows further."""
    blocks, rest = divmod(len(out), len(matrix))
    done, step = blocks * len(matrix), max(LARGEST // matrix.size, 1)
    for first in range(0, out.shape[1], step):
        part, target = source[:, first : first + step], out[:, first : first + step]
        if blocks:
            shape = (blocks, matrix.shape[1], part.shape[1])
            stretches = as_strided(part, shape, (copies * part.strides[0], *part.strides))
            np.matmul(matrix, stretches, out=target[:done].reshape(blocks, len(matrix), -1))
        if rest:
            last = part[blocks * copies :]
            np.matmul(matrix[:rest, : len(last)], last, out=target[done:])
