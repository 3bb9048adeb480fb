"""Passes over one tile of a spectrum, as (parts, points), shared by the thresholding methods."""

from __future__ import annotations

import numpy as np

from ...compiled import kernel

SOFT, HARD, GAUSSIAN = range(3)  # shapes of a threshold
_TINY = np.float32(1e-30)


@kernel
def set_power(values: np.ndarray, power: np.ndarray) -> None:
    """Each point's squared magnitude."""
    first = values[0]
    for k in range(len(power)):
        power[k] = first[k] * first[k]
    for part in range(1, len(values)):
        other = values[part]
        for k in range(len(power)):
            power[k] += other[k] * other[k]


@kernel
def largest(values: np.ndarray, scratch: np.ndarray) -> float:
    """The largest magnitude."""
    set_power(values, scratch)
    most = np.int32(0)
    for k in range(len(scratch)):
        most = max(most, np.float32(scratch[k]).view(np.int32))  # ordered as the floats are, and it vectorises
    return np.sqrt(np.int32(most).view(np.float32))


@kernel
def set_kept(values: np.ndarray, threshold: float, shape: int, weights: np.ndarray, kept: np.ndarray) -> None:
    """The share of each point that a threshold keeps. `weights`, unless empty, scale a soft one."""
    set_power(values, kept)
    one, zero, cut = np.float32(1), np.float32(0), np.float32(threshold)
    if shape == HARD:
        for k in range(len(kept)):
            kept[k] = one if kept[k] > cut * cut else zero
    elif shape == GAUSSIAN:
        for k in range(len(kept)):
            share = one - min(kept[k] / (cut * cut + _TINY), np.float32(128)) / np.float32(128)
            kept[k] = one - _fourth_power(_fourth_power(_fourth_power(share)))  # exp(-u/2) as (1 - u/128)^64
    elif len(weights):
        for k in range(len(kept)):
            kept[k] = max(zero, one - cut * weights[k] / np.sqrt(kept[k] + _TINY))
    else:
        for k in range(len(kept)):
            kept[k] = max(zero, one - cut / np.sqrt(kept[k] + _TINY))


@kernel
def _fourth_power(value: float) -> float:
    """Unlike exp or a power, this vectorises."""
    return (value * value) * (value * value)


@kernel
def descend(values: np.ndarray, step: float, current: np.ndarray, before: np.ndarray, momentum: float) -> None:
    """From the gradient at the look-ahead point to a step beyond that point."""
    rate, carry = np.float32(step), np.float32(momentum)
    for part in range(len(values)):
        v, x, old = values[part], current[part], before[part]
        for k in range(len(v)):
            v[k] = x[k] + carry * (x[k] - old[k]) + rate * v[k]


@kernel
def look_ahead(values: np.ndarray, kept: np.ndarray, current: np.ndarray, after: np.ndarray, momentum: float) -> float:
    """after = kept x values, and values = after plus momentum. Returns the squared distance from `current`."""
    carry, moved = np.float32(momentum), np.float32(0)
    for part in range(len(values)):
        v, x, new = values[part], current[part], after[part]
        for k in range(len(v)):
            shrunk = v[k] * kept[k]
            change = shrunk - x[k]
            new[k], v[k] = shrunk, shrunk + carry * change
            moved += change * change
    return float(moved)


@kernel
def accumulate(values: np.ndarray, kept: np.ndarray, total: np.ndarray) -> None:
    """total += kept x values, and values = total."""
    for part in range(len(values)):
        v, x = values[part], total[part]
        for k in range(len(v)):
            v[k] = x[k] = x[k] + kept[k] * v[k]
