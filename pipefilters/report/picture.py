"""A real spectrum in memory, thinned until it is small enough to show."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ..errors import printable
from ..formats.header import Axis, Header
from ..robust import median_noise

LEVELS = 12  # contours of each sign
LEVEL_FACTOR = 1.4  # from one contour to the next

# The lowest contour. A lower one shows weaker peaks, but also more noise and artefacts.
_FIRST_LEVEL_TIMES_NOISE = 6  # even the largest of a projection's many noise values stays below it
_LOWEST_FIRST_LEVEL = 0.03  # of the largest value
_HIGHEST_FIRST_LEVEL = 0.5  # so that something is always drawn

_NOISE_VALUES = 2**20  # of a larger picture, only evenly spaced values are used for the noise, to bound the time
_SHORT_AXIS = 16  # points; an axis this short is thinned last, like a series


class Scale(NamedTuple):
    """One axis of a picture."""

    letter: str
    label: str
    places: np.ndarray  # in ppm, or the points' numbers
    is_ppm: bool
    stride: int  # points of the data in each of these

    @property
    def title(self) -> str:
        return f"{self.label} ({'ppm' if self.is_ppm else 'point'})"


class Picture(NamedTuple):
    title: str
    scales: tuple[Scale, ...]  # in the order of acquisition, the direct axis first
    values: np.ndarray  # with its axes in that order

    @property
    def largest(self) -> float:
        return max(float(self.values.max()), -float(self.values.min())) or 1.0

    @property
    def noise(self) -> float:
        stride = 1 + 2 * (self.values.size // _NOISE_VALUES)
        return median_noise(self.values.flat[::stride])

    @property
    def first_level(self) -> float:
        """The lowest contour, as a share of the largest value."""
        above_noise = _FIRST_LEVEL_TIMES_NOISE * self.noise / self.largest
        return min(_HIGHEST_FIRST_LEVEL, max(_LOWEST_FIRST_LEVEL, above_noise))

    @property
    def usual_axes(self) -> tuple[int, int]:
        """The first two that are not a series."""
        first, second, *_ = sorted(range(len(self.scales)), key=lambda at: not self.scales[at].is_ppm)
        return first, second

    @property
    def remark(self) -> str:
        """What a reader must know of the thinning; empty if there was none."""
        blocks = [f"{scale.stride} points of {scale.label}" for scale in self.scales if scale.stride > 1]
        if not blocks:
            return ""
        return f"{self.title} is thinned for display: each value is the largest of {' by '.join(blocks)}."


class View(NamedTuple):
    axes: tuple[int, int]  # across and down
    places: Mapping[int, float]  # on the other axes; one without a place is projected
    level: float  # the lowest contour, over each spectrum's largest value


def extreme(values: np.ndarray, axes: int | tuple[int, ...]) -> np.ndarray:
    """The value of largest magnitude, with its sign."""
    high, low = values.max(axes), values.min(axes)
    return np.where(high >= -low, high, low)


def thinned(header: Header, planes: Iterable[tuple[tuple[int, ...], np.ndarray]], title: str, most: int) -> Picture:
    """With at most so many values. Keeping the extreme of each block of points loses no peak.

    Each plane comes after its indices on the outer axes, the slowest first.
    """
    strides = _strides(header.axes, most)
    scales = [_scale(axis, stride) for axis, stride in zip(header.axes, strides)]
    values = np.zeros([len(scale.places) for scale in reversed(scales)], np.float32)
    outer_strides = strides[2:][::-1]
    for indices, plane in planes:
        extremes = _block_extremes(plane, row_stride=strides[1], column_stride=strides[0])
        target = values[tuple(index // stride for index, stride in zip(indices, outer_strides))]
        np.copyto(target, extremes, where=np.abs(extremes) > np.abs(target))
    order = sorted(range(header.ndim), key=lambda position: header.axes[position].order)
    return Picture(printable(title), tuple(scales[position] for position in order), values.T.transpose(order))


def _strides(axes: tuple[Axis, ...], most: int) -> list[int]:
    """How many points of each axis become one. The longest axis is thinned further until the values fit."""
    strides = [1] * len(axes)
    sizes = [axis.size for axis in axes]

    def priority(position: int) -> tuple[bool, int]:
        # A series is thinned last: its planes are not neighbours in a spectrum.
        return axes[position].is_frequency and sizes[position] > _SHORT_AXIS, sizes[position]

    while math.prod(sizes) > most:
        position = max(range(len(axes)), key=priority)
        strides[position] += 1
        sizes[position] = math.ceil(axes[position].size / strides[position])
    return strides


def _scale(axis: Axis, stride: int) -> Scale:
    is_ppm = axis.is_frequency and axis.sw > 0 and axis.obs > 0
    centres = np.arange(0, axis.size, stride) + (stride - 1) / 2
    places = axis.ppm()[0] - centres * axis.sw / axis.obs / axis.size if is_ppm else centres + 1
    label = printable(axis.label) or axis.name
    return Scale(letter=axis.name, label=label, places=places, is_ppm=is_ppm, stride=stride)


def _block_extremes(plane: np.ndarray, row_stride: int, column_stride: int) -> np.ndarray:
    """The extreme of each block. Zeros fill up the blocks at the ends."""
    rows, columns = plane.shape
    padded = np.pad(plane, [(0, -rows % row_stride), (0, -columns % column_stride)])
    blocks = padded.reshape(len(padded) // row_stride, row_stride, -1, column_stride)
    # NumPy reduces the leading axes of a contiguous array much faster than short inner ones.
    return extreme(np.moveaxis(blocks, (1, 3), (0, 1)).copy(), (0, 1))
