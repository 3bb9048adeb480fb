"""The linear map A from a spectrum to time-domain samples, and its adjoint.

A has norm 1, and A A' is the identity on whatever the model can explain. An operator works on several
planes at once, its lanes. A spectrum is float32 of shape (lanes, sheets, values), in an order that
only the operator knows; `spectrum` is what `sample` reads, and `gradient` is what `spread` writes.
"""

from __future__ import annotations

import itertools
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from .fourier import Buffer, PrunedFFT, aligned, fast_size, span
from .jit import kernel
from .problem import Problem
from .quadrature import orthant_signs


@dataclass(frozen=True)
class Taps:
    """Sample j is weights[0, j] * t[places[0, j]], plus weights[1, j] * conj(t[places[1, j]]) if present."""

    places: np.ndarray
    weights: np.ndarray

    def scaled(self, factors: np.ndarray | float) -> Taps:
        return Taps(self.places, (self.weights * factors).astype(np.complex64))


class Operator(ABC):
    is_real: bool  # whether a spectral point is one value, or a complex one on every sheet
    sizes: tuple[int, ...]  # of the spectrum
    spectrum: np.ndarray
    gradient: np.ndarray
    measured: Taps
    balance: np.ndarray  # what the data must be multiplied by to match `measured`

    def __init__(self, lanes: int, fft: PrunedFFT) -> None:
        self.lanes, self._fft = lanes, fft
        self._time_in, self._time_out = (buffer.flat.reshape(lanes, -1) for buffer in (fft.time_in, fft.time_out))
        self.spectrum, self.gradient = self._values(fft.spectrum), self._values(fft.gradient)

    def _values(self, buffer: Buffer) -> np.ndarray:
        return buffer.flat.view(np.float32).reshape(self.lanes, len(buffer.flat) // self.lanes, -1)

    def _places(self, sheets: np.ndarray, times: np.ndarray) -> np.ndarray:
        buffer = self._fft.time_in
        places = sheets * buffer.flat.shape[1] + (times % buffer.grids.shape[1:]) @ buffer.strides
        return places.ravel().astype(np.uint32)

    @abstractmethod
    def taps(self, indices: np.ndarray) -> Taps:
        """Where the samples at these indices lie, in the order of `Quadrature.to_orthants`."""

    @abstractmethod
    def natural(self, spectrum: np.ndarray) -> np.ndarray:
        """As (lanes, sheets, *sizes), with frequencies in the order of numpy's fftfreq."""

    def points(self) -> np.ndarray:
        """For each value of a sheet, its spectral point's place in natural order; for padding, one past the last."""
        count, values = math.prod(self.sizes), self.spectrum.shape[2]
        numbered = np.zeros(self.spectrum.shape, np.int32)
        numbered[0, 0] = np.arange(values)
        places = self.natural(numbered.view(np.float32))[0, 0].ravel().view(np.int32).reshape(count, -1)
        points = np.full(values, count, np.uint32)
        points[places] = np.arange(count)[:, None]
        return points

    def remove_offset(self, spectrum: np.ndarray) -> None:
        """Subtract the mean along the first axis, in place."""
        grids = self._fft.spectrum.grids_of(spectrum)
        mean = grids.mean(1, keepdims=True)
        grids -= (mean.real + mean.imag) * (0.5 + 0.5j) if self.is_real else mean

    def new_spectrum(self) -> np.ndarray:
        return aligned(self.spectrum.shape)

    def new_samples(self, taps: Taps | None = None) -> np.ndarray:
        return aligned((self.lanes, (taps or self.measured).places.shape[1]), np.complex64)

    def sample(self, out: np.ndarray, taps: Taps | None = None) -> None:
        """out = A spectrum. It spoils `gradient`."""
        taps = taps or self.measured
        self._to_time()
        _gather(self._time_out, taps.places, taps.weights, out)

    def spread(self, samples: np.ndarray) -> None:
        """gradient = A' samples."""
        _scatter(samples, self.measured.places, self.measured.weights, self._time_in)
        self._from_time()

    def _to_time(self) -> None:
        self._fft.forward()

    def _from_time(self) -> None:
        self._fft.backward()


class Hypercomplex(Operator):
    """Phase-blind: each orthant has its own complex spectrum, and together they are the hypercomplex one."""

    is_real = False

    def __init__(self, problem: Problem, lanes: int) -> None:
        self._signs, self._extent = orthant_signs(problem.paired), np.array(problem.extent)
        self.sizes = tuple(fast_size(problem.oversampling * n) for n in problem.extent)
        support = [span(size, 0, n) for size, n in zip(self.sizes, problem.extent)]
        super().__init__(lanes, PrunedFFT(lanes * len(self._signs), self.sizes, support))
        self.measured = self.taps(problem.indices)
        self.balance = np.ones(self.measured.places.shape[1], np.float32)

    def taps(self, indices: np.ndarray) -> Taps:
        # Negative times are shifted into the support, which changes phases but no magnitude.
        times = np.where(self._signs > 0, indices[:, None], self._extent - 1 - indices[:, None])
        places = self._places(np.arange(len(self._signs)), times)[None]
        return Taps(places, np.full(places.shape, math.prod(self.sizes) ** -0.5, np.complex64))

    def natural(self, spectrum: np.ndarray) -> np.ndarray:
        return self._fft.spectrum.grids_of(spectrum).reshape(self.lanes, -1, *self.sizes)


class VirtualEcho(Operator):
    """Known phases: the spectrum is real, so a sample at time t also tells the signal at -t.

    Even and odd frequencies of the first axis share one complex FFT. A delay puts the times off
    the FFT's lattice, which a phase ramp mends; unless it is a multiple of half a dwell, positive
    and negative times lie on different lattices, and each lattice needs its own FFT.
    """

    is_real = True

    def __init__(self, problem: Problem, lanes: int) -> None:
        assert problem.phases is not None
        self._signs = orthant_signs(problem.paired)
        self._delays = np.array([phase.delay for phase in problem.phases])
        reach = [n + abs(delay) for n, delay in zip(problem.extent, self._delays)]
        lengths = [max(2 * problem.oversampling * n, 2 * r - 1) for n, r in zip(problem.extent, reach)]
        self.sizes = (fast_size(lengths[0], 8), *map(fast_size, lengths[1:]))
        packed = (self.sizes[0] // 2, *self.sizes[1:])
        self._offsets = [sorted({round(sign * delay % 1, 9) % 1 for sign in (1, -1)}) for delay in self._delays]
        lattices = np.array(list(itertools.product(*self._offsets)))
        support = [span(size, math.ceil(r), math.ceil(r)) for size, r in zip(packed, reach)]
        super().__init__(lanes, PrunedFFT(lanes * len(lattices), packed, support))

        self._ramps = self._make_ramps(lattices) if lattices.any() else None
        if self._ramps is not None:
            self.spectrum, self.gradient = (aligned((lanes, 1, self.spectrum.shape[2])) for _ in range(2))
        self.balance = np.repeat(self._balance(problem.indices), len(self._signs)).astype(np.float32)
        self.measured = self.taps(problem.indices).scaled(self.balance)
        if (2 * self._delays % 1).any() or (self._delays < 0).any():
            shrink = 1 / self._norm()
            self.measured, self.balance = self.measured.scaled(shrink), self.balance * shrink

    def _make_ramps(self, lattices: np.ndarray) -> np.ndarray:
        frequencies = [np.fft.fftfreq(size) for size in self.sizes]
        frequencies[0] = frequencies[0][::2]
        ramps = Buffer(len(lattices), tuple(map(len, frequencies)), len(self.sizes) - 1)
        for grid, offsets in zip(ramps.grids, lattices):
            grid[...] = math.prod(np.ix_(*(np.exp(-2j * np.pi * f * t) for f, t in zip(frequencies, offsets))))
        return ramps.flat

    def _balance(self, indices: np.ndarray) -> np.ndarray:
        """Near time zero a sample overlaps an echo, and would count twice."""
        times = indices + self._delays
        partners = np.maximum(0, np.round(-times - self._delays)) + self._delays
        return np.prod(1 + np.abs(np.sinc(times + partners)), axis=1) ** -0.5

    def _norm(self) -> float:
        """By power iteration, with a margin for its slow end."""
        samples, growth = self.new_samples(), 1.0
        samples.view(np.float32)[:] = np.random.default_rng(0).standard_normal(2 * samples.shape[1])
        for _ in range(20):
            samples /= np.linalg.norm(samples[0])
            self.spread(samples)
            self.spectrum[:] = self.gradient
            self.sample(samples)
            growth = float(np.linalg.norm(samples[0]))
        return 1.02 * math.sqrt(growth)

    def _locate(self, times: np.ndarray) -> np.ndarray:
        whole = np.floor(times + 1e-7)
        sheets = np.zeros(times.shape[:-1], int)
        for axis, offsets in enumerate(self._offsets):
            fraction = times[..., axis] - whole[..., axis]
            sheets = sheets * len(offsets) + np.abs(fraction[..., None] - offsets).argmin(-1)
        return self._places(sheets, whole.astype(int))

    def taps(self, indices: np.ndarray) -> Taps:
        times = self._signs * (indices[:, None] + self._delays)
        odd = 1j * np.exp(-2j * np.pi * times[..., 0].ravel() / self.sizes[0])
        unpack = np.stack([1 - odd, 1 + odd]) / 2
        places = np.stack([self._locate(times), self._locate(-times)])
        return Taps(places, unpack).scaled(math.sqrt(2 / math.prod(self.sizes)))

    def natural(self, spectrum: np.ndarray) -> np.ndarray:
        packed = self._fft.spectrum.grids_of(spectrum)
        return np.stack([packed.real, packed.imag], 2).reshape(self.lanes, 1, *self.sizes)

    def _to_time(self) -> None:
        if self._ramps is not None:
            _apply_ramps(self.spectrum.view(np.complex64), self._ramps, self._fft.spectrum.flat)
        self._fft.forward()

    def _from_time(self) -> None:
        self._fft.backward()
        if self._ramps is not None:
            _undo_ramps(self._fft.gradient.flat, self._ramps, self.gradient.view(np.complex64))


def make_operator(problem: Problem, lanes: int) -> Operator:
    return VirtualEcho(problem, lanes) if problem.phases else Hypercomplex(problem, lanes)


def spectrum_values(problem: Problem) -> int:
    """Roughly the floats in one plane's spectrum."""
    return round(2 * problem.orthants * math.prod(problem.oversampling * n for n in problem.extent))


@kernel
def _gather(time: np.ndarray, places: np.ndarray, weights: np.ndarray, out: np.ndarray) -> None:
    for lane in range(len(out)):
        grid, samples = time[lane], out[lane]
        for j in range(len(samples)):
            samples[j] = weights[0, j] * grid[places[0, j]]
        if len(places) > 1:
            for j in range(len(samples)):
                samples[j] += weights[1, j] * grid[places[1, j]].conjugate()


@kernel
def _scatter(values: np.ndarray, places: np.ndarray, weights: np.ndarray, time: np.ndarray) -> None:
    for lane in range(len(values)):
        grid, samples = time[lane], values[lane]
        if len(places) == 1:  # then no two samples share a place
            for j in range(len(samples)):
                grid[places[0, j]] = weights[0, j].conjugate() * samples[j]
            continue
        for j in range(len(samples)):
            grid[places[0, j]] = grid[places[1, j]] = 0
        for j in range(len(samples)):
            grid[places[0, j]] += weights[0, j].conjugate() * samples[j]
            grid[places[1, j]] += weights[1, j] * samples[j].conjugate()


@kernel
def _apply_ramps(spectrum: np.ndarray, ramps: np.ndarray, sheets: np.ndarray) -> None:
    for row in range(len(sheets)):
        source, ramp, sheet = spectrum[row // len(ramps), 0], ramps[row % len(ramps)], sheets[row]
        for k in range(len(sheet)):
            sheet[k] = source[k] * ramp[k]


@kernel
def _undo_ramps(sheets: np.ndarray, ramps: np.ndarray, spectrum: np.ndarray) -> None:
    spectrum[:] = 0
    for row in range(len(sheets)):
        target, ramp, sheet = spectrum[row // len(ramps), 0], ramps[row % len(ramps)], sheets[row]
        for k in range(len(sheet)):
            target[k] += sheet[k] * ramp[k].conjugate()
