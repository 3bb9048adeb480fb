"""The figures that specStat.com prints."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import InputError
from ..estimation.statistics import statistics
from ..formats.header import AXIS_NAMES
from ..formats.reading import read
from ..process.units import Quantity, region

Bounds = tuple[Quantity | None, Quantity | None]  # a region's first and last point; None is the axis's own end


def region_statistics(path: str | None, bounds: Sequence[Bounds]) -> dict[str, float]:
    """Of a spectrum's real part. `bounds` has an item for each of X, Y, Z and A."""
    spectrum = read(path)
    ndim = spectrum.header.ndim
    for letter, (first, last) in zip(AXIS_NAMES[ndim:], bounds[ndim:]):
        if first or last:
            flag = f"-{letter}1" if first else f"-{letter}n"
            raise InputError(f"{flag} names an axis that {ndim}D data does not have")
    regions = [region(axis, first, last) for axis, (first, last) in zip(spectrum.header.axes, bounds)]
    return statistics(spectrum, regions)
