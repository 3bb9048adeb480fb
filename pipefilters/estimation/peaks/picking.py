"""From a spectrum and its replicates to a list of peaks."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from ...formats.header import Axis
from ...formats.peak_list import Figures, PeakList
from ...formats.stream import Stream
from ...options.declared import option
from ...options.kinds import COUNT, NUMBER, between
from .artefacts import clearances, is_second_top
from .baseline import baseline
from .measurement import Measurement, measure
from .points import Points, portions
from .reading import AxisLines, line_length
from .search import extrema
from .uncertainty import uncertainty

Members = Callable[[], Iterator[Stream]]  # each call gives the planes of a series anew, or else one spectrum

_FEWEST_POINTS = 3  # on an axis, for a point to have two neighbours
_FALSE_ALARMS = 0.01  # about so many peaks are listed in a spectrum of pure noise
_GRID_SHARE = 0.9  # of the threshold, which a peak must reach without interpolation, since that lifts noise too
_LEAST_GRID_SHARE = 0.5  # of its height, which even a 4D peak between points reaches on the grid
_CLEAR_SHARE = 0.7  # of the threshold, by which a peak must rise above the saddle to a higher one


@dataclass(frozen=True)
class Picking:
    threshold: float | None = option(
        "-threshold",
        "The least height of a peak, in multiples of the noise at that peak. Default: what noise alone hardly ever "
        "reaches, about 6 in a 2D and 7 in a large 4D.",
        between(NUMBER, 2, 1e9),
    )
    plane: int | None = option(
        "-plane", "The plane of a series in which the peaks are picked, counted from 1. Default: the strongest.", COUNT
    )


def pick(spectrum: Members, replicates: Sequence[Members], picking: Picking, memory: int) -> PeakList:
    axes = next(spectrum()).header.axes
    if min(axis.size for axis in axes) < _FEWEST_POINTS:
        raise InputError(f"peaks need at least {_FEWEST_POINTS} points on every transformed axis")

    def planes() -> Iterator[tuple[Stream, ...]]:
        return zip(spectrum(), *(replicate() for replicate in replicates), strict=True)

    noises, strengths = baseline(axes, planes())
    plane = picking.plane - 1 if picking.plane else int(strengths.argmax())
    if plane >= len(noises):
        cause = f"the series has {len(noises)}" if len(noises) > 1 else "the spectrum is not a series"
        raise InputError(f"there is no plane {plane + 1}: {cause}")
    threshold = picking.threshold or _usual_threshold(axes)

    def searched() -> Stream:
        return next(itertools.islice(spectrum(), plane, None))

    # A higher threshold only asks for higher peaks, not for better resolved ones.
    margin = min(threshold, _usual_threshold(axes))
    floor = max(_GRID_SHARE * margin, _LEAST_GRID_SHARE * threshold) * noises[plane]
    places = extrema(axes, searched, floor, memory)
    places, clear = _clear_extrema(axes, searched, places, _CLEAR_SHARE * margin * noises[plane], memory)

    parts = portions(places, sum(map(line_length, axes)), memory)
    measured = Measurement.joined([measure(axes, part, searched(), planes(), plane) for part in parts])
    errors, own_noises = uncertainty(measured, plane, noises)
    heights = measured.values.profiles[:, plane]
    significances = np.abs(heights) / own_noises
    is_listed = (significances >= threshold) & (clear > _CLEAR_SHARE * margin * own_noises)
    is_listed &= ~is_second_top(measured.values.positions, measured.values.widths, heights)
    values, errors = (Figures(*(each[is_listed] for each in figures)) for figures in (measured.values, errors))
    return PeakList(axes, values, errors, significances[is_listed], plane, threshold, len(replicates))


def _clear_extrema(
    axes: Sequence[Axis], spectrum: Callable[[], Stream], places: np.ndarray, least: float, memory: int
) -> tuple[np.ndarray, np.ndarray]:
    """The places whose `clearances` exceed the least on every axis, and the smallest clearance of each.

    Most extrema of a reconstruction are wiggles. The shortest axis comes first, so that few long lines are read.
    """
    clear = np.full(len(places), np.inf)
    for position, axis in sorted(enumerate(axes), key=lambda each: each[1].size):
        own = []
        for part in portions(places, line_length(axis), memory):
            lines = AxisLines(axes, position, part)
            values = Points(lines.indices).read(spectrum())
            own += [clearances(axis, batch) for batch in lines.batches(values)]
        clear = np.minimum(clear, np.concatenate(own))
        places = places[clear > least]
        clear = clear[clear > least]
    return places, clear


def _usual_threshold(axes: Sequence[Axis]) -> float:
    """The largest of N normal values lies near the root of 2 ln N."""
    return math.sqrt(2 * math.log(math.prod(axis.size for axis in axes) / _FALSE_ALARMS))
