"""The exact posterior of a plane with one indirect axis, where K is small enough to invert.

K depends on the variances only through their transform at the lags: the differences and the sums of two samples'
times. Likewise the sensitivities are a transform of K^-1, summed by lag. Each thus costs an FFT and a pass over K.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...compiled import kernel, pack
from ...compiled.cholesky import Matrix, factorise, invert, new_matrix, solve
from ...compiled.fft import LANES, Plan, Sampler, Taps, Transform, backward, fast_size, forward
from ..problem import Problem
from .base import Posterior

_NEGLIGIBLE_POWER = 0.01  # of the prior, over the noise's; below it K is taken to be the noise alone
_LEAST_SENSITIVITY = 1e-9  # over an atom's sensitivity in pure noise; rounding could make one negative


class _ExactWorkspace(NamedTuple):
    measured: Plan
    lags: Plan  # its samples are at each difference of two times, and then at twice as many sums
    times: np.ndarray  # of the samples
    envelope: np.ndarray  # the atoms' size at those times
    atom_energy: float
    matrix: Matrix  # K
    misfit: np.ndarray


class ExactPosterior(Posterior):
    damping = 0.9
    rounds = 9  # eight cost 4 % in the error of relaxation rates from few samples
    noise_fall = 4.0

    def __init__(self, problem: Problem, rates: tuple[float, ...]) -> None:
        """`rates` has the atoms' decay per point."""
        size = fast_size(2 * problem.oversampling * problem.extent[0], LANES)
        self._parts = 1 if problem.phases else 2
        self.shape = (1, self._parts, size)
        delay = problem.phases[0].delay if problem.phases else 0.0

        times = problem.indices[:, 0].copy()
        envelope = np.exp(-rates[0] * times)
        self.atom_energy = float(envelope @ envelope)
        self._measured = _double_sampler(size, [delay], [times], envelope)

        grid = np.arange(problem.sizes[0])
        self._whole_grid = _double_sampler(size, [delay], [grid], np.exp(-rates[0] * grid))
        self._spectrum = self._whole_grid.new_spectrum()

        span = int(times.max()) + 1
        # With free phases, both parts of an amplitude add to E[u conj(v)], and they cancel in E[u v].
        difference_factor, sum_factor = (1, 1) if problem.phases else (2, 0)
        factors = np.repeat([difference_factor, sum_factor], [span, 2 * span])
        self._lags = _double_sampler(size, [0.0, 2 * delay], [np.arange(span), np.arange(2 * span)], factors)

        self.update = _update_exactly
        self.work = pack(
            _ExactWorkspace(
                measured=self._measured.plan,
                lags=self._lags.plan,
                times=times,
                envelope=envelope,
                atom_energy=self.atom_energy,
                matrix=new_matrix(2 * len(times), is_complex=not problem.phases),
                misfit=np.zeros(1),
            )
        )

    def project(self, data: np.ndarray, out: np.ndarray) -> None:
        out[:] = self._measured.adjoint(data)[:, : self._parts]

    def fill(self, mean: np.ndarray) -> np.ndarray:
        self._spectrum[:, : self._parts] = mean
        return self._whole_grid.apply(self._spectrum).astype(np.complex64)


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
    variances: np.ndarray,
    noise_variance: float,
    mean: np.ndarray,
    sensitivities: np.ndarray,
) -> int:
    """The `update` of `Posterior`. With one axis, a spectrum is a single tile."""
    variance = variances[0]
    weights = work.measured.samples  # for K^-1 data
    lag_spectrum = work.lags.values
    prior_power = 0.0
    for k in range(len(variance)):
        lag_spectrum[0, k] = variance[k]
        lag_spectrum[1, k] = 0
        prior_power += variance[k] * mean.shape[1]

    if len(sensitivities) and work.atom_energy * prior_power < _NEGLIGIBLE_POWER * noise_variance:
        for j in range(len(data)):
            weights[j] = data[j] / noise_variance
        _set_mean_and_misfit(work, variance, noise_variance, mean[0])
        sensitivities[:] = work.atom_energy / noise_variance
        return 0

    forward(work.lags, 0)
    _set_covariance(work, noise_variance)
    factorise(work.matrix, data, noise_variance, len(sensitivities) > 0)
    solve(work.matrix, weights)
    _set_mean_and_misfit(work, variance, noise_variance, mean[0])
    if len(sensitivities):
        invert(work.matrix)
        _sum_by_lag(work)
        backward(work.lags, 0)
        for k in range(len(variance)):
            sensitivity = lag_spectrum[0, k] / mean.shape[1]
            sensitivities[0, k] = max(sensitivity, _LEAST_SENSITIVITY * work.atom_energy / noise_variance)
    return 1


