"""Chosen points of a spectrum, collected in one pass over its stream."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...formats.header import Axis
from ...formats.stream import Stream

_BYTES_A_VALUE = 80  # its index, its place in the sorted order, and the arrays that are worked out from it


class Points:
    """They are given by their indices into the whole stream."""

    def __init__(self, indices: np.ndarray) -> None:
        self._shape = indices.shape
        self._order = np.argsort(indices, None)
        self._sorted = indices.ravel()[self._order]

    def read(self, spectrum: Stream) -> np.ndarray:
        """In the shape of the indices."""
        values = np.empty(len(self._sorted))
        start = 0
        for piece in spectrum.pieces:
            within = slice(*np.searchsorted(self._sorted, [start, start + piece.size]))
            values[self._order[within]] = piece.ravel()[self._sorted[within] - start]
            start += piece.size
        return values.reshape(self._shape)


def strides(axes: Sequence[Axis]) -> np.ndarray:
    """A place has a column for each axis, X first. Its index into the whole stream is `place @ strides`."""
    return np.cumprod([1, *(axis.size for axis in axes[:-1])])


def places_of(axes: Sequence[Axis], indices: np.ndarray) -> np.ndarray:
    return np.column_stack(np.unravel_index(indices, [axis.size for axis in axes], order="F"))


def wrapped(axis: Axis, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An axis wraps around, as that of a Fourier transform does: where these points then lie, and with what signs."""
    turns, within = np.divmod(points, axis.size)
    is_inverting = round(axis.p1 / 180) % 2 == 1  # after a delay of half a dwell time, what is folded changes sign
    return within, np.where(is_inverting & (turns % 2 == 1), -1, 1)


def portions(places: np.ndarray, values_each: int, memory: int) -> Iterator[np.ndarray]:
    """As many places at a time as fit the memory. There is always one portion, if only an empty one."""
    size = max(1, memory // (_BYTES_A_VALUE * values_each))
    return (places[start : start + size] for start in range(0, max(1, len(places)), size))
