"""The exact posterior of a plane with one indirect axis, where K is small enough to invert.

K depends on the variances only through their transform at the lags: the differences and the sums of two samples'
times. Likewise the sensitivities are a transform of K^-1, summed by lag. Each thus costs an FFT and a pass over K.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...compiled import Listing, aligned, count, item, kernel, listing, pack
from ...compiled.cholesky import Matrix, factorise, invert, new_matrix, solve
from ...compiled.fft import LANES, Plan, Sampler, Taps, Transform, backward, fast_size, forward
from ..problem import Problem
from .base import Posterior
from .families import BROAD, Family

_NEGLIGIBLE_POWER = 0.01  # of the prior, over the noise's; below it K is taken to be the noise alone
_LEAST_SENSITIVITY = 1e-9  # over an atom's sensitivity in pure noise; rounding could make one negative

# What each neighbour gets of an atom's variance before an update. The evidence would settle on one frequency, though
# its neighbours are nearly as likely. Tuned: three times as much makes sharp lines too broad.
_BLUR = 0.07


class _Atoms(NamedTuple):
    """One family's."""

    measured: Plan
    lags: Plan  # its samples are at each difference of two times, and then at twice as many sums
    envelope: np.ndarray  # the atoms' size at the samples
    rising: np.ndarray  # their places in the order of frequency


class _ExactWorkspace(NamedTuple):
    atoms: Listing
    times: np.ndarray  # of the samples
    matrix: Matrix  # K
    weights: np.ndarray  # K^-1 data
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
    rounds = 10
    noise_fall = 4.0
    noise_inflation = 1.2
    is_sequential = False

    def __init__(self, problem: Problem, families: Sequence[Family], decays: Sequence[float]) -> None:
        self.shapes = []
        self._measured = []
        self._whole_grid = []
        self._lags: list[Sampler] = []  # kept, since the plans hold their addresses
        times = problem.indices[:, 0].copy()
        atoms = [self._add(family.problem(problem), family.rates(problem, decays)[0], times) for family in families]
        has_phases = any(parts == 1 for _, parts, _ in self.shapes)
        matrix = new_matrix(2 * len(times), is_complex=not has_phases)
        self.update = _update_exactly
        self.work = pack(_ExactWorkspace(listing(atoms), times, matrix, aligned((2 * len(times),), float), np.zeros(1)))

    def _add(self, problem: Problem, rate: float, times: np.ndarray) -> _Atoms:
        """A family with this problem's phases and grid, whose atoms decay by `rate` per point."""
        size = fast_size(2 * problem.oversampling * problem.extent[0], LANES)
        self.shapes.append((1, 1 if problem.phases else 2, size))
        delay = problem.phases[0].delay if problem.phases else 0.0

        scale = 1 / np.linalg.norm(np.exp(-rate * times))
        envelope = scale * np.exp(-rate * times)
        self._measured.append(_double_sampler(size, [delay], [times], envelope))
        grid = np.arange(problem.sizes[0])
        self._whole_grid.append(_double_sampler(size, [delay], [grid], scale * np.exp(-rate * grid)))

        span = int(times.max()) + 1
        # With free phases, both parts of an amplitude add to E[u conj(v)], and they cancel in E[u v].
        difference_factor, sum_factor = (1, 1) if problem.phases else (2, 0)
        factors = np.repeat([difference_factor, sum_factor], [span, 2 * span])
        self._lags.append(_double_sampler(size, [0.0, 2 * delay], [np.arange(span), np.arange(2 * span)], factors))
        rising = np.argsort(self._measured[-1].order[0])
        return _Atoms(self._measured[-1].plan, self._lags[-1].plan, envelope, rising)


def _double_sampler(size: int, delays: list[float], time_sets: list[np.ndarray], factors: np.ndarray) -> Sampler:
    """A sampler in double precision, at each set of times plus that set's delay."""
    fractions = np.mod(delays, 1)[:, None]
    transform = Transform((size,), [(0, size)], channel_count=len(delays), delays=fractions, dtype=float)
    channels = np.repeat(range(len(time_sets)), [len(times) for times in time_sets])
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
    if is_learning and _prior_power(work, amplitudes, plane) < _NEGLIGIBLE_POWER * noise_variance:
        for j in range(len(data)):
            work.weights[j] = data[j] / noise_variance
        _set_means_and_misfit(work, amplitudes, plane, noise_variance)
        for family in range(count(amplitudes)):
            item(amplitudes, family).sensitivities[plane, 0, :] = 1 / noise_variance
        return 0

    values = work.matrix.values
    for j in range(len(data)):
        values[j, j - j % 2 : len(data)] = 0
        values[j, j] = noise_variance
    for family in range(count(amplitudes)):
        atoms = item(work.atoms, family)
        variance = item(amplitudes, family).variances[plane, 0]
        if is_learning:
            _blur(variance, atoms.rising)
        _add_covariance(atoms, variance, work.times, values)
    factorise(work.matrix, data, noise_variance, is_learning)
    solve(work.matrix, work.weights)
    _set_means_and_misfit(work, amplitudes, plane, noise_variance)
    if is_learning:
        _set_sensitivities(work, amplitudes, plane, noise_variance)
    return 1


