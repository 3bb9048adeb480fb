"""Cholesky's method for a small matrix K = U'U of even size, in a kernel, where LAPACK cannot be called.

One array holds three things side by side:

    columns 0 to size             the upper half of K
    column size                   a vector y, padded to a block of LANES columns
    columns from size + LANES     the identity, if the inverse is wanted

Elimination multiplies all three by U'^-1, so the work on a row is one contiguous run. It goes by blocks of LANES
rows and columns.

A complex K is made of 2 x 2 blocks [[a, b], [-b, a]]. So is all that follows from it, and so only the even rows are
computed: each gives the odd row below it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .fft import LANES
from .kernels import kernel
from .memory import aligned
from .source import call
from .store import address_of

# The words that `_subtract_product` hands to its routine: three addresses, and the bytes from one row to the next.
_TARGET, _ROW_STRIDE, _LEFT, _RIGHT = _WORDS = range(4)


class Matrix(NamedTuple):
    values: np.ndarray  # with rows and columns of zeros to fill the last block
    is_complex: bool
    routine: int  # the address of what `_write_product` writes
    words: np.ndarray  # for the routine's arguments


def new_matrix(size: int, is_complex: bool) -> Matrix:
    rows = LANES * math.ceil(size / LANES)
    return Matrix(
        values=aligned((rows, 2 * rows + LANES), float),
        is_complex=is_complex,
        routine=address_of("product", (), _write_product),
        words=np.zeros(len(_WORDS), np.int64),
    )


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
            values[i, first:i] = 0
            values[i, size:stop] = 0
            values[i, identity + i] = 1
            if i < len(vector):
                values[i, size] = vector[i]
                values[i, size + 1] = -vector[i | 1]  # from which `_set_odd_row` gets the next element of y
        for column in range(first, stop, LANES):
            top = max(0, column - identity)  # U'^-1 is zero above its diagonal
            _subtract_product(matrix, first, column, top, first, first, column)
        _eliminate_within_block(matrix, first, stop, least_pivot)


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
        out[i] = total / values[i, i]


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
        if matrix.is_complex:
            for i in range(first, stop, 2):
                _set_odd_row(values[i, :stop], values[i + 1, :stop])


@kernel
def _eliminate_within_block(matrix: Matrix, first: int, stop: int, least_pivot: float) -> None:
    """Finish the LANES rows from `first`, up to the column `stop`. The rows of earlier blocks are already taken off."""
    values = matrix.values
    for i in range(first, first + LANES):
        row = values[i, first:stop]
        if matrix.is_complex and i % 2:
            _set_odd_row(values[i - 1, first:stop], row)
            continue
        for above in range(first, i):
            multiplier = values[above, i]
            row_above = values[above, first:stop]
            for k in range(len(row)):
                row[k] -= multiplier * row_above[k]
        _normalise(row, i - first, least_pivot)


@kernel
def _normalise(row: np.ndarray, pivot: int, least_pivot: float) -> None:
    row[pivot] = max(row[pivot], least_pivot)
    scale = 1 / math.sqrt(row[pivot])
    for k in range(len(row)):
        row[k] *= scale


@kernel
def _set_odd_row(even: np.ndarray, odd: np.ndarray) -> None:
    """In a complex matrix, each pair (a, b) of an even row has (-b, a) below it."""
    for k in range(len(even) // 2):
        odd[2 * k], odd[2 * k + 1] = -even[2 * k + 1], even[2 * k]


@kernel
def _subtract_product(matrix: Matrix, row: int, column: int, top: int, bottom: int, left: int, right: int) -> None:
    """Subtract L'R from the block at `row` and `column`.

    L and R are the rows from `top` up to `bottom`, in the LANES columns from `left` and from `right`.
    """
    if top >= bottom:  # the routine's loop runs at least once
        return
    values = matrix.values
    words = matrix.words
    for parity in range(1 if matrix.is_complex else 2):
        words[_TARGET] = values[row + parity, column:].ctypes.data
        words[_ROW_STRIDE] = values.strides[0]
        words[_LEFT] = values[top, left + parity :].ctypes.data
        words[_RIGHT] = values[top, right:].ctypes.data
        call(matrix.routine, words.ctypes.data, bottom - top)


def _write_product() -> tuple[str, str]:
    """The loop of `_subtract_product`, for every other row of the block. numba would not keep the sums in registers."""
    from .fft.vectors import FUSED, Writer

    writer = Writer(np.dtype(float).itemsize)
    builder = writer.builder
    words, count = writer.arguments
    target, stride, left, right = (writer.word(words, place) for place in _WORDS)
    rows = range(0, LANES, 2)
    sums = [writer.variable(writer.load_real(writer.at(target, row, stride))) for row in rows]
    with writer.loop(count) as k:
        left_row = writer.at(left, k, stride)
        right_row = writer.load_real(writer.at(right, k, stride))
        for row, total in zip(rows, sums):
            term = builder.fmul(writer.repeated_real(left_row, row), right_row, flags=FUSED)
            builder.store(builder.fsub(builder.load(total), term, flags=FUSED), total)
    for row, total in zip(rows, sums):
        writer.store_real(builder.load(total), writer.at(target, row, stride))
    return writer.finish()
