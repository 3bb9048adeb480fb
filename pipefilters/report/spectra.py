"""Spectra made ready for a page or a figure."""

from __future__ import annotations

from collections.abc import Sequence

from ..filters.moves import direct_last, in_acquisition_order
from ..filters.vectors import along_indirect, process
from ..formats.stream import Stream
from ..layout.grid import Grid
from ..layout.real_part import real_header, real_planes
from ..process import editing, fourier, windows
from ..process.steps import Step
from ..solvers.problem import Phase
from .picture import Picture, thinned

_OVERVIEW_VALUES = 2**21


def picture(spectrum: Stream, title: str, most: int) -> Picture:
    """The real part, with at most so many values."""
    return thinned(real_header(spectrum.header), real_planes(spectrum), title, most)


def overview(spectrum: Stream, title: str) -> Picture:
    """Small enough for a report."""
    return picture(spectrum, title, _OVERVIEW_VALUES)


def plain_spectrum(interferogram: Stream, count: int, phases: Sequence[Phase] | None, memory: int) -> Stream:
    """Of a stream in the order X Y Z A with `count` sampled axes; its modulus, if the phases are not known."""
    header = interferogram.header
    grid = Grid.of(header, count)
    transforms: list[list[Step]] = [[] for _ in header.indirect]
    moduli: list[list[Step]] = [[] for _ in header.indirect]
    for at, (position, axis) in enumerate(zip(grid.sampled, grid.axes)):
        # Magnitude data has one imaginary unit, so the first -neg turns every axis round.
        neg = axis.needs_neg if axis.is_complex else at == 0
        phase = phases[at] if phases else Phase(alt=axis.needs_alt, neg=neg)
        transforms[position - 1] = [
            Step(windows.window, windows.usual_window(is_direct=False, p1=phase.p1)),
            Step(fourier.zf, {"zf": int(count < 3)}),
            Step(fourier.ft, {"alt": phase.alt, "neg": phase.neg}),
            Step(fourier.ps, {"p0": phase.p0, "p1": phase.p1}, drops_imaginaries=bool(phases)),
        ]
        moduli[position - 1] = [Step(editing.mc)] * (axis.is_complex and not phases)
    spectrum = along_indirect(along_indirect(direct_last(interferogram, memory), transforms, memory), moduli, memory)
    return process(in_acquisition_order(spectrum, memory), [] if phases else [Step(editing.mc)])
