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
    direct = header.axes[header.direct]
    inner = cell_stride(header, header.direct)  # cells that lie between two values of one direct-axis vector
    for slab in _regrouped(stream.pieces, direct.length * inner, header.shape[-1]):
        rows = slab.reshape(-1, direct.length, inner).swapaxes(1, 2).reshape(-1, direct.length)
        yield interleaved(rows) if header.direct == 0 and direct.is_complex else rows


def from_cell_rows(header: Header, rows: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
    """The inverse of `cell_rows`."""
    direct = header.axes[header.direct]
    inner = cell_stride(header, header.direct)
    for batch in batches(rows, piece_rows(direct.length, inner)):
        stored = batch.reshape(-1, inner, direct.length).swapaxes(1, 2).reshape(-1, header.shape[-1])
        yield separated(stored) if header.direct == 0 and direct.is_complex else stored


def point_rows(stream: Stream) -> Iterator[np.ndarray]:
    """A row of all cells for each stored direct value. The stream must have the direct axis last."""
    return _regrouped(stream.pieces, cell_count(stream.header), stream.header.shape[-1])


def from_point_rows(header: Header, rows: Iterable[np.ndarray], memory: int) -> Stream:
    """The inverse of `point_rows`, for a header of any axis order."""
    if direct_is_last(header):
        return Stream(header, (piece.reshape(-1, header.shape[-1]) for piece in rows))
    by_cell = transposed(rows, header.axes[header.direct].length, cell_count(header), memory)
    return Stream(header, from_cell_rows(header, by_cell))


def occupied_cells(stream: Stream) -> np.ndarray:
    """True at the cells that hold anything but zeros."""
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
        self._direct = header.axes[header.direct]
        self._by_point = direct_is_last(header)
        self._unread: Iterator[np.ndarray] = iter(())
        if self._by_point:
            self._spool_points(stream, memory, expected)
        else:
            self._spool_cells(stream, memory)

    def _spool_points(self, stream: Stream, memory: int, expected: np.ndarray | None) -> None:
        cells = cell_count(stream.header)
        self.occupied = np.zeros(cells, bool)
        self._column_of_cell = np.arange(cells)
        self._spool = Spool(self._direct.length, cells, memory)
        self._unread = point_rows(stream)
        for rows in self._unread:
            self._spool.append(rows)
            self.occupied |= rows.any(0)
            if expected is not None and self.occupied[expected].all():
                break

    def _spool_cells(self, stream: Stream, memory: int) -> None:
        """Only the occupied cells are kept. One row of zeros before them stands for all the others."""
        self._spool = Spool(cell_count(stream.header) + 1, self._direct.length, memory)
        self._spool.append(np.zeros((1, self._direct.length), np.float32))
        found = []
        for rows in cell_rows(stream):
            has_data = rows.any(1)
            found.append(has_data)
            self._spool.append(rows[has_data])
        self.occupied = np.concatenate(found)
        self._column_of_cell = np.where(self.occupied, np.cumsum(self.occupied), 0)

    def read(self, cells: np.ndarray, on_more: Callable[[np.ndarray], None]) -> Iterator[np.ndarray]:
        """These cells, as (direct points, parts, *cells.shape)."""
        spooled = self._spool.rows() if self._by_point else self._spool.columns()
        columns = self._column_of_cell[cells]
        parts = self._direct.components
        taken = (rows.take(columns, 1) for rows in itertools.chain(spooled, self._read_on(on_more)))
        for batch in batches(taken, piece_rows(cells.size, parts)):
            yield batch.reshape(-1, parts, *cells.shape)

    def _read_on(self, on_more: Callable[[np.ndarray], None]) -> Iterator[np.ndarray]:
        for rows in self._unread:
            occupied = self.occupied | rows.any(0)
            if (occupied != self.occupied).any():
                self.occupied = occupied
                on_more(occupied)
            yield rows
