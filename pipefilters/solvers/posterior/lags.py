"""The covariance K of samples on one axis, from the transforms of the variances; and the adjoint of that map.

For samples u and v, E[u conj(v)] depends on the variances only through their transform at the difference of the two
times, and E[u v] through that at the sum. Each family's term is also multiplied by its atoms' size at both times,
which is the same for families of one line width. K has a row for each sample's real part, and one for its imaginary
part.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...compiled import aligned, kernel

_WIDTHS = 3  # the most that the families have; one pass over K serves them all


class Lags(NamedTuple):
    times: np.ndarray  # of the samples
    widths: np.ndarray  # for each family, the number of its line width
    decays: np.ndarray  # (widths, sums): the product of the atoms' sizes at two times, which depends on their sum
    differences: np.ndarray  # complex, as (widths, differences)
    sums: np.ndarray  # complex, of all families together and with their decays


def new_lags(times: np.ndarray, rates: np.ndarray, scales: np.ndarray) -> Lags:
    """A family's atoms have the size scale exp(-rate time)."""
    span = int(times.max()) + 1
    _, widths = np.unique(rates, return_inverse=True)
    decays = aligned((_WIDTHS, 2 * span), float)
    decays[widths] = scales[:, None] ** 2 * np.exp(-np.outer(rates, np.arange(2 * span)))
    return Lags(times, widths, decays, aligned((_WIDTHS, span), complex), aligned((2 * span,), complex))


@kernel
def clear(lags: Lags) -> None:
    lags.differences[:] = 0
    lags.sums[:] = 0


@kernel
def add_family(lags: Lags, family: int, transform: np.ndarray) -> None:
    """`transform` is complex. It is given at each difference and then, if the atoms are phased, at each sum."""
    differences = lags.differences[lags.widths[family]]
    for lag in range(len(differences)):
        differences[lag] += transform[lag]
    at_sums = transform[len(differences) :]
    for lag in range(len(at_sums)):
        lags.sums[lag] += at_sums[lag]


@kernel
def take_family(lags: Lags, family: int, transform: np.ndarray) -> None:
    """The adjoint of `add_family`."""
    differences = lags.differences[lags.widths[family]]
    for lag in range(len(differences)):
        transform[lag] = differences[lag]
    at_sums = transform[len(differences) :]
    for lag in range(len(at_sums)):
        at_sums[lag] = lags.sums[lag]


@kernel
def set_covariance(lags: Lags, noise_variance: float, matrix: np.ndarray) -> None:
    """Set the upper half of K."""
    times, decays, differences = lags.times, lags.decays, lags.differences
    for j in range(len(times)):
        real, imag = matrix[2 * j, 2 * j :], matrix[2 * j + 1, 2 * j :]
        others = times[j:]
        for k in range(len(others)):
            at_difference = np.uint64(abs(times[j] - others[k]))
            at_sum = np.uint64(times[j] + others[k])
            hermitian = (
                decays[0, at_sum] * differences[0, at_difference]
                + decays[1, at_sum] * differences[1, at_difference]
                + decays[2, at_sum] * differences[2, at_difference]
            )
            if times[j] < others[k]:
                hermitian = hermitian.conjugate()
            plus = 0.5 * (lags.sums[at_sum] + hermitian)
            minus = 0.5 * (lags.sums[at_sum] - hermitian)
            real[2 * k], real[2 * k + 1] = plus.real, minus.imag
            imag[2 * k], imag[2 * k + 1] = plus.imag, -minus.real
        real[0] += noise_variance
        imag[1] += noise_variance


@kernel
def sum_by_lag(lags: Lags, matrix: np.ndarray) -> None:
    """The adjoint of `set_covariance`, applied to K^-1. The matrix holds the lower half of its negative."""
    times, decays, differences = lags.times, lags.decays, lags.differences
    clear(lags)
    for j in range(len(times)):
        real, imag = matrix[2 * j], matrix[2 * j + 1]
        real[2 * j + 1] = imag[2 * j]
        for k in range(j + 1):
            at_difference = np.uint64(abs(times[j] - times[k]))
            at_sum = np.uint64(times[j] + times[k])
            scale = -0.5 if k == j else -1.0  # a pair off the diagonal stands for its mirror image too
            plus = complex(real[2 * k], imag[2 * k])
            minus = complex(-imag[2 * k + 1], real[2 * k + 1])
            lags.sums[at_sum] += scale * (plus + minus)
            hermitian = scale * (plus - minus)
            if times[j] < times[k]:
                hermitian = hermitian.conjugate()
            differences[0, at_difference] += decays[0, at_sum] * hermitian
            differences[1, at_difference] += decays[1, at_sum] * hermitian
            differences[2, at_difference] += decays[2, at_sum] * hermitian
