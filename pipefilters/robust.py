"""Measures of scatter that a few large values, such as peaks among noise, do not move."""

from __future__ import annotations

import numpy as np

_NORMAL_SCALE = 1.4826  # a normal distribution's standard deviation over its median absolute deviation
_WITHIN_ONE_DEVIATION = 0.68  # the share of a normal distribution


def median_noise(deviations: np.ndarray) -> float:
    """The standard deviation of the noise among values that scatter about zero."""
    return _NORMAL_SCALE * float(np.median(np.abs(deviations)))


def weighted_scatter(deviations: np.ndarray, weights: np.ndarray) -> float:
    """The same, for values whose weights sum to 1."""
    sizes = np.abs(deviations)
    order = np.argsort(sizes)
    return float(sizes[order][np.searchsorted(np.cumsum(weights[order]), _WITHIN_ONE_DEVIATION)])
