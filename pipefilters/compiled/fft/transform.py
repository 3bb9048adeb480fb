"""The buffers and stages of a transform."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from ..memory import aligned
from .addresses import routine_address
from .passes import Pass, Rows, Stages
from .stages import LANES, Side, Stage


class Transform:
    """Several complex FFTs side by side, its channels: signal(t) = sum of spectrum(f) exp(-2 pi i f t / size).

    The times are whole numbers. `reach` has a pair (before, after) for each axis: they lie from -before up to `after`.
    The first size is a multiple of LANES.

    Without `delays` each channel has its own spectrum. With them, a row for each channel, all channels share one
    spectrum, and a channel's times are later by its row.

    On the way from times to frequencies, the first axis is transformed within `grid`, once a sweep. The middle one
    of three goes from there to a slab, which holds the tiles that share their frequencies on the first axis. The last
    axis goes from there to `channels`, which holds one tile.
    """

    def __init__(
        self,
        sizes: Sequence[int],
        reach: Sequence[tuple[int, int]],
        channel_count: int,
        delays: np.ndarray | None = None,
        dtype: type = np.float32,
    ) -> None:
        self.sizes = tuple(sizes)
        self._dtype = np.dtype(dtype)
        # The lanes fold the first axis's times onto each other, so all of its rows are in use.
        self._passes = [Pass(sizes[0] // LANES, 0, sizes[0], self._dtype)]
        self._passes += [Pass(size, before, after, self._dtype) for size, (before, after) in zip(sizes[1:], reach[1:])]
        self.tiles = math.prod(each.size for each in self._passes[:-1])
        self.slab_tiles = self._passes[-2].size if len(sizes) > 1 else 1

        rows = [each.rows for each in self._passes]
        points = self._passes[-1].size * LANES
        self.grid = aligned((*rows, channel_count, 2, LANES), dtype)
        self.channels = aligned((channel_count, 2, points), dtype)
        self._slab = aligned((self.slab_tiles, *self.grid.shape[2:]), dtype) if len(sizes) > 2 else self.grid

        spectra = self.channels if delays is None else self.channels[:1]
        self.values = spectra.reshape(-1, points)  # of one tile, as (parts, points)
        self.ramps = self._ramp_stages(delays)
        self.per_sweep = self._first_axis_stages()
        self.per_slab = self._middle_axis_stages()
        self.per_tile = self._last_axis_stages()

    def _first_axis_stages(self) -> Stages:
        if len(self.sizes) < 2:
            return Stages([], [])
        return self._passes[0].stages(_rows(self.grid), _rows(self.grid), _columns(self.grid))

    def _middle_axis_stages(self) -> Stages:
        if len(self.sizes) < 3:
            return Stages([], [])
        return self._passes[1].stages(_rows_at_index(self.grid), _rows(self._slab), _columns(self._slab))

    def _last_axis_stages(self) -> Stages:
        times = _rows_at_index(self._slab) if len(self.sizes) > 1 else _rows(self._slab)
        tile = Rows(_channels(self.channels), LANES * self._dtype.itemsize)
        return self._passes[-1].stages(times, tile, len(self.channels))

    def _ramp_stages(self, delays: np.ndarray | None) -> Stages:
        if delays is None or (len(self.channels) == 1 and not delays.any()):
            return Stages([], [])
        self._ramps = self._make_ramps(delays)  # kept, since the stages hold its address

        def stage(is_forward: bool) -> Stage:
            return Stage(
                routine=routine_address("ramps", len(self.channels), is_forward, self._dtype.itemsize),
                items=self.channels.shape[2] // LANES,
                columns=0,
                places=0,
                factors=0,
                source=_channels(self._ramps[0])._replace(index_stride=self._ramps.strides[0]),
                target=_channels(self.channels),
            )

        return Stages(backward=[stage(False)], forward=[stage(True)])

    def _make_ramps(self, delays: np.ndarray) -> np.ndarray:
        """The phase ramps that delay each channel, as (tiles, channels, 2, points)."""
        ramps = aligned((self.tiles, *self.channels.shape), self._dtype)
        complex_type = np.result_type(ramps, 1j)
        order = self.order()
        for channel, own_delays in enumerate(delays):
            axis_ramps = [
                np.exp(-2j * np.pi * np.fft.fftfreq(size) * delay).astype(complex_type)
                for size, delay in zip(self.sizes, own_delays)
            ]
            ramp = reduce(np.multiply.outer, axis_ramps).ravel()[order]
            ramps[:, channel, 0] = ramp.real
            ramps[:, channel, 1] = ramp.imag
        return ramps

    def order(self) -> np.ndarray:
        """For each point of each tile, its place in a grid of `sizes` with frequencies as numpy's FFT has them."""
        strides = [math.prod(self.sizes[axis + 1 :]) for axis in range(len(self.sizes))]
        terms = [each.frequencies * stride for each, stride in zip(self._passes, strides)]
        terms[0] *= LANES  # a row of the first axis is a whole vector
        terms.append(np.arange(LANES) * strides[0])
        return reduce(np.add.outer, [term.astype(np.uint32) for term in terms]).reshape(self.tiles, -1)

    def offsets(self, channels: np.ndarray, times: np.ndarray) -> np.ndarray:
        """Where these times of these channels lie in `grid`, in bytes."""
        offsets = channels.astype(np.int64) * self.grid.strides[-3]
        for axis, each in enumerate(self._passes):
            offsets += each.rows_of(times[..., axis]) * self.grid.strides[axis]
        return offsets


def _channels(buffer: np.ndarray) -> Side:
    """Of a buffer whose shape is (channels, 2, points)."""
    return Side(buffer.ctypes.data, column_stride=buffer.strides[0], imag_offset=buffer.strides[1])


def _rows(buffer: np.ndarray) -> Rows:
    """Along the first axis of a buffer whose shape ends in (channels, 2, LANES)."""
    side = Side(buffer.ctypes.data, column_stride=buffer.strides[-3], imag_offset=buffer.strides[-2])
    return Rows(side, buffer.strides[0])


def _rows_at_index(buffer: np.ndarray) -> Rows:
    """Along the first axis of buffer[index], for the index that the stage is run with."""
    side, stride = _rows(buffer[0])
    return Rows(side._replace(index_stride=buffer.strides[0]), stride)


def _columns(buffer: np.ndarray) -> int:
    """Complex vectors in one row."""
    return int(buffer[0].size) // (2 * LANES)
