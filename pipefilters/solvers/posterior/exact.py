"""The exact posterior of a plane with one indirect axis, where K is small enough to invert.

K depends on the variances only through their transform at the sums and differences of the sample
times, and so does the diagonal of A' K^-1 A; both therefore cost two FFTs and a pass over K.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...compiled import kernel, pack
from ...compiled.cholesky import Matrix, factorise, invert, new_matrix, solve
from ...compiled.fft import LANES, Plan, Sampler, Taps, Transform, backward, fast_size, forward
from ..problem import Problem

_NEGLIGIBLE = 0.01  # a prior power, over the noise's, below which K is the noise alone


class _Work(NamedTuple):
    measured: Plan
    lags: Plan  # the differences of two times, and then their sums
    times: np.ndarray
    envelope: np.ndarray
    gain: float
    matrix: Matrix  # K
    misfit: np.ndarray  # the residual's norm, after the last update


def _sampler(size: int, delays: list[float], times: list[np.ndarray], weights: np.ndarray) -> Sampler:
    """In double precision, at each set of times plus its delay."""
    transform = Transform((size,), [(0, size)], len(delays), np.mod(delays, 1)[:, None], float)
    sheets = np.repeat(range(len(times)), list(map(len, times)))
    whole = np.concatenate([each + math.floor(delay) for each, delay in zip(times, delays)])
    return Sampler(transform, Taps.single(sheets, whole[:, None], weights))


class ExactPosterior:
    """It is used as an IterativePosterior is."""

    damping = 0.9  # of the signals' decay
    rounds, floor_fall = 9, 4.0

    def __init__(self, problem: Problem, rates: tuple[float, ...]) -> None:
        size, parts = fast_size(2 * problem.oversampling * problem.extent[0], LANES), 1 if problem.phases else 2
        self.shape, delay = (1, parts, size), problem.phases[0].delay if problem.phases else 0.0
        times, grid = problem.indices[:, 0].copy(), np.arange(problem.sizes[0])
        envelope, span = np.exp(-rates[0] * times), int(times.max()) + 1
        self.gain = float(envelope @ envelope)
        self._measured = _sampler(size, [delay], [times], envelope)
        self._whole = _sampler(size, [delay], [grid], np.exp(-rates[0] * grid))
        weights = np.repeat([parts, 2 - parts], [span, 2 * span])  # E[u v] is zero if the phases are free
        self._lags = _sampler(size, [0.0, 2 * delay], [np.arange(span), np.arange(2 * span)], weights)
        self._spectrum, matrix = self._whole.new_spectrum(), new_matrix(2 * len(times), is_complex=not problem.phases)
        self.work = pack(_Work(self._measured.plan, self._lags.plan, times, envelope, self.gain, matrix, np.zeros(1)))
        self.update = _update

    def project(self, data: np.ndarray, out: np.ndarray) -> None:
        out[:] = self._measured.adjoint(data)[:, : self.shape[1]]

    def fill(self, mean: np.ndarray) -> np.ndarray:
        self._spectrum[:, : self.shape[1]] = mean
        return self._whole.apply(self._spectrum).astype(np.complex64)


@kernel
def _update(
    work: _Work, data: np.ndarray, variances: np.ndarray, floor: float, mean: np.ndarray, sensitivity: np.ndarray
) -> int:
    variance, weights, lags, power = variances[0], work.measured.samples, work.lags.values, 0.0
    for k in range(len(variance)):
        lags[0, k], lags[1, k] = variance[k], 0
        power += variance[k] * mean.shape[1]
    if len(sensitivity) and work.gain * power < _NEGLIGIBLE * floor:
        for j in range(len(data)):
            weights[j] = data[j] / floor
        _set_mean(work, variance, floor, mean[0])
        sensitivity[:] = work.gain / floor
        return 0
    forward(work.lags, 0)
    _set_covariance(work, floor)
    factorise(work.matrix, data, floor, len(sensitivity) > 0)
    solve(work.matrix, weights)
    _set_mean(work, variance, floor, mean[0])
    if len(sensitivity):
        invert(work.matrix)
        _sum_by_lag(work)
        backward(work.lags, 0)
        for k in range(len(variance)):
            sensitivity[0, k] = max(lags[0, k] / mean.shape[1], 1e-9 * work.gain / floor)
    return 1


@kernel
def _set_mean(work: _Work, variance: np.ndarray, floor: float, mean: np.ndarray) -> None:
    """From K^-1 data, in the plan's samples."""
    total = 0.0
    for weight in work.measured.samples:
        total += weight * weight
    work.misfit[0] = floor * math.sqrt(total)
    backward(work.measured, 0)
    for part in range(len(mean)):
        for k in range(len(variance)):
            mean[part, k] = variance[k] * work.measured.values[part, k]


@kernel
def _lag_places(work: _Work, j: int, k: int) -> tuple[int, int, float, float]:
    """Of two samples: where their difference and their sum lie among the lags, the difference's sign, and a scale."""
    first, second = work.times[j], work.times[k]
    total = len(work.lags.samples) // 3 + 2 * (first + second)
    return 2 * abs(first - second), total, 1.0 if first > second else -1.0, work.envelope[j] * work.envelope[k] / 2


@kernel
def _set_covariance(work: _Work, floor: float) -> None:
    """Of the samples' real and imaginary parts, from E[u conj(v)] by difference and E[u v] by sum of times."""
    lags = work.lags.samples
    for j in range(len(work.times)):
        real, imag = work.matrix.values[2 * j], work.matrix.values[2 * j + 1]
        for k in range(j, len(work.times)):
            direct, echo, sign, scale = _lag_places(work, j, k)
            real[2 * k], imag[2 * k + 1] = scale * (lags[direct] + lags[echo]), scale * (lags[direct] - lags[echo])
            real[2 * k + 1] = scale * (lags[echo + 1] - sign * lags[direct + 1])
            imag[2 * k] = scale * (lags[echo + 1] + sign * lags[direct + 1])
        real[2 * j] += floor
        imag[2 * j + 1] += floor


@kernel
def _sum_by_lag(work: _Work) -> None:
    """The adjoint of `_set_covariance`, on the inverse."""
    lags = work.lags.samples
    lags[:] = 0
    for j in range(len(work.times)):
        real, imag = work.matrix.values[2 * j], work.matrix.values[2 * j + 1]
        real[2 * j + 1] = imag[2 * j]
        for k in range(j + 1):
            direct, echo, sign, scale = _lag_places(work, j, k)
            scale *= -1 if k == j else -2
            lags[direct] += scale * (real[2 * k] + imag[2 * k + 1])
            lags[direct + 1] += scale * sign * (imag[2 * k] - real[2 * k + 1])
            lags[echo] += scale * (real[2 * k] - imag[2 * k + 1])
            lags[echo + 1] += scale * (imag[2 * k] + real[2 * k + 1])
