"""The tallest peaks of some measurements, as they show with zeros in the gaps and before any phase is known."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..sampling.schedule import all_points
from ..solvers.problem import Phase
from .maxima import is_local_maximum, largest_first
from .measurements import Measurements

# What counts as a peak. Tuned on data: lower limits give more peaks, but let in the schedule's artefacts and the noise.
_LEAST_SHARE_OF_TALLEST = 0.3  # in power, at one direct point
_LEAST_TIMES_MEDIAN = 6  # in power
_PEAKS_PER_POINT = {1: 3, 2: 2, 3: 1}  # by the number of sampled axes
_OVERSAMPLING = {1: 2, 2: 2, 3: 1}  # likewise; a finer grid on three axes would have eight times the points

_LEAST_TRUSTED_SHARE = 0.01  # of the tallest peak's power
_AXIAL_REACH = 1.5  # in units of an axis's resolution


class TallPeaks(NamedTuple):
    points: np.ndarray  # on the direct axis
    frequencies: np.ndarray  # (peaks, sampled axes), in cycles a point
    powers: np.ndarray  # in a unit of their own
    contrasts: np.ndarray  # each one's power over the median at its direct point
    is_axial: np.ndarray  # whether it lies where signals that never evolved do: at an axis's centre or edge

    def where(self, is_kept: np.ndarray) -> TallPeaks:
        return TallPeaks(*(values[is_kept] for values in self))

    def has_evolved(self, contrast: float) -> bool:
        """Whether any peak that is not axial stands out so far."""
        return bool((self.contrasts[~self.is_axial] > contrast).any())

    def tallest(self) -> TallPeaks:
        """Without the sidelobes and artefacts that tall peaks bring."""
        return self.where(self.powers >= _LEAST_TRUSTED_SHARE * self.powers.max(initial=0))

    def positions(self, axis: int, signs: Phase) -> np.ndarray:
        """From 0 at the left end of a sampled axis to 1 at the right, after an FT with this alt and neg."""
        frequencies = -self.frequencies[:, axis] if signs.neg else self.frequencies[:, axis]
        centre = 0.0 if signs.alt else 0.5
        return (centre - frequencies) % 1


def tall_peaks(spectra: Measurements, searched: np.ndarray) -> TallPeaks:
    """At these direct points, in their order."""
    axis_count = len(spectra.sizes)
    if len(spectra.indices) == 1:  # a 1D spectrum
        ones = np.ones(len(searched))
        return TallPeaks(searched, np.zeros((len(searched), axis_count)), spectra.power()[searched], ones, ones > 0)
    points, found, powers, contrasts = [], [], [], []
    for point, power in zip(searched, spectra.at(searched).indirect_powers(_OVERSAMPLING[axis_count])):
        median = np.median(power)
        least = max(_LEAST_SHARE_OF_TALLEST * power.max(), _LEAST_TIMES_MEDIAN * median)
        is_peak = (power > least) & is_local_maximum(power)
        tallest = np.argwhere(is_peak)[largest_first(power[is_peak])]
        for index in tallest[: _PEAKS_PER_POINT[axis_count]]:
            points.append(point)
            found.append(index / power.shape)
            powers.append(power[tuple(index)])
            contrasts.append(power[tuple(index)] / max(median, np.finfo(power.dtype).eps))
    frequencies = np.reshape(found, (-1, axis_count))
    distances = np.abs((frequencies + 0.25) % 0.5 - 0.25) * spectra.sizes  # from the nearer of centre and edge
    return TallPeaks(
        np.array(points, int), frequencies, np.array(powers), np.array(contrasts), distances.max(1) < _AXIAL_REACH
    )


def without_ridges(spectra: Measurements) -> Measurements:
    """Less the signals that never evolved: those that are the same in all samples, but for alternating signs."""
    alternations = all_points([2] * len(spectra.sizes))  # on each axis, or not
    patterns = np.where(spectra.indices @ alternations.T % 2, -1, 1).astype(np.float32)  # (samples, patterns)
    samples = spectra.vectors.reshape(len(patterns), -1)
    ridges = patterns @ (np.linalg.pinv(patterns) @ samples)
    return replace(spectra, vectors=(samples - ridges).reshape(spectra.vectors.shape))


def fids_at(fids: Measurements, frequencies: np.ndarray) -> np.ndarray:
    """The indirect Fourier transform at these frequencies only, as (peaks, orthants, direct points)."""
    turns = np.einsum("pa,oa,sa->pos", frequencies, fids.signs, fids.indices)  # peak, orthant, sample, axis
    waves = (np.exp(-2j * np.pi * turns) * fids.window).astype(np.complex64)
    transform = (waves[..., None] * fids.mixing[:, None]).reshape(-1, fids.vectors[..., 0].size)
    rows = fids.vectors.reshape(-1, fids.axis.size)
    return (transform @ rows).reshape(len(frequencies), len(fids.signs), -1)
