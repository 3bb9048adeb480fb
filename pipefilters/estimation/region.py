"""The part of the direct axis that holds signals."""

from __future__ import annotations

import numpy as np

from ..formats.header import Axis
from .measurements import Measurements

_WATER_REACH = 0.7  # ppm


def away_from_water(axis: Axis, is_on_water: bool, is_amide: bool) -> np.ndarray:
    offsets = axis.ppm() - axis.car
    return (offsets if is_amide else np.abs(offsets)) > (_WATER_REACH if is_on_water else -1)


def signal_region(spectra: Measurements, allowed: np.ndarray) -> tuple[float, float] | None:
    """In ppm, left end first, with a margin for peaks too weak to see before the reconstruction."""
    scaled = spectra.at(slice(None))
    tallest = np.array([scaled.plane(point).max() for point in range(spectra.axis.size)])
    floor = max(3 * np.quantile(tallest, 0.3), 1e-5 * tallest[allowed].max(initial=0))
    found = np.flatnonzero((tallest > floor) & allowed)
    if not len(found):
        return None
    margin = max(8, spectra.axis.size // 25, (found[-1] - found[0]) // 10)
    ppm = spectra.axis.ppm()
    return float(ppm[max(0, found[0] - margin)]), float(ppm[min(len(ppm) - 1, found[-1] + margin)])
