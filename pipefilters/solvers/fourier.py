"""Complex FFTs of a zero-padded grid, pruned so that rows of zeros are never transformed.

Plans are estimated, never measured: a measured plan, and so the last bit of the result, would vary
from run to run. Estimated plans are as fast when every stride is an odd number of cache lines and
every pass writes along its own axis, so each pass has a buffer laid out for it.
"""

from __future__ import annotations

import itertools
import math
from typing import Any

import numpy as np
import pyfftw

_LINE = 8  # complex values in a cache line


def fast_size(least: float, multiple: int = 4) -> int:
    """The next multiple without a prime factor over 5."""
    size = multiple * math.ceil(least / multiple)
    while 30**32 % size:
        size += multiple
    return size


def aligned(shape: tuple[int, ...], dtype: type = np.float32) -> np.ndarray:
    """Zeros that start on a cache line. Pages that are never touched take no memory."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    return raw[-raw.ctypes.data % 64 :][:size].view(dtype).reshape(shape)


class Buffer:
    """Complex grids, contiguous along one axis. `flat` has a grid a row, with zeros as padding."""

    def __init__(self, count: int, sizes: tuple[int, ...], fastest: int) -> None:
        self.strides = [0] * len(sizes)
        step = 1
        for axis in [*range(fastest, len(sizes)), *reversed(range(fastest))]:
            self.strides[axis] = step
            step = (-(-step * sizes[axis] // _LINE) | 1) * _LINE
        self.flat = aligned((count, step), np.complex64)
        self._sizes = sizes
        self.grids = self.grids_of(self.flat)

    def grids_of(self, values: np.ndarray) -> np.ndarray:
        """Another array of this layout, viewed as grids."""
        flat = values.view(np.complex64).reshape(-1, self.flat.shape[1])
        strides = [8 * stride for stride in (flat.shape[1], *self.strides)]
        return np.lib.stride_tricks.as_strided(flat, (len(flat), *self._sizes), strides)


class PrunedFFT:
    """Unscaled transforms between `spectrum` and times that lie within `support` on each axis.

    `forward` fills `time_out` from `spectrum`, and spoils `gradient`. Its adjoint, `backward`,
    fills `gradient` from `time_in`, which must be zero outside the support.
    """

    def __init__(self, count: int, sizes: tuple[int, ...], support: list[list[slice]]) -> None:
        stages = [Buffer(count, sizes, axis) for axis in range(len(sizes))]
        self.time_in, self.time_out = Buffer(count, sizes, 0), stages[0]
        self.spectrum, self.gradient = Buffer(count, sizes, len(sizes) - 1), stages[-1]

        def plans(axis: int, source: Buffer, direction: str) -> list[pyfftw.FFTW]:
            regions: list[Any] = [(..., *region) for region in itertools.product(*support[axis + 1 :])]
            return [
                pyfftw.FFTW(source.grids[at], stages[axis].grids[at], (axis + 1,), direction, ("FFTW_ESTIMATE",))
                for at in regions
            ]

        axes = range(len(sizes))
        before, after = [self.time_in, *stages], [*stages[1:], self.spectrum]
        self._backward = [plan for axis in axes for plan in plans(axis, before[axis], "FFTW_BACKWARD")]
        self._forward = [plan for axis in axes[::-1] for plan in plans(axis, after[axis], "FFTW_FORWARD")]

    def forward(self) -> None:
        for plan in self._forward:
            plan.execute()

    def backward(self) -> None:
        for plan in self._backward:
            plan.execute()


def span(size: int, before: int, after: int) -> list[slice]:
    """Times from -before up to `after` on a circular axis, widened to keep slices aligned."""
    before, after = before + -before % 4, after + -after % 4
    if before + after >= size:
        return [slice(None)]
    return [slice(after), slice(size - before, size)][: 1 + (before > 0)]
