"""The same peaks, measured in a spectrum and in each of its replicates."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...formats.header import Axis
from ...formats.peak_list import Figures
from ...formats.stream import Stream
from .lines import Shapes, signs_of
from .reading import Lines

# The direct axis is long, so the other planes and the replicates are read only as far as the larger of these.
_LEAST_REACH = 256  # points
_REACH_SHARE = 1 / 8  # of the axis


class Measurement(NamedTuple):
    values: Figures
    repeats: list[Figures]  # those of each replicate
    line_errors: np.ndarray  # the rms standard error on a peak's lines along the indirect axes, as (peaks, planes)

    @staticmethod
    def joined(parts: Sequence[Measurement]) -> Measurement:
        """Of the peaks of all the parts."""
        by_spectrum = zip(*([part.values, *part.repeats] for part in parts))
        values, *repeats = (Figures(*map(np.concatenate, zip(*figures))) for figures in by_spectrum)
        return Measurement(values, repeats, np.concatenate([part.line_errors for part in parts]))


def measure(
    axes: Sequence[Axis], places: np.ndarray, searched: Stream, planes: Iterable[Sequence[Stream]], plane: int
) -> Measurement:
    """`planes` gives, for each plane of a series, the spectrum and then its replicates. `searched` is number `plane`.

    All heights are read at the tops that the searched plane has, so that noise cannot lift a peak that has vanished.
    """
    indirect = [position for position, axis in enumerate(axes) if axis.order > 0] or [0]
    reaches = [
        math.inf if position in indirect else max(_LEAST_REACH, _REACH_SHARE * axis.size)
        for position, axis in enumerate(axes)
    ]
    reader = Lines(axes, places)
    lines = reader.read(searched, [math.inf] * len(axes))
    signs = signs_of(lines[0])
    tops = Shapes.of(lines, signs)
    shapes = [tops]
    heights = []
    line_errors = []
    for number, (spectrum, *replicates) in enumerate(planes):
        lines = reader.read(spectrum, reaches)
        own_heights = [tops.heights(lines)]
        squares = np.zeros(len(places))
        for replicate in replicates:
            repeated = reader.read(replicate, reaches)
            own_heights.append(tops.heights(repeated))
            squares += np.mean([np.square(repeated[each] - lines[each]).mean(1) for each in indirect], 0)
            if number == plane:
                shapes.append(Shapes.of(repeated, signs))
        heights.append(own_heights)
        line_errors.append(np.sqrt(squares / max(1, len(replicates) - 1)))

    profiles = np.stack(heights, -1)  # as (spectra, peaks, planes)
    values, *repeats = (
        Figures(places + own.centres, own.widths, own.volumes(profile[:, plane]), profile)
        for own, profile in zip(shapes, profiles)
    )
    return Measurement(values, repeats, np.column_stack(line_errors))
