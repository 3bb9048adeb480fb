"""The exact posterior on one axis: x = g A' K^-1 data, and the sensitivities diag(A' K^-1 A).

For the samples u and v, K holds E[u conj(v)] and E[u v]. They are the variances' transform at the difference and at the
sum of the two times, as `posterior.lags` explains. K's rows are all real parts, and then all imaginary ones.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...plain.sampler import Sampler, as_complex
from ..posterior.base import Amplitudes
from ..posterior.exact import BLUR, LEAST_SENSITIVITY, NEGLIGIBLE_POWER
from ..posterior.lags import Lags
from .batches import batches
from .rounds import Updated


class _Work:
    """Tables are (samples, samples), and lists have an item for each family."""

    def __init__(self, measured: Sequence[Sampler], at_lags: Sequence[Sampler], lags: Lags) -> None:
        self.measured = measured
        self.at_lags = at_lags
        self.span = lags.differences.shape[1]
        # The differences run from -span up to span.
        self.differences = self.span + np.subtract.outer(lags.times, lags.times)
        self.sums = np.add.outer(lags.times, lags.times)
        self.decays = lags.decays[lags.widths].take(self.sums, 1)


def exact_update(
    measured: Sequence[Sampler], at_lags: Sequence[Sampler], lags: Lags, has_phases: bool
) -> tuple[Callable[..., Updated], Any]:
    return _update, _Work(measured, at_lags, lags)


def _update(
    work: _Work, data: np.ndarray, families: Sequence[Amplitudes], noise: np.ndarray, is_learning: bool
) -> Updated:
    vectors = data.reshape(len(data), -1, len(work.sums))  # one for each plane of a bundle
    bundle = vectors.shape[1]
    prior_power = sum(own.means.shape[2] // bundle * own.variances.sum((1, 2)) for own in families)
    has_signal = prior_power >= NEGLIGIBLE_POWER * noise
    weights = vectors / noise[:, None, None]  # K^-1 data, where K is the noise alone
    for own in families:
        own.sensitivities[~has_signal] = 1 / noise[~has_signal, None, None]

    for batch in batches(has_signal.sum(), work.sums.size):
        planes = np.flatnonzero(has_signal)[batch]
        weights[planes] = _solve(work, vectors, families, noise, planes, is_learning)

    for own, sampler in zip(families, work.measured):
        projections = sampler.adjoint(weights)[:, :, 0, : own.means.shape[2] // bundle]
        own.means[:] = own.variances[:, :, None] * projections.reshape(own.means.shape)
    return Updated(has_signal.astype(int), noise * np.linalg.norm(weights, axis=(1, 2)))


def _solve(
    work: _Work,
    vectors: np.ndarray,
    families: Sequence[Amplitudes],
    noise: np.ndarray,
    planes: np.ndarray,
    is_learning: bool,
) -> np.ndarray:
    """K^-1 data, for these planes."""
    if is_learning:
        for own in families:
            own.variances[planes] = _blurred(own.variances[planes])
    covariance = _covariance(work, [own.variances[planes] for own in families], noise[planes])
    values = np.dstack([vectors[planes].real, vectors[planes].imag]).swapaxes(1, 2)
    if is_learning:
        precision = np.linalg.inv(covariance)
        solved = precision @ values
        least = LEAST_SENSITIVITY / noise[planes, None, None]
        for own, of_all_parts in zip(families, _diagonals(work, precision)):
            parts = own.means.shape[2] // vectors.shape[1]
            own.sensitivities[planes] = np.maximum(of_all_parts / parts, least)
    else:
        solved = np.linalg.solve(covariance, values)
    real, imag = np.dsplit(solved.swapaxes(1, 2), 2)
    return as_complex(real, imag)


def _blurred(variances: np.ndarray) -> np.ndarray:
    return variances + BLUR * (np.roll(variances, 1, -1) + np.roll(variances, -1, -1) - 2 * variances)


def _covariance(work: _Work, variances: Sequence[np.ndarray], noise: np.ndarray) -> np.ndarray:
    """K = A g A' + noise."""
    count = len(work.sums)
    hermitian = np.zeros((len(noise), count, count), complex)  # half of E[u conj(v)]
    by_sum = np.zeros((len(noise), 2 * work.span), complex)
    for own, sampler, decays in zip(variances, work.at_lags, work.decays):
        at_differences, at_sums = np.hsplit(sampler.apply(own[:, :, None]), [work.span])
        both_signs = np.hstack([at_differences[:, :1], at_differences[:, :0:-1].conj(), at_differences])
        hermitian += decays * (both_signs / 2).take(work.differences, 1)
        by_sum[:, : at_sums.shape[1]] += at_sums / 2  # atoms of free phase have none
    symmetric = by_sum.take(work.sums, 1)  # half of E[u v]
    covariance = np.empty((len(noise), 2 * count, 2 * count))
    real_real, real_imag, imag_real, imag_imag = _quarters(covariance)
    np.add(hermitian.real, symmetric.real, out=real_real)
    np.subtract(symmetric.imag, hermitian.imag, out=real_imag)
    np.add(symmetric.imag, hermitian.imag, out=imag_real)
    np.subtract(hermitian.real, symmetric.real, out=imag_imag)
    diagonal = np.arange(2 * count)
    covariance[:, diagonal, diagonal] += noise[:, None]
    return covariance


def _diagonals(work: _Work, precision: np.ndarray) -> list[np.ndarray]:
    """diag(A' K^-1 A), summed over each atom's parts. This is the adjoint of `_covariance`."""
    real_real, real_imag, imag_real, imag_imag = _quarters(precision)
    hermitian = as_complex(real_real + imag_imag, imag_real - real_imag)
    symmetric = as_complex(real_real - imag_imag, imag_real + real_imag)
    by_sum = _summed_by(work.sums, symmetric, 2 * work.span) / 2
    diagonals = []
    for sampler, decays in zip(work.at_lags, work.decays):
        by_difference = _summed_by(work.differences, decays * hermitian, 2 * work.span)[:, work.span :]
        by_difference[:, 0] /= 2  # each of the others stands for its negative too
        at_lags = np.hstack([by_difference, by_sum])[:, : len(sampler.samples)]
        diagonals.append(sampler.adjoint(at_lags)[:, :, 0])
    return diagonals


def _quarters(matrices: np.ndarray) -> list[np.ndarray]:
    """Views, row by row."""
    return [quarter for half in np.hsplit(matrices, 2) for quarter in np.dsplit(half, 2)]


def _summed_by(lags: np.ndarray, matrices: np.ndarray, count: int) -> np.ndarray:
    """For each plane, the sum of the elements at each lag."""
    sums = np.zeros((len(matrices), count), complex)
    for into, matrix in zip(sums, matrices):
        np.add.at(into, lags.ravel(), matrix.ravel())
    return sums
