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


class Operator(ABC):
    is_real: bool  # whether a spectral point is one value, or a complex one for every orthant
    sizes: tuple[int, ...]  # of the spectrum

    @abstractmethod
    def sampler(self, indices: np.ndarray, factors: np.ndarray | float = 1.0) -> Sampler:
        """Of the samples at these indices, in the order of `Quadrature.to_orthants`, each times its factor."""

    @property
    @abstractmethod
    def order(self) -> np.ndarray:
        """For each point of each tile, its place in a grid of `sizes` with frequencies as numpy's FFT has them."""

    def balance(self, indices: np.ndarray) -> np.ndarray:
        """The factors that give these samples' A the norm 1; the data must be multiplied by them too."""
        return np.ones(1, np.float32)

    def natural(self, spectrum: np.ndarray) -> np.ndarray:
        """As (parts, *sizes)."""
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
        self._signs, self._extent = orthant_signs(problem.paired), np.array(problem.extent)
        lengths = [problem.oversampling * n for n in problem.extent]
        self.sizes = (fast_size(lengths[0], LANES), *map(fast_size, lengths[1:]))
        self._transform = Transform(self.sizes, [(0, n) for n in problem.extent], len(self._signs))

    def sampler(self, indices: np.ndarray, factors: np.ndarray | float = 1.0) -> Sampler:
        # Negative times are shifted into the support, which changes phases but no magnitude.
        times = np.where(self._signs > 0, indices[:, None], self._extent - 1 - indices[:, None])
        sheets = np.tile(np.arange(len(self._signs)), len(indices))
        taps = Taps.single(sheets, times.reshape(len(sheets), -1), factors / math.sqrt(math.prod(self.sizes)))
        return Sampler(self._transform, taps)

    @cached_property
    def order(self) -> np.ndarray:
        return self._transform.order()


class VirtualEcho(Operator):
    """Known phases: the spectrum is real, so a sample at time t also tells the signal at -t.

    Even and odd frequencies of the first axis share one complex FFT. A delay puts the times off
    the FFT's lattice, which a phase ramp mends; unless it is a multiple of half a dwell, positive
    and negative times lie on different lattices, and each lattice needs its own FFT.
    """

    is_real = True

    def __init__(self, problem: Problem) -> None:
        assert problem.phases is not None
        self._signs = orthant_signs(problem.paired)
        self._delays = np.array([phase.delay for phase in problem.phases])
        reach = [n + abs(delay) for n, delay in zip(problem.extent, self._delays)]
        lengths = [max(2 * problem.oversampling * n, 2 * r - 1) for n, r in zip(problem.extent, reach)]
        self.sizes = (fast_size(lengths[0], 2 * LANES), *map(fast_size, lengths[1:]))
        self._offsets = [sorted({round(sign * delay % 1, 9) % 1 for sign in (1, -1)}) for delay in self._delays]
        lattices = np.array(list(itertools.product(*self._offsets)))
        packed = (self.sizes[0] // 2, *self.sizes[1:])
        self._transform = Transform(packed, [(math.ceil(r),) * 2 for r in reach], len(lattices), lattices)

    def balance(self, indices: np.ndarray) -> np.ndarray:
        """Near time zero a sample overlaps an echo, and would count twice."""
        times = indices + self._delays
        partners = np.maximum(0, np.round(-times - self._delays)) + self._delays
        factors = np.repeat(np.prod(1 + np.abs(np.sinc(times + partners)), axis=1) ** -0.5, len(self._signs))
        if (2 * self._delays % 1).any() or (self._delays < 0).any():
            factors /= _norm(self.sampler(indices, factors))
        return factors.astype(np.float32)

    def sampler(self, indices: np.ndarray, factors: np.ndarray | float = 1.0) -> Sampler:
        times = (self._signs * (indices[:, None] + self._delays)).reshape(-1, len(self.sizes))
        distinct, kinds = np.unique(times[:, 0], return_inverse=True)
        odd = 1j * np.exp(-2j * np.pi * distinct / self.sizes[0])
        weights = np.column_stack([1 - odd, 1 + odd.conj()]) / math.sqrt(2 * math.prod(self.sizes))
        sheets, whole = np.zeros((len(times), 2), np.int32), np.empty((len(times), 2, len(self.sizes)), np.int32)
        for axis, offsets in enumerate(self._offsets):
            both = np.outer(times[:, axis], (1, -1))
            whole[..., axis] = np.floor(both + 1e-7)
            if len(offsets) > 1:
                sheets = 2 * sheets + (both - whole[..., axis] > np.mean(offsets))
        return Sampler(self._transform, Taps(sheets, whole, factors, kinds, weights), is_real=True)

    @cached_property
    def order(self) -> np.ndarray:
        packed, others = self._transform.order(), math.prod(self.sizes[1:])
        even = packed + packed // others * others
        return np.hstack([even, even + others])


def _norm(sampler: Sampler) -> float:
    """By power iteration, with a margin for its slow end."""
    samples = np.random.default_rng(0).standard_normal(2 * len(sampler.samples)).view(complex)
    spectrum = sampler.new_spectrum()
    for _ in range(20):
        samples = sampler.apply(sampler.adjoint(samples / np.linalg.norm(samples), spectrum))
    return 1.02 * math.sqrt(np.linalg.norm(samples))


def make_operator(problem: Problem) -> Operator:
    return VirtualEcho(problem) if problem.phases else Hypercomplex(problem)


def spectrum_values(problem: Problem) -> int:
    """Roughly the floats in one plane's spectrum."""
    return round(2 * problem.orthants * math.prod(problem.oversampling * n for n in problem.extent))
