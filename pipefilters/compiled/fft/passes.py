"""The steps that transform along one axis, in place, leaving the frequencies in digit-reversed order."""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from .stages import Side, Stage, routine

_RADICES = (2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16)
_Legs = tuple[Side, np.ndarray]  # with the offsets of each butterfly's rows


class Rows(NamedTuple):
    side: Side
    stride: int


class Stages(NamedTuple):
    backward: list[Stage]  # from the times to the result
    forward: list[Stage]  # its adjoint, which spoils the result


def fast_size(least: float, multiple: int = 4) -> int:
    """The next multiple without a prime factor over 5."""
    size = multiple * math.ceil(least / multiple)
    while 30**32 % size:
        size += multiple
    return size


@cache
def _radices(size: int) -> tuple[int, ...]:
    """The fewest factors, since loads and stores cost most. The largest is last, where it needs no twiddles."""
    choices = [tuple(sorted((radix, *_radices(size // radix)))) for radix in _RADICES if size % radix == 0]
    return min(choices, key=lambda radices: (len(radices), sum(radices)), default=())


class Pass:
    """Of an axis whose times lie from -before up to `after`. Only those have rows, and one spare row stands for
    all others: it must be zero for `backward`, and `forward` spoils it."""

    def __init__(self, size: int, before: int, after: int, dtype: np.dtype) -> None:
        self.size, self._dtype = size, dtype
        self._held = held = min(size, before + after)
        self.rows = held + (held < size)
        times = np.arange(size)
        self._row_of = np.where(times < after, times, np.where(times >= size - before, times - size + held, held))
        self.frequencies = np.arange(size).reshape(_radices(size)[::-1]).T.ravel()  # of each row of the result
        self._tables: list[np.ndarray] = []

    def rows_of(self, times: np.ndarray) -> np.ndarray:
        rows = self._row_of[times % self.size]
        if self._held in rows:
            raise ValueError("a time lies beyond the transform's reach")
        return rows

    def steps(self, times: Rows, result: Rows, columns: int) -> Stages:
        backward, forward, blocks = [], [], 1
        for radix in _radices(self.size) or (1,):
            legs = np.arange(self.size).reshape(blocks, radix, -1).swapaxes(1, 2)
            twiddles = np.exp(2j * np.pi * blocks / self.size * np.outer(range(legs.shape[1]), range(radix)))
            twiddles = np.tile(twiddles, (blocks, 1)).astype(np.result_type(self._dtype, np.complex64))
            inner = result.side, result.stride * legs
            outer = (times.side, times.stride * self._row_of[legs]) if blocks == 1 else inner
            backward.append(self._step(outer, inner, twiddles, columns, False))
            forward.append(self._step(inner, outer, twiddles.conj(), columns, True))
            blocks *= radix
        return Stages(backward, forward[::-1])

    def _step(self, source: _Legs, target: _Legs, twiddles: np.ndarray, columns: int, is_forward: bool) -> Stage:
        places = np.ascontiguousarray(np.concatenate([source[1], target[1]], 2), np.int64)
        self._tables += [places, twiddles]
        code = routine("butterflies", twiddles.shape[1], is_forward, places.shape[1] > 1, self._dtype.itemsize)
        return Stage(code, len(twiddles), columns, places.ctypes.data, twiddles.ctypes.data, source[0], target[0])
