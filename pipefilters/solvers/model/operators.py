"""The linear map A from a spectrum to time-domain samples.

A has norm 1, and A A' is the identity on whatever the model can explain. A spectrum is float32 of shape
(tiles, parts, points), in an order that only the operator knows. A point's magnitude is the norm of its parts.
"""

from __future__ import annotations

import itertools
import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from ...compiled.fft import LANES, Sampler, Taps, Transform, fast_size
from ..problem import Problem
from .quadrature import orthant_signs

_OFFSET_DIGITS = 9  # fractions of a dwell that agree to these are the same lattice
_TIME_TOLERANCE = 1e-7  # a time that rounding has left this far under a whole number is that number
_POWER_ITERATIONS = 20
_NORM_MARGIN = 1.02  # power iteration nears the norm slowly and from below, and too low a norm is unsafe


class Operator(ABC):
    is_real: bool  # whether a spectral point is one value, or a complex one for every orthant
    sizes: tuple[int, ...]  # of the spectrum

    @abstractmethod
    def sampler(self, indices: np.ndarray, factors: np.ndarray | float = 1.0) -> Sampler:
        """A for the samples at these indices, in the order of `Quadrature.to_orthants`, each times its factor."""

    @property
    @abstractmethod
    def order(self) -> np.ndarray:
        """For each point of each tile, its place in a grid of `sizes` with frequencies as numpy's FFT has them."""

    def balance(self, indices: np.ndarray) -> np.ndarray:
        """The factors that give these samples' A the norm 1; the data must be multiplied by them too."""
        return np.ones(1, np.float32)

    def natural(self, spectrum: np.ndarray) -> np.ndarray:
        """A copy as (parts, *sizes), with frequencies as numpy's FFT has them."""
        grids = np.empty((spectrum.shape[1], math.prod(self.sizes)), spectrum.dtype)
        grids[:, self.order] = spectrum.swapaxes(0, 1)
        return grids.reshape(-1, *self.sizes)

    def remove_offset(self, spectrum: np.ndarray) -> None:
        """Subtract the mean along the first axis, in place."""
        means = self.natural(spectrum).mean(1).reshape(spectrum.shape[1], -1)
        spectrum -= means[:, self.order % means.shape[1]].swapaxes(0, 1)


class Hypercomplex(Operator):
    """Phase-blind: each orthant has its own complex spectrum, and together they are the hypercomplex one."""

    is_real = False

    def __init__(self, problem: Problem) -> None:
        self._signs = orthant_signs(problem.paired)
        self._extent = np.array(problem.extent)
        self.sizes = _fast_sizes([problem.oversampling * size for size in problem.extent], first_multiple=LANES)
        reach = [(0, size) for size in problem.extent]
        self._transform = Transform(self.sizes, reach, channel_count=len(self._signs))

    def sampler(self, indices: np.ndarray, factors: np.ndarray | float = 1.0) -> Sampler:
        # Negative times are shifted to positive ones, which changes phases but no magnitude.
        times = np.where(self._signs > 0, indices[:, None], self._extent - 1 - indices[:, None])
        channels = np.tile(np.arange(len(self._signs)), len(indices))
        unitary_factors = factors / math.sqrt(math.prod(self.sizes))
        return Sampler(self._transform, Taps.single(channels, times.reshape(len(channels), -1), unitary_factors))

    @cached_property
    def order(self) -> np.ndarray:
        return self._transform.order()


