"""The part of the direct axis that holds signals."""

from __future__ import annotations

import numpy as np

from ..formats.header import Axis, Header
from .maxima import noise_floor
from .measurements import Measurements

_WATER_SHIFT = 4.75  # ppm, near room temperature
_WATER_RANGE = 0.3  # ppm to either side: what 30 K does to that shift
_WATER_REACH = 0.7  # ppm to either side of the carrier in which what is left of the water may outweigh the signals

# What counts as a signal, in power. Tuned on data: a lower limit keeps weaker peaks, but noise then widens the region.
_LEAST_TIMES_FLOOR = 3

# The margin is the largest of these. A wider one loses fewer weak peaks, but takes longer to reconstruct.
_LEAST_MARGIN = 8  # points
_AXIS_MARGIN_DIVISOR = 25  # 4 % of the axis
_REGION_MARGIN_DIVISOR = 10  # 10 % of the region


def is_carrier_on_water(header: Header) -> bool:
    """A header names no solvent, so a FID's proton carrier at the water's shift is taken for water."""
    direct = header.axes[header.direct]
    return not direct.is_frequency and "H" in direct.label.upper() and abs(direct.car - _WATER_SHIFT) < _WATER_RANGE


def away_from_water(axis: Axis, is_on_water: bool) -> np.ndarray:
    """Whether each point may hold signals."""
    if not is_on_water:
        return np.ones(axis.size, bool)
    return np.abs(axis.ppm() - axis.car) > _WATER_REACH


def signal_region(spectra: Measurements, allowed: np.ndarray) -> tuple[float, float] | None:
    """In ppm, left end first, with a margin for peaks too weak to see before the reconstruction."""
    size = spectra.axis.size
    tallest = np.array([power.max() for power in spectra.at(slice(None)).indirect_powers()])
    signals = np.flatnonzero((tallest > _LEAST_TIMES_FLOOR * noise_floor(tallest)) & allowed)
    if not len(signals):
        return None
    first, last = signals[0], signals[-1]
    margin = max(_LEAST_MARGIN, size // _AXIS_MARGIN_DIVISOR, (last - first) // _REGION_MARGIN_DIVISOR)
    ppm = spectra.axis.ppm()
    left = float(ppm[max(0, first - margin)])
    right = float(ppm[min(len(ppm) - 1, last + margin)])
    return left, right
