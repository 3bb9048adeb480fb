"""The learning of a block's variances. A posterior's `update` takes many planes here:

    update(work, data, families, noise_variances, is_learning) -> Updated

`data` is complex, and `families` has the `Amplitudes` of just those planes.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...compiled import Listing
from ...plain.sampler import Sampler
from ..posterior import rounds
from ..posterior.base import Amplitudes, of_planes
from ..posterior.rounds import LEAST_VARIANCE, MOST_OVERSHOOT, TINY, BlockState, Pooling
from .batches import batches, each, power

weak_atom_penalty = rounds.weak_atom_penalty.function  # type: ignore[attr-defined]


class Updated(NamedTuple):
    """Of each plane."""

    steps: np.ndarray
    misfits: np.ndarray


def set_first_variances(block: BlockState, pooling: Pooling, totals: np.ndarray) -> None:
    for planes in _batches(block.amplitudes):
        weights, neighbours = _pooling_weights(block, pooling, planes)
        total = TINY
        for own in block.amplitudes.items:
            mean_power, sensitivity = _pooled(own, weights, neighbours)
            own.variances[planes] = np.square(mean_power / sensitivity)
            total += own.means.shape[2] * own.variances[planes].sum((1, 2), dtype=float)
        for own in block.amplitudes.items:
            own.variances[planes] = own.variances[planes] * each(totals[planes] / total, 3) + LEAST_VARIANCE


def learn_round(
    update: Callable[..., Updated],
    work: Any,
    block: BlockState,
    pooling: Pooling,
    noise_variances: np.ndarray,
    round_number: int,
    start: int,
    stop: int,
) -> None:
    """Planes that see their neighbours' newest state go one at a time. Otherwise all variances are renewed first."""
    is_learning = round_number + 1 < block.misfits.shape[1]
    is_sequential = len(pooling.waiting.items[0].variances) <= len(pooling.point_weights) // 2
    turns = [[slice(start + each.start, start + each.stop) for each in _batches(block.amplitudes, stop - start)]]
    if is_sequential and round_number > 0:
        turns = [[slice(plane, plane + 1)] for plane in range(start, stop)][:: 1 if round_number % 2 else -1]
    for turn in turns:
        proposals = [_new_variances(block, pooling, planes) if round_number > 0 else [] for planes in turn]
        for planes, proposal in zip(turn, proposals):
            families = of_planes(block.amplitudes, planes)
            for own, new in zip(families, proposal):
                renew_and_rescale_mean(own.variances, new, own.means)
            data = block.data[planes].view(np.complex64)
            steps, misfits = update(work, data, families, noise_variances[planes], is_learning)
            block.iterations[planes] += steps
            block.misfits[planes, round_number] = misfits
            block.peak_snr[planes] = 1 / np.min([own.sensitivities.min((1, 2)) for own in families], axis=0)


def _new_variances(block: BlockState, pooling: Pooling, planes: slice) -> list[np.ndarray]:
    """For each family."""
    weights, neighbours = _pooling_weights(block, pooling, planes)
    nearby_snr = np.where(weights > 0, block.peak_snr[neighbours], 0).max(1)
    penalty = each(np.array([weak_atom_penalty(snr, pooling.true_noise) for snr in nearby_snr.tolist()]), 3)
    variances = []
    for own in block.amplitudes.items:
        mean_power, sensitivity = _pooled(own, weights, neighbours)
        plain = np.sqrt(mean_power / (sensitivity * (1 + penalty * sensitivity**2)))
        overshoot = np.minimum(np.sqrt(plain / own.variances[planes]), MOST_OVERSHOOT)
        variances.append(plain * overshoot + LEAST_VARIANCE)
    return variances


def _pooling_weights(block: BlockState, pooling: Pooling, planes: slice) -> tuple[np.ndarray, slice]:
    """A matrix that gives each of these planes the weighted mean of its neighbours, and the planes of its columns."""
    reach = len(pooling.point_weights) // 2
    neighbours = slice(max(0, planes.start - reach), min(len(block.data), planes.stop + reach))
    return rounds.pooling_matrix(pooling.point_weights, np.r_[planes], np.r_[neighbours]), neighbours


def _pooled(own: Amplitudes, weights: np.ndarray, neighbours: slice) -> tuple[np.ndarray, np.ndarray]:
    """The power of one part of a mean, and the sensitivity."""
    mean_power = np.tensordot(weights, power(own.means[neighbours]), 1) / own.means.shape[2]
    return mean_power, np.tensordot(weights, own.sensitivities[neighbours], 1)


def renew_and_rescale_mean(old: np.ndarray, new: np.ndarray, means: np.ndarray) -> None:
    means *= np.sqrt(new / old)[:, :, None]
    old[:] = new


def update_planes(
    update: Callable[..., Updated],
    work: Any,
    data: np.ndarray,
    amplitudes: Listing,
    noise_variances: np.ndarray,
    steps: np.ndarray,
    misfits: np.ndarray,
) -> None:
    for planes in _batches(amplitudes):
        families = of_planes(amplitudes, planes)
        updated = update(work, data[planes].view(np.complex64), families, noise_variances[planes], True)
        steps[planes] += updated.steps
        misfits[planes] = updated.misfits


def signals_of(samplers: Sequence[Sampler], amplitudes: Listing) -> np.ndarray:
    signals = np.zeros((len(amplitudes.items[0].means), len(samplers[0].samples)), np.complex64)
    for planes in _batches(amplitudes):
        for sampler, own in zip(samplers, amplitudes.items):
            signals[planes] += sampler.apply(own.means[planes])
    return signals


def project_planes(samplers: Sequence[Sampler], data: np.ndarray, amplitudes: Listing) -> None:
    for planes in _batches(amplitudes):
        for sampler, own in zip(samplers, amplitudes.items):
            own.means[planes] = sampler.adjoint(data[planes])[:, :, : own.means.shape[2]]


def _batches(amplitudes: Listing, count: int | None = None) -> list[slice]:
    return batches(count or len(amplitudes.items[0].means), sum(own.means[0].size for own in amplitudes.items))
