"""FID to spectrum, for any number of dimensions: the chain of basicFT and the pieces of the ist commands."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..engine.spool import Spool
from ..errors import InputError
from ..filters.moves import permute, send_back, swap
from ..filters.steps import Step, process
from ..formats.header import Header, Mode
from ..formats.stream import Stream


@dataclass(frozen=True)
class AxisChain:
    """The processing of one axis, in order."""

    before: Sequence[Step]  # solvent removal or linear prediction
    window: Step
    zero_fill: Step
    transform: Step
    phase: Step
    after: Sequence[Step]  # extraction, and what goes with it
    baseline_start: Sequence[Step] = ()  # of the spectrum that a reconstruction starts from
    baseline_final: Sequence[Step] = ()

    @property
    def steps(self) -> list[Step]:
        return [*self.before, self.window, self.zero_fill, self.transform, self.phase, *self.after]

    @property
    def baselines(self) -> list[Step]:
        return [*self.baseline_start, *self.baseline_final]


def require_fid(header: Header) -> None:
    if [axis.order for axis in header.axes] != sorted(axis.order for axis in header.axes):
        raise InputError("the input is transposed; it must be a FID in the order X Y Z")
    for axis in header.axes:
        if axis.is_frequency:
            raise InputError(f"the {axis.name} axis is already transformed; the input must be a FID")


def is_series(header: Header, position: int, chain: AxisChain | None) -> bool:
    """Whether an axis is left alone: it is real, and neither magnitude nor TPPI data."""
    if chain is None or header.axes[position].is_complex:
        return chain is None
    one_row = position == 1 and header.mode in (Mode.MAGNITUDE, Mode.TPPI) and header.ndim == 2
    return not one_row and not any(chain.transform.parameters.get(name) for name in ("real", "bruk"))


def direct_last(stream: Stream, memory: int) -> Stream:
    """In this order a whole indirect cube lies together, so further moves stay in the cache."""
    return send_back(stream, stream.header.ndim - 1, memory)


def along(stream: Stream, position: int, steps: Sequence[Step], memory: int) -> Stream:
    return swap(process(swap(stream, position, memory), steps), position, memory) if steps else stream


def along_indirect(stream: Stream, steps: Sequence[Sequence[Step]], memory: int) -> Stream:
    """Of a stream with the direct axis last, with a list of steps for each other axis."""
    for position, own in enumerate(steps):
        stream = along(stream, position, own, memory)
    return stream


def in_acquisition_order(stream: Stream, memory: int) -> Stream:
    return permute(stream, [stream.header.direct, *stream.header.indirect], memory)


def transformed(interferogram: Stream, chains: Sequence[AxisChain | None], memory: int) -> Stream:
    """The spectrum, in the order X Y Z A. `chains` has every axis, and None for one that is left alone."""
    direct, *indirect = chains
    assert direct
    steps = [[*chain.steps, *chain.baselines] if chain else [] for chain in indirect]
    while len(steps) > 1 and not steps[-1]:
        steps.pop()
    if len(steps) == 1:  # plane by plane
        return process(along(interferogram, 1, steps[0], memory), direct.baselines)
    spectrum = along_indirect(direct_last(interferogram, memory), steps, memory)
    return process(in_acquisition_order(spectrum, memory), direct.baselines)


def plane_of(stream: Stream, use_z: bool, number: int = 1) -> Stream:
    """An XY plane (from 1), or the XZ plane of the first Y row."""
    header = stream.header
    if header.ndim < 3:
        if use_z:
            raise InputError("-xz needs 3D data")
        return stream
    if number > header.rows // header.plane_rows:
        raise InputError(f"there is no plane {number}; the data has {header.rows // header.plane_rows}")

    def rows() -> Iterator[np.ndarray]:
        for count, plane in enumerate(stream.planes(), 1):
            if use_z or count == number:
                yield plane[:1] if use_z else plane
            if count == (header.axes[2].length if use_z else number):
                return

    if use_z:
        return Stream(header.with_axes([header.axes[0], header.axes[2]]), rows())
    return Stream(header.with_axes(header.axes[:2]).but(cut_from=header.ndim), rows())


class Copy:
    """A stream that can be read more than once."""

    def __init__(self, stream: Stream, memory: int) -> None:
        self._header = stream.header
        self._spool = Spool(stream.header.rows, stream.header.shape[-1], memory)
        for piece in stream.pieces:
            self._spool.append(piece)

    def read(self) -> Stream:
        return Stream(self._header, self._spool.rows())


def scaled_to(stream: Stream, largest: float, memory: int) -> Stream:
    def pieces() -> Iterator[np.ndarray]:
        copy = Copy(stream, memory)
        most = max(float(np.abs(piece).max()) for piece in copy.read().pieces)
        for piece in copy.read().pieces:
            yield piece / np.float32(most or 1) * np.float32(largest)

    return Stream(stream.header, pieces())
