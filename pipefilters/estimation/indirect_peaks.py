"""Peaks along the indirect axes, picked from a phase-blind reconstruction of some planes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..sampling.schedule import all_points
from ..solvers.methods.nesta import Nesta
from ..solvers.model.operators import Hypercomplex
from ..solvers.model.quadrature import Quadrature, orthant_signs
from ..solvers.problem import Phase, PhaseHint, Problem
from ..solvers.survey import Survey
from .maxima import TINY, largest_first

# How many peaks a plane gives. Tuned on data: more peaks steady the line through their phases,
# but the weak ones are reconstructed less well, above all from few samples.
_LEAST_SHARE_OF_TALLEST = 0.03  # in power
_SAMPLES_PER_PEAK = 10
_LOWEST_PEAK_LIMIT = 2
_HIGHEST_PEAK_LIMIT = 12

_OVERSAMPLING = {1: 4, 2: 4, 3: 2}  # of the spectrum, by the number of sampled axes; on three a fine grid is costly
_BATCHES = 4  # about so many are picked side by side; a fixed number keeps the result the same for any threads
_FULL_WEIGHT_QUANTILE = 0.75  # the tallest quarter of the peaks count alike, so that no single one decides
_FREQUENCY_BINS = 200  # peaks in one bin are taken for the same peak, seen at several direct points


class IndirectPeaks(NamedTuple):
    frequencies: np.ndarray  # (peaks, axes), in cycles a point from -0.5 to 0.5
    values: np.ndarray  # (peaks, orthants), complex

    @property
    def weights(self) -> np.ndarray:
        heights = np.linalg.norm(self.values, axis=1)
        return np.minimum(heights / np.quantile(heights, _FULL_WEIGHT_QUANTILE), 1) ** 2

    def doubled_corrections(self, axis: int) -> np.ndarray:
        """exp(2i times the correction that each peak needs on this axis).

        Orthants are multiplied in pairs in which the phases of all other axes cancel.
        """
        if axis == 0:
            product = (self.values * self.values[:, ::-1]).sum(1)
        else:
            bit = 2 ** (axis - 1)  # it is set in the orthants where this axis's time runs backward
            orthants = np.arange(self.values.shape[1])
            forward = orthants[(orthants & bit) == 0]
            product = (self.values[:, forward] * self.values[:, forward + bit].conj()).sum(1)
        return np.exp(-1j * np.angle(product))

    def effective_count(self, axis: int) -> float:
        """How many peaks of different frequency there are, with weak ones counted in part."""
        bins = (self.frequencies[:, axis] % 1 * _FREQUENCY_BINS).astype(int)
        occupancy = np.bincount(bins, self.weights).clip(0, 1)
        return float(occupancy.sum() ** 2 / (occupancy**2).sum())

    def true_frequencies(self, axis: int, alt: bool) -> np.ndarray:
        """After the FT's -alt, if it is needed, has moved them by half of the axis."""
        shift = 0.5 if alt else 0.0
        return (self.frequencies[:, axis] + 0.5 + shift) % 1 - 0.5

    def frequency_deviation(self, axis: int, alt: bool) -> float:
        """The standard deviation of the true frequencies. The larger it is, the better the peaks fix P1."""
        return math.sqrt(np.cov(self.true_frequencies(axis, alt), aweights=self.weights, ddof=0))


