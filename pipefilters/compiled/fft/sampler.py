"""Samples of a transform's signal."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import aligned, pack
from .stages import LANES, Side, Stage, routine, table
from .sweeps import Plan, Program, adjoint, apply
from .transform import Transform


class Taps(NamedTuple):
    """Sample j is factors[j] (w[0] signal(times[j, 0]) + conj(w[1] signal(times[j, 1]))), with w = weights[kinds[j]].

    The second tap is optional. Samples of one kind have the same times on the first axis.
    """

    sheets: np.ndarray  # (samples, taps)
    times: np.ndarray  # (samples, taps, axes)
    factors: np.ndarray | float  # real
    kinds: np.ndarray
    weights: np.ndarray  # (kinds, taps)

    @staticmethod
    def single(sheets: np.ndarray, times: np.ndarray, factors: np.ndarray | float) -> Taps:
        """Sample j is factors[j] signal(times[j])."""
        distinct, kinds = np.unique(times[:, 0], return_inverse=True)
        return Taps(sheets[:, None], times[:, None], factors, kinds, np.ones((len(distinct), 1)))


class Sampler:
    """A linear map A from spectra, as (tiles, parts, points), to complex samples.

    By default a tile has a real and an imaginary part for each sheet; a real spectrum has just one.
    """

    def __init__(self, transform: Transform, taps: Taps, is_real: bool = False) -> None:
        grid, (count, tap_count) = transform.grid, taps.sheets.shape
        first_times = np.zeros(taps.weights.shape, int)
        first_times[taps.kinds] = taps.times[..., 0]
        turns = first_times[..., None] * np.arange(LANES) / transform.sizes[0]
        waves = taps.weights[..., None] * np.exp(-2j * np.pi * turns)
        # The steps hold the addresses of these, so the plan must not outlive the sampler.
        self._transform, self._waves = transform, aligned((*taps.weights.shape, 2, LANES), grid.dtype)
        self._waves[:] = np.stack([waves.real, waves.imag], 2)
        own_waves = self._waves.ctypes.data + taps.kinds.astype(np.int64) * self._waves.strides[0]
        self._places = np.column_stack([transform.offsets(taps.sheets, taps.times), own_waves]).copy("C")
        self._factors = np.broadcast_to(taps.factors, count).astype(grid.dtype)
        self.samples = aligned((count,), np.result_type(grid, np.complex64))

        def step(name: str, source: np.ndarray, target: np.ndarray) -> Stage:
            tables = self._places.ctypes.data, self._factors.ctypes.data
            sides = Side(source.ctypes.data), Side(target.ctypes.data)
            return Stage(routine(name, tap_count, grid.itemsize), count, 0, *tables, *sides)

        whole, slab, tile = transform.steps
        backward = [step("scatter", self.samples, grid), *whole.backward], slab.backward, tile.backward
        forward = [*whole.forward, step("gather", grid, self.samples)], slab.forward, tile.forward
        values = transform.values.reshape(1, -1) if is_real else transform.values
        self.shape = (transform.tiles, *values.shape)
        self.plan = pack(
            Plan(
                samples=self.samples.view(grid.dtype),
                values=values,
                tiles=transform.tiles,
                group=transform.group,
                progress=np.zeros(2, int),
                backward=Program(*map(table, backward)),
                forward=Program(*map(table, forward)),
                grid=grid.reshape(-1),
                sheets=transform.sheets,
                ramps=transform.ramps,
            )
        )

    def new_spectrum(self) -> np.ndarray:
        return aligned(self.shape, self._factors.dtype)

    def apply(self, spectrum: np.ndarray) -> np.ndarray:
        """A spectrum, until the next call."""
        apply(self.plan, spectrum)
        return self.samples

    def adjoint(self, samples: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
        """A' samples."""
        self.samples[:], out = samples, self.new_spectrum() if out is None else out
        adjoint(self.plan, out)
        return out
