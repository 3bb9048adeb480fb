"""The direct axis's P0 and P1, from the phases of the tallest peaks."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .direct_peaks import DirectPeaks, direct_peaks
from .measurements import Measurements
from .phase_line import PhaseLine, fit_phase_lines

_TRIED_P1S = np.arange(-400.0, 401.0)  # degrees: a little over a dwell time, early or late

# Of the line's fit, tuned on data. A smaller tolerance shuts out more stray peaks, but also good ones in noisy data.
_TOLERANCE = 12  # degrees
_ITERATIONS = 6

# When a P1 other than 0 is believed. Tuned on data: laxer limits find it from fewer peaks, but also find it by chance.
_FEWEST_POSITIONS = 4  # a line passes through any two
_POSITION_BINS = 100  # peaks in the same hundredth of the axis count as one position
_LEAST_WEIGHT = 0.1  # of the largest, for a peak's position to count
_SLOPE_ODDS = 100  # by which a line with a slope must be likelier than one without
_LEAST_GAIN = 1  # degree of scatter, on top of those odds


class DirectPhase(NamedTuple):
    p0: float
    p1: float
    peak_count: int
    scatter: float  # of the peaks' phases about the line, in degrees


def direct_phase(
    fids: Measurements, spectra: Measurements, allowed: np.ndarray, p0: float | None = None, p1: float | None = None
) -> DirectPhase | None:
    """Modulo 180 degrees; None if there is no peak. An estimated P1 is 0 unless the peaks clearly ask for another."""
    peaks = direct_peaks(fids, spectra, allowed)
    if peaks is None:
        return None
    lines = fit_phase_lines(
        peaks.doubled_phases.conj(),
        peaks.positions,
        peaks.weights,
        p0=p0,
        p1s=np.r_[0.0, _TRIED_P1S] if p1 is None else np.array([p1]),
        tolerance=_TOLERANCE,
        iterations=_ITERATIONS,
    )
    default = lines[0]
    best = lines.best()
    line = best if _is_clearly_better(best, default, peaks) else default
    return DirectPhase(p0=line.p0, p1=line.p1, peak_count=len(peaks.positions), scatter=line.scatter)


def _is_clearly_better(line: PhaseLine, default: PhaseLine, peaks: DirectPeaks) -> bool:
    """The odds are the ratio of the two scatters, to the power of the degrees of freedom that a line leaves."""
    positions = peaks.positions[peaks.weights > _LEAST_WEIGHT * peaks.weights.max()]
    distinct = len(np.unique((_POSITION_BINS * positions).round()))
    if distinct < _FEWEST_POSITIONS:
        return False
    needed_ratio = _SLOPE_ODDS ** (1 / (distinct - 2))
    return default.scatter >= line.scatter * needed_ratio + _LEAST_GAIN
