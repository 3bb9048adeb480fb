"""A matrix that is written by rows and read by rows or columns: in memory if it fits, else on disk."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np

from ..errors import InputError
from ..formats.stream import Stream

_SLAB_BYTES = 2**26
_PIECE_BYTES = 2**21


class Spool:
    def __init__(self, rows: int, width: int, memory: int) -> None:
        """Room for at most so many rows, in about `memory` bytes of RAM."""
        self.count, self.width = 0, width
        self._slab_bytes = min(_SLAB_BYTES, memory // 2)
        self._most = rows
        self._memory = np.empty((min(rows, memory // (8 * width)), width), np.float32)  # paged in on use
        self._file: IO[bytes] | None = None

    def append(self, rows: np.ndarray) -> None:
        if self._file is None and self.count + len(rows) > len(self._memory):
            self._spill()
        if self._file is None:
            self._memory[self.count : self.count + len(rows)] = rows
        elif len(rows):
            self._write(self.count, np.ascontiguousarray(rows, np.float32))
        self.count += len(rows)

    def reserve(self) -> None:
        """Make all rows exist, for `put` and `get`, which threads may call on different rows."""
        if self._most > len(self._memory):
            self._spill()
        self.count = self._most

    def put(self, numbers: np.ndarray, rows: np.ndarray) -> None:
        if self._file is None:
            self._memory[numbers] = rows
            return
        for number, row in zip(numbers.tolist(), rows):
            self._write(number, row)

    def _write(self, start: int, rows: np.ndarray) -> None:
        assert self._file
        left, place = rows.data.cast("B"), 4 * start * self.width
        try:
            while left:
                done = os.pwrite(self._file.fileno(), left[: 2**30], place)
                left, place = left[done:], place + done
        except OSError as error:
            raise InputError(
                f"cannot spool to the temporary folder: {error.strerror}; set TMPDIR, or raise -maxMem"
            ) from None

    def get(self, numbers: np.ndarray) -> np.ndarray:
        return np.concatenate([self._part(range(number, number + 1), 0, self.width) for number in numbers.tolist()])

    def _spill(self) -> None:
        import shutil
        import tempfile

        folder, needed = tempfile.gettempdir(), 4 * self._most * self.width
        if (free := shutil.disk_usage(folder).free) < needed:
            raise InputError(
                f"{folder} has {free / 1e9:.2f} GB free, but {needed / 1e9:.2f} GB are needed; "
                "set TMPDIR, or raise -maxMem"
            )
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 (it has no name, so nothing can stay behind)
        held, self._memory, self.count = self._memory[: self.count], np.empty((0, self.width), np.float32), 0
        self.append(held)

    def __del__(self) -> None:
        if getattr(self, "_file", None) is not None:
            self._file.close()  # type: ignore[union-attr]

    def _part(self, rows: range, start: int, stop: int) -> np.ndarray:
        if self._file is None:
            return self._memory[rows.start : rows.stop, start:stop]
        part, descriptor = np.empty((len(rows), stop - start), np.float32), self._file.fileno()
        for into, row in zip(part, rows):
            os.preadv(descriptor, [into.data], 4 * (row * self.width + start))
        return part

    def rows(self) -> Iterator[np.ndarray]:
        step = max(1, _PIECE_BYTES // (4 * self.width))
        for start in range(0, self.count, step):
            yield self._part(range(self.count)[start : start + step], 0, self.width)

    def columns(self) -> Iterator[np.ndarray]:
        """The rows of the transposed matrix, a few at a time."""
        column_bytes = 4 * max(1, self.count)
        wide, step = max(1, self._slab_bytes // column_bytes), max(16, _PIECE_BYTES // column_bytes)
        for start in range(0, self.width, wide):
            slab = self._part(range(self.count), start, min(self.width, start + wide))
            for first in range(0, slab.shape[1], step):
                yield _transposed_copy(slab[:, first : first + step])


def _transposed_copy(matrix: np.ndarray) -> np.ndarray:
    """In strips, so that the rows being read stay in the cache."""
    result = np.empty(matrix.shape[::-1], np.float32)
    strip = max(64, 2**13 // matrix.shape[1])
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
