"""The covariance K of samples on one axis, from the transforms of the variances; and the adjoint of that map.

For samples u and v, E[u conj(v)] depends on the variances only through their transform at the difference of the two
times, and E[u v] through that at the sum. Each family's term is also multiplied by its atoms' size at both times.
K has a row for each sample's real part, and one for its imaginary part.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...compiled import aligned, kernel

_MOST_FAMILIES = 6  # they lie side by side, so that one pass over K serves them all


class Lags(NamedTuple):
    times: np.ndarray  # of the samples
    decays: np.ndarray  # (sums, families): the product of the atoms' sizes at two times, which depends on their sum
    differences: np.ndarray  # (differences, real and imaginary, families)
    sums: np.ndarray  # (sums, real and imaginary), of all families together and with their decays


def new_lags(times: np.ndarray, rates: np.ndarray, scales: np.ndarray) -> Lags:
    """A family's atoms have the size scale exp(-rate time)."""
    span = int(times.max()) + 1
    decays = aligned((2 * span, _MOST_FAMILIES), float)
    decays[:, : len(rates)] = scales**2 * np.exp(-np.outer(np.arange(2 * span), rates))
    return Lags(times, decays, aligned((span, 2, _MOST_FAMILIES), float), aligned((2 * span, 2), float))


@kernel
def put_family(lags: Lags, family: int, transform: np.ndarray) -> None:
    """`transform` is complex, at each difference and then at each sum. The families must be put in their order."""
    span = len(lags.differences)
    for lag in range(span):
        lags.differences[lag, 0, family] = transform[2 * lag]
        lags.differences[lag, 1, family] = transform[2 * lag + 1]
    if family == 0:
        lags.sums[:] = 0
    at_sums = transform[2 * span :]
    for lag in range(2 * span):
        lags.sums[lag, 0] += lags.decays[lag, family] * at_sums[2 * lag]
        lags.sums[lag, 1] += lags.decays[lag, family] * at_sums[2 * lag + 1]


@kernel
def take_family(lags: Lags, family: int, transform: np.ndarray) -> None:
    """The adjoint of `put_family`."""
    span = len(lags.differences)
    for lag in range(span):
        transform[2 * lag] = lags.differences[lag, 0, family]
        transform[2 * lag + 1] = lags.differences[lag, 1, family]
    at_sums = transform[2 * span :]
    for lag in range(2 * span):
        at_sums[2 * lag] = lags.decays[lag, family] * lags.sums[lag, 0]
        at_sums[2 * lag + 1] = lags.decays[lag, family] * lags.sums[lag, 1]


@kernel
def set_covariance(lags: Lags, noise_variance: float, matrix: np.ndarray) -> None:
    """Set the upper half of K."""
    times = lags.times
    for j in range(len(times)):
        real, imag = matrix[2 * j], matrix[2 * j + 1]
        for k in range(j, len(times)):
            at_difference = np.uint64(abs(times[j] - times[k]))
            at_sum = np.uint64(times[j] + times[k])
            difference_real = difference_imag = 0.0
            for family in range(_MOST_FAMILIES):
                difference_real += lags.decays[at_sum, family] * lags.differences[at_difference, 0, family]
                difference_imag += lags.decays[at_sum, family] * lags.differences[at_difference, 1, family]
            if times[j] < times[k]:
                difference_imag = -difference_imag
            real[2 * k] = (difference_real + lags.sums[at_sum, 0]) / 2
            imag[2 * k + 1] = (difference_real - lags.sums[at_sum, 0]) / 2
            real[2 * k + 1] = (lags.sums[at_sum, 1] - difference_imag) / 2
            imag[2 * k] = (lags.sums[at_sum, 1] + difference_imag) / 2
        real[2 * j] += noise_variance
        imag[2 * j + 1] += noise_variance


@kernel
def sum_by_lag(lags: Lags, matrix: np.ndarray) -> None:
    """The adjoint of `set_covariance`, applied to K^-1. The matrix holds the lower half of its negative."""
    times = lags.times
    lags.differences[:] = 0
    lags.sums[:] = 0
    for j in range(len(times)):
        real, imag = matrix[2 * j], matrix[2 * j + 1]
        real[2 * j + 1] = imag[2 * j]
        for k in range(j + 1):
            at_difference = np.uint64(abs(times[j] - times[k]))
            at_sum = np.uint64(times[j] + times[k])
            scale = -0.5 if k == j else -1.0  # a pair off the diagonal stands for its mirror image too
            difference_real = scale * (real[2 * k] + imag[2 * k + 1])
            difference_imag = scale * (imag[2 * k] - real[2 * k + 1])
            if times[j] < times[k]:
                difference_imag = -difference_imag
            lags.sums[at_sum, 0] += scale * (real[2 * k] - imag[2 * k + 1])
            lags.sums[at_sum, 1] += scale * (imag[2 * k] + real[2 * k + 1])
            for family in range(_MOST_FAMILIES):
                decay = lags.decays[at_sum, family]
                lags.differences[at_difference, 0, family] += decay * difference_real
                lags.differences[at_difference, 1, family] += decay * difference_imag
