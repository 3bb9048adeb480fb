"""The kernels that learn a block's variances. All values are in units of the noise."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...compiled import kernel
from .iterative import renew_and_rescale_mean

# Atoms that barely stand out are penalised, or they would become spikes in the noise. The penalty is whole where no
# atom of any plane nearby has more than _CLEAR_SNR, and it ends at twice that. Both are tuned: higher values leave
# fewer spikes, but take more weak peaks for noise.
_WEAK_ATOM_PENALTY = 12.0
_CLEAR_SNR = 12.0

_MOST_OVERSHOOT = np.float32(10)  # the largest factor by which a new variance may exceed its plain update
_LEAST_VARIANCE = np.float32(1e-6)  # variances are divided by, and one at zero could never grow again
_TINY = 1e-30  # keeps a divisor from being zero


class BlockState(NamedTuple):
    """The first two axes of each array are the direct point and the member of a series."""

    data: np.ndarray
    means: np.ndarray
    variances: np.ndarray
    sensitivities: np.ndarray
    peak_snr: np.ndarray  # the strongest atom's ratio of signal to noise, in power
    iterations: np.ndarray
    misfits: np.ndarray  # in each round


class Pooling(NamedTuple):
    """The weights with which planes are pooled, and room for one tile's sums."""

    point_weights: np.ndarray  # of the direct points round a plane
    member_weights: np.ndarray  # for each plane, of the members of the series
    power: np.ndarray  # the pooled squared means
    sensitivity: np.ndarray  # the pooled sensitivities


@kernel
def set_first_variances(block: BlockState, pooling: Pooling, totals: np.ndarray) -> None:
    """Make each plane's variances follow the square of the pooled power of `means`, and sum to its `totals`."""
    for point, member in np.ndindex(totals.shape):
        variances = block.variances[point, member]
        total = _TINY
        for tile in range(len(variances)):
            _pool_tile(block, pooling, point, member, tile)
            variance = variances[tile]
            for k in range(len(variance)):
                mean_power = pooling.power[k] / pooling.sensitivity[k]
                variance[k] = mean_power * mean_power
                total += variance[k]
        factor = np.float32(totals[point, member] / total)
        for tile in range(len(variances)):
            variance = variances[tile]
            for k in range(len(variance)):
                variance[k] = variance[k] * factor + _LEAST_VARIANCE


@kernel
def learn_round(
    update: Callable[..., int],
    work: Any,
    block: BlockState,
    pooling: Pooling,
    noise_variances: np.ndarray,
    round_number: int,
) -> None:
    """Renew each plane's variances and then its posterior, with a posterior's `update` and `work`.

    Each plane sees its neighbours' newest state, so the rounds run through the block in alternate directions.
    """
    plane_count = noise_variances.size
    for place in range(plane_count):
        plane = place if round_number % 2 else plane_count - 1 - place
        point, member = divmod(plane, noise_variances.shape[1])
        at = point, member
        if round_number > 0:
            _update_variances(block, pooling, point, member, work.atom_energy)
        block.iterations[at] += update(
            work, block.data[at], block.variances[at], noise_variances[at], block.means[at], block.sensitivities[at]
        )
        block.peak_snr[at] = work.atom_energy / _smallest_value(block.sensitivities[at])
        block.misfits[point, member, round_number] = work.misfit[0]


@kernel
def _update_variances(block: BlockState, pooling: Pooling, point: int, member: int, atom_energy: float) -> None:
    """Renew one plane's variances.

    The plain update is sqrt(pooled power / pooled sensitivity). It converges slowly, so the factor by which it would
    change a variance is raised to the power 1.5.
    """
    nearby_snr = _largest_snr_nearby(block, pooling, point)
    strength = _WEAK_ATOM_PENALTY * min(1, max(0, 2 - nearby_snr / _CLEAR_SNR))
    parts = np.float32(block.means.shape[3])
    power = pooling.power
    sensitivity = pooling.sensitivity
    variances = block.variances[point, member]
    for tile in range(len(variances)):
        variance = variances[tile]
        sensitivity_in_noise = atom_energy * _pool_tile(block, pooling, point, member, tile)
        penalty = np.float32(strength / (sensitivity_in_noise * sensitivity_in_noise))
        for k in range(len(variance)):
            plain = np.sqrt(
                power[k] / (parts * sensitivity[k] * (np.float32(1) + penalty * sensitivity[k] * sensitivity[k]))
            )
            overshoot = min(np.sqrt(plain / variance[k]), _MOST_OVERSHOOT)
            power[k] = plain * overshoot + _LEAST_VARIANCE  # its buffer takes the new variances
        renew_and_rescale_mean(variance, power, block.means[point, member, tile])


@kernel
def _largest_snr_nearby(block: BlockState, pooling: Pooling, point: int) -> float:
    """Over all members at the direct points that are pooled with this one."""
    reach = len(pooling.point_weights) // 2
    largest = 0.0
    for other_point in range(max(0, point - reach), min(len(block.peak_snr), point + reach + 1)):
        for snr in block.peak_snr[other_point]:
            largest = max(largest, snr)
    return largest


@kernel
def _pool_tile(block: BlockState, pooling: Pooling, point: int, member: int, tile: int) -> float:
    """Set the pooled power and sensitivity of one tile of a plane. Returns the sum of the weights."""
    power = pooling.power
    sensitivity = pooling.sensitivity
    reach = len(pooling.point_weights) // 2
    power[:] = 0
    sensitivity[:] = 0
    total_weight = 0.0
    for other_point in range(max(0, point - reach), min(len(block.means), point + reach + 1)):
        for other_member in range(pooling.member_weights.shape[2]):
            point_weight = pooling.point_weights[other_point - point + reach]
            weight = point_weight * pooling.member_weights[point, member, other_member]
            if weight == 0:
                continue
            total_weight += weight
            first_part = block.means[other_point, other_member, tile, 0]
            other_sensitivity = block.sensitivities[other_point, other_member, tile]
            for k in range(len(power)):
                power[k] += weight * first_part[k] * first_part[k]
                sensitivity[k] += weight * other_sensitivity[k]
            for part in range(1, block.means.shape[3]):
                mean = block.means[other_point, other_member, tile, part]
                for k in range(len(power)):
                    power[k] += weight * mean[k] * mean[k]
    return total_weight


@kernel
def _smallest_value(tiles: np.ndarray) -> float:
    """Of positive floats. Their bits are ordered as they are, and a minimum of integers vectorises."""
    smallest_bits = np.int32(2**31 - 1)
    for tile in range(len(tiles)):
        values = tiles[tile]
        for k in range(len(values)):
            smallest_bits = min(smallest_bits, np.float32(values[k]).view(np.int32))
    return float(np.int32(smallest_bits).view(np.float32))
