"""The steps that take each axis from FID to spectrum, and their run over a stream."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ..filters.moves import direct_last, in_acquisition_order
from ..filters.vectors import along, process
from ..formats.header import Header, Mode
from ..formats.stream import Stream
from ..process.steps import Step


@dataclass(frozen=True)
class AxisChain:
    """The processing of one axis, in order. A list of them has every axis, and None for one that is left alone."""

    before: Sequence[Step]  # solvent removal or linear prediction
    window: Step
    zero_fill: Step
    transform: Step
    phase: Step
    after: Sequence[Step]  # extraction, and what goes with it
    baseline_start: Sequence[Step] = ()  # of the spectrum that a reconstruction starts from
    baseline_final: Sequence[Step] = ()
    provisional: Sequence[Step] = ()  # a transform that holds while the other axes are processed; `before` undoes it

    @property
    def steps(self) -> list[Step]:
        return [*self.before, self.window, self.zero_fill, self.transform, self.phase, *self.after]

    @property
    def baselines(self) -> list[Step]:
        return [*self.baseline_start, *self.baseline_final]


def direct_chain(chains: Sequence[AxisChain | None]) -> AxisChain:
    assert chains[0], "the direct axis is never left alone"
    return chains[0]


def is_series(header: Header, position: int, chain: AxisChain | None) -> bool:
    """Whether an axis is left alone: it has no chain, or it is real and neither magnitude nor TPPI data."""
    if chain is None:
        return True
    if header.axes[position].is_complex:
        return False
    has_one_row_a_point = header.ndim == 2 and header.mode in (Mode.MAGNITUDE, Mode.TPPI)
    has_real_transform = any(chain.transform.parameters.get(name) for name in ("real", "bruk"))
    return not (has_one_row_a_point or has_real_transform)


def indirect_passes(chains: Sequence[AxisChain | None]) -> list[tuple[int, list[Step]]]:
    """In the order of their use: an indirect axis's position, and the steps to take along it."""
    own = {position: chain for position, chain in enumerate(chains) if position and chain}
    postponed = [position for position in own if own[position].provisional]
    order = [position for position in own if position not in postponed] + postponed
    passes = [(position, list(own[position].provisional)) for position in postponed]
    return passes + [(position, [*own[position].steps, *own[position].baselines]) for position in order]


def transformed(interferogram: Stream, chains: Sequence[AxisChain | None], memory: int) -> Stream:
    """The spectrum, in the order X Y Z A."""
    if any(chains[2:]):
        spectrum = direct_last(interferogram, memory)
        for position, steps in indirect_passes(chains):
            spectrum = along(spectrum, position - 1, steps, memory)
        spectrum = in_acquisition_order(spectrum, memory)
    else:
        spectrum = interferogram
        for position, steps in indirect_passes(chains):
            spectrum = along(spectrum, position, steps, memory)  # plane by plane
    return process(spectrum, direct_chain(chains).baselines)
