"""Spectra made ready for a page or a figure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..filters.grid import Grid
from ..filters.statistics import real_header, real_planes
from ..filters.steps import Step, process
from ..formats.stream import Stream
from ..process import editing, fourier, windows
from ..report.picture import Picture, thinned
from ..solvers.problem import Phase
from .chains import along_indirect, direct_last, in_acquisition_order

_OVERVIEW_VALUES = 2**21


def picture(spectrum: Stream, title: str, most: int) -> Picture:
    """The real part, with at most so many values."""
    return thinned(real_header(spectrum.header), real_planes(spectrum), title, most)


def overview(spectrum: Stream, title: str) -> Picture:
    """Small enough for a report."""
    return picture(spectrum, title, _OVERVIEW_VALUES)


def with_gaps(interferogram: Stream, indices: np.ndarray) -> Stream:
    """Of a stream with the direct axis first: zeros at all but these samples."""
    grid = Grid.of(interferogram.header, indices.shape[1])
    is_kept = grid.marked(indices[(indices < grid.sizes).all(1)])

    def pieces() -> Iterator[np.ndarray]:
        start = 0
        for piece in interferogram.pieces:
            yield piece * is_kept[start : start + len(piece), None]
            start += len(piece)

    return Stream(interferogram.header, pieces())


def plain_spectrum(interferogram: Stream, count: int, phases: Sequence[Phase] | None, memory: int) -> Stream:
    """Of a stream in the order X Y Z A with `count` sampled axes; its modulus, if the phases are not known."""
    header = interferogram.header
    grid = Grid.of(header, count)
    transforms: list[list[Step]] = [[] for _ in header.indirect]
    moduli: list[list[Step]] = [[] for _ in header.indirect]
    for at, (position, axis) in enumerate(zip(grid.sampled, grid.axes)):
        # Magnitude data has one imaginary unit, so the first -neg turns every axis round.
        neg = axis.aq_sign >= 16 if axis.is_complex else at == 0
        phase = phases[at] if phases else Phase(alt=axis.aq_sign % 16 == 2, neg=neg)
        transforms[position - 1] = [
            Step(windows.window, {"q1": 0.5, "q2": 0.95, "q3": 1.0, "c": 0.5 if abs(phase.p1) < 10 else 1.0}),
            Step(fourier.zf, {"zf": int(count < 3)}),
            Step(fourier.ft, {"alt": phase.alt, "neg": phase.neg}),
            Step(fourier.ps, {"p0": phase.p0, "p1": phase.p1}, drops_imaginaries=bool(phases)),
        ]
        moduli[position - 1] = [Step(editing.mc)] * (axis.is_complex and not phases)
    spectrum = along_indirect(along_indirect(direct_last(interferogram, memory), transforms, memory), moduli, memory)
    return process(in_acquisition_order(spectrum, memory), [] if phases else [Step(editing.mc)])
