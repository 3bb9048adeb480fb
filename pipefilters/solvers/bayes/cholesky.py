"""Cholesky's method for a small matrix K = U'U of even size, in a kernel, where LAPACK cannot be called.

The array has K's upper half, a column for a vector y, and after a gap a second square. Elimination turns
[K, y, 1] into U'^-1 of each, so a row's work is one run. Runs are widened to whole cache lines, and take
two rows at a time, since loads cost most.
"""

from __future__ import annotations

import math

import numpy as np

from ..native import aligned, kernel

_LINE = 8


def new_matrix(size: int) -> np.ndarray:
    return aligned((size, (2 * (size // _LINE + 1) + 1) * _LINE), float)


@kernel
def factorise(matrix: np.ndarray, vector: np.ndarray, least: float, for_inverse: bool) -> None:
    """No eigenvalue of K is under `least`, and so no pivot is, whatever the rounding."""
    size = len(matrix)
    square = _line_end(size)
    for i in range(0, size, 2):
        start, stop = i - i % _LINE, square + _line_end(i) * for_inverse
        for own in range(i, i + 2):
            matrix[own, start:own], matrix[own, size:stop] = 0, 0
            matrix[own, size], matrix[own, square + own] = vector[own], 1
        for first in range(0, i, 4):
            end = min(stop, square + _line_end(first))
            _subtract(matrix[i, start:end], matrix[i + 1, start:end], matrix, first, i, i, start)
        upper, lower, at = matrix[i, start:stop], matrix[i + 1, start:stop], i - start
        _normalise(upper, at, least)
        share = upper[at + 1]
        for k in range(len(lower)):
            lower[k] -= share * upper[k]
        _normalise(lower, at + 1, least)


@kernel
def solve(matrix: np.ndarray, out: np.ndarray) -> None:
    """K^-1 y, once factorised."""
    size = len(matrix)
    for i in range(size - 1, -1, -1):
        row, known, total = matrix[i, i + 1 :], out[i + 1 :], matrix[i, size]
        for k in range(len(known)):
            total -= row[k] * known[k]
        out[i] = total / matrix[i, i]


@kernel
def invert(matrix: np.ndarray) -> None:
    """The lower half of K^-1 in the place of K, once factorised for it."""
    size = len(matrix)
    square = _line_end(size)
    for i in range(0, size, 2):
        upper, lower = matrix[i, : _line_end(i)], matrix[i + 1, : _line_end(i)]
        upper[:], lower[:] = 0, 0
        for first in range(i, size, 4):
            _subtract(upper, lower, matrix, first, size, square + i, square)
        for k in range(len(upper)):
            upper[k], lower[k] = -upper[k], -lower[k]


@kernel
def _line_end(column: int) -> int:
    return column - column % _LINE + _LINE


@kernel
def _normalise(row: np.ndarray, pivot: int, least: float) -> None:
    row[pivot] = max(row[pivot], least)
    scale = 1 / math.sqrt(row[pivot])
    for k in range(len(row)):
        row[k] *= scale


@kernel
def _subtract(
    upper: np.ndarray, lower: np.ndarray, matrix: np.ndarray, first: int, end: int, column: int, start: int
) -> None:
    """Four rows, or the two before `end`, from `start` on; each times its own values at `column` and the next."""
    has_four = first + 2 < end
    a, b, c, d = matrix[first], matrix[first + 1], matrix[first + 2 * has_four], matrix[first + 2 * has_four + 1]
    a0, b0, c0, d0 = a[column], b[column], c[column] * has_four, d[column] * has_four
    a1, b1, c1, d1 = a[column + 1], b[column + 1], c[column + 1] * has_four, d[column + 1] * has_four
    a, b, c, d = a[start:], b[start:], c[start:], d[start:]
    for k in range(len(upper)):
        p, q, r, s = a[k], b[k], c[k], d[k]
        upper[k] -= a0 * p + b0 * q + c0 * r + d0 * s
        lower[k] -= a1 * p + b1 * q + c1 * r + d1 * s
