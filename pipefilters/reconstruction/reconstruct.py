"""The one path of every reconstruction filter: an interferogram in, the same with its gaps filled out."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from .. import limits
from ..compiled import start_loading
from ..engine.blocks import blocks
from ..errors import InputError, note
from ..estimation.indirect_phases import estimate_phases
from ..estimation.survey import DataSurvey
from ..formats.header import Header
from ..formats.reading import read
from ..formats.stream import Stream
from ..layout.arrangement import Layout, arrange
from ..layout.grid import Grid, require_indirect_time
from ..layout.measured import check_gaps, layout_of_data, layout_of_mask, measured_entries
from ..layout.points import Points, from_point_rows
from ..layout.samples import Repeats, as_samples
from ..solvers.method import Method
from ..solvers.model.operators import spectrum_values
from ..solvers.problem import Phase, PhaseHint, Problem
from ..version import VERSION
from .execution import affordable_threads, solutions
from .job import Job
from .settings import Settings
from .summary import Summary

Progress = Callable[[int, int], None]  # direct points done, and in all


def reconstruct(
    stream: Stream, method: Method, settings: Settings, progress: Progress | None = None
) -> tuple[Stream, Summary]:
    """The work is done as the result is read, and the summary is whole after that."""
    started, header, resources = time.perf_counter(), stream.header, settings.resources
    if settings.validates and method.is_sparse:
        raise InputError("-validate would break the lines that the sparse FFT needs")
    _require_interferogram(header)
    listed = _listed_layout(header, settings)
    grid = listed.grid if listed else Grid.of(header)
    estimates = method.estimates_phases if settings.estimates_phases is None else settings.estimates_phases
    output, hints = (
        grid.resized([1] * len(grid.sizes) if settings.table else settings.sizes),
        _hints(grid, settings.phases, estimates),
    )

    streams = not (method.needs_survey or estimates or settings.validates or resources.checkpoint)
    start_loading()
    points = Points(stream, resources.for_spool, listed.cells if listed and streams else None)

    def check(occupied: np.ndarray) -> None:
        if listed and not listed.is_compact and not (settings.mask and occupied[grid.cells()].any((1, 2)).all()):
            check_gaps(listed, occupied)

    check(points.occupied)
    layout = measured_entries(listed or layout_of_data(grid, points.occupied), points.occupied)
    repeats = Repeats(layout.schedule.indices)

    def samples() -> Iterator[np.ndarray]:
        for values in points.read(layout.cells[repeats.order], check):
            yield repeats.average(as_samples(values, grid.paired))

    direct = header.axes[header.direct]
    members = layout.cells.shape[1] * (direct.components if all(grid.paired) else 1)
    problem = Problem(repeats.indices, output.sizes, grid.paired, None, members=members)
    problem = replace(problem, oversampling=settings.oversampling or method.usual_grid(problem))
    limits.check("the number of values in the solver's grid", spectrum_values(problem), limits.PLANE_VALUES)
    if len(problem.indices) == math.prod(problem.extent):
        note("the data has no gaps; for compact data give -sample, and to extrapolate give -yT")
    method.check(problem)
    if settings.table:
        extents = zip(grid.axes, problem.extent)
        settings.table.start(direct, [axis.acquired(size) for axis, size in extents], members)
    surveying = replace(
        resources, threads=max(1, min(resources.threads, resources.for_solving // (160 * spectrum_values(problem))))
    )
    survey = DataSurvey(samples, direct.size, surveying, settings.is_cancelled)
    job = Job(*method.prepare(_phased(problem, hints, estimates, survey), survey), output, settings.validates)
    resources = replace(resources, threads=affordable_threads(job.method, job.problem, resources))
    summary = Summary(job.method, job.problem, direct.size, resources.threads, getattr(job.method, "noise", None))
    if settings.validates and summary.noise is None:
        summary.noise = survey.noise(job.problem)

    found = solutions(job, blocks(samples(), direct.size, *job.method.block(job.problem)), resources, samples)

    def solved() -> Iterator[np.ndarray]:
        done = 0
        for solution in found:
            summary.add(solution, time.perf_counter() - started)
            if settings.table:
                settings.table.add(solution)
            done += len(solution.data) // direct.components
            if progress:
                progress(done, direct.size)
            if done == direct.size:
                summary.warn()
            yield solution.data

    return from_point_rows(_signed(output.header, method), solved(), resources.for_spool), summary


def _require_interferogram(header: Header) -> None:
    require_indirect_time(header)
    direct = header.axes[header.direct]
    if direct.order or not direct.is_frequency:
        raise InputError("the direct axis is still in the time domain; its FT belongs before this stage")


def _listed_layout(header: Header, settings: Settings) -> Layout | None:
    if settings.schedule is not None and settings.mask:
        raise InputError("give -sample or -mask, not both")
    if settings.schedule is not None:
        return arrange(header, settings.schedule, "expanded" if settings.is_expanded else "")
    if header.nus_ndim:
        raise InputError("the header says that the data is compact NUS data; give its schedule with -sample")
    return layout_of_mask(Grid.of(header), read(settings.mask), settings.mask) if settings.mask else None


def _hints(grid: Grid, given: Sequence[Phase | PhaseHint | None], estimates: bool) -> list[PhaseHint]:
    """One for each sampled axis, or none if the reconstruction is phase-blind."""
    grid.check_count(given, "P0, P1 or FTARG")
    if not all(grid.paired):
        if any(given):
            note("magnitude data has no phases, so those given are not used")
        return []
    recorded = [PhaseHint(alt=axis.needs_alt or None, neg=axis.needs_neg) for axis in grid.axes]
    unknown = recorded if estimates else [PhaseHint()] * len(recorded)
    hints = [PhaseHint(**vars(hint or default)) for hint, default in zip([*given, None, None, None], unknown)]
    return hints if estimates or any(given) else []


def _phased(problem: Problem, hints: Sequence[PhaseHint], estimates: bool, survey: DataSurvey) -> Problem:
    if not estimates or all(hint.is_whole for hint in hints):
        return replace(problem, phases=tuple(hint.or_zero() for hint in hints) or None)
    phases = estimate_phases(problem, hints, survey)
    if phases is None:
        note("the peaks fit no single phase, or are too few to tell, so a phase-blind model is used")
    return replace(problem, phases=phases)


def _signed(header: Header, method: Method) -> Header:
    signature = f"pipefilters {VERSION} {method.name}"
    return header.but(comment=f"{header.comment[:120]} {signature}".strip())
