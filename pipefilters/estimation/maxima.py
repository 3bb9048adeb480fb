"""The maxima of a power spectrum, and the level of the noise beneath them."""

from __future__ import annotations

import numpy as np

TINY = 1e-30  # keeps a divisor, or the argument of a logarithm, above zero even in float32

# Below the median, so that it is still noise when signals cover more than half of the axis.
_FLOOR_QUANTILE = 0.3


def noise_floor(power: np.ndarray) -> np.floating:
    """The power at a point that holds only noise."""
    return np.quantile(power, _FLOOR_QUANTILE)


def is_local_maximum(power: np.ndarray) -> np.ndarray:
    """Along every axis, each of which wraps around. Of equal neighbours, only the last counts."""
    is_maximum = np.ones(power.shape, bool)
    for axis in range(power.ndim):
        is_maximum &= (power >= np.roll(power, 1, axis)) & (power > np.roll(power, -1, axis))
    return is_maximum


def largest_first(values: np.ndarray) -> np.ndarray:
    """The indices that sort them so. Equal values keep their order."""
    return np.argsort(-values, kind="stable")
