"""Cholesky's method for a small matrix K = U'U of even size, in a kernel, where LAPACK cannot be called.

One array holds three things side by side:

    columns 0 to size             the upper half of K
    LANES columns from size       up to MOST_VECTORS vectors y, two columns each
    columns from size + LANES     the identity, if the inverse is wanted

Elimination multiplies all three by U'^-1, so the work on a row is one contiguous run. It goes by `tiles` of LANES rows
and columns. U's diagonal is stored as its reciprocals, which is all that is needed of it.

A complex K is made of 2 x 2 blocks [[a, b], [-b, a]]. So is all that follows from it, and so only the even rows are
computed: each gives the odd row below it. Odd rows that differed from that by rounding would make the method unstable.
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

MOST_VECTORS = LANES // 2


class Matrix(NamedTuple):
    values: np.ndarray  # with rows and columns of zeros to fill the last tile
    is_complex: bool
    product: int  # the address of a routine
    substitution: int  # likewise
    words: np.ndarray  # for their arguments


def new_matrix(size: int, is_complex: bool) -> Matrix:
    rows = LANES * math.ceil(size / LANES)
    values = aligned((rows, 2 * rows + LANES), float)
    words = np.zeros(len(WORDS), np.int64)
    words[ROW_STRIDE] = values.strides[0]
    product = address_of("product", is_complex, partial(write_product, is_complex))
    substitution = address_of("substitution", is_complex, partial(write_substitution, is_complex))
    return Matrix(values, is_complex, product, substitution, words)


@kernel
def factorise(matrix: Matrix, vectors: np.ndarray, least_pivot: float, for_inverse: bool) -> None:
    """Turn K into U, and each y into U'^-1 y. `vectors` has a row for each.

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
        for number in range(len(vectors)):
            y, at = vectors[number], size + 2 * number
            for i in range(first, min(first + LANES, len(y)), 2):  # as the blocks of a complex matrix
                values[i, at], values[i, at + 1] = y[i], -y[i + 1]
                values[i + 1, at], values[i + 1, at + 1] = y[i + 1], y[i]
        for column in range(first, stop, LANES):
            top = max(0, column - identity)  # U'^-1 is zero above its diagonal
            _subtract_product(matrix, first, column, top, first, first, column)
        _factorise_tile(matrix, first, least_pivot)
        matrix.words[LEFT] = _address(values, first, first)
        matrix.words[TARGET] = _address(values, first, first + LANES)
        call(matrix.substitution, matrix.words.ctypes.data, (stop - first) // LANES - 1)


@kernel
def solve(matrix: Matrix, out: np.ndarray) -> None:
    """Set each row of `out` to its K^-1 y, by back-substitution after `factorise`."""
    values = matrix.values
    for i in range(out.shape[1] - 1, -1, -1):
        row = values[i, i + 1 :]
        for number in range(len(out)):
            known = out[number, i + 1 :]
            total = values[i, len(values) + 2 * number]
            for k in range(len(known)):
                total -= row[k] * known[k]
            out[number, i] = total * values[i, i]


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
def _factorise_tile(matrix: Matrix, first: int, least_pivot: float) -> None:
    """The one on the diagonal from row `first`. The rows of earlier tiles are already taken off."""
    tile = matrix.values[first : first + LANES, first : first + LANES]
    for i in range(LANES):
        row = tile[i]
        if matrix.is_complex and i % 2:
            even = tile[i - 1]
            row[i] = even[i - 1]
            for j in range(i + 1, LANES, 2):
                row[j], row[j + 1] = -even[j + 1], even[j]
        else:
            row[i] = 1 / math.sqrt(max(row[i], least_pivot))
            for j in range(i + 1, LANES):
                row[j] *= row[i]
        for below in range(i + 1, LANES):
            for j in range(below, LANES):
                tile[below, j] -= row[below] * row[j]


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
