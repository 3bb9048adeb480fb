"""The kernels that learn a block's variances. The noise is 1."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...compiled import kernel
from .iterative import follow

_DOUBT = 12.0  # a penalty on atoms that barely stand out, which would become spikes in the noise
_FIRM = 12.0  # it holds where no atom of any plane nearby has more power than this, and ends at twice that
_LEAST = np.float32(1e-6)  # variance


class Planes(NamedTuple):
    """The first two axes of each array are the direct point and the member of a series."""

    data: np.ndarray
    means: np.ndarray
    variances: np.ndarray
    sensitivities: np.ndarray
    firmest: np.ndarray  # the largest ratio of signal to noise, in power
    iterations: np.ndarray
    misfits: np.ndarray  # in each round


class Pooling(NamedTuple):
    weights: np.ndarray  # of the direct points round a plane
    kinship: np.ndarray  # for each plane, the weights of the members
    signal: np.ndarray  # of one tile: the pooled squared means
    evidence: np.ndarray  # and sensitivities


@kernel
def start(planes: Planes, pooling: Pooling, totals: np.ndarray) -> None:
    """With spectra in `means`: variances like their pooled power, squared, that sum to `totals`."""
    signal, evidence = pooling.signal, pooling.evidence
    for point, member in np.ndindex(totals.shape):
        variance, total = planes.variances[point, member], 1e-30
        for tile in range(len(variance)):
            _pool(planes, pooling, point, member, tile)
            own = variance[tile]
            for k in range(len(own)):
                power = signal[k] / evidence[k]
                own[k] = power * power
                total += own[k]
        factor = np.float32(totals[point, member] / total)
        for tile in range(len(variance)):
            own = variance[tile]
            for k in range(len(own)):
                own[k] = own[k] * factor + _LEAST


@kernel
def learn(
    update: Callable[..., int], work: Any, planes: Planes, pooling: Pooling, floors: np.ndarray, round_: int
) -> None:
    """One round, with a posterior's `update` and `work`. Each plane sees its neighbours' newest state."""
    for place in range(floors.size):
        point, member = divmod(place if round_ % 2 else floors.size - 1 - place, floors.shape[1])
        at = point, member
        if round_:
            _revise(planes, pooling, point, member, work.gain)
        own = planes.data[at], planes.variances[at], floors[at], planes.means[at], planes.sensitivities[at]
        planes.iterations[at] += update(work, *own)
        planes.firmest[at] = work.gain / _least(planes.sensitivities[at])
        planes.misfits[point, member, round_] = work.misfit[0]


@kernel
def _revise(planes: Planes, pooling: Pooling, point: int, member: int, gain: float) -> None:
    """One plane's new variances. They overshoot the plain update, which converges slowly, by a power of 1.5."""
    reach, firmest = len(pooling.weights) // 2, 0.0
    for other in range(max(0, point - reach), min(len(planes.firmest), point + reach + 1)):
        for value in planes.firmest[other]:
            firmest = max(firmest, value)
    doubt, parts = _DOUBT * min(1, max(0, 2 - firmest / _FIRM)), np.float32(planes.means.shape[3])
    signal, evidence, variance = pooling.signal, pooling.evidence, planes.variances[point, member]
    for tile in range(len(variance)):
        own, weight = variance[tile], gain * _pool(planes, pooling, point, member, tile)
        penalty = np.float32(doubt / (weight * weight))
        for k in range(len(own)):
            plain = np.sqrt(signal[k] / (parts * evidence[k] * (np.float32(1) + penalty * evidence[k] * evidence[k])))
            signal[k] = plain * min(np.sqrt(plain / own[k]), np.float32(10)) + _LEAST
        follow(own, signal, planes.means[point, member, tile])


@kernel
def _pool(planes: Planes, pooling: Pooling, point: int, member: int, tile: int) -> float:
    """Set `signal` and `evidence`. Returns the sum of the weights."""
    signal, evidence, reach = pooling.signal, pooling.evidence, len(pooling.weights) // 2
    signal[:], evidence[:], total = 0, 0, 0.0
    for other in range(max(0, point - reach), min(len(planes.means), point + reach + 1)):
        for kin in range(pooling.kinship.shape[2]):
            weight = pooling.weights[other - point + reach] * pooling.kinship[point, member, kin]
            if weight == 0:
                continue
            total += weight
            first, sensitivity = planes.means[other, kin, tile, 0], planes.sensitivities[other, kin, tile]
            for k in range(len(signal)):
                signal[k] += weight * first[k] * first[k]
                evidence[k] += weight * sensitivity[k]
            for part in range(1, planes.means.shape[3]):
                mean = planes.means[other, kin, tile, part]
                for k in range(len(signal)):
                    signal[k] += weight * mean[k] * mean[k]
    return total


@kernel
def _least(tiles: np.ndarray) -> float:
    least = np.int32(2**31 - 1)
    for tile in range(len(tiles)):
        values = tiles[tile]
        for k in range(len(values)):
            least = min(least, np.float32(values[k]).view(np.int32))  # as in `largest`
    return float(np.int32(least).view(np.float32))
