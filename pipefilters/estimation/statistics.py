"""The extremes, mean and noise of a spectrum's real part."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..formats.stream import Stream
from ..layout.real_part import real_planes
from ..robust import median_noise

STATISTICS = ("vMin", "vMax", "vMaxAbs", "vAvg", "vRMS", "vEstNoise", "istMaxRes")
_SAMPLE = 2**22  # values kept for the noise estimate


def statistics(stream: Stream, regions: Sequence[slice]) -> dict[str, float]:
    """Within a region of each axis, X first."""
    stride = 1 + 2 * (math.prod(region.stop - region.start for region in regions) // _SAMPLE)
    low, high, total, squares, count, sample = math.inf, -math.inf, 0.0, 0.0, 0, []
    for index, plane in real_planes(stream):
        if all(region.start <= at < region.stop for at, region in zip(index, regions[:1:-1])):
            values = plane[(slice(None), *regions[1::-1])[-2:]].astype(float).ravel()
            low, high = min(low, values.min()), max(high, values.max())
            total, squares = total + values.sum(), squares + values @ values
            sample.append(values[-count % stride :: stride].astype(np.float32))
            count += values.size
    kept = np.concatenate(sample)
    noise = median_noise(kept - np.median(kept))
    largest = max(-low, high)
    figures = low, high, largest, total / count, math.sqrt(squares / count), noise, 300 * noise / (largest or 1)
    return dict(zip(STATISTICS, figures))