class VirtualEcho(Operator):
    """Known phases: the spectrum is real, so a sample at time t also tells the signal at -t.

    The even and odd frequencies of the first axis are the real and imaginary parts of one complex FFT of half the
    size. Two taps, at t and at -t, take them apart again.

    A delay puts the times between the FFT's whole ones, which a phase ramp mends. Unless it is a multiple of half a
    dwell, positive and negative times lie on different lattices, and each lattice needs its own channel of the FFT.
    """

    is_real = True

    def __init__(self, problem: Problem) -> None:
        assert problem.phases is not None
        self._signs = orthant_signs(problem.paired)
        self._delays = np.array([phase.delay for phase in problem.phases])
        time_limits = [size + abs(delay) for size, delay in zip(problem.extent, self._delays)]
        # The echo doubles each axis, and it must not wrap round into the signal.
        lengths = [
            max(2 * problem.oversampling * size, 2 * limit - 1) for size, limit in zip(problem.extent, time_limits)
        ]
        self.sizes = _fast_sizes(lengths, first_multiple=2 * LANES)

        self._offsets = [_lattice_offsets(delay) for delay in self._delays]
        lattices = np.array(list(itertools.product(*self._offsets)))
        packed_sizes = (self.sizes[0] // 2, *self.sizes[1:])
        reach = [(math.ceil(limit), math.ceil(limit)) for limit in time_limits]
        self._transform = Transform(packed_sizes, reach, channel_count=len(lattices), delays=lattices)

    def balance(self, indices: np.ndarray) -> np.ndarray:
        """Near time zero a sample overlaps an echo, and would count twice."""
        times = indices + self._delays
        partners = np.maximum(0, np.round(-times - self._delays)) + self._delays  # the times with the nearest echoes
        multiplicities = np.prod(1 + np.abs(np.sinc(times + partners)), axis=1)
        factors = np.repeat(multiplicities**-0.5, len(self._signs))
        # Those factors are exact only if each delay is a multiple of half a dwell, and none is negative.
        if (2 * self._delays % 1).any() or (self._delays < 0).any():
            factors /= _operator_norm(self.sampler(indices, factors))
        return factors.astype(np.float32)

    def sampler(self, indices: np.ndarray, factors: np.ndarray | float = 1.0) -> Sampler:
        times = (self._signs * (indices[:, None] + self._delays)).reshape(-1, len(self.sizes))
        first_axis_times, kinds = np.unique(times[:, 0], return_inverse=True)
        odd_turn = 1j * np.exp(-2j * np.pi * first_axis_times / self.sizes[0])
        weights = np.column_stack([1 - odd_turn, 1 + odd_turn.conj()]) / math.sqrt(2 * math.prod(self.sizes))
        channels, whole_times = self._on_lattices(times)
        return Sampler(self._transform, Taps(channels, whole_times, factors, kinds, weights), is_real=True)

    def _on_lattices(self, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each time and for its negative: the channel whose lattice holds it, and the whole time there."""
        channels = np.zeros((len(times), 2), np.int32)
        whole_times = np.empty((len(times), 2, len(self.sizes)), np.int32)
        for axis, offsets in enumerate(self._offsets):
            both_signs = np.outer(times[:, axis], (1, -1))
            whole_times[..., axis] = np.floor(both_signs + _TIME_TOLERANCE)
            if len(offsets) > 1:  # such an axis adds a binary digit to the channel's number
                has_larger_offset = both_signs - whole_times[..., axis] > np.mean(offsets)
                channels *= 2
                channels[has_larger_offset] += 1
        return channels, whole_times

    @cached_property
    def order(self) -> np.ndarray:
        packed = self._transform.order()
        stride = math.prod(self.sizes[1:])  # of the first axis
        even = packed + packed // stride * stride  # doubles the first axis's frequency
        return np.hstack([even, even + stride])


def make_operator(problem: Problem) -> Operator:
    return VirtualEcho(problem) if problem.phases else Hypercomplex(problem)


def spectrum_values(problem: Problem) -> int:
    """Roughly the floats in one plane's spectrum."""
    return round(2 * problem.orthants * math.prod(problem.oversampling * size for size in problem.extent))


def _fast_sizes(lengths: list[float], first_multiple: int) -> tuple[int, ...]:
    """Sizes of at least these lengths that the FFT can take. The first axis must fill whole vectors."""
    return (fast_size(lengths[0], first_multiple), *map(fast_size, lengths[1:]))


def _lattice_offsets(delay: float) -> list[float]:
    """The fractions of a dwell at which an axis's times and their echoes lie: one if they agree, else two."""
    return sorted({round(sign * delay % 1, _OFFSET_DIGITS) % 1 for sign in (1, -1)})


def _operator_norm(sampler: Sampler) -> float:
    """A's largest singular value, a little overestimated, by power iteration on A A'."""
    samples = np.random.default_rng(0).standard_normal(2 * len(sampler.samples)).view(complex)
    spectrum = sampler.new_spectrum()
    for _ in range(_POWER_ITERATIONS):
        sampler.adjoint(samples / np.linalg.norm(samples), spectrum)
        samples = sampler.apply(spectrum)
    return _NORM_MARGIN * math.sqrt(np.linalg.norm(samples))
