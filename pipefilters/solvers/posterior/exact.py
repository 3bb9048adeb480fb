"""The exact posterior of a plane with one indirect axis, where K is small enough to invert.

K and the sensitivities each cost an FFT for every family and one pass over K, as `lags` explains.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...compiled import Listing, aligned, count, item, kernel, listing, pack
from ...compiled.cholesky import MOST_VECTORS, Matrix, factorise, invert, new_matrix, solve
from ...compiled.fft import LANES, Plan, Sampler, Taps, Transform, backward, fast_size, forward
from ..backend import twin
from ..problem import Problem
from .base import AtomGrid, Posterior
from .families import BROAD, Family
from .lags import Lags, add_family, clear, new_lags, set_covariance, sum_by_lag, take_family

NEGLIGIBLE_POWER = 0.2  # of the prior, over the noise's; below it K is taken to be the noise alone
LEAST_SENSITIVITY = 1e-9  # over an atom's sensitivity in pure noise; rounding could make one negative

# What each neighbour gets of an atom's variance before an update. The evidence would settle on one frequency, though
# its neighbours are nearly as likely. Tuned: three times as much makes sharp lines too broad.
BLUR = 0.07


class _Atoms(NamedTuple):
    """One family's."""

    measured: Plan
    lags: Plan
    at_lags: np.ndarray  # that plan's samples, as `add_family` takes them
    neighbours: np.ndarray  # for each atom, the places of those at the next lower and the next higher frequency


class _ExactWorkspace(NamedTuple):
    atoms: Listing
    lags: Lags
    matrix: Matrix  # K
    weights: np.ndarray  # K^-1 data, with room for a row for each plane of a bundle
    misfit: np.ndarray


class ExactPosterior(Posterior):
    plain_family = Family(is_phased=True, damping=0.9)
    varied_families = (
        Family(is_phased=True, damping=0.3),
        Family(is_phased=True, damping=1.0, broadening=0.1),
        BROAD._replace(is_phased=True),
        Family(is_phased=False, damping=0.3),
        BROAD,
    )
    rounds = 9
    noise_fall = 5.0
    noise_inflation = 1.2
    is_sequential = False
    largest_bundle = MOST_VECTORS

    def __init__(
        self,
        problem: Problem,
        families: Sequence[Family],
        decays: Sequence[float],
        measured: np.ndarray | slice = slice(None),
    ) -> None:
        times = problem.indices[measured, 0].copy()
        rates = np.array([family.rates(problem, decays)[0] for family in families])
        self.gains = 1 / np.linalg.norm(np.exp(-np.outer(rates, times)), axis=1)
        envelopes = self.gains[:, None] * np.exp(-np.outer(rates, np.arange(problem.extent[0])))
        self.shapes = []
        self.grids = []
        self._measured = []
        self._whole_grid = []
        self._lags: list[Sampler] = []  # kept, since the plans hold their addresses
        lags = new_lags(times, rates, self.gains)
        for family, envelope, width in zip(families, envelopes, lags.widths):
            self._add(family.problem(problem), times, envelope, lags.decays[width])
        has_phases = any(parts == 1 for _, parts, _ in self.shapes)
        self.update, self.work = twin(exact_update)(self._measured, self._lags, lags, has_phases)

    def _add(self, problem: Problem, times: np.ndarray, envelope: np.ndarray, decays: np.ndarray) -> None:
        """A family with this problem's phases and grid, atoms of this size at each time, and these `Lags.decays`."""
        size = fast_size(2 * problem.oversampling * problem.extent[0], LANES)
        self.shapes.append((1, 1 if problem.phases else 2, size))
        delay = problem.phases[0].delay if problem.phases else 0.0
        sampler = twin(double_sampler)

        self._measured.append(sampler(size, [delay], [times], envelope[times]))
        self.grids.append(AtomGrid((size,), self._measured[-1].order))
        grid = np.arange(problem.sizes[0])
        self._whole_grid.append(sampler(size, [delay], [grid], envelope[grid]))

        differences = np.arange(times.max() + 1)
        if problem.phases:
            factors = np.concatenate([np.ones(len(differences)), decays])
            self._lags.append(sampler(size, [0.0, 2 * delay], [differences, np.arange(len(decays))], factors))
        else:  # both parts of an amplitude add to E[u conj(v)], and they cancel in E[u v]
            self._lags.append(sampler(size, [0.0], [differences], np.full(len(differences), 2.0)))


def exact_update(
    measured: Sequence[Sampler], at_lags: Sequence[Sampler], lags: Lags, has_phases: bool
) -> tuple[Callable[..., int], Any]:
    """The `update` and the `work` of `Posterior`, from each family's samplers."""
    atoms = [
        _Atoms(own.plan, lagged.plan, lagged.samples, _neighbours(own.order[0]))
        for own, lagged in zip(measured, at_lags)
    ]
    size = 2 * len(lags.times)
    matrix = new_matrix(size, is_complex=not has_phases)
    weights = aligned((MOST_VECTORS, size), float)
    return _update_exactly, pack(_ExactWorkspace(listing(atoms), lags, matrix, weights, np.zeros(1)))


