"""Runs of neighbouring direct points, the unit of work."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np


class Block(NamedTuple):
    start: int  # the first direct point to solve
    data: np.ndarray  # direct points first, the margins included
    core: slice  # the points to solve


def blocks(pieces: Iterable[np.ndarray], count: int, width: int, margin: int) -> Iterator[Block]:
    """Cut `count` points into blocks of `width`, each with up to `margin` neighbours on either side."""
    source = iter(pieces)
    held = next(source)
    held_start = 0
    for start in range(0, count, width):
        stop = min(count, start + width)
        low, high = max(0, start - margin), min(count, stop + margin)
        parts = [held[low - held_start :]]
        while sum(map(len, parts)) < high - low:
            parts.append(next(source))
        held = np.concatenate(parts) if len(parts) > 1 else parts[0]
        held_start = low
        yield Block(start, data=held[: high - low], core=slice(start - low, stop - low))
    next(source, None)  # lets the reader finish its checks
