"""A matrix that is written by rows and read by rows or columns: in memory if it fits, else on disk."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from ..errors import InputError
from ..formats.stream import VALUE_BYTES, Stream

_SLAB_BYTES = 2**26  # of columns that are read from disk together; each row of a slab costs one read
_PIECE_BYTES = 2**21  # of the rows or columns that are handed on together
_FEWEST_COLUMNS = 16  # in a piece: so many values fill a cache line of 64 bytes
_MOST_WRITE_BYTES = 2**30  # systems refuse or cut a single write of 2 GB
_STRIP_VALUES = 2**13  # 32 kB, which a first-level cache holds
_FEWEST_STRIP_ROWS = 64  # thinner strips would cost more in calls than they save


class Spool:
    """`append` adds rows in order. After `reserve`, `put` and `get` reach them in any order."""

    def __init__(self, rows: int, width: int, memory: int) -> None:
        """Room for at most so many rows, in about `memory` bytes of RAM: half for them, and half for a slab."""
        self._file: IO[bytes] | None = None
        self.count = 0
        self.width = width
        self._capacity = rows
        self._row_bytes = VALUE_BYTES * width
        self._slab_bytes = min(_SLAB_BYTES, memory // 2)
        rows_in_memory = min(rows, memory // 2 // self._row_bytes)
        self._memory = np.empty((rows_in_memory, width), np.float32)  # paged in on use

    def __del__(self) -> None:
        if self._file is not None:
            self._file.close()

    def append(self, rows: np.ndarray) -> None:
        if self._file is None and self.count + len(rows) > len(self._memory):
            self._move_to_disk()
        if self._file is None:
            self._memory[self.count : self.count + len(rows)] = rows
        elif len(rows):
            self._write(self.count, np.ascontiguousarray(rows, np.float32))
        self.count += len(rows)

    def reserve(self) -> None:
        """Make all rows exist, for `put` and `get`, which threads may call on different rows."""
        if self._capacity > len(self._memory):
            self._move_to_disk()
        self.count = self._capacity

    def put(self, numbers: np.ndarray, rows: np.ndarray) -> None:
        if self._file is None:
            self._memory[numbers] = rows
            return
        for number, row in zip(numbers.tolist(), rows):
            self._write(number, row)

    def get(self, numbers: np.ndarray) -> np.ndarray:
        return np.concatenate([self._read(range(number, number + 1), 0, self.width) for number in numbers.tolist()])

    def rows(self) -> Iterator[np.ndarray]:
        """All rows, a few at a time."""
        step = max(1, _PIECE_BYTES // self._row_bytes)
        for start in range(0, self.count, step):
            stop = min(self.count, start + step)
            yield self._read(range(start, stop), 0, self.width)

    def columns(self) -> Iterator[np.ndarray]:
        """The rows of the transposed matrix, a few at a time."""
        column_bytes = VALUE_BYTES * max(1, self.count)
        slab_columns = max(1, self._slab_bytes // column_bytes)
        piece_columns = max(_FEWEST_COLUMNS, _PIECE_BYTES // column_bytes)
        for start in range(0, self.width, slab_columns):
            slab = self._read(range(self.count), start, min(self.width, start + slab_columns))
            for first in range(0, slab.shape[1], piece_columns):
                yield _transposed_copy(slab[:, first : first + piece_columns])

    def _move_to_disk(self) -> None:
        import shutil  # late, since most runs never need them
        import tempfile

        folder = tempfile.gettempdir()
        free = shutil.disk_usage(folder).free
        needed = self._capacity * self._row_bytes
        if free < needed:
            raise InputError(
                f"{folder} has {free / 1e9:.2f} GB free, but {needed / 1e9:.2f} GB are needed; "
                "set TMPDIR, or raise -maxMem"
            )
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 (it has no name, so nothing can stay behind)
        held = self._memory[: self.count]
        self._memory = np.empty((0, self.width), np.float32)
        self.count = 0
        self.append(held)

    def _write(self, first_row: int, rows: np.ndarray) -> None:
        assert self._file
        unwritten = rows.data.cast("B")
        offset = first_row * self._row_bytes
        try:
            while unwritten:
                written = os.pwrite(self._file.fileno(), unwritten[:_MOST_WRITE_BYTES], offset)
                unwritten = unwritten[written:]
                offset += written
        except OSError as error:
            raise InputError(
                f"cannot spool to the temporary folder: {error.strerror}; set TMPDIR, or raise -maxMem"
            ) from None

    def _read(self, rows: range, start: int, stop: int) -> np.ndarray:
        """The columns from `start` up to `stop` of these rows."""
        if self._file is None:
            return self._memory[rows.start : rows.stop, start:stop]
        part = np.empty((len(rows), stop - start), np.float32)
        descriptor = self._file.fileno()
        for target, row in zip(part, rows):
            os.preadv(descriptor, [target.data], row * self._row_bytes + start * VALUE_BYTES)
        return part


def _transposed_copy(matrix: np.ndarray) -> np.ndarray:
    """In strips, so that the rows being read stay in the cache."""
    result = np.empty(matrix.shape[::-1], np.float32)
    strip = max(_FEWEST_STRIP_ROWS, _STRIP_VALUES // matrix.shape[1])
    for start in range(0, len(matrix), strip):
        result[:, start : start + strip] = matrix[start : start + strip].T
    return result


def transposed(pieces: Iterable[np.ndarray], rows: int, width: int, memory: int) -> Iterator[np.ndarray]:
    """The transpose of a matrix that arrives by rows."""
    spool = Spool(rows, width, memory)
    for piece in pieces:
        spool.append(piece)
    yield from spool.columns()


class Copy:
    """A stream that can be read more than once."""

    def __init__(self, stream: Stream, memory: int) -> None:
        self._header = stream.header
        self._spool = Spool(stream.header.rows, stream.header.shape[-1], memory)
        for piece in stream.pieces:
            self._spool.append(piece)

    def read(self) -> Stream:
        return Stream(self._header, self._spool.rows())
