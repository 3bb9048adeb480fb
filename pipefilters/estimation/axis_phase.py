"""The choice of one indirect axis's phase: a line through the peaks' phases, or the phase of the first points."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..solvers.problem import Phase, PhaseHint
from .first_points import CommonPhase
from .indirect_peaks import IndirectPeaks
from .phase_line import PhaseLine, fit_phase_lines

_USUAL_P1S = (0.0, 180.0, 360.0, -180.0)  # degrees, the likeliest first: whole and half dwell times
_TRIED_P1S = np.arange(-400.0, 560.0)  # all of those, and about half a dwell time more on either side

# Of the line's fit, tuned on data. A smaller tolerance shuts out more overlapping peaks, but also good ones.
_TOLERANCE = 10  # degrees
_ITERATIONS = 4

# When a fitted P1 gives way to a usual one. Tuned on data: wider margins keep noise from
# giving an odd P1, but miss more of those that are truly odd.
_P1_STANDARD_ERRORS = 2.5
_LEAST_P1_MARGIN = 8.0  # degrees
_ONE_PEAK_SCATTER = 6  # degrees; divided by the number of peaks, it is the least scatter that is believed
_LEAST_DEVIATION = 1e-3  # cycles a point; it keeps the margin finite if all peaks have one frequency
_USUAL_P1_AGREEMENT_LOSS = 0.01  # a usual P1 that loses less agreement is taken, however far off it is

# When a line is believed. Tuned on data: laxer limits phase more data sets, but wrong phases do more harm than none.
_RANDOM_SCATTER = 45  # degrees: about what random phases would have
_WIDEST_SCATTER = 22.0  # degrees
_HIGHEST_CHANCE = 0.003  # that random phases would lie as close to a line
_ALT_AGREEMENT_TIE = 0.02  # lines with and without alt that differ by less fit equally well

# The first points' phases scatter by P1 times the frequencies' deviation. Above this P1, in degrees,
# they are not taken to lie at time zero; half a dwell time would give 180.
_FIRST_POINTS_HIGHEST_P1 = 80.0


class _Fit(NamedTuple):
    line: PhaseLine
    alt: bool


def candidate_phases(peaks: IndirectPeaks, axis: int, hint: PhaseHint, first_points: CommonPhase) -> list[Phase]:
    """The axis's phase; two if the peaks cannot tell whether signs alternate; none if no line fits."""
    if hint.is_whole:
        return [hint.or_zero()]
    fits = _fits_with_any_p1(peaks, axis, hint) if hint.p1 is None else _fits(peaks, axis, hint, [hint.p1])
    best = _best(fits).line

    if not hint.p1 and _are_first_points_better(first_points, best, peaks, axis, hint):
        p0 = first_points.p0 if hint.p0 is None else hint.p0
        return [Phase(p0, 0.0, alt=alt, neg=hint.neg) for alt in _possible_alts(hint)]
    if _is_doubtful(best, peaks.effective_count(axis)):
        return []
    tied = [fit for fit in fits if fit.line.agreement > best.agreement - _ALT_AGREEMENT_TIE]
    return [Phase(fit.line.p0, fit.line.p1, alt=fit.alt, neg=hint.neg) for fit in tied]


def _possible_alts(hint: PhaseHint) -> list[bool]:
    return [False, True] if hint.alt is None else [hint.alt]


def _best(fits: Sequence[_Fit]) -> _Fit:
    return max(fits, key=lambda fit: fit.line.agreement)


def _fits(peaks: IndirectPeaks, axis: int, hint: PhaseHint, p1s: Sequence[float] | np.ndarray) -> list[_Fit]:
    """For each possible alt, the best line that has one of these P1s."""
    corrections = peaks.doubled_corrections(axis)
    weights = peaks.weights / peaks.weights.sum()

    def best_line(alt: bool) -> PhaseLine:
        positions = peaks.true_frequencies(axis, alt) + 0.5
        lines = fit_phase_lines(
            corrections, positions, weights, p0=hint.p0, p1s=np.array(p1s), tolerance=_TOLERANCE, iterations=_ITERATIONS
        )
        return lines.best()

    return [_Fit(best_line(alt), alt) for alt in _possible_alts(hint)]


def _fits_with_any_p1(peaks: IndirectPeaks, axis: int, hint: PhaseHint) -> list[_Fit]:
    """Those with the first usual P1 that the peaks allow; failing that, the best line of all."""
    free = _best(_fits(peaks, axis, hint, _TRIED_P1S))
    margin = _p1_margin(free, peaks, axis)
    for p1 in _USUAL_P1S:
        fits = _fits(peaks, axis, hint, [p1])
        is_near = abs(p1 - free.line.p1) <= margin
        fits_as_well = fits[0].line.agreement > free.line.agreement - _USUAL_P1_AGREEMENT_LOSS
        if is_near or fits_as_well:
            return fits
    return [free]


def _p1_margin(fit: _Fit, peaks: IndirectPeaks, axis: int) -> float:
    """How far the fitted P1 may be off, in degrees, from the standard error of a slope."""
    count = peaks.effective_count(axis)
    scatter = max(fit.line.scatter, _ONE_PEAK_SCATTER / count)
    deviation = peaks.frequency_deviation(axis, fit.alt) + _LEAST_DEVIATION
    return max(_LEAST_P1_MARGIN, _P1_STANDARD_ERRORS * scatter / (deviation * math.sqrt(count)))


def _are_first_points_better(
    first_points: CommonPhase, line: PhaseLine, peaks: IndirectPeaks, axis: int, hint: PhaseHint
) -> bool:
    """Whether they agree better than the peaks do, and well enough to show that P1 is 0."""
    deviation = min(peaks.frequency_deviation(axis, alt) for alt in _possible_alts(hint))
    return first_points.scatter < min(line.scatter, _FIRST_POINTS_HIGHEST_P1 * deviation)


def _is_doubtful(line: PhaseLine, peak_count: float) -> bool:
    """Whether the peaks lie far from the line, or are so few that they could lie near it by chance."""
    if line.scatter > _WIDEST_SCATTER:
        return True
    degrees_of_freedom = peak_count - 1  # P0 takes one
    if line.p1 % 180:  # and so does a P1 that is not a usual one
        degrees_of_freedom -= 1
    return (line.scatter / _RANDOM_SCATTER) ** degrees_of_freedom > _HIGHEST_CHANCE
