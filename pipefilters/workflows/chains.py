"""FID to spectrum, for any number of dimensions: the chain of basicFT and the pieces of the ist commands."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError
from ..filters.moves import direct_last, in_acquisition_order
from ..filters.vectors import along, along_indirect, process
from ..formats.header import Header, Mode
from ..formats.stream import Stream
from ..process.steps import Step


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
