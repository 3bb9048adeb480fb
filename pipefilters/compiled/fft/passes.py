"""The stages that transform along one axis, in place, leaving the frequencies in digit-reversed order."""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from .addresses import routine_address
from .stages import Side, Stage

_RADICES = (2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16)  # larger ones gain no speed
_MULTIPLE_OF_FAST_SIZES = (2 * 3 * 5) ** 32  # its divisors have no prime factor over 5


class Rows(NamedTuple):
    """A buffer, seen along the axis that is transformed."""

    side: Side
    stride: int  # bytes from one row to the next


class Stages(NamedTuple):
    backward: list[Stage]  # from the times to the frequencies
    forward: list[Stage]  # its adjoint, which overwrites the frequencies


class _Legs(NamedTuple):
    """Where the butterflies of a stage read, or where they write."""

    side: Side
    offsets: np.ndarray  # (blocks, butterflies, radix), in bytes


def fast_size(least: float, multiple: int = 4) -> int:
    """The next multiple without a prime factor over 5."""
    size = multiple * math.ceil(least / multiple)
    while _MULTIPLE_OF_FAST_SIZES % size:
        size += multiple
    return size


@cache
def _radices(size: int) -> tuple[int, ...]:
    """The fewest factors, since loads and stores cost most. The largest is last, where it needs no twiddles."""
    choices = [tuple(sorted((radix, *_radices(size // radix)))) for radix in _RADICES if size % radix == 0]
    return min(choices, key=lambda radices: (len(radices), sum(radices)), default=())


class Pass:
    """The transform along an axis whose samples lie at times from -before up to `after`.

    Only those times have rows: first the positive ones, then the negative. One spare row stands for all other times.
    It must be zero for the backward stages, and the forward ones overwrite it.
    """

    def __init__(self, size: int, before: int, after: int, dtype: np.dtype) -> None:
        self.size = size
        self._dtype = dtype
        held = min(size, before + after)
        self._spare_row = held
        self.rows = held + 1 if held < size else held

        times = np.arange(size)  # a negative time t stands at size + t
        negative_or_spare = np.where(times >= size - before, times - size + held, self._spare_row)
        self._row_of_time = np.where(times < after, times, negative_or_spare)
        self.frequencies = np.arange(size).reshape(_radices(size)[::-1]).T.ravel()  # of each row of the result
        self._tables: list[np.ndarray] = []  # held because the stages have only their addresses

    def rows_of(self, times: np.ndarray) -> np.ndarray:
        rows = self._row_of_time[times % self.size]
        if self._spare_row in rows:
            raise ValueError("a time lies beyond the transform's reach")
        return rows

    def stages(self, times: Rows, frequencies: Rows, columns: int) -> Stages:
        """One stage for each radix. The first reads the buffer of times, and the others work in place."""
        backward = []
        forward = []
        blocks = 1  # separate transforms into which the earlier stages have split the axis
        for radix in _radices(self.size) or (1,):
            rows = np.arange(self.size).reshape(blocks, radix, -1).swapaxes(1, 2)  # of each butterfly's legs
            outputs = _Legs(frequencies.side, frequencies.stride * rows)
            inputs = _Legs(times.side, times.stride * self._row_of_time[rows]) if blocks == 1 else outputs
            twiddles = self._twiddles(*rows.shape)
            backward.append(self._stage(inputs, outputs, twiddles, columns, is_forward=False))
            forward.append(self._stage(outputs, inputs, twiddles.conj(), columns, is_forward=True))
            blocks *= radix
        return Stages(backward, forward[::-1])

    def _twiddles(self, blocks: int, butterflies: int, radix: int) -> np.ndarray:
        """A row for each butterfly of each block, with a factor for each leg."""
        of_one_block = np.exp(2j * np.pi * blocks / self.size * np.outer(range(butterflies), range(radix)))
        return np.tile(of_one_block, (blocks, 1)).astype(np.result_type(self._dtype, np.complex64))

    def _stage(self, source: _Legs, target: _Legs, twiddles: np.ndarray, columns: int, is_forward: bool) -> Stage:
        _, butterflies, radix = source.offsets.shape
        has_twiddles = butterflies > 1
        places = np.ascontiguousarray(np.concatenate([source.offsets, target.offsets], 2), np.int64)
        self._tables += [places, twiddles]
        return Stage(
            routine=routine_address("butterflies", radix, is_forward, has_twiddles, self._dtype.itemsize),
            items=len(twiddles),
            columns=columns,
            places=places.ctypes.data,
            factors=twiddles.ctypes.data,
            source=source.side,
            target=target.side,
        )
