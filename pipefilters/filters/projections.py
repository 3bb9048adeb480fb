"""Figures of a spectrum's real part, and its projections."""

from __future__ import annotations

import itertools
import re

import numpy as np

from ..formats.header import AXIS_NAMES, Header
from ..formats.stream import Stream
from ..layout.real_part import real_header, real_planes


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


def projection_names(header: Header, by_axis: bool = False) -> list[str]:
    """What each axis is called in a projection's file name. Equal labels get their axis's letter."""
    labels = [re.sub(r"[^\w+-]", "_", axis.label, flags=re.ASCII) for axis in header.axes]
    return [
        name.upper() if by_axis or not label else label + name * (labels.count(label) > 1)
        for name, label in zip(AXIS_NAMES, labels)
    ]
