"""A data set on its way through a pipeline: a header, and rows that arrive piece by piece."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from .header import Header

VALUE_BYTES = 4  # of a float32
PIECE_BYTES = 2**20  # small enough to stay in the cache from one stage to the next


def piece_rows(width: int, multiple: int = 1) -> int:
    """How many rows of `width` floats make a piece that fits the cache, in whole multiples."""
    return max(1, PIECE_BYTES // (VALUE_BYTES * width * multiple)) * multiple


def batches(pieces: Iterable[np.ndarray], rows: int) -> Iterator[np.ndarray]:
    """The same rows, so many at a time; the last batch may be shorter."""
    held: list[np.ndarray] = []
    missing = rows
    for piece in pieces:
        while len(piece) >= missing:
            yield np.concatenate([*held, piece[:missing]]) if held else piece[:missing]
            piece = piece[missing:]
            held = []
            missing = rows
        if len(piece):
            held.append(piece)
            missing -= len(piece)
    if held:
        yield np.concatenate(held)


def interleaved(rows: np.ndarray) -> np.ndarray:
    """Complex X vectors (reals, then imaginaries) with the two alternating, as on the other axes."""
    return np.stack(np.split(rows, 2, -1), -1).reshape(rows.shape)


def separated(rows: np.ndarray) -> np.ndarray:
    """The inverse of `interleaved`."""
    return np.concatenate([rows[..., 0::2], rows[..., 1::2]], -1)


def as_vectors(rows: np.ndarray, is_complex: bool) -> np.ndarray:
    """Stored rows as real or complex X vectors."""
    return interleaved(rows).view(np.complex64) if is_complex else rows


def as_rows(vectors: np.ndarray) -> np.ndarray:
    """Real or complex X vectors as stored rows."""
    if np.iscomplexobj(vectors):
        return np.concatenate([vectors.real, vectors.imag], -1, dtype=np.float32)
    return vectors.astype(np.float32, copy=False)


@dataclass(frozen=True)
class Stream:
    """`pieces` are float32 arrays of whole rows, to be read once and never changed in place."""

    header: Header
    pieces: Iterable[np.ndarray]

    @staticmethod
    def of(header: Header, data: np.ndarray) -> Stream:
        """From an array in stream order, complex where X is."""
        rows = as_rows(data).reshape(header.rows, header.shape[-1])
        return Stream(header, batches([rows], piece_rows(header.shape[-1])))

    def array(self) -> np.ndarray:
        """All of the data, complex where X is."""
        rows = np.concatenate(list(self.pieces)).reshape(self.header.shape)
        return as_vectors(rows, self.header.axes[0].is_complex)

    def batches(self, multiple: int = 1) -> Iterator[np.ndarray]:
        """Pieces of a handy size, each a whole multiple of so many rows."""
        return batches(self.pieces, piece_rows(self.header.shape[-1], multiple))

    def planes(self) -> Iterator[np.ndarray]:
        return batches(self.pieces, self.header.plane_rows)

    def map(self, function: Callable[[np.ndarray], np.ndarray], header: Header, multiple: int = 1) -> Stream:
        """A stream with this header, of what the function makes of each batch."""
        return Stream(header, (function(batch) for batch in self.batches(multiple)))
