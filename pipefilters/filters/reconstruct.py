"""The one path of every reconstruction filter: an interferogram in, the same with its gaps filled out."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .. import limits
from ..engine.blocks import blocks
from ..engine.resources import Resources
from ..errors import InputError, note
from ..formats.header import Header
from ..formats.reading import read
from ..formats.stream import Stream
from ..sampling.reading import ScheduleFile
from ..sampling.schedule import Schedule
from ..solvers.bayes import Bayes
from ..solvers.method import Method
from ..solvers.native import start_loading
from ..solvers.operators import spectrum_values
from ..solvers.phasing import estimate_phases
from ..solvers.problem import Phase, PhaseHint, Problem
from ..version import VERSION
from .execution import affordable_threads, solutions
from .grid import Grid, require_indirect_time
from .job import Job, Repeats, as_samples
from .layout import Layout, arrange
from .measured import check_gaps, layout_of_data, layout_of_mask, measured_entries
from .points import Points, from_point_rows
from .sparse_table import SparseTable
from .summary import Summary
from .survey import DataSurvey

Progress = Callable[[int, int], None]  # direct points done, and in all


@dataclass(frozen=True)
class Settings:
    """What all methods share. Lists have an item for each sampled axis; None leaves one unset."""

    schedule: ScheduleFile | Schedule | None = None
    mask: str | None = None
    phases: Sequence[Phase | PhaseHint | None] = ()
    sizes: Sequence[int | None] = ()
    oversampling: float | None = None  # None: as the method prefers
    resources: Resources = field(default_factory=Resources)
    estimates_phases: bool | None = None  # None: as the method prefers
    validates: bool = False
    table: SparseTable | None = None  # takes a sparse spectrum; the stream then holds one point of each axis
    is_expanded: bool = False  # if the caller knows that it is
    is_cancelled: Callable[[], bool] = lambda: False  # ends a survey early, with a usable result


def reconstruct(
    stream: Stream, method: Method, settings: Settings, progress: Progress | None = None
) -> tuple[Stream, Summary]:
    """The work is done as the result is read, and the summary is whole after that."""
    started, header, resources = time.perf_counter(), stream.header, settings.resources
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
        summary.noise = Bayes().prepare(job.problem, survey)[0].noise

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
    recorded = [PhaseHint(alt=axis.aq_sign % 16 == 2 or None, neg=axis.aq_sign >= 16) for axis in grid.axes]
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
