"""What tells a peak from a wiggle, a ridge, or noise on another peak's flank.

Most are judged from the lines of `reading` along one axis, turned so that the extrema are positive. No header is
asked for the window, since a header records only the last one.
"""

from __future__ import annotations

import numpy as np

from ...formats.header import Axis
from .lines import middle, signs_of

# With no window at all, the first wiggle is 0.22 of its parent. They fall as half their own width over the distance.
_PARENT_RATIO = 3  # the least of a parent's height over its wiggle's
_ENVELOPE = 0.6

# These were chosen on simulated and measured spectra, to lose about as many peaks as they let artefacts pass.
_TWIN_SHARE = 0.33  # of a wiggle's height, which its twin reaches even if that lies between two points
_REBOUND_SHARE = 0.3  # of the fall from a wiggle, by which the line rises again
_RIDGE_QUANTILE = 0.3  # of a line's sizes; low, so that other peaks in the line do not count
_RIDGE_RATIO = 10  # a peak's least height over that quantile, which for noise is four standard deviations
_TOP_SHARE = 0.33  # of a peak's width, within which no other can be resolved
_FEWEST_WIDTHS = 8  # a peak would be its own ridge on an axis shorter than this


def clearances(axis: Axis, lines: np.ndarray) -> np.ndarray:
    """How far each extremum stands clear of higher ones along this axis; 0 for an artefact."""
    upright = lines * signs_of(lines)[:, None]
    widths = _points_above_half(upright)
    clear = np.zeros(len(lines))
    left = np.flatnonzero(~_is_on_ridge(upright, widths, axis.size))
    left = left[~_is_wiggle(upright[left], widths[left], axis.size)]
    clear[left] = np.minimum(*map(_prominences, _flanks(upright[left])))
    return clear


def is_second_top(positions: np.ndarray, widths: np.ndarray, heights: np.ndarray) -> np.ndarray:
    """Noise gives a broad peak several tops, which their lines do not show unless they share one."""
    is_second = np.zeros(len(heights), bool)
    reaches = _TOP_SHARE * widths
    for peak in np.flatnonzero(reaches.max(1) > 1):
        is_near = (np.abs(positions - positions[peak]) < reaches[peak]).all(1)
        is_second[peak] = (heights[is_near] / heights[peak] > 1).any()
    return is_second


def _flanks(lines: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Both start at the extremum."""
    return lines[:, middle(lines) :], lines[:, middle(lines) :: -1]


def _points_above_half(lines: np.ndarray) -> np.ndarray:
    """A width that needs no interpolation, which a far higher neighbour would mislead."""
    left, right = (np.logical_and.accumulate(flank > flank[:, :1] / 2, 1).sum(1) for flank in _flanks(lines))
    return left + right - 1


def _is_wiggle(lines: np.ndarray, widths: np.ndarray, size: int) -> np.ndarray:
    """A truncation wiggle lies within reach of a parent, and has a twin beyond it or is one of a train."""
    reach = middle(lines)
    steps = np.arange(-reach, reach + 1)
    heights = lines[:, [reach]]
    sizes = np.abs(lines)
    nearby = np.maximum(sizes, np.maximum(np.roll(sizes, 1, 1), np.roll(sizes, -1, 1)))
    is_parent = (sizes == nearby) & (sizes > _PARENT_RATIO * heights)
    is_in_reach = heights * np.abs(steps) < _ENVELOPE * sizes * widths[:, None]
    has_twin = nearby[:, (reach + 2 * steps) % size] > _TWIN_SHARE * heights
    is_in_train = np.logical_and(*map(_rebounds, _flanks(lines)))
    return (is_parent & is_in_reach & (has_twin | is_in_train[:, None])).any(1)


def _rebounds(flanks: np.ndarray) -> np.ndarray:
    """Whether the next crest makes up a good part of the fall to the trough before it."""
    slopes = np.diff(flanks)
    has_risen = np.logical_or.accumulate(slopes > 0, 1)
    has_fallen_again = np.logical_or.accumulate(has_risen & (slopes < 0), 1)
    falls = -slopes.sum(1, where=~has_risen)
    rises = slopes.sum(1, where=has_risen & ~has_fallen_again)
    return rises > _REBOUND_SHARE * falls


def _is_on_ridge(lines: np.ndarray, widths: np.ndarray, size: int) -> np.ndarray:
    """Whether most of the line is not far lower, as in t1 noise or the solvent's ridge."""
    is_far_lower = _RIDGE_RATIO * np.abs(lines) <= lines[:, [middle(lines)]]
    return (size > _FEWEST_WIDTHS * widths) & (is_far_lower.mean(1) < _RIDGE_QUANTILE)


def _prominences(flanks: np.ndarray) -> np.ndarray:
    """How far each falls before it rises above its start; infinite if it never does."""
    depths = flanks[:, :1] - np.minimum.accumulate(flanks, 1)
    return np.where(flanks > flanks[:, :1], depths, np.inf).min(1)
