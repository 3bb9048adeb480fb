"""The values of a stream that are real on every axis."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..formats.header import Header
from ..formats.stream import Stream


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
