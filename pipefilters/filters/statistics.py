"""Figures of a spectrum's real part, and its projections."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..formats.header import Header
from ..formats.stream import Stream

STATISTICS = ("vMin", "vMax", "vMaxAbs", "vAvg", "vRMS", "vEstNoise", "istMaxRes")
_SAMPLE = 2**22  # values kept for the noise estimate


def real_header(header: Header) -> Header:
    return header.with_axes([axis.but(is_complex=False) for axis in header.axes])


def real_planes(stream: Stream) -> Iterator[tuple[tuple[int, ...], np.ndarray]]:
    """Each plane that is real on every axis, after its index (slowest first)."""
    header = stream.header
    outer = [axis.components for axis in header.axes[:1:-1]]
    rows = header.axes[1].components if header.ndim > 1 else 1
    for plane, index in zip(stream.planes(), np.ndindex(header.shape[:-2])):
        if not any(at % step for at, step in zip(index, outer)):
            yield tuple(at // step for at, step in zip(index, outer)), plane[::rows, : header.axes[0].size]


def statistics(stream: Stream, regions: Sequence[slice]) -> dict[str, float]:
    """Within a region of each axis, X first. The noise is 1.4826 times the median absolute deviation."""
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
    noise, largest = 1.4826 * float(np.median(np.abs(kept - np.median(kept)))), max(-low, high)
    figures = low, high, largest, total / count, math.sqrt(squares / count), noise, 300 * noise / (largest or 1)
    return dict(zip(STATISTICS, figures))


def projections(stream: Stream, how: str = "largest") -> dict[tuple[int, int], Stream]:
    """Every plane of two axes, by their positions. `how`: the "largest" value with its sign, "abs" or "sum"."""
    header = real_header(stream.header)
    pairs = list(itertools.combinations(range(header.ndim), 2))
    highs = {pair: np.zeros([header.axes[position].size for position in pair[::-1]]) for pair in pairs}
    lows = {pair: np.zeros_like(high) for pair, high in highs.items()}
    for index, plane in real_planes(stream):
        for pair in pairs:
            dropped = tuple(1 - position for position in (0, 1) if position not in pair)
            at = tuple(index[::-1][position - 2] for position in pair[::-1] if position > 1)
            if how == "sum":
                highs[pair][at] += plane.sum(dropped, float)
            else:
                highs[pair][at] = np.maximum(highs[pair][at], plane.max(dropped))
                lows[pair][at] = np.minimum(lows[pair][at], plane.min(dropped))

    def finished(pair: tuple[int, int]) -> Stream:
        high, low = highs[pair], lows[pair]
        values = high if how == "sum" else np.where(high >= -low, high, -low if how == "abs" else low)
        kept = [header.axes[position] for position in pair]
        return Stream.of(header.with_axes(kept).but(counts_slices=False, transposed=0), values)

    return {pair: finished(pair) for pair in pairs}
