"""Cholesky's method for a small matrix K = U'U of even size, in a kernel, where LAPACK cannot be called.

One array holds three things side by side:

    columns 0 to size             the upper half of K
    column size                   a vector y, padded to LANES columns
    columns from size + LANES     the identity, if the inverse is wanted

Elimination multiplies all three by U'^-1, so the work on a row is one contiguous run. It goes by `tiles` of LANES rows
and columns. U's diagonal is stored as its reciprocals, which is all that is needed of it.

A complex K is made of 2 x 2 blocks [[a, b], [-b, a]]. So is all that follows from it, which halves the work.
"""

from __future__ import annotations

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from .fft import LANES
from .kernels import kernel
from .memory import aligned
from .source import call
from .store import address_of
from .tiles import LEFT, RIGHT, ROW_STRIDE, TARGET, WORDS, write_product, write_substitution


class Matrix(NamedTuple):
    values: np.ndarray  # with rows and columns of zeros to fill the last tile
    product: int  # the address of a routine
    substitution: int  # likewise
    words: np.ndarray  # for their arguments


def new_matrix(size: int, is_complex: bool) -> Matrix:
    rows = LANES * math.ceil(size / LANES)
    values = aligned((rows, 2 * rows + LANES), float)
    words = np.zeros(len(WORDS), np.int64)
    words[ROW_STRIDE] = values.strides[0]
    product = address_of("product", is_complex, partial(write_product, is_complex))
    return Matrix(values, product, address_of("substitution", (), write_substitution), words)


@kernel
def factorise(matrix: Matrix, vector: np.ndarray, least_pivot: float, for_inverse: bool) -> None:
    """Turn K into U, and `vector` into U'^-1 y.

    `least_pivot` is a lower bound on K's eigenvalues. A pivot falls under it only by rounding, and is raised to it.
    """
    values = matrix.values
    size = len(values)
    identity = size + LANES  # its first column
    for first in range(0, size, LANES):
        stop = identity + first + LANES if for_inverse else identity
        for i in range(first, first + LANES):
            values[i, size:stop] = 0
            values[i, identity + i] = 1
        for i in range(first, min(first + LANES, len(vector)), 2):  # as the blocks of a complex matrix
            values[i, size] = values[i + 1, size + 1] = vector[i]
            values[i, size + 1] = -vector[i + 1]
            values[i + 1, size] = vector[i + 1]
        for column in range(first, stop, LANES):
            top = max(0, column - identity)  # U'^-1 is zero above its diagonal
            _subtract_product(matrix, first, column, top, first, first, column)
        _factorise_tile(values, first, least_pivot)
        matrix.words[LEFT] = _address(values, first, first)
        matrix.words[TARGET] = _address(values, first, first + LANES)
        call(matrix.substitution, matrix.words.ctypes.data, (stop - first) // LANES - 1)


@kernel
def solve(matrix: Matrix, out: np.ndarray) -> None:
    """out = K^-1 y, by back-substitution after `factorise`."""
    values = matrix.values
    for i in range(len(out) - 1, -1, -1):
        row = values[i, i + 1 :]
        known = out[i + 1 :]
        total = values[i, len(values)]
        for k in range(len(known)):
            total -= row[k] * known[k]
        out[i] = total * values[i, i]


@kernel
def invert(matrix: Matrix) -> None:
    """Put the lower half of -K^-1 in the place of K, after `factorise` with `for_inverse`."""
    values = matrix.values
    size = len(values)
    identity = size + LANES  # its first column; it has become U'^-1
    for first in range(0, size, LANES):
        stop = first + LANES
        for i in range(first, stop):
            values[i, :stop] = 0
        for column in range(0, stop, LANES):
            _subtract_product(matrix, first, column, first, size, identity + first, identity + column)


@kernel
def _factorise_tile(values: np.ndarray, first: int, least_pivot: float) -> None:
    """The one on the diagonal from row `first`. The rows of earlier tiles are already taken off."""
    stop = np.uint64(first + LANES)  # unsigned indices are not checked for counting from the end
    for i in range(np.uint64(first), stop):
        after = i + np.uint64(1)
        scale = 1 / math.sqrt(max(values[i, i], least_pivot))
        values[i, i] = scale
        for j in range(after, stop):
            values[i, j] *= scale
            for k in range(after, j + np.uint64(1)):
                values[k, j] -= values[i, k] * values[i, j]


@kernel
def _subtract_product(matrix: Matrix, row: int, column: int, top: int, bottom: int, left: int, right: int) -> None:
    """Subtract L'R from the tile at `row` and `column`.

    L and R are the rows from `top` up to `bottom`, in the LANES columns from `left` and from `right`.
    """
    if top < bottom:  # the routine's loop runs at least once
        matrix.words[TARGET] = _address(matrix.values, row, column)
        matrix.words[LEFT] = _address(matrix.values, top, left)
        matrix.words[RIGHT] = _address(matrix.values, top, right)
        call(matrix.product, matrix.words.ctypes.data, bottom - top)


@kernel
def _address(values: np.ndarray, row: int, column: int) -> int:
    return values.ctypes.data + row * values.strides[0] + column * values.strides[1]
