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
    outer_steps = [axis.components for axis in reversed(header.axes[2:])]
    row_step = header.axes[1].components if header.ndim > 1 else 1
    for plane, stored_index in zip(stream.planes(), np.ndindex(header.shape[:-2])):
        is_real = all(stored % step == 0 for stored, step in zip(stored_index, outer_steps))
        if is_real:
            index = tuple(stored // step for stored, step in zip(stored_index, outer_steps))
            yield index, plane[::row_step, : header.axes[0].size]