@kernel
def _set_mean_and_misfit(work: _ExactWorkspace, variance: np.ndarray, noise_variance: float, mean: np.ndarray) -> None:
    """The measured plan's samples must hold K^-1 data. The residual is that times the noise variance."""
    total = 0.0
    for weight in work.measured.samples:
        total += weight * weight
    work.misfit[0] = noise_variance * math.sqrt(total)
    backward(work.measured, 0)
    for part in range(len(mean)):
        for k in range(len(variance)):
            mean[part, k] = variance[k] * work.measured.values[part, k]


@kernel
def _lags_of_pair(work: _ExactWorkspace, j: int, k: int) -> tuple[int, int, float, float]:
    """For two samples: where their difference and their sum lie among the lags, the difference's sign, and a scale.

    A place is that of a real part, and the imaginary part follows it.
    """
    first, second = work.times[j], work.times[k]
    first_sum = len(work.lags.samples) // 3  # the differences are a third of the lags
    at_sum = first_sum + 2 * (first + second)
    at_difference = 2 * abs(first - second)
    sign = 1.0 if first > second else -1.0
    scale = work.envelope[j] * work.envelope[k] / 2
    return at_difference, at_sum, sign, scale


@kernel
def _set_covariance(work: _ExactWorkspace, noise_variance: float) -> None:
    """Set the upper half of K, which has a row for each sample's real part and one for its imaginary part.

    For samples u and v, E[u conj(v)] depends on the difference of their times, and E[u v] on the sum.
    """
    lags = work.lags.samples
    for j in range(len(work.times)):
        real, imag = work.matrix.values[2 * j], work.matrix.values[2 * j + 1]
        for k in range(j, len(work.times)):
            at_difference, at_sum, sign, scale = _lags_of_pair(work, j, k)
            real_with_real = scale * (lags[at_difference] + lags[at_sum])
            imag_with_imag = scale * (lags[at_difference] - lags[at_sum])
            real[2 * k] = real_with_real
            imag[2 * k + 1] = imag_with_imag
            real[2 * k + 1] = scale * (lags[at_sum + 1] - sign * lags[at_difference + 1])
            imag[2 * k] = scale * (lags[at_sum + 1] + sign * lags[at_difference + 1])
        real[2 * j] += noise_variance
        imag[2 * j + 1] += noise_variance


@kernel
def _sum_by_lag(work: _ExactWorkspace) -> None:
    """The adjoint of `_set_covariance`, applied to K^-1. The matrix holds the lower half of its negative."""
    lags = work.lags.samples
    lags[:] = 0
    for j in range(len(work.times)):
        real, imag = work.matrix.values[2 * j], work.matrix.values[2 * j + 1]
        real[2 * j + 1] = imag[2 * j]
        for k in range(j + 1):
            at_difference, at_sum, sign, scale = _lags_of_pair(work, j, k)
            scale *= -1 if k == j else -2  # a pair off the diagonal stands for its mirror image too
            lags[at_difference] += scale * (real[2 * k] + imag[2 * k + 1])
            lags[at_difference + 1] += scale * sign * (imag[2 * k] - real[2 * k + 1])
            lags[at_sum] += scale * (real[2 * k] - imag[2 * k + 1])
            lags[at_sum + 1] += scale * (imag[2 * k] + real[2 * k + 1])
