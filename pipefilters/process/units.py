"""Positions and widths in points, ppm, Hz or percent."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

from ..errors import InputError
from ..formats.header import Axis

_FARTHEST_POINT = 2.0**31  # beyond any axis; it keeps an absurd position a finite whole number


class Quantity(NamedTuple):
    value: float
    unit: str = "pts"

    @staticmethod
    def parse(text: str) -> Quantity:
        match = re.fullmatch(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d\d?)?)(ppm|hz|%|pts|)", text.lower())
        if not match:
            raise ValueError(text)
        return Quantity(float(match[1]), match[2] or "pts")

    def _hz(self, axis: Axis) -> float:
        if not axis.sw or not axis.obs:
            raise InputError(f"the {axis.name} axis has no spectral width or frequency, so {self.unit} means nothing")
        return self.value * axis.obs if self.unit == "ppm" else self.value

    def point(self, axis: Axis) -> int:
        """The nearest point, from 1; it may lie outside the data. A negative count is from the end."""
        if self.unit == "pts":
            place = self.value if self.value >= 0 else axis.size + self.value
        elif self.unit == "%":
            place = 1 + self.value * (axis.size - 1) / 100
        else:
            place = axis.size - (self._hz(axis) - axis.orig) * axis.size / axis.sw
        place = max(-_FARTHEST_POINT, min(_FARTHEST_POINT, place))
        return math.floor(place + 0.5)

    def width(self, axis: Axis) -> float:
        """In points."""
        if self.unit == "pts":
            return self.value
        if self.unit == "%":
            return self.value * (axis.size / 100)
        return self._hz(axis) * axis.size / axis.sw

    def whole_width(self, axis: Axis) -> int:
        """The nearest whole number of points; a half goes away from zero."""
        width = self.width(axis)
        return int(math.copysign(math.floor(abs(width) + 0.5), width))


def delay_points(axis: Axis) -> int:
    """How many points of a FID lie before time zero, in the digital filter's delay.

    NMRPipe skips 68 for a delay of 67.986 and 72 for 71.625. That it also raises a fraction below a half is inferred.
    """
    if axis.is_frequency or axis.group_delay_flag < 0:
        return 0
    return math.ceil(axis.group_delay)


def region(axis: Axis, x1: Quantity | None, xn: Quantity | None) -> slice:
    """From x1 to xn inclusive, in either order, clipped to the data."""
    one_end = x1.point(axis) if x1 else 1
    other_end = xn.point(axis) if xn else axis.size
    first, last = sorted([one_end, other_end])
    if last < 1 or first > axis.size:
        ends = f" ({axis.ppm()[0]:.2f} to {axis.ppm()[-1]:.2f} ppm)" if axis.is_frequency else ""
        raise InputError(f"the region lies outside the {axis.size} points of the {axis.name} axis{ends}")
    return slice(max(first, 1) - 1, min(last, axis.size))
