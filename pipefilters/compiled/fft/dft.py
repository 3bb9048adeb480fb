"""Short discrete Fourier transforms in few operations. They work on numbers, and on the vectors that write code."""

from __future__ import annotations

import cmath
import math
from functools import reduce
from operator import add
from typing import Any

_FACTORS = (4, 2, 3)  # by which a size is split, the best first


def dft(values: list[Any], sign: int) -> list[Any]:
    """For each frequency f, the sum over the times t of values[t] exp(sign 2 pi i f t / size)."""
    size = len(values)
    if size == 2:
        return [values[0] + values[1], values[0] - values[1]]
    for factor in _FACTORS:
        if factor < size and size % factor == 0:
            return _cooley_tukey(values, sign, factor)
    return _odd_dft(values, sign)


def _roots_of_unity(size: int, sign: int) -> list[complex]:
    return [cmath.exp(sign * 2j * math.pi * power / size) for power in range(size)]


def _cooley_tukey(values: list[Any], sign: int, factor: int) -> list[Any]:
    """Transform `factor` interleaved parts, apply the twiddle factors, and transform across the parts."""
    roots = _roots_of_unity(len(values), sign)
    parts = [dft(values[start::factor], sign) for start in range(factor)]
    rows = []
    for f in range(len(values) // factor):
        twiddled = [part[f] * roots[f * t] for t, part in enumerate(parts)]
        rows.append(dft(twiddled, sign))
    return [row[column] for column in range(factor) for row in rows]


def _odd_dft(values: list[Any], sign: int) -> list[Any]:
    """The plain sum. The times t and -t are paired, so that f and -f share their products."""
    size = len(values)
    roots = _roots_of_unity(size, sign)
    half = range(1, size // 2 + 1)
    sums = [values[t] + values[-t] for t in half]
    differences = [values[t] - values[-t] for t in half]
    result = [sum(sums, values[0])] * size  # only that of f = 0 stays
    for f in half:
        cosine_terms = (value * roots[f * t % size].real for t, value in zip(half, sums))
        sine_terms = (value * roots[f * t % size].imag for t, value in zip(half, differences))
        even = sum(cosine_terms, values[0])
        odd = reduce(add, sine_terms) * 1j
        result[f] = even + odd
        result[-f] = even - odd
    return result
