"""The lines through peaks along each axis, read from a spectrum.

An array of lines has a row for each peak: the axis, turned so that the peak's highest point is in the middle.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...formats.header import Axis
from ...formats.stream import Stream
from .lines import SINC_REACH
from .points import Points, strides, wrapped

_BATCH_VALUES = 2**16  # they stay in the cache


def line_length(axis: Axis, reach: float = math.inf) -> int:
    """The whole axis, or only as far as `reach` to either side."""
    return 2 * max(int(min(axis.size // 2, reach)), SINC_REACH) + 1


class AxisLines:
    """Those along the axis at one position. A line on which many places lie is read once."""

    def __init__(self, axes: Sequence[Axis], position: int, places: np.ndarray) -> None:
        self._axis = axes[position]
        self._points = places[:, position]
        stride = strides(axes)[position]
        starts, self._numbers = np.unique(places @ strides(axes) - stride * self._points, return_inverse=True)
        self.indices = np.add.outer(starts, stride * np.arange(self._axis.size)).ravel()

    def batches(self, values: np.ndarray, reach: float = math.inf) -> Iterator[np.ndarray]:
        """The lines of a few places at a time, from the values at `indices`. There is always one batch."""
        length = line_length(self._axis, reach)
        turned = wrapped(self._axis, np.arange(self._axis.size + length - 1) - length // 2)
        points, signs = (sliding_window_view(each, length) for each in turned)  # a row for each place on the axis
        for batch in np.array_split(np.arange(len(self._points)), 1 + len(self._points) * length // _BATCH_VALUES):
            own = self._points[batch]
            yield values.take(self._axis.size * self._numbers[batch, None] + points[own]) * signs[own]


class Lines:
    """Reads the same lines from any spectrum with these axes."""

    def __init__(self, axes: Sequence[Axis], places: np.ndarray) -> None:
        self._by_axis = [AxisLines(axes, position, places) for position in range(len(axes))]
        self._points = Points(np.concatenate([own.indices for own in self._by_axis]))
        self._ends = np.cumsum([len(own.indices) for own in self._by_axis])

    def read(self, spectrum: Stream, reaches: Sequence[float]) -> list[np.ndarray]:
        """An array for each axis."""
        values = np.split(self._points.read(spectrum), self._ends[:-1])
        by_axis = zip(self._by_axis, values, reaches)
        return [np.concatenate(list(own.batches(each, reach))) for own, each, reach in by_axis]
