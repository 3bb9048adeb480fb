"""The ist commands: FID to reconstructed spectrum, by any method, for any number of dimensions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..filters.expand import expand
from ..filters.moves import direct_last, in_acquisition_order
from ..filters.vectors import along_indirect, process
from ..formats.header import Axis
from ..formats.stream import Stream
from ..layout.arrangement import arrange
from ..layout.grid import Grid
from ..process import editing, fourier
from ..process.steps import Step, axis_after
from ..process.units import Quantity
from ..reconstruction.reconstruct import Progress, reconstruct
from ..reconstruction.settings import Settings
from ..reconstruction.summary import Summary
from ..solvers.method import Method
from ..solvers.methods.pipe import PipeIst
from ..solvers.problem import Phase
from .chains import AxisChain


@dataclass(frozen=True)
class Reconstruction:
    """`interferogram` has the direct axis last; `finish` turns it, or a copy of it, into the spectrum."""

    interferogram: Stream
    summary: Summary
    indirect: Sequence[Sequence[Step]]
    direct: Sequence[Step]
    memory: int

    def finish(self, interferogram: Stream) -> Stream:
        spectrum = along_indirect(interferogram, self.indirect, self.memory)
        return process(in_acquisition_order(spectrum, self.memory), self.direct)


def _phase(chain: AxisChain, axis: Axis) -> Phase:
    ft, ps = chain.transform.parameters, chain.phase.parameters
    if ft.keys() - {"alt", "neg", "auto"}:
        raise InputError(f"the FTARG of the {axis.name} axis may hold only alt, neg and auto in a reconstruction")
    by_header = ft.get("auto", False)
    alt = ft.get("alt", False) or (by_header and axis.needs_alt)
    neg = ft.get("neg", False) or (by_header and axis.needs_neg)
    return Phase(ps.get("p0", 0), ps.get("p1", 0), alt, neg)


def _after_windowing(data: np.ndarray, axis: Axis, *, window: Step, valid: int, size: int) -> tuple[np.ndarray, Axis]:
    """For data that has its window already: only the first point's scale, the zero fill and the header remain."""
    axis = axis_after([window], axis.but(valid=valid, td_size=valid))
    data, axis = fourier.zf(data, axis, size=size)
    data[..., 0] *= axis.c1 + 1
    return data, axis


def on_grid(fid: Stream, settings: Settings) -> tuple[Stream, Settings]:
    """The FID expanded, if it is compact, and settings that say so."""
    if settings.schedule is None:
        return fid, settings
    layout = arrange(fid.header, settings.schedule)
    settings = replace(settings, schedule=replace(layout.schedule, component_order=()), is_expanded=True)
    return expand(fid, layout) if layout.is_compact else fid, settings


def reconstruct_fid(
    fid: Stream,
    chains: Sequence[AxisChain | None],
    extensions: Sequence[Sequence[Step]],
    method: Method,
    settings: Settings,
    windowed: bool = True,
    progress: Progress | None = None,
) -> Reconstruction:
    """`chains` has every axis; `extensions` has the zero fill that lengthens each indirect one."""
    direct, memory = chains[0], settings.resources.for_spool
    assert direct
    stream = process(fid, direct.steps)
    is_phased = not stream.header.axes[0].is_complex  # magnitude data keeps its imaginaries
    if any(chain.baseline_start for chain in chains if chain):
        if not is_phased:
            raise InputError("magnitude data has no baseline to start from; use BASEARG_FINAL")
        stream = _with_flat_baseline(stream, chains, memory)
    stream = direct_last(stream, memory)

    grid = Grid.of(stream.header)
    sampled = [chains[position + 1] for position in grid.sampled]
    lengths = [axis_after(extensions[position], axis).size for position, axis in zip(grid.sampled, grid.axes)]
    phases, sizes, windows, indirect = [], [], [], [[] for _ in chains[1:]]  # type: ignore[var-annotated]
    for position, chain, axis, length in zip(grid.sampled, sampled, grid.axes, lengths):
        if chain is None:
            raise InputError(f"the {axis.name} axis is sampled, but this command has no flags for it")
        first_point = Step(editing.mult, {"c": chain.window.parameters.get("c", 1), "xn": Quantity(1)})
        window = chain.window if windowed else first_point
        head, extended = [window, chain.zero_fill], axis.acquired(length)
        size = axis_after([chain.zero_fill], extended).size
        if isinstance(method, PipeIst) and windowed:
            # NMRPipe reconstructs the windowed spectrum on its final grid, which holds signal up to half its size.
            windows.append(tuple(window.but(c=1)(np.ones(length, np.float32), extended)[0].tolist()))
            head = [Step(_after_windowing, {"window": window, "valid": length, "size": size})]
        phases.append(_phase(chain, axis))
        sizes.append(max(length, size // 2) if windows and is_phased else length)
        indirect[position] = [*head, chain.transform, chain.phase, *chain.after, *chain.baseline_final]

    settings = replace(settings, phases=phases if is_phased else (), sizes=sizes)
    if isinstance(method, PipeIst):
        method = replace(method, windows=tuple(windows))
        settings = replace(settings, oversampling=1 if is_phased else 2)
    rest = settings.resources.memory - 2 * memory  # the transpositions before and after take their share
    settings = replace(settings, resources=replace(settings.resources, memory=rest))
    result, summary = reconstruct(stream, method, settings, progress)
    return Reconstruction(result, summary, indirect, direct.baseline_final, memory)


def _with_flat_baseline(interferogram: Stream, chains: Sequence[AxisChain | None], memory: int) -> Stream:
    """Correct the baselines of the plain spectrum, return to the time domain, and zero the gaps again."""
    header = interferogram.header
    measured = []

    def watched() -> Iterator[np.ndarray]:
        for plane in interferogram.planes():
            measured.append(plane.any(1, keepdims=True))
            yield plane

    there, back = [], []
    for chain, axis in zip(chains[1:], header.axes[1:]):
        turn = [chain.transform, replace(chain.phase, drops_imaginaries=False).but(noup=True)] if chain else []
        there.append([*turn, *chain.baseline_start] if chain else [])
        phase = _phase(chain, axis) if chain else Phase()
        back.append(
            [turn[1].but(inv=True), Step(fourier.ft, {"inv": True, "alt": phase.alt, "neg": phase.neg})]
            if chain
            else []
        )
    assert chains[0]
    stream = along_indirect(direct_last(Stream(header, watched()), memory), there, memory)
    stream = process(in_acquisition_order(stream, memory), chains[0].baseline_start)
    stream = in_acquisition_order(along_indirect(direct_last(stream, memory), back, memory), memory)
    return Stream(header, (plane * measured[index] for index, plane in enumerate(stream.planes())))
