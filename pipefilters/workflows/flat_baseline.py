"""-xBASEARG and its fellows: a reconstruction starts from a spectrum whose baselines are corrected."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..filters.moves import direct_last, in_acquisition_order
from ..filters.vectors import along_indirect, process
from ..formats.header import Axis
from ..formats.stream import Stream
from ..process import fourier
from ..process.steps import Step
from .chain_phase import phase_of
from .chains import AxisChain, direct_chain


def with_flat_baseline(interferogram: Stream, chains: Sequence[AxisChain | None], memory: int) -> Stream:
    """Correct the baselines of the plain spectrum, return to the time domain, and zero the gaps again."""
    header = interferogram.header
    measured_rows = []  # of each plane, as it passes

    def watched() -> Iterator[np.ndarray]:
        for plane in interferogram.planes():
            measured_rows.append(plane.any(1, keepdims=True))
            yield plane

    def indirect(stream: Stream, steps: Sequence[Sequence[Step]]) -> Stream:
        return in_acquisition_order(along_indirect(direct_last(stream, memory), steps, memory), memory)

    forward = [_forward(chain) if chain else [] for chain in chains[1:]]
    backward = [_backward(chain, axis) if chain else [] for chain, axis in zip(chains[1:], header.axes[1:])]
    spectrum = process(indirect(Stream(header, watched()), forward), direct_chain(chains).baseline_start)
    planes = indirect(spectrum, backward).planes()
    return Stream(header, (plane * measured_rows[index] for index, plane in enumerate(planes)))


def _complex_phase(chain: AxisChain) -> Step:
    return replace(chain.phase, drops_imaginaries=False).but(noup=True)


def _forward(chain: AxisChain) -> list[Step]:
    return [chain.transform, _complex_phase(chain), *chain.baseline_start]


def _backward(chain: AxisChain, axis: Axis) -> list[Step]:
    phase = phase_of(chain, axis)
    return [_complex_phase(chain).but(inv=True), Step(fourier.ft, {"inv": True, "alt": phase.alt, "neg": phase.neg})]
