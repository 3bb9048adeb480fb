"""Turn a stream of any axis order into one row of cells for each direct point, and back.

A complex direct point has two rows, its real and its imaginary part.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..engine.spool import Spool, transposed
from ..formats.header import Header
from ..formats.stream import Stream, batches, interleaved, piece_rows, separated
from .grid import cell_count, cell_stride


def direct_is_last(header: Header) -> bool:
    return header.direct == header.ndim - 1


def _regrouped(pieces: Iterable[np.ndarray], width: int, piece_width: int) -> Iterator[np.ndarray]:
    """The same values in rows of a `width` that is a multiple of theirs."""
    multiple = width // piece_width
    return (batch.reshape(-1, width) for batch in batches(pieces, piece_rows(piece_width, multiple)))


def cell_rows(stream: Stream) -> Iterator[np.ndarray]:
    """The direct-axis vector of each cell, with a complex point's parts adjacent."""
    header = stream.header
    direct, inner = header.axes[header.direct], cell_stride(header, header.direct)
    for slab in _regrouped(stream.pieces, direct.length * inner, header.shape[-1]):
        rows = slab.reshape(-1, direct.length, inner).swapaxes(1, 2).reshape(-1, direct.length)
        yield interleaved(rows) if header.direct == 0 and direct.is_complex else rows


def from_cell_rows(header: Header, rows: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """The inverse of `cell_rows`."""
    direct, inner = header.axes[header.direct], cell_stride(header, header.direct)
    for batch in batches(rows, piece_rows(direct.length, inner)):
        stored = batch.reshape(-1, inner, direct.length).swapaxes(1, 2).reshape(-1, header.shape[-1])
        yield separated(stored) if header.direct == 0 and direct.is_complex else stored


def point_rows(stream: Stream) -> Iterator[np.ndarray]:
    """Of a stream with the direct axis last."""
    return _regrouped(stream.pieces, cell_count(stream.header), stream.header.shape[-1])


def from_point_rows(header: Header, rows: Iterable[np.ndarray], memory: int) -> Stream:
    if direct_is_last(header):
        return Stream(header, (piece.reshape(-1, header.shape[-1]) for piece in rows))
    by_cell = transposed(rows, header.axes[header.direct].length, cell_count(header), memory)
    return Stream(header, from_cell_rows(header, by_cell))


def occupied_cells(stream: Stream) -> np.ndarray:
    if direct_is_last(stream.header):
        return np.any([rows.any(0) for rows in point_rows(stream)], axis=0)
    return np.concatenate([rows.any(1) for rows in cell_rows(stream)])


class Points:
    """A stream's data by direct point. `occupied` tells which cells hold anything but zeros.

    With the direct axis last, reading pauses once all `expected` cells have shown data; the rest then
    passes through as it arrives, and `on_more` is called if it occupies further cells.
    """

    def __init__(self, stream: Stream, memory: int, expected: np.ndarray | None = None) -> None:
        header = stream.header
        cells, direct = cell_count(header), header.axes[header.direct]
        self._parts, self._by_point = direct.components, direct_is_last(header)
        self._rest: Iterator[np.ndarray] = iter(())
        if self._by_point:
            self.occupied, self._columns = np.zeros(cells, bool), np.arange(cells)
            self._spool, self._rest = Spool(direct.length, cells, memory), point_rows(stream)
            for rows in self._rest:
                self._spool.append(rows)
                self.occupied |= rows.any(0)
                if expected is not None and self.occupied[expected].all():
                    break
        else:
            self._spool, found = Spool(cells + 1, direct.length, memory), []
            self._spool.append(np.zeros((1, direct.length), np.float32))  # stands for every empty cell
            for rows in cell_rows(stream):
                found.append(rows.any(1))
                self._spool.append(rows[found[-1]])
            self.occupied = np.concatenate(found)
            self._columns = np.cumsum(self.occupied) * self.occupied

    def read(self, cells: np.ndarray, on_more: Callable[[np.ndarray], None]) -> Iterator[np.ndarray]:
        """These cells, as (direct points, parts, *cells.shape)."""
        held = self._spool.rows() if self._by_point else self._spool.columns()
        columns = self._columns[cells]
        taken = (rows.take(columns, 1) for rows in itertools.chain(held, self._watched(on_more)))
        for batch in batches(taken, piece_rows(cells.size, self._parts)):
            yield batch.reshape(-1, self._parts, *cells.shape)

    def _watched(self, on_more: Callable[[np.ndarray], None]) -> Iterator[np.ndarray]:
        for rows in self._rest:
            now = self.occupied | rows.any(0)
            if (now != self.occupied).any():
                self.occupied = now
                on_more(now)
            yield rows
