"""Fused passes over a spectrum, shared by the thresholding methods."""

from __future__ import annotations

import numpy as np

from .jit import kernel

TILE = 1024  # values handled at a time, so that each is fetched from memory once
SOFT, HARD, GAUSSIAN = range(3)  # shapes of a threshold
_TINY = np.float32(1e-30)


@kernel
def tile_power(values: np.ndarray, start: int, is_real: bool, power: np.ndarray) -> None:
    """For each value of a tile, the squared magnitude of the spectral point that it is part of."""
    first = values[0, start : start + len(power)]
    for k in range(len(power)):
        power[k] = first[k] * first[k]
    for sheet in range(1, len(values)):
        other = values[sheet, start : start + len(power)]
        for k in range(len(power)):
            power[k] += other[k] * other[k]
    if not is_real:
        for k in range(len(power) // 2):
            power[2 * k] = power[2 * k + 1] = power[2 * k] + power[2 * k + 1]


@kernel
def largest(values: np.ndarray, is_real: bool, scratch: np.ndarray) -> float:
    """The largest magnitude in one lane."""
    most = np.int32(0)
    for start in range(0, values.shape[1], TILE):
        power = scratch[: min(TILE, values.shape[1] - start)]
        tile_power(values, start, is_real, power)
        bits = power.view(np.int32)  # ordered as the floats are, and their maximum vectorises
        for k in range(len(bits)):
            most = max(most, bits[k])
    scratch.view(np.int32)[0] = most
    return np.sqrt(scratch[0])


@kernel
def _keep(power: np.ndarray, cut: float, shape: int, weights: np.ndarray) -> None:
    """Turn squared magnitudes into the share of each value that a threshold keeps."""
    one, zero = np.float32(1), np.float32(0)
    if shape == HARD:
        for k in range(len(power)):
            power[k] = one if power[k] > cut * cut else zero
    elif shape == GAUSSIAN:
        for k in range(len(power)):
            share = one - min(power[k] / (cut * cut + _TINY), np.float32(128)) / np.float32(128)
            for _ in range(6):  # exp(-u/2) as (1 - u/128)^64, which vectorises
                share *= share
            power[k] = one - share
    elif len(weights):
        for k in range(len(power)):
            power[k] = max(zero, one - cut * weights[k] / np.sqrt(power[k] + _TINY))
    else:
        for k in range(len(power)):
            power[k] = max(zero, one - cut / np.sqrt(power[k] + _TINY))


@kernel
def shrink_step(
    ahead: np.ndarray,
    gradient: np.ndarray,
    current: np.ndarray,
    step: float,
    threshold: float,
    momentum: float,
    shape: int,
    weights: np.ndarray,
    is_real: bool,
    scratch: np.ndarray,
) -> float:
    """In one lane: current = shrunk(ahead + step * gradient), and ahead = current plus momentum.

    `weights`, unless empty, scale a soft threshold. Returns the squared distance that `current` moved.
    """
    rate, carry = np.float32(step), np.float32(momentum)
    moved = 0.0
    for start in range(0, ahead.shape[1], TILE):
        stop = min(start + TILE, ahead.shape[1])
        keep = scratch[: stop - start]
        for sheet in range(len(ahead)):
            y, g = ahead[sheet, start:stop], gradient[sheet, start:stop]
            for k in range(len(y)):
                y[k] += rate * g[k]
        tile_power(ahead, start, is_real, keep)
        _keep(keep, np.float32(threshold), shape, weights[start:stop])
        for sheet in range(len(ahead)):
            y, x, total = ahead[sheet, start:stop], current[sheet, start:stop], np.float32(0)
            for k in range(len(y)):
                new = y[k] * keep[k]
                change = new - x[k]
                x[k], y[k] = new, new + carry * change
                total += change * change
            moved += float(total)
    return moved


@kernel
def accumulate_step(
    result: np.ndarray, gradient: np.ndarray, threshold: float, shape: int, is_real: bool, scratch: np.ndarray
) -> None:
    """In one lane: result += shrunk(gradient)."""
    for start in range(0, result.shape[1], TILE):
        stop = min(start + TILE, result.shape[1])
        keep = scratch[: stop - start]
        tile_power(gradient, start, is_real, keep)
        _keep(keep, np.float32(threshold), shape, scratch[:0])
        for sheet in range(len(result)):
            x, g = result[sheet, start:stop], gradient[sheet, start:stop]
            for k in range(len(x)):
                x[k] += keep[k] * g[k]
