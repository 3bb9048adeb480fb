"""The buffers and steps of a transform."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from .. import aligned
from .passes import Pass, Rows, Stages
from .stages import LANES, Side


def _rows(buffer: np.ndarray, axis: int) -> Rows:
    """Of a buffer that ends in (sheets, 2, LANES). With `axis` 1, a step's index chooses along axis 0."""
    return Rows(Side(buffer.ctypes.data, axis * buffer.strides[0], *buffer.strides[-3:-1]), buffer.strides[axis])


def _columns(buffer: np.ndarray) -> int:
    return int(buffer[0].size) // (2 * LANES)


class Transform:
    """Of complex spectra, its sheets, at whole times: signal(t) = sum of spectrum(f) exp(-2 pi i f t / size).

    Times lie from -before up to `after` on each axis, and the first size is a multiple of LANES.
    With `delays`, a row for each sheet, there is one spectrum, and a sheet's times are later by its row.
    """

    def __init__(
        self,
        sizes: Sequence[int],
        reach: Sequence[tuple[int, int]],
        sheets: int,
        delays: np.ndarray | None = None,
        dtype: type = np.float32,
    ) -> None:
        self.sizes, kind = tuple(sizes), np.dtype(dtype)
        passes = [Pass(sizes[0] // LANES, 0, sizes[0], kind)]  # the lanes fold its times onto each other
        self._passes = passes = passes + [Pass(size, *span, kind) for size, span in zip(sizes[1:], reach[1:])]
        self.grid = grid = aligned((*(each.rows for each in passes), sheets, 2, LANES), kind)  # of times
        self.sheets = aligned((sheets, 2, passes[-1].size * LANES), kind)  # of one tile
        self.tiles = math.prod(each.size for each in passes[:-1])
        self.values = (self.sheets if delays is None else self.sheets[:1]).reshape(-1, self.sheets.shape[2])
        self.ramps = aligned((0, *self.sheets.shape), kind)
        if delays is not None and (sheets > 1 or delays.any()):
            self.ramps = self._ramps(delays)

        whole = slab = Stages([], [])
        self._slab, self.group = grid, 1
        if len(passes) > 1:
            whole = passes[0].steps(_rows(grid, 0), _rows(grid, 0), _columns(grid))
            self.group = passes[-2].size
        if len(passes) > 2:
            self._slab = aligned((self.group, *grid.shape[2:]), kind)
            slab = passes[1].steps(_rows(grid, 1), _rows(self._slab, 0), _columns(self._slab))
        tile = Rows(Side(self.sheets.ctypes.data, 0, *self.sheets.strides[:2]), LANES * kind.itemsize)
        self.steps = whole, slab, passes[-1].steps(_rows(self._slab, int(len(passes) > 1)), tile, sheets)

    def _ramps(self, delays: np.ndarray) -> np.ndarray:
        ramps, order = aligned((self.tiles, *self.sheets.shape), self.sheets.dtype), self.order()
        for sheet, row in enumerate(delays):
            factors = [np.exp(-2j * np.pi * np.fft.fftfreq(size) * delay) for size, delay in zip(self.sizes, row)]
            ramp = reduce(np.multiply.outer, [each.astype(np.result_type(ramps, 1j)) for each in factors]).ravel()[
                order
            ]
            ramps[:, sheet, 0], ramps[:, sheet, 1] = ramp.real, ramp.imag
        return ramps

    def order(self) -> np.ndarray:
        """For each point of each tile, its place in a grid of `sizes` with frequencies as numpy's FFT has them."""
        steps = np.cumprod([1, *self.sizes[:0:-1]])[::-1]
        places = [each.frequencies * step for each, step in zip(self._passes, [LANES * steps[0], *steps[1:]])]
        axes = [each.astype(np.uint32) for each in (*places, np.arange(LANES) * steps[0])]
        return reduce(np.add.outer, axes).reshape(self.tiles, -1)

    def offsets(self, sheets: np.ndarray, times: np.ndarray) -> np.ndarray:
        """Of these times in `grid`, in bytes."""
        offsets = sheets.astype(np.int64) * self.grid.strides[-3]
        for axis, each in enumerate(self._passes):
            offsets += each.rows_of(times[..., axis]) * self.grid.strides[axis]
        return offsets
