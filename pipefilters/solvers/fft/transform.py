"""The buffers and steps of a transform, and the samples that are taken from it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np

from ..native import aligned, pack
from .passes import Pass
from .steps import LANES, Side, Step, routine, table
from .sweeps import Plan, Program, sample, spread


class Transform:
    """Of complex spectra, its sheets, at whole times: signal(t) = sum of spectrum(f) exp(-2 pi i f t / size).

    Times lie from -before up to `after` on each axis, and the first size is a multiple of LANES.
    With `offsets`, a row for each sheet, there is one spectrum, and a sheet's times are later by its row.
    """

    def __init__(
        self,
        sizes: Sequence[int],
        reach: Sequence[tuple[int, int]],
        sheets: int,
        offsets: np.ndarray | None = None,
        dtype: type = np.float32,
    ) -> None:
        self.sizes, kind = tuple(sizes), np.dtype(dtype)
        passes = [Pass(sizes[0] // LANES, 0, sizes[0], kind)]
        self._passes = passes = passes + [Pass(size, *span, kind) for size, span in zip(sizes[1:], reach[1:])]
        self._times = aligned((*(each.rows for each in passes), sheets, 2, LANES), kind)
        self._sheets = aligned((sheets, 2, passes[-1].size * LANES), kind)
        self.tiles = math.prod(each.size for each in passes[:-1])
        self._waves = aligned((sizes[0], 2, LANES), kind)
        waves = np.exp(-2j * np.pi * np.outer(range(sizes[0]), range(LANES)) / sizes[0])
        self._waves[:, 0], self._waves[:, 1] = waves.real, waves.imag
        rows = offsets if offsets is not None and (sheets > 1 or offsets.any()) else np.empty((0, 0))
        self._ramps = aligned((self.tiles if len(rows) else 0, *self._sheets.shape), kind)
        for sheet, row in enumerate(rows):
            factors = [np.exp(-2j * np.pi * np.fft.fftfreq(size) * offset) for size, offset in zip(sizes, row)]
            ramp = reduce(np.multiply.outer, factors).ravel()[self.order()]
            self._ramps[:, sheet, 0], self._ramps[:, sheet, 1] = ramp.real, ramp.imag
        self.values = (self._sheets if offsets is None else self._sheets[:1]).reshape(-1, self._sheets.shape[2])
        self._lay_out_steps()

    def _lay_out_steps(self) -> None:
        def rows(buffer: np.ndarray, axis: int) -> tuple[Side, int]:
            shift = buffer.strides[0] if axis else 0
            return Side(buffer.ctypes.data, shift, *buffer.strides[-3:-1]), buffer.strides[axis]

        def columns(buffer: np.ndarray) -> int:
            return buffer[0].size // (2 * LANES)

        passes, times = self._passes, self._times
        nothing: tuple[list[Step], list[Step]] = [], []
        is_cube = len(passes) == 3
        self._slab = slab = aligned((passes[1].size, *times.shape[2:]), times.dtype) if is_cube else times
        self._group = len(slab) if len(passes) > 1 else 1
        self._whole = passes[0].steps(rows(times, 0), rows(times, 0), columns(times)) if len(passes) > 1 else nothing
        middle = passes[1].steps(rows(times, 1), rows(slab, 0), columns(slab)) if is_cube else nothing
        tile = Side(self._sheets.ctypes.data, 0, *self._sheets.strides[:2]), LANES * times.itemsize
        last = passes[-1].steps(rows(slab, int(len(passes) > 1)), tile, len(self._sheets))
        self._inner = [(table(steps), table(tiles)) for steps, tiles in zip(middle, last)]

    def order(self) -> np.ndarray:
        """For each point of each tile, its place in a grid of `sizes` with frequencies as numpy's FFT has them."""
        steps = np.cumprod([1, *self.sizes[:0:-1]])[::-1]
        places = [each.frequencies * step for each, step in zip(self._passes, [LANES * steps[0], *steps[1:]])]
        axes = [each.astype(np.uint32) for each in (*places, np.arange(LANES) * steps[0])]
        return reduce(np.add.outer, axes).reshape(self.tiles, -1)

    def sampler(self, sheets: np.ndarray, times: np.ndarray, weights: np.ndarray, parts: int = 0) -> Sampler:
        """Sample j is weights[j, 0] signal(times[j, 0]), plus weights[j, 1] conj(signal(times[j, 1])) if given.

        A kernel sees each tile as so many `parts`; by default a real and an imaginary one for each sheet.
        """
        places = np.empty((*weights.shape, 2), np.int64)
        places[..., 0] = sheets * self._times.strides[-3]
        for axis, each in enumerate(self._passes):
            places[..., 0] += each.rows_of(times[..., axis]) * self._times.strides[axis]
        places[..., 1] = times[..., 0] % self.sizes[0]
        places[..., 1] *= self._waves.strides[0]
        places[..., 1] += self._waves.ctypes.data
        weights = np.ascontiguousarray(weights, np.result_type(self._times.dtype, np.complex64))
        samples = aligned((len(weights),), weights.dtype)

        def taps(name: str, source: np.ndarray, target: np.ndarray) -> Step:
            code, sides = routine(name, weights.shape[1], self._times.itemsize), (source, target)
            return Step(
                code, len(samples), 0, places.ctypes.data, weights.ctypes.data, *(Side(s.ctypes.data) for s in sides)
            )

        backward = Program(table([taps("scatter", samples, self._times), *self._whole[0]]), *self._inner[0])
        forward = Program(table([*self._whole[1], taps("gather", self._times, samples)]), *self._inner[1])
        values = self.values.reshape(parts or len(self.values), -1)
        buffers = self._times.reshape(-1), self._sheets, self._ramps
        return Sampler(
            Plan(
                samples.view(self._times.dtype),
                values,
                self.tiles,
                self._group,
                np.zeros(2, int),
                backward,
                forward,
                *buffers,
            ),
            (self, places, weights),
        )


class Sampler:
    """A linear map A from spectra, as (tiles, parts, points), to complex samples."""

    def __init__(self, plan: Plan, tables: object) -> None:
        self.plan, self.samples, self.shape = (
            pack(plan),
            plan.samples.view(np.result_type(plan.samples, np.complex64)),
            (plan.tiles, *plan.values.shape),
        )
        self._tables = tables  # the plan's steps hold addresses within these, so it must not outlive the sampler

    def new_spectrum(self) -> np.ndarray:
        return aligned(self.shape, self.samples.real.dtype)

    def sample(self, spectrum: np.ndarray) -> np.ndarray:
        """A spectrum, until the next call."""
        sample(self.plan, spectrum)
        return self.samples

    def spread(self, samples: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
        """A' samples."""
        self.samples[:], out = samples, self.new_spectrum() if out is None else out
        spread(self.plan, out)
        return out
