"""Changes of axis order: TP, ZTP, ATP, and the -y, -z and -a of xyz2pipe and pipe2xyz."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..engine.spool import transposed
from ..errors import InputError
from ..formats.header import AXIS_NAMES, Header, Mode
from ..formats.stream import Stream, batches, interleaved, piece_rows, separated

_MOST_VALUES_IN_MEMORY = 2**21  # a larger array is transposed through a spool
_BYTES_A_VALUE_IN_MEMORY = 16  # room for four copies of a float32, on its way in and out


def _present_order(stream: Stream, position: int) -> list[int]:
    """The order that moves nothing. The stream must have an axis at this position."""
    if position >= stream.header.ndim:
        raise InputError(f"{stream.header.ndim}D data has no {AXIS_NAMES[position].upper()} axis")
    return list(range(stream.header.ndim))


def swap(stream: Stream, position: int, memory: int, other: int = 0) -> Stream:
    """Exchange an axis with X, or with another."""
    order = _present_order(stream, position)
    order[other], order[position] = position, other
    return permute(stream, order, memory)


def bring_first(stream: Stream, position: int, memory: int) -> Stream:
    order = _present_order(stream, position)
    order.insert(0, order.pop(position))
    return permute(stream, order, memory)


def send_back(stream: Stream, position: int, memory: int) -> Stream:
    """The inverse of `bring_first`."""
    order = _present_order(stream, position)
    order.insert(position, order.pop(0))
    return permute(stream, order, memory)


def permute(stream: Stream, order: Sequence[int], memory: int) -> Stream:
    """The stream whose axis i is the axis order[i] of this one. A new X toggles the transposed flag."""
    old = stream.header
    if list(order) == sorted(order):
        return stream
    axes = [old.axes[position] for position in order]
    shape = list(old.shape)
    target = [old.ndim - 1 - position for position in reversed(order)]  # as NumPy counts axes: slowest first
    if _imaginaries_stay_on_x(old, order):
        # The two parts of a complex value become an axis of their own, which stays the fastest.
        shape = [*shape[:-1], old.axes[0].size, 2]
        target.append(old.ndim)
        former_x = order.index(0)
        axes[former_x] = axes[former_x].but(is_complex=False)
        axes[0] = axes[0].but(is_complex=True)
    header = old.with_axes(axes).but(counts_slices=True).checked()
    if order[0] != 0:
        header = header.but(transposed=0 if old.transposed else 1)

    def pieces() -> Iterator[np.ndarray]:
        rows = map(interleaved, stream.pieces) if old.axes[0].is_complex else stream.pieces
        moved = _moved((piece.ravel() for piece in rows), shape, target, memory)
        width = header.shape[-1]
        for values in batches(moved, width * piece_rows(width)):
            new_rows = values.reshape(-1, width)
            yield separated(new_rows) if axes[0].is_complex else new_rows

    return Stream(header, pieces())


def _imaginaries_stay_on_x(header: Header, order: Sequence[int]) -> bool:
    """Magnitude data has one imaginary unit for all axes, so a real axis that becomes X takes it over."""
    old_x, new_x = header.axes[0], header.axes[order[0]]
    return header.mode == Mode.MAGNITUDE and old_x.is_complex and not new_x.is_complex


def _moved(values: Iterable[np.ndarray], shape: list[int], target: list[int], memory: int) -> Iterator[np.ndarray]:
    """np.transpose for an array that arrives, and leaves, as flat pieces. Slow axes that stay are never held."""
    moving = [axis for axis, source in enumerate(target) if axis != source]
    if not moving:
        yield from values
        return
    first = moving[0]
    block_values = math.prod(shape[first:])  # values move only within such a block
    if block_values <= min(_MOST_VALUES_IN_MEMORY, memory // _BYTES_A_VALUE_IN_MEMORY):
        batch_target = [0] + [source - first + 1 for source in target[first:]]  # axis 0 counts a batch's blocks
        for batch in batches(values, block_values * piece_rows(block_values)):
            yield batch.reshape(-1, *shape[first:]).transpose(batch_target).ravel()
        return

    # A matrix transposition brings the right axis to the front of each block; the faster ones are then sorted in turn.
    pivot = target[first]
    rotated = _transposed_matrices(
        values,
        count=math.prod(shape[:first]),
        height=math.prod(shape[first:pivot]),
        width=math.prod(shape[pivot:]),
        memory=memory // 2,
    )
    rotated_axes = [*range(first), *range(pivot, len(shape)), *range(first, pivot)]
    rotated_shape = [shape[axis] for axis in rotated_axes]
    remaining_target = [rotated_axes.index(axis) for axis in target]
    yield from _moved(rotated, rotated_shape, remaining_target, memory // 2)


def _transposed_matrices(
    values: Iterable[np.ndarray], count: int, height: int, width: int, memory: int
) -> Iterator[np.ndarray]:
    """So many matrices that arrive one after another as flat pieces, each transposed."""
    # The batch's rows divide the height, so that no batch spans two matrices.
    batch_rows = next(rows for rows in range(min(height, piece_rows(width)), 0, -1) if height % rows == 0)
    source = (batch.reshape(batch_rows, width) for batch in batches(values, batch_rows * width))
    for _ in range(count):
        matrix = itertools.islice(source, height // batch_rows)
        for piece in transposed(matrix, height, width, memory):
            yield piece.ravel()
    next(source, None)  # lets the reader finish its checks


def direct_last(stream: Stream, memory: int) -> Stream:
    """In this order a whole indirect cube lies together, so further moves stay in the cache."""
    return send_back(stream, stream.header.ndim - 1, memory)


def in_acquisition_order(stream: Stream, memory: int) -> Stream:
    ordered = permute(stream, [stream.header.direct, *stream.header.indirect], memory)
    return with_transposed_flag(ordered, 0)


def with_transposed_flag(stream: Stream, flag: int) -> Stream:
    return Stream(stream.header.but(transposed=flag), stream.pieces)
