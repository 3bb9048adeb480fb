"""The extremes, mean and noise of a spectrum's real part."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..formats.stream import Stream
from ..layout.real_part import real_planes
from ..robust import median_noise

STATISTICS = ("vMin", "vMax", "vMaxAbs", "vAvg", "vRMS", "vEstNoise", "istMaxRes")
_NOISE_VALUES = 2**22  # of a larger region, only evenly spaced values are kept for the noise, to bound the memory
_IST_NOISE_MULTIPLE = 3  # istMaxRes is this many times the noise, as a percentage of the largest value


def statistics(stream: Stream, regions: Sequence[slice]) -> dict[str, float]:
    """Within a region of each axis, X first."""
    size = math.prod(region.stop - region.start for region in regions)
    stride = 1 + 2 * (size // _NOISE_VALUES)  # odd, so that it doesn't keep to a few columns of an even-sized plane
    low, high = math.inf, -math.inf
    total = 0.0
    sum_of_squares = 0.0
    count = 0
    kept = []
    for values in _values_within(stream, regions):
        low = min(low, values.min())
        high = max(high, values.max())
        total += values.sum()
        sum_of_squares += values @ values
        kept.append(values[-count % stride :: stride].astype(np.float32))
        count += values.size

    thinned = np.concatenate(kept)
    noise = median_noise(thinned - np.median(thinned))
    largest = max(-low, high)
    return {
        "vMin": low,
        "vMax": high,
        "vMaxAbs": largest,
        "vAvg": total / count,
        "vRMS": math.sqrt(sum_of_squares / count),
        "vEstNoise": noise,
        "istMaxRes": 100 * _IST_NOISE_MULTIPLE * noise / (largest or 1),
    }


def _values_within(stream: Stream, regions: Sequence[slice]) -> Iterator[np.ndarray]:
    """The real values inside the regions, a plane at a time."""
    columns = regions[0]
    rows = regions[1] if len(regions) > 1 else slice(None)
    outer_regions = regions[2:][::-1]  # slowest first, as a plane's indices are
    for indices, plane in real_planes(stream):
        if all(region.start <= index < region.stop for index, region in zip(indices, outer_regions)):
            yield plane[rows, columns].astype(float).ravel()
