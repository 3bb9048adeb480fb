"""The tallest peaks of an FID, and the phase of each along the direct axis."""

from __future__ import annotations

from itertools import chain
from typing import NamedTuple

import numpy as np

from ..formats.stream import batches, piece_rows
from ..process import fourier, windows
from ..process.steps import Step, run_steps
from .measurements import Measurements
from .tall_peaks import fids_at, tall_peaks

# A window that rises from zero: the long tails of a plain FID would shift the phases of a peak's neighbours.
_BELL = Step(windows.window, {"q1": 0.0, "q2": 1.0, "q3": 1.0, "df": True})
_FT = Step(fourier.ft)

# The bell's length, tuned on data. A longer bell parts neighbouring peaks better, but lets in more noise.
_NOISE_TAIL_DIVISOR = 8  # the last eighth of the FID is taken to be noise
_LIFETIME_ENERGY = 0.8  # the signal's lifetime is the time in which it gives this share of its energy
_BELL_LIFETIMES = 5
_SHORTEST_BELL = 64  # points
_LONGEST_BELL = 0.05  # s; a longer window would resolve multiplets, whose lines have phases of their own

_MOST_POINTS = 96  # direct points that are searched, which bounds the time
_ZERO_FILL = 8  # the phase turns fast across a peak, so its top is sought on a grid this much finer
_SIDELOBE_REACH = 4  # in units of the bell's resolution; a maximum this near a taller one is taken for its sidelobe
_PURITY_EXPONENT = 4  # tuned on data: the higher it is, the less overlapping peaks count


class DirectPeaks(NamedTuple):
    positions: np.ndarray  # from 0 at the left end of the axis to 1 at the right
    doubled_phases: np.ndarray  # exp(2i times the phase)
    weights: np.ndarray  # they sum to 1


class _Top(NamedTuple):
    position: float
    doubled_angle: float  # twice the phase, in radians
    power: float
    purity: float  # 1 for a lone peak; less where noise, or a peak of another phase, adds to it


def plain_spectra(fids: Measurements) -> Measurements:
    """With little leakage along the direct axis, and no phase correction."""
    return fids.processed([_BELL.but(size=signal_length(fids, _LONGEST_BELL)), _FT])


def direct_peaks(fids: Measurements, spectra: Measurements, allowed: np.ndarray) -> DirectPeaks | None:
    """`spectra` are the plain ones, and `allowed` says which of their points to search. None if there is no peak."""
    strongest = spectra.strongest(min(_MOST_POINTS, spectra.affordable_planes), allowed)
    peaks = tall_peaks(spectra, strongest)
    tops = _tops(fids, peaks.points, peaks.frequencies) if len(peaks.points) else []
    if not tops:
        return None
    positions, doubled_angles, powers, purities = np.array(tops).T
    # Weak peaks count less, but no peak counts more than a typical one.
    weights = np.minimum(powers / np.median(powers), 1) * purities**_PURITY_EXPONENT
    return DirectPeaks(positions, np.exp(1j * doubled_angles), weights / weights.sum())


def signal_length(fids: Measurements, longest_time: float = np.inf) -> int:
    """The points that hold the signal, and not the noise that may follow it."""
    axis = fids.axis
    power = fids.power()
    tail = power[-max(1, len(power) // _NOISE_TAIL_DIVISOR) :]
    signal = np.maximum(0, power - np.median(tail))
    lifetime = int(np.searchsorted(np.cumsum(signal), _LIFETIME_ENERGY * signal.sum()) - axis.group_delay)
    length = max(_SHORTEST_BELL, round(min(_BELL_LIFETIMES * lifetime, longest_time * axis.sw)))
    return min(axis.size, int(axis.group_delay) + length)


def _tops(fids: Measurements, points: np.ndarray, frequencies: np.ndarray) -> list[_Top]:
    """The top of each peak, on a finely sampled trace along the direct axis. Each top is listed once."""
    size = _ZERO_FILL * fids.axis.size
    length = signal_length(fids, _LONGEST_BELL)
    steps = [_BELL.but(size=length), Step(fourier.zf, {"size": size}), _FT]
    peak_fids = fids_at(fids, frequencies)
    few_at_a_time = batches([peak_fids / np.abs(peak_fids).max()], piece_rows(size))
    traces = chain.from_iterable(run_steps(steps, few, fids.axis)[0] for few in few_at_a_time)
    sidelobe_reach = round(_SIDELOBE_REACH * size / (length - fids.axis.group_delay))

    tops = {}
    for trace, point, frequency in zip(traces, points, frequencies):
        power = np.square(np.abs(trace)).sum(0)
        start = min(max(1, _ZERO_FILL * point), size - 2)
        index = _climb(power, start)
        is_sidelobe = power[index] < power[max(0, index - sidelobe_reach) : index + sidelobe_reach].max()
        if 0 < index < size - 1 and not is_sidelobe:
            tops[(index, *frequency)] = _interpolated_top(trace, power, index)
    return list(tops.values())


def _climb(power: np.ndarray, index: int) -> int:
    """Go uphill from an index, to a maximum or to an end."""
    while 0 < index < len(power) - 1:
        move = int(power[index - 1 : index + 2].argmax()) - 1
        if move == 0:
            break
        index += move
    return index


def _interpolated_top(trace: np.ndarray, power: np.ndarray, index: int) -> _Top:
    """At the vertex of the parabola through the power at a maximum and its two neighbours."""
    left, middle, right = power[index - 1 : index + 2]
    shift = (right - left) / (2 * (2 * middle - left - right))
    # The product of opposite orthants holds the direct phase twice, and neither an indirect phase nor a sign.
    doubled = (trace * trace[::-1]).sum(0)
    turn_over_two_points = np.angle(doubled[index + 1] * doubled[index - 1].conj())
    return _Top(
        position=(index + shift) / len(power),
        doubled_angle=np.angle(doubled[index]) + shift * turn_over_two_points / 2,
        power=middle,
        purity=np.abs(doubled[index]) / middle,
    )
