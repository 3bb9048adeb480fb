"""Samples of a transform's signal."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np

from ..arguments import pack
from ..memory import aligned
from .addresses import routine_address
from .stages import LANES, Side, Stage, stage_table
from .sweeps import Plan, Program, adjoint, apply
from .transform import Transform


class Taps(NamedTuple):
    """Where each sample reads the signal. With w = weights[kinds[j]], sample j is

        factors[j] (w[0] signal(times[j, 0]) + conj(w[1] signal(times[j, 1])))

    The second tap is optional. Samples of one kind have the same times on the first axis.
    """

    channels: np.ndarray  # (samples, taps): which of the transform's signals is read
    times: np.ndarray  # (samples, taps, axes)
    factors: np.ndarray | float  # real
    kinds: np.ndarray  # (samples,)
    weights: np.ndarray  # (kinds, taps)

    @staticmethod
    def single(channels: np.ndarray, times: np.ndarray, factors: np.ndarray | float) -> Taps:
        """Sample j is factors[j] signal(times[j])."""
        distinct, kinds = np.unique(times[:, 0], return_inverse=True)
        return Taps(channels[:, None], times[:, None], factors, kinds, weights=np.ones((len(distinct), 1)))


class Sampler:
    """A linear map A from spectra, as (tiles, parts, points), to complex samples.

    By default a tile has a real and an imaginary part for each channel; a real spectrum has just one part.
    From Python, use `apply` and `adjoint`. In a kernel, use `plan`: it holds addresses of the sampler's tables,
    so keep the sampler for as long as the plan is used.
    """

    def __init__(self, transform: Transform, taps: Taps, is_real: bool = False) -> None:
        grid = transform.grid
        count, self._tap_count = taps.channels.shape
        self._transform = transform
        self._waves = _lane_waves(taps, transform)
        wave_addresses = self._waves.ctypes.data + taps.kinds.astype(np.int64) * self._waves.strides[0]
        self._places = np.column_stack([transform.offsets(taps.channels, taps.times), wave_addresses]).copy("C")
        self._factors = np.broadcast_to(taps.factors, count).astype(grid.dtype)
        self.samples = aligned((count,), np.result_type(grid, np.complex64))

        values = transform.values.reshape(1, -1) if is_real else transform.values
        self.shape = (transform.tiles, *values.shape)  # of a spectrum
        self.plan = pack(self._make_plan(values))

    def _make_plan(self, values: np.ndarray) -> Plan:
        transform = self._transform
        scatter = self._stage("scatter", source=self.samples, target=transform.grid)
        gather = self._stage("gather", source=transform.grid, target=self.samples)
        return Plan(
            samples=self.samples.view(transform.grid.dtype),
            values=values,
            tiles=transform.tiles,
            slab_tiles=transform.slab_tiles,
            progress=np.zeros(2, int),
            backward=Program(
                per_sweep=stage_table([scatter, *transform.per_sweep.backward]),
                per_slab=stage_table(transform.per_slab.backward),
                per_tile=stage_table(transform.per_tile.backward),
                ramps=stage_table(transform.ramps.backward),
            ),
            forward=Program(
                per_sweep=stage_table([*transform.per_sweep.forward, gather]),
                per_slab=stage_table(transform.per_slab.forward),
                per_tile=stage_table(transform.per_tile.forward),
                ramps=stage_table(transform.ramps.forward),
            ),
            grid=transform.grid.reshape(-1),
        )

    def _stage(self, name: Literal["gather", "scatter"], source: np.ndarray, target: np.ndarray) -> Stage:
        return Stage(
            routine=routine_address(name, self._tap_count, self._transform.grid.itemsize),
            items=len(self.samples),
            columns=0,
            places=self._places.ctypes.data,
            factors=self._factors.ctypes.data,
            source=Side(source.ctypes.data),
            target=Side(target.ctypes.data),
        )

    @property
    def order(self) -> np.ndarray:
        """As `Transform.order`."""
        return self._transform.order()

    def new_spectrum(self) -> np.ndarray:
        """A spectrum of zeros."""
        return aligned(self.shape, self._factors.dtype)

    def apply(self, spectrum: np.ndarray) -> np.ndarray:
        """A spectrum. The result is the sampler's own buffer, which its next use overwrites."""
        apply(self.plan, spectrum)
        return self.samples

    def adjoint(self, samples: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
        """A' samples, in `out` or in a new spectrum."""
        if out is None:
            out = self.new_spectrum()
        self.samples[:] = samples
        adjoint(self.plan, out)
        return out


def _lane_waves(taps: Taps, transform: Transform) -> np.ndarray:
    """Each tap's weight times its wave at the lanes' frequencies, as (kinds, taps, 2, LANES)."""
    first_axis_times = np.zeros(taps.weights.shape, int)
    first_axis_times[taps.kinds] = taps.times[..., 0]
    size = transform.sizes[0]
    roots = np.exp(-2j * np.pi * np.arange(size) / size)
    waves = taps.weights[..., None] * roots[first_axis_times[..., None] * np.arange(LANES) % size]
    parts = aligned((*taps.weights.shape, 2, LANES), transform.grid.dtype)
    parts[:, :, 0] = waves.real
    parts[:, :, 1] = waves.imag
    return parts
