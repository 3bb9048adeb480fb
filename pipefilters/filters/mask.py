"""Masks: ones at the measured points, in every component, and zeros elsewhere."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..errors import InputError
from ..formats.header import Axis, Header
from ..formats.stream import Stream
from ..layout.arrangement import Layout
from ..layout.grid import Grid


def planes_of(header: Header, by_cell: np.ndarray) -> Iterator[np.ndarray]:
    """Planes that hold each cell's value all along the direct axis."""
    shape = list(header.shape)
    shape[-1 - header.direct] = 1
    whole = np.broadcast_to(by_cell.reshape(shape), header.shape)
    return (whole[index] for index in np.ndindex(header.shape[:-2]))


def _measured(layout: Layout) -> np.ndarray:
    return layout.grid.marked(layout.schedule.indices[layout.schedule.weights != 0])


def make_mask(layout: Layout) -> Stream:
    header = layout.grid.header
    return Stream(header, planes_of(header, _measured(layout).astype(np.float32)))


def sampling_profile(grid: Grid, indices: np.ndarray, values: np.ndarray) -> Stream:
    """One real value for each point of the sampled axes. An axis without a scale counts increments."""
    axes = []
    for order, axis in enumerate(grid.axes):
        scale = {"label": axis.label, "sw": axis.sw, "obs": axis.obs, "car": axis.car}
        scale = scale if axis.sw else {"label": f"{'YZA'[order]}_INC", "sw": axis.size, "obs": 1}
        axes.append(Axis(order).but(**scale).acquired(axis.size))
    points = np.zeros(grid.sizes[::-1], np.float32)
    points[tuple(indices[values != 0].T[::-1])] = values[values != 0]
    return Stream.of(Header.new(axes), points)


def apply_mask(stream: Stream, layout: Layout) -> Stream:
    if layout.is_compact:
        raise InputError(f"-apply needs data on the full grid, but {layout.schedule.name} is off this data's grid")
    masks = planes_of(stream.header, _measured(layout))
    return Stream(stream.header, (np.where(mask, plane, np.float32(0)) for plane, mask in zip(stream.planes(), masks)))


def with_gaps(interferogram: Stream, indices: np.ndarray) -> Stream:
    """Of a stream with the direct axis first: zeros at all but these samples."""
    grid = Grid.of(interferogram.header, indices.shape[1])
    is_kept = grid.marked(indices[(indices < grid.sizes).all(1)])

    def pieces() -> Iterator[np.ndarray]:
        start = 0
        for piece in interferogram.pieces:
            yield piece * is_kept[start : start + len(piece), None]
            start += len(piece)

    return Stream(interferogram.header, pieces())
