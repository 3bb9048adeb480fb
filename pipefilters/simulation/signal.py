"""Experiments with known peaks: damped sinusoids plus white noise."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..formats.header import Axis, Header, Mode, Sign
from ..formats.stream import Stream, as_rows, piece_rows
from ..layout.grid import Grid
from ..process import windows
from ..sampling.schedule import Schedule, all_points
from .peaks import Peaks

MODES = ("states", "states-tppi", "echo-antiecho", "magnitude")
NUCLEI = (  # label, SW, OBS, CAR
    ("HN", 8000.0, 600.13, 4.773),
    ("15N", 2000.0, 60.818, 118.0),
    ("13C", 4500.0, 150.91, 56.0),
    ("1H", 6000.0, 600.13, 4.773),
)


@dataclass(frozen=True)
class SimulatedAxis:
    """An axis, and the phase correction that its data will need."""

    axis: Axis
    mode: str = "states"
    p0: float = 0
    p1: float = 0

    def signals(self, ppm: np.ndarray, widths: np.ndarray) -> np.ndarray:
        """As (time, peaks)."""
        axis, time = self.axis, np.arange(self.axis.size)[:, None]
        turns = (axis.car - ppm) * axis.obs / axis.sw * (time + self.p1 / 360) + (self.p0 + self.p1 / 2) / 360
        signals = np.exp(-2j * np.pi * turns - np.pi * widths / axis.sw * time)
        return signals * (-1.0) ** time if self.mode == "states-tppi" else signals

    def components(self, ppm: np.ndarray, widths: np.ndarray, echo_unit: complex) -> np.ndarray:
        """What each stored row multiplies the direct signal by, as (time, components, peaks)."""
        signals = self.signals(ppm, widths)
        if self.mode == "magnitude":
            return signals.conj()[:, None]  # N-type, as gradient COSY is
        if self.mode == "echo-antiecho" and echo_unit:
            sine = signals.imag / echo_unit
            return np.stack([sine + signals.real, sine - signals.real], 1) / 2
        return np.stack([signals.real, signals.imag], 1)


@dataclass(frozen=True)
class Simulation:
    dimensions: Sequence[SimulatedAxis]  # the direct one first
    peaks: Peaks
    noise: float = 0  # the standard deviation of each stored value
    seed: int = 0
    schedule: Schedule | None = None
    delays: Sequence[float] = ()  # of a series, in seconds

    @property
    def grid(self) -> Grid:
        """Of the fully sampled FID."""
        axes = [
            d.axis.but(
                is_complex=d.mode != "magnitude", aq_sign=Sign.ALTERNATING if d.mode == "states-tppi" else Sign.NONE
            )
            for d in self.dimensions
        ]
        if self.delays:
            if len(axes) == 4:
                raise InputError("a 4D has no axis left for a series")
            axes.append(Axis(len(axes), label="TAU", sw=1, obs=1, ft_size=len(self.delays)).acquired(len(self.delays)))
        mode = Mode.STATES if axes[1].is_complex else Mode.MAGNITUDE
        grid = Grid.of(Header.new(axes, mode=mode), len(self.dimensions) - 1).resized(())
        if self.schedule is not None:
            if self.schedule.columns != len(grid.sampled):
                raise InputError(f"{self.schedule.name} has {self.schedule.columns} column(s), not {len(grid.sampled)}")
            self.schedule.check_fit(grid.sizes)
        return grid

    def header(self) -> Header:
        """With a schedule, that of compact data."""
        grid = self.grid
        if self.schedule is None:
            return grid.header
        direct, first, *others = grid.header.axes
        first = first.but(length=len(self.schedule) * 2 ** sum(grid.paired))
        header = grid.header.with_axes([direct, first, *others[len(grid.sampled) - 1 :]])
        return header.but(nus_ndim=len(self.dimensions))

    def rows(self, by_sample: bool, echo_unit: complex = 0, group_delay: int = 0) -> Iterator[np.ndarray]:
        """Complex FIDs, in NMRPipe's order or `by_sample` with each sample's components together.

        With an `echo_unit` of i (Bruker) or -i (Varian), echo/anti-echo axes are left as recorded.
        """
        grid, peaks, rng = self.grid, self.peaks, np.random.default_rng([self.seed, 1])
        indices = all_points(grid.sizes) if self.schedule is None else self.schedule.indices
        shape = (max(1, len(self.delays)), len(indices), 2 ** sum(grid.paired))
        order = np.arange(math.prod(shape)) if by_sample else np.argsort(grid.cells().swapaxes(0, 1), None)
        direct, *indirect = self.dimensions
        fids = direct.signals(peaks.ppm[:, 0], peaks.widths[:, 0])
        if group_delay:  # a digital filter delays the signal and halves its first point
            fids = np.vstack([np.zeros_like(fids[:group_delay]), fids[:1] / 2, fids[1:-group_delay]])
        factors = [d.components(peaks.ppm[:, k], peaks.widths[:, k], echo_unit) for k, d in enumerate(indirect, 1)]
        heights = peaks.amplitudes * np.exp(-np.outer(self.delays or [0], peaks.rates))
        step = piece_rows(max(len(fids), len(peaks.ppm)))
        for start in range(0, len(order), step):
            plane, sample, component = np.unravel_index(order[start : start + step], shape)
            weights = heights[plane]
            for factor, times in zip(factors, indices[sample].T):
                weights = weights * factor[times, component % factor.shape[1]]
                component = component // factor.shape[1]
            noise = rng.standard_normal((len(weights), 2 * len(fids)), np.float32).view(np.complex64)
            yield weights.astype(np.complex64) @ fids.T.astype(np.complex64) + np.float32(self.noise) * noise

    def fid(self) -> Stream:
        return Stream(self.header(), map(as_rows, self.rows(by_sample=self.schedule is not None)))

    def interferogram(self) -> Stream:
        """The FID with a squared cosine bell, the FT and the phases applied to its direct axis."""
        header, direct = self.header(), self.dimensions[0]
        size, is_magnitude = direct.axis.size, header.mode == Mode.MAGNITUDE
        usual = windows.usual_window(is_direct=True)
        window = np.sin(np.pi * np.linspace(usual["q1"], usual["q2"], size)) ** usual["q3"]
        window[0] *= usual["c"]
        turn = size * np.exp(1j * np.radians(direct.p0 + direct.p1 * (np.arange(size) + size % 2 / 2) / size))

        def transformed(fids: np.ndarray) -> np.ndarray:
            spectra = np.fft.fftshift(np.fft.ifft(fids * window), -1) * turn
            return as_rows(spectra if is_magnitude else spectra.real)

        axis = header.axes[0].but(is_complex=is_magnitude, is_frequency=True, ft_size=size, p0=direct.p0, p1=direct.p1)
        axis = axis.but(window=windows.CODES["SP"], q1=usual["q1"], q2=usual["q2"], q3=usual["q3"], c1=usual["c"] - 1)
        return Stream(header.with_axis(0, axis), map(transformed, self.rows(by_sample=self.schedule is not None)))
