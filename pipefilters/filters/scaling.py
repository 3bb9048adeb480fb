"""A stream scaled to a given largest value."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..engine.spool import Copy
from ..formats.stream import Stream


def scaled_to(stream: Stream, largest: float, memory: int) -> Stream:
    def pieces() -> Iterator[np.ndarray]:
        copy = Copy(stream, memory)
        present = max(float(np.abs(piece).max()) for piece in copy.read().pieces)
        for piece in copy.read().pieces:
            yield piece / np.float32(present or 1) * np.float32(largest)

    return Stream(stream.header, pieces())
