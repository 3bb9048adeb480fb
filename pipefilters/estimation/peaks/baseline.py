"""The least noise of a spectrum, from a sample of its points."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...errors import InputError
from ...formats.header import Axis
from ...formats.stream import Stream
from ...robust import median_noise
from ..maxima import TINY
from .points import Points, places_of

_SAMPLE_POINTS = 2**17  # of each plane of a series; they give the noise to within one per cent
_ROUNDING = 1e-7  # the precision of a float32, and so the least noise beside the largest value
_QUIET_QUANTILE = 0.25  # of the direct points; low, since those with strong peaks or the solvent have larger errors
_CHECKED_POINTS = 15  # the highest, which show best whether replicates belong to a spectrum
_MOST_MISFIT = 1.5  # of their mean, in standard deviations; it is 0 unless the processing is nonlinear


def baseline(axes: Sequence[Axis], planes: Iterable[Sequence[Stream]]) -> tuple[np.ndarray, np.ndarray]:
    """The noise and the rms of each plane of a series. `planes` gives the spectrum of each, and then its replicates.

    Some methods leave next to no baseline, so the replicates' scatter counts where it is greater.
    """
    size = math.prod(axis.size for axis in axes)
    chosen = np.arange(size) if size <= _SAMPLE_POINTS else np.random.default_rng(0).integers(0, size, _SAMPLE_POINTS)
    direct_points = places_of(axes, chosen)[:, np.argmin([axis.order for axis in axes])]
    points = Points(chosen)
    noises = []
    strengths = []
    for spectra in planes:
        values, *repeats = (points.read(spectrum) for spectrum in spectra)
        noise = _noise(values)
        if repeats and values.any():
            scatter = np.std(repeats, 0, ddof=1)
            _check_agreement(values, np.mean(repeats, 0), scatter)
            noise = max(noise, _quiet_scatter(scatter, direct_points))
        noises.append(noise)
        strengths.append(np.sqrt(np.mean(values**2)))
    return np.array(noises), np.array(strengths)


def _noise(values: np.ndarray) -> float:
    nonzero = values[values != 0]  # a region that was set to zero has no noise to show
    return max(median_noise(nonzero), _ROUNDING * np.abs(nonzero).max()) if nonzero.size else TINY


def _quiet_scatter(scatter: np.ndarray, direct_points: np.ndarray) -> float:
    variances = np.bincount(direct_points, scatter**2) / np.bincount(direct_points).clip(1)
    return math.sqrt(np.quantile(variances, _QUIET_QUANTILE))


def _check_agreement(values: np.ndarray, means: np.ndarray, scatter: np.ndarray) -> None:
    highest = np.argsort(np.abs(values))[-_CHECKED_POINTS:]
    if np.median((np.abs(means - values) - _MOST_MISFIT * scatter)[highest]) >= 0:
        raise InputError("the replicates do not scatter about the spectrum; process and scale each of them as it was")