@kernel
def _prior_power(work: _ExactWorkspace, amplitudes: Listing, plane: int) -> float:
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
def _blur(variance: np.ndarray, rising: np.ndarray) -> None:
    """In place, and circularly."""
    first = variance[rising[0]]
    before = variance[rising[-1]]
    for k in range(len(rising)):
        own = variance[rising[k]]
        after = variance[rising[k + 1]] if k + 1 < len(rising) else first
        variance[rising[k]] = own + _BLUR * (before + after - 2 * own)
        before = own


@kernel
def _set_means_and_misfit(work: _ExactWorkspace, amplitudes: Listing, plane: int, noise_variance: float) -> None:
    """From `weights`. The residual is those times the noise variance."""
    total = 0.0
    for weight in work.weights:
        total += weight * weight
    work.misfit[0] = noise_variance * math.sqrt(total)
    for family in range(count(amplitudes)):
        plan = item(work.atoms, family).measured
        variance = item(amplitudes, family).variances[plane, 0]
        mean = item(amplitudes, family).means[plane, 0]
        for j in range(len(work.weights)):
            plan.samples[j] = work.weights[j]
        backward(plan, 0)
        for part in range(len(mean)):
            for k in range(len(variance)):
                mean[part, k] = variance[k] * plan.values[part, k]


@kernel
def _set_sensitivities(work: _ExactWorkspace, amplitudes: Listing, plane: int, noise_variance: float) -> None:
    invert(work.matrix)
    values = work.matrix.values  # the lower half of -K^-1
    for j in range(len(work.times)):
        values[2 * j, 2 * j + 1] = values[2 * j + 1, 2 * j]
    for family in range(count(amplitudes)):
        atoms = item(work.atoms, family)
        sensitivity = item(amplitudes, family).sensitivities[plane, 0]
        parts = item(amplitudes, family).means.shape[2]
        _sum_by_lag(atoms, work.times, values)
        backward(atoms.lags, 0)
        of_all_parts = atoms.lags.values[0]
        for k in range(len(sensitivity)):
            sensitivity[k] = max(of_all_parts[k] / parts, _LEAST_SENSITIVITY / noise_variance)


@kernel
def _lags_of_pair(atoms: _Atoms, times: np.ndarray, j: int, k: int) -> tuple[int, int, float, float]:
    """For two samples: where their difference and their sum lie among the lags, the difference's sign, and a scale.

    A place is that of a real part, and the imaginary part follows it.
    """
    first, second = times[j], times[k]
    first_sum = len(atoms.lags.samples) // 3  # the differences are a third of the lags
    at_sum = first_sum + 2 * (first + second)
    at_difference = 2 * abs(first - second)
    sign = 1.0 if first > second else -1.0
    scale = atoms.envelope[j] * atoms.envelope[k] / 2
    return at_difference, at_sum, sign, scale


@kernel
def _add_covariance(atoms: _Atoms, variance: np.ndarray, times: np.ndarray, matrix: np.ndarray) -> None:
    """Add a family's to the upper half of K, which has a row for each sample's real part and one for its imaginary.

    For samples u and v, E[u conj(v)] depends on the difference of their times, and E[u v] on the sum.
    """
    spectrum = atoms.lags.values
    for k in range(len(variance)):
        spectrum[0, k] = variance[k]
        spectrum[1, k] = 0
    forward(atoms.lags, 0)
    lags = atoms.lags.samples
    for j in range(len(times)):
        real, imag = matrix[2 * j], matrix[2 * j + 1]
        for k in range(j, len(times)):
            at_difference, at_sum, sign, scale = _lags_of_pair(atoms, times, j, k)
            real[2 * k] += scale * (lags[at_difference] + lags[at_sum])
            imag[2 * k + 1] += scale * (lags[at_difference] - lags[at_sum])
            real[2 * k + 1] += scale * (lags[at_sum + 1] - sign * lags[at_difference + 1])
            imag[2 * k] += scale * (lags[at_sum + 1] + sign * lags[at_difference + 1])


@kernel
def _sum_by_lag(atoms: _Atoms, times: np.ndarray, matrix: np.ndarray) -> None:
    """The adjoint of `_add_covariance`, applied to K^-1. The matrix holds the lower half of its negative."""
    lags = atoms.lags.samples
    lags[:] = 0
    for j in range(len(times)):
        real, imag = matrix[2 * j], matrix[2 * j + 1]
        for k in range(j + 1):
            at_difference, at_sum, sign, scale = _lags_of_pair(atoms, times, j, k)
            scale *= -1 if k == j else -2  # a pair off the diagonal stands for its mirror image too
            lags[at_difference] += scale * (real[2 * k] + imag[2 * k + 1])
            lags[at_difference + 1] += scale * sign * (imag[2 * k] - real[2 * k + 1])
            lags[at_sum] += scale * (real[2 * k] - imag[2 * k + 1])
            lags[at_sum + 1] += scale * (imag[2 * k] + real[2 * k + 1])
