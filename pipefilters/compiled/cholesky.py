"""Cholesky's method for a small matrix K = U'U of even size, in a kernel, where LAPACK cannot be called.

The array has K's upper half, a column for a vector y, and after a gap a second square. Elimination turns
[K, y, 1] into U'^-1 of each, so a row's work is one run. It goes by blocks of eight rows and columns.

A complex K is made of blocks [[a, b], [-b, a]]. So is all that follows from it, and an even row gives the next.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from . import aligned, call, kernel
from .fft import LANES
from .store import address_of


class Matrix(NamedTuple):
    values: np.ndarray  # with rows and columns of zeros to fill the last block
    is_complex: bool
    routine: int  # `_product`
    words: np.ndarray  # for it


def new_matrix(size: int, is_complex: bool) -> Matrix:
    rows = LANES * math.ceil(size / LANES)
    values = aligned((rows, 2 * rows + LANES), float)
    return Matrix(values, is_complex, address_of("product", (), _product), np.zeros(4, np.int64))


@kernel
def factorise(matrix: Matrix, vector: np.ndarray, least: float, for_inverse: bool) -> None:
    """No eigenvalue of K is under `least`, and so no pivot is, whatever the rounding."""
    values, size = matrix.values, len(matrix.values)
    square = size + LANES
    for first in range(0, size, LANES):
        stop = square + (first + LANES) * for_inverse
        for i in range(first, first + LANES):
            values[i, first:i], values[i, size:stop], values[i, square + i] = 0, 0, 1
            if i < len(vector):
                values[i, size], values[i, size + 1] = vector[i], -vector[i | 1]
        for column in range(first, stop, LANES):
            _subtract(matrix, first, column, max(0, column - square), first, first, column)
        for i in range(first, first + LANES):
            row = values[i, first:stop]
            if matrix.is_complex and i % 2:
                _turn(values[i - 1, first:stop], row)
                continue
            for above in range(first, i):
                share, other = values[above, i], values[above, first:stop]
                for k in range(len(row)):
                    row[k] -= share * other[k]
            _normalise(row, i - first, least)


@kernel
def solve(matrix: Matrix, out: np.ndarray) -> None:
    """K^-1 y, once factorised."""
    values = matrix.values
    for i in range(len(out) - 1, -1, -1):
        row, known, total = values[i, i + 1 :], out[i + 1 :], values[i, len(values)]
        for k in range(len(known)):
            total -= row[k] * known[k]
        out[i] = total / values[i, i]


@kernel
def invert(matrix: Matrix) -> None:
    """The lower half of -K^-1 in the place of K, once factorised for it."""
    values, size = matrix.values, len(matrix.values)
    square = size + LANES
    for first in range(0, size, LANES):
        stop = first + LANES
        for i in range(first, stop):
            values[i, :stop] = 0
        for column in range(0, stop, LANES):
            _subtract(matrix, first, column, first, size, square + first, square + column)
        if matrix.is_complex:
            for i in range(first, stop, 2):
                _turn(values[i, :stop], values[i + 1, :stop])


@kernel
def _normalise(row: np.ndarray, pivot: int, least: float) -> None:
    row[pivot] = max(row[pivot], least)
    scale = 1 / math.sqrt(row[pivot])
    for k in range(len(row)):
        row[k] *= scale


@kernel
def _turn(even: np.ndarray, odd: np.ndarray) -> None:
    for k in range(len(even) // 2):
        odd[2 * k], odd[2 * k + 1] = -even[2 * k + 1], even[2 * k]


@kernel
def _subtract(matrix: Matrix, row: int, column: int, start: int, stop: int, left: int, right: int) -> None:
    """L'R from the block at `row` and `column`. L and R are rows `start` to `stop`, at `left` and `right`."""
    if start >= stop:  # the routine's loop runs at least once
        return
    values, words = matrix.values, matrix.words
    for parity in range(1 if matrix.is_complex else 2):
        words[0], words[1] = values[row + parity, column:].ctypes.data, values.strides[0]
        words[2], words[3] = values[start, left + parity :].ctypes.data, values[start, right:].ctypes.data
        call(matrix.routine, words.ctypes.data, stop - start)


def _product() -> tuple[str, str]:
    """The loop of `_subtract`, for every other row. numba would not keep the sums in registers."""
    from .fft.vectors import FUSED, Writer

    writer = Writer(8)
    (words, count), build, rows = writer.arguments, writer.builder, range(0, LANES, 2)
    target, stride, left, right = (writer.word(words, place) for place in range(4))
    sums = [writer.variable(writer.load_real(writer.at(target, row, stride))) for row in rows]
    with writer.loop(count) as k:
        shares, values = writer.at(left, k, stride), writer.load_real(writer.at(right, k, stride))
        for row, total in zip(rows, sums):
            term = build.fmul(writer.repeated_real(shares, row), values, flags=FUSED)
            build.store(build.fsub(build.load(total), term, flags=FUSED), total)
    for row, total in zip(rows, sums):
        writer.store_real(build.load(total), writer.at(target, row, stride))
    return writer.finish()