def pick_peaks(
    planes: np.ndarray, problem: Problem, hints: Sequence[PhaseHint], survey: Survey
) -> IndirectPeaks | None:
    """`planes` are (planes, samples, components). None if they hold fewer than two peaks."""
    batch_size = max(1, len(planes) // _BATCHES)
    calls = ((planes[start : start + batch_size],) for start in range(0, len(planes), batch_size))
    with survey.workers(lambda: _Picker(problem, hints)) as workers:
        peaks = [peak for batch in workers.run(_Picker.pick, calls) for peak in batch]
    if len(peaks) < 2:
        return None
    return IndirectPeaks(
        frequencies=np.array([peak.frequency for peak in peaks]), values=np.array([peak.values for peak in peaks])
    )


class _Peak(NamedTuple):
    frequency: np.ndarray  # on each axis
    values: np.ndarray  # on each orthant


class _Picker:
    """It holds a solver and its buffers, so each thread needs its own."""

    def __init__(self, problem: Problem, hints: Sequence[PhaseHint]) -> None:
        self._sizes = tuple(int(last) + 1 for last in problem.indices.max(0))
        self._signs = orthant_signs(problem.paired)
        self._peak_limit = min(_HIGHEST_PEAK_LIMIT, max(_LOWEST_PEAK_LIMIT, len(problem.indices) // _SAMPLES_PER_PEAK))

        blind = Problem(problem.indices, self._sizes, problem.paired)
        self._solve = Nesta().solver(blind)

        grid = all_points(self._sizes)
        directions = tuple(Phase(neg=hint.neg) for hint in hints)
        self._quadrature = Quadrature(replace(blind, phases=directions), grid)
        self._operator = Hypercomplex(replace(blind, indices=grid, oversampling=_OVERSAMPLING[len(self._sizes)]))
        self._sampler = self._operator.sampler(grid)
        # A window that starts at zero: the long tails of a plain FID would shift the phases of crowded peaks.
        bell = np.sin(np.pi * (grid + 0.5) / self._sizes).prod(1)
        self._window = bell.repeat(blind.orthants).astype(np.float32)

    def pick(self, planes: np.ndarray) -> list[_Peak]:
        filled = self._solve(planes[:, None], slice(0, len(planes))).data[:, 0]
        peaks = []
        for plane in self._quadrature.to_orthants(filled) * self._window:
            for frequency in _peak_frequencies(self._power(plane), self._peak_limit):
                peaks.append(_Peak(frequency, self._transform_at(plane, frequency)))
        return peaks

    def _power(self, plane: np.ndarray) -> np.ndarray:
        """Of a filled plane's spectrum, whatever its phases."""
        squares = np.square(self._sampler.adjoint(plane))
        return self._operator.natural(squares.sum(1, keepdims=True))[0]

    def _transform_at(self, plane: np.ndarray, frequency: np.ndarray) -> np.ndarray:
        """The Fourier transform of each orthant at one frequency, summed an axis at a time from the slowest."""
        orthants = len(self._signs)
        values = plane.reshape(-1, orthants)
        for axis in reversed(range(len(self._sizes))):
            turns = np.outer(frequency[axis] * np.arange(self._sizes[axis]), self._signs[:, axis])
            waves = np.exp(2j * np.pi * turns).astype(np.complex64)
            values = np.einsum("tro,to->ro", values.reshape(len(waves), -1, orthants), waves)  # time, rest, orthant
        return values[0]


def _peak_frequencies(power: np.ndarray, limit: int) -> np.ndarray:
    """Of the tallest maxima, as (peaks, axes): each at the vertex of a parabola through the power's logarithm."""

    def log_power(points: np.ndarray) -> np.ndarray:
        wrapped = points % power.shape
        return np.log(power[tuple(np.moveaxis(wrapped, -1, 0))] + TINY)

    points = np.argwhere(power > _LEAST_SHARE_OF_TALLEST * power.max())
    heights = log_power(points)
    unit_moves = np.eye(power.ndim, dtype=int)
    rise = heights[:, None] - log_power(points[:, None] - unit_moves)  # (points, axes)
    fall = heights[:, None] - log_power(points[:, None] + unit_moves)
    tops = np.flatnonzero(((rise > 0) & (fall > 0)).all(1))
    tops = tops[largest_first(heights[tops])][:limit]
    shifts = (rise - fall)[tops] / (2 * (rise + fall)[tops])
    frequencies = (points[tops] + shifts) / power.shape
    return (frequencies + 0.5) % 1 - 0.5