def _neighbours(order: np.ndarray) -> np.ndarray:
    rising = np.argsort(order).astype(np.uint32)  # unsigned indices are not checked for counting from the end
    return np.column_stack([np.roll(rising, 1)[order], np.roll(rising, -1)[order]])


def double_sampler(size: int, delays: list[float], time_sets: list[np.ndarray], factors: np.ndarray) -> Sampler:
    """A sampler in double precision, at each set of times plus that set's delay."""
    fractions, set_channels = np.unique(np.mod(delays, 1), return_inverse=True)
    transform = Transform((size,), [(0, size)], channel_count=len(fractions), delays=fractions[:, None], dtype=float)
    channels = np.repeat(set_channels, [len(times) for times in time_sets])
    whole_times = np.concatenate([times + math.floor(delay) for times, delay in zip(time_sets, delays)])
    return Sampler(transform, Taps.single(channels, whole_times[:, None], factors))


@kernel
def _update_exactly(
    work: _ExactWorkspace,
    data: np.ndarray,
    amplitudes: Listing,
    plane: int,
    noise_variance: float,
    is_learning: bool,
) -> int:
    """The `update` of `Posterior`. With one axis, a spectrum is a single tile."""
    size = work.weights.shape[1]
    weights = work.weights[: len(data) // size]
    for vector in range(len(weights)):
        for j in range(size):
            weights[vector, j] = data[vector * size + j]
    if _prior_power(amplitudes, plane) / len(weights) < NEGLIGIBLE_POWER * noise_variance:
        for vector in range(len(weights)):
            for j in range(size):
                weights[vector, j] /= noise_variance
        _set_means_and_misfit(work, weights, amplitudes, plane, noise_variance)
        for family in range(count(amplitudes)):
            item(amplitudes, family).sensitivities[plane, 0, :] = 1 / noise_variance
        return 0

    clear(work.lags)
    for family in range(count(amplitudes)):
        atoms = item(work.atoms, family)
        variance = item(amplitudes, family).variances[plane, 0]
        real, imag = atoms.lags.values[0], atoms.lags.values[1]
        if is_learning:
            _blur(variance, atoms.neighbours, real)
        for k in range(len(variance)):
            real[k] = variance[k]
        imag[:] = 0
        forward(atoms.lags, 0)
        add_family(work.lags, family, atoms.at_lags)
    set_covariance(work.lags, noise_variance, work.matrix.values)
    factorise(work.matrix, weights, noise_variance, is_learning)
    solve(work.matrix, weights)
    _set_means_and_misfit(work, weights, amplitudes, plane, noise_variance)
    if is_learning:
        _set_sensitivities(work, len(weights), amplitudes, plane, noise_variance)
    return 1


@kernel
def _prior_power(amplitudes: Listing, plane: int) -> float:
    total = 0.0
    for family in range(count(amplitudes)):
        own = item(amplitudes, family)
        variance = own.variances[plane, 0]
        family_total = np.float32(0)
        for k in range(len(variance)):
            family_total += variance[k]
        total += family_total * own.means.shape[2]
    return total


@kernel
def _blur(variance: np.ndarray, neighbours: np.ndarray, room: np.ndarray) -> None:
    """In place, and circularly."""
    for k in range(len(variance)):
        room[k] = variance[neighbours[k, 0]] + variance[neighbours[k, 1]]
    for k in range(len(variance)):
        variance[k] += BLUR * (room[k] - 2 * variance[k])


@kernel
def _set_means_and_misfit(
    work: _ExactWorkspace, weights: np.ndarray, amplitudes: Listing, plane: int, noise_variance: float
) -> None:
    """The residual is the weights times the noise variance."""
    total = 0.0
    for vector in range(len(weights)):
        for weight in weights[vector]:
            total += weight * weight
    work.misfit[0] = noise_variance * math.sqrt(total)
    for family in range(count(amplitudes)):
        plan = item(work.atoms, family).measured
        variance = item(amplitudes, family).variances[plane, 0]
        means = item(amplitudes, family).means[plane, 0]
        parts = len(means) // len(weights)
        for vector in range(len(weights)):
            for j in range(weights.shape[1]):
                plan.samples[j] = weights[vector, j]
            backward(plan, 0)
            for part in range(parts):
                mean = means[vector * parts + part]
                for k in range(len(variance)):
                    mean[k] = variance[k] * plan.values[part, k]


@kernel
def _set_sensitivities(
    work: _ExactWorkspace, bundle: int, amplitudes: Listing, plane: int, noise_variance: float
) -> None:
    invert(work.matrix)
    sum_by_lag(work.lags, work.matrix.values)
    for family in range(count(amplitudes)):
        atoms = item(work.atoms, family)
        sensitivity = item(amplitudes, family).sensitivities[plane, 0]
        parts = item(amplitudes, family).means.shape[2] // bundle
        take_family(work.lags, family, atoms.at_lags)
        backward(atoms.lags, 0)
        of_all_parts = atoms.lags.values[0]
        for k in range(len(sensitivity)):
            sensitivity[k] = max(of_all_parts[k] / parts, LEAST_SENSITIVITY / noise_variance)
