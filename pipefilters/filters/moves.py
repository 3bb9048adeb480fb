"""Changes of axis order: TP, ZTP, ATP, and the -y, -z and -a of xyz2pipe and pipe2xyz."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..engine.spool import transposed
from ..errors import InputError
from ..formats.header import AXIS_NAMES, Mode
from ..formats.stream import Stream, batches, interleaved, piece_rows, separated

_SMALL = 2**21  # values that are simply transposed in memory


def _with_axis(stream: Stream, position: int) -> list[int]:
    if position >= stream.header.ndim:
        raise InputError(f"{stream.header.ndim}D data has no {AXIS_NAMES[position].upper()} axis")
    return list(range(stream.header.ndim))


def swap(stream: Stream, position: int, memory: int, other: int = 0) -> Stream:
    """Exchange an axis with X, or with another."""
    order = _with_axis(stream, position)
    order[other], order[position] = position, other
    return permute(stream, order, memory)


def bring_first(stream: Stream, position: int, memory: int) -> Stream:
    order = _with_axis(stream, position)
    return permute(stream, [order.pop(position), *order], memory)


def send_back(stream: Stream, position: int, memory: int) -> Stream:
    """The inverse of `bring_first`."""
    order = _with_axis(stream, position)
    order.insert(position, order.pop(0))
    return permute(stream, order, memory)


def permute(stream: Stream, order: Sequence[int], memory: int) -> Stream:
    """The stream whose axis i is the axis order[i] of this one."""
    old = stream.header
    if list(order) == sorted(order):
        return stream
    axes = [old.axes[position] for position in order]
    shape, target = list(old.shape), [old.ndim - 1 - position for position in reversed(order)]
    if order[0] and old.mode == Mode.MAGNITUDE and old.axes[0].is_complex and not axes[0].is_complex:
        # Magnitude data has one imaginary unit, and it stays with X.
        shape, target = [*shape[:-1], old.axes[0].size, 2], [*target, old.ndim]
        axes = [axis.but(is_complex=at == 0) if at == 0 or order[at] == 0 else axis for at, axis in enumerate(axes)]
    header = old.with_axes(axes).but(transposed=int(axes[0].order != 0), counts_slices=True).checked()

    def pieces() -> Iterator[np.ndarray]:
        rows = map(interleaved, stream.pieces) if old.axes[0].is_complex else stream.pieces
        width = header.shape[-1]
        for values in batches(
            _moved((piece.ravel() for piece in rows), shape, target, memory), width * piece_rows(width)
        ):
            yield separated(values.reshape(-1, width)) if axes[0].is_complex else values.reshape(-1, width)

    return Stream(header, pieces())


def _moved(values: Iterable[np.ndarray], shape: list[int], target: list[int], memory: int) -> Iterator[np.ndarray]:
    """np.transpose for an array that arrives, and leaves, as flat pieces. Slow axes that stay are never held."""
    fixed = next((axis for axis, source in enumerate(target) if axis != source), len(shape))
    if fixed == len(shape):
        yield from values
        return
    unit = math.prod(shape[fixed:])
    if unit <= min(_SMALL, memory // 16):
        inner = [0] + [source - fixed + 1 for source in target[fixed:]]
        for batch in batches(values, unit * piece_rows(unit)):
            yield batch.reshape(-1, *shape[fixed:]).transpose(inner).ravel()
        return

    # A matrix transposition brings the right axis to the front; the faster ones are then sorted in turn.
    pivot = target[fixed]
    height, width = math.prod(shape[fixed:pivot]), math.prod(shape[pivot:])
    step = next(count for count in range(min(height, piece_rows(width)), 0, -1) if height % count == 0)
    rows = (batch.reshape(step, width) for batch in batches(values, step * width))

    def rotated() -> Iterator[np.ndarray]:
        for _ in range(math.prod(shape[:fixed])):
            for piece in transposed(itertools.islice(rows, height // step), height, width, memory // 2):
                yield piece.ravel()
        next(rows, None)  # lets the reader finish its checks

    now = [*range(fixed), *range(pivot, len(shape)), *range(fixed, pivot)]
    yield from _moved(rotated(), [shape[axis] for axis in now], [now.index(axis) for axis in target], memory // 2)


def direct_last(stream: Stream, memory: int) -> Stream:
    """In this order a whole indirect cube lies together, so further moves stay in the cache."""
    return send_back(stream, stream.header.ndim - 1, memory)


def in_acquisition_order(stream: Stream, memory: int) -> Stream:
    return permute(stream, [stream.header.direct, *stream.header.indirect], memory)
