"""Projections of a spectrum's real part."""

from __future__ import annotations

import itertools
import re

import numpy as np

from ..formats.header import AXIS_NAMES, Header
from ..formats.stream import Stream
from ..layout.real_part import real_header, real_planes


def projections(stream: Stream, how: str = "largest") -> dict[tuple[int, int], Stream]:
    """Every plane of two axes, by their positions. `how`: the "largest" value with its sign, "abs" or "sum"."""
    header = real_header(stream.header)
    pairs = itertools.combinations(range(header.ndim), 2)
    growing = {pair: _Projection(header, pair, how) for pair in pairs}
    for index, plane in real_planes(stream):
        for projection in growing.values():
            projection.add(index, plane)
    return {pair: projection.finished() for pair, projection in growing.items()}


class _Projection:
    """A projection on the axes at two positions, built up from XY planes."""

    def __init__(self, header: Header, positions: tuple[int, int], how: str) -> None:
        self._header = header.with_axes([header.axes[position] for position in positions])
        self._how = how
        self._outer_positions = [position for position in reversed(positions) if position > 1]
        self._dropped_plane_axes = tuple(1 - position for position in (0, 1) if position not in positions)
        self._high = np.zeros(self._header.shape)  # the maxima, or the sums
        self._low = np.zeros(self._header.shape)

    def add(self, index: tuple[int, ...], plane: np.ndarray) -> None:
        """`index` places the plane on A and Z, slowest first."""
        by_position = dict(enumerate(reversed(index), 2))
        part = tuple(by_position[position] for position in self._outer_positions)
        dropped = self._dropped_plane_axes
        if self._how == "sum":
            self._high[part] += plane.sum(dropped, float)
        else:
            self._high[part] = np.maximum(self._high[part], plane.max(dropped))
            self._low[part] = np.minimum(self._low[part], plane.min(dropped))

    def finished(self) -> Stream:
        high, low = self._high, self._low
        if self._how == "sum":
            values = high
        elif self._how == "abs":
            values = np.where(high >= -low, high, -low)
        else:
            values = np.where(high >= -low, high, low)
        return Stream.of(self._header.but(counts_slices=False, transposed=0), values)


def projection_names(header: Header, by_axis: bool = False) -> list[str]:
    """What each axis is called in a projection's file name. Equal labels get their axis's letter."""
    labels = [re.sub(r"[^\w+-]", "_", axis.label, flags=re.ASCII) for axis in header.axes]
    names = []
    for letter, label in zip(AXIS_NAMES, labels):
        if by_axis or not label:
            names.append(letter.upper())
        elif labels.count(label) > 1:
            names.append(label + letter)
        else:
            names.append(label)
    return names
