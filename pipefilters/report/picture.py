"""A real spectrum in memory, thinned until it is small enough to show."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..findings import printable
from ..formats.header import Axis, Header
from ..robust import median_noise

LEVELS, LEVEL_FACTOR = 12, 1.4


@dataclass(frozen=True)
class Scale:
    letter: str
    label: str
    places: np.ndarray  # in ppm, or the points' numbers
    is_ppm: bool
    step: int  # points of the data in each of these

    @property
    def title(self) -> str:
        return f"{self.label} ({'ppm' if self.is_ppm else 'point'})"


@dataclass(frozen=True)
class Picture:
    title: str
    scales: tuple[Scale, ...]  # in the order of acquisition, the direct axis first
    values: np.ndarray  # with its axes in that order

    @property
    def largest(self) -> float:
        return max(float(self.values.max()), -float(self.values.min())) or 1.0

    @property
    def noise(self) -> float:
        sample = self.values.flat[:: 1 + 2 * (self.values.size // 2**20)]
        return median_noise(sample)

    @property
    def first_level(self) -> float:
        """Over the largest value: above the noise, even in a projection."""
        return min(0.5, max(0.03, 6 * self.noise / self.largest))

    @property
    def usual_axes(self) -> tuple[int, int]:
        """The first two that are not a series."""
        first, second, *_ = sorted(range(len(self.scales)), key=lambda at: not self.scales[at].is_ppm)
        return first, second

    @property
    def remark(self) -> str:
        steps = [f"{scale.step} points of {scale.label}" for scale in self.scales if scale.step > 1]
        text = f"{self.title} is thinned for display: each value is the largest of {' by '.join(steps)}."
        return text if steps else ""


@dataclass(frozen=True)
class View:
    axes: tuple[int, int]  # across and down
    places: Mapping[int, float]  # on the other axes; one without a place is projected
    level: float  # the lowest contour, over each spectrum's largest value


def extreme(values: np.ndarray, axes: int | tuple[int, ...]) -> np.ndarray:
    """The value of largest magnitude, with its sign."""
    high, low = values.max(axes), values.min(axes)
    return np.where(high >= -low, high, low)


def _steps(axes: tuple[Axis, ...], most: int) -> list[int]:
    steps = [1] * len(axes)
    while math.prod(sizes := [-(-axis.size // step) for axis, step in zip(axes, steps)]) > most:
        # A series is thinned last: its planes are not neighbours in a spectrum.
        steps[max(range(len(axes)), key=lambda at: (axes[at].is_frequency and sizes[at] > 16, sizes[at]))] += 1
    return steps


def _scale(axis: Axis, step: int) -> Scale:
    is_ppm = axis.is_frequency and axis.sw > 0 and axis.obs > 0
    centres = np.arange(0, axis.size, step) + (step - 1) / 2
    places = axis.ppm()[0] - centres * axis.sw / axis.obs / axis.size if is_ppm else centres + 1
    return Scale(axis.name, printable(axis.label) or axis.name, places, is_ppm, step)


def thinned(header: Header, planes: Iterable[tuple[tuple[int, ...], np.ndarray]], title: str, most: int) -> Picture:
    """From planes after their indices, slowest first. Keeping the largest of each block loses no peak."""
    steps = _steps(header.axes, most)
    scales = [_scale(axis, step) for axis, step in zip(header.axes, steps)]
    values = np.zeros([len(scale.places) for scale in reversed(scales)], np.float32)
    height, width = values.shape[-2:]
    for index, plane in planes:
        padded = np.pad(plane, [(0, height * steps[1] - len(plane)), (0, width * steps[0] - plane.shape[1])])
        small = extreme(np.moveaxis(padded.reshape(height, steps[1], width, steps[0]), (1, 3), (0, 1)).copy(), (0, 1))
        into = values[tuple(at // step for at, step in zip(index, steps[:1:-1]))]
        np.copyto(into, small, where=np.abs(small) > np.abs(into))
    order = sorted(range(header.ndim), key=lambda position: header.axes[position].order)
    return Picture(printable(title), tuple(scales[at] for at in order), values.T.transpose(order))
