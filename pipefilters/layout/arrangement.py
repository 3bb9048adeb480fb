"""Tell compact data from expanded data, and find each schedule entry's cells in it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import InputError, note
from ..formats.header import Axis, Header, Mode
from ..sampling.reading import ScheduleFile
from ..sampling.schedule import Schedule, describe
from .grid import Grid, all_sums, cell_offsets, require_indirect_time


@dataclass(frozen=True)
class Layout:
    grid: Grid  # the data as it is, or will be, when expanded
    schedule: Schedule  # the entries that the input has room for
    cells: np.ndarray  # of the input, as (entries, series, components)
    is_compact: bool = False


def expanded_layout(grid: Grid, schedule: Schedule) -> Layout:
    schedule.check_fit(grid.sizes)
    if schedule.component_order:
        raise InputError("-shuffle applies only to compact data")
    return Layout(grid, schedule, grid.cells(schedule.indices))


def read_schedule(source: ScheduleFile | Schedule, header: Header) -> Schedule:
    if isinstance(source, Schedule):
        return source
    axes = [header.axes[position] for position in header.indirect]
    sampled = sum(axis.is_complex for axis in axes)
    if header.nus_ndim > 1:
        return source.read(header.nus_ndim - 1)
    if len(axes) > 1 and axes[0].length in (4, 8) and not axes[1].is_complex:
        return source.read(axes[0].length.bit_length() - 1)
    return source.read(sampled if sampled > 1 else None)


def arrange(header: Header, source: ScheduleFile | Schedule, expect: str = "") -> Layout:
    """The layout that the header and the schedule imply; `expect` ("compact" or "expanded") decides where both fit."""
    require_indirect_time(header)
    schedule = read_schedule(source, header)
    grid, compact = Grid.of(header, schedule.columns), _Compact(header, schedule)
    possible = len(grid.sampled) == schedule.columns and (all(grid.paired) or _one_row_a_sample(header))
    if possible and expect == "expanded":
        return expanded_layout(grid, schedule)
    if possible and schedule.fits(grid.sizes):
        if not compact.is_exact or (all(grid.paired) and schedule.columns > 1):
            return expanded_layout(grid, schedule)
        if all(grid.paired) and not (expect or header.nus_ndim):
            if not schedule.repeats and (np.diff(schedule.indices[:, 0]) < 0).any():
                raise InputError(
                    f"{schedule.name} lists every point, out of order, so the data may or may not be sorted yet; "
                    "if not, use nusExpand, and leave -sample out here"
                )
            return expanded_layout(grid, schedule)
    elif not compact.is_exact and len(grid.sampled) > 1 and all(grid.paired) and not header.nus_ndim:
        if not possible:
            raise InputError(
                f"{schedule.place(0)}: {schedule.columns} column(s), but the data has {len(grid.sampled)} sampled axes"
            )
        schedule.check_fit(grid.sizes)
    return compact.layout(grid if possible else None)


def _one_row_a_sample(header: Header) -> bool:
    """Whether a real axis can be a sampled one: in magnitude or TPPI data."""
    return header.mode == Mode.TPPI or header.axes[header.direct].is_complex


class _Compact:
    """The reading of a stream as consecutive samples, each of 1, 2, 4 or 8 rows."""

    def __init__(self, header: Header, schedule: Schedule) -> None:
        self.header, self.schedule = header, schedule
        positions, full = list(header.indirect), 2**schedule.columns
        axes = [header.axes[position] for position in positions]
        real = [position for position in positions if not header.axes[position].is_complex]
        interleaved = len(axes) == 2 and real == positions[:1] and (full == 2 or axes[0].length != full)
        split = len(axes) > 1 and axes[0].length == full and not interleaved  # components on Y, samples on Z
        self.series = real[:1] if interleaved else [p for p in positions[1 + split :] if p in real]
        self.carriers = [position for position in positions if position not in self.series]
        self.rows = int(np.prod([header.axes[position].length for position in self.carriers]))

        direct_is_complex = header.axes[header.direct].is_complex
        single = header.mode == Mode.TPPI or (
            direct_is_complex and (header.mode == Mode.MAGNITUDE or self.rows in (len(schedule), schedule.listed))
        )
        self.paired = split or len(real) < len(positions) or not single
        self.components = full if self.paired else 1
        self.samples = self.rows // self.components
        self.is_exact = self.rows in (self.components * len(schedule), self.components * schedule.listed)

    def layout(self, alternative: Grid | None) -> Layout:
        schedule, header = self.schedule, self.header
        if self.samples > schedule.listed or not self.samples or self.rows % self.components:
            counts = f"{self.rows} rows, and its {schedule.listed} entries need {self.components * schedule.listed}"
            if alternative and not schedule.fits(alternative.sizes):
                entry = int(np.argmax((schedule.indices >= alternative.sizes).any(1)))
                counts += f" (nor is the data expanded: the index on line {schedule.lines[entry]} is off its grid)"
            raise InputError(f"{schedule.place(-1)}: the schedule does not fit: the data has {counts}")
        schedule.note_strays()
        grid = self._grid()
        if self.samples < len(schedule):
            note(f"the data has {self.samples} of the {len(schedule)} samples in {schedule.name}; stopped early?")
            schedule = schedule.select(slice(self.samples))
        rows = all_sums([self._stored(position) for position in self.carriers])
        series = all_sums([cell_offsets(header, position) for position in self.series])
        cells = rows.reshape(-1, 1, self.components)[: len(schedule)] + series[:, None]
        return Layout(grid, schedule, schedule.components(cells), is_compact=True)

    def _stored(self, position: int) -> np.ndarray:
        if self.header.axes[position].length % self.header.axes[position].components:
            raise InputError("a complex axis has an odd number of rows")
        return cell_offsets(self.header, position)

    def _grid(self) -> Grid:
        header, columns = self.header, self.schedule.columns
        blocks = sorted((axis for axis in header.axes + header.spare if axis.order), key=lambda axis: axis.order)
        if columns + len(self.series) > 3:
            raise InputError(f"{self.schedule.name} has {columns} columns; with the series that is more than 4D")
        series = [header.axes[position] for position in self.series]
        if series and series[0].order > 1:  # an outer series makes room for the sampled axes
            series = [axis.but(order=order) for order, axis in enumerate(series, columns + 1)]
        free = [axis for axis in blocks if axis.order not in {other.order for other in series}]
        sampled = [self._expanded(axis, size) for axis, size in zip(free, self.schedule.grid)]
        for axis in sampled:
            if not axis.sw:
                note(f"the header has no spectral width for the {axis.name} axis; give it at conversion")

        axes = sorted(sampled + series, key=lambda axis: axis.order)
        if {axis.order for axis in axes} == {header.axes[position].order for position in header.indirect}:
            by_order = {axis.order: axis for axis in axes}
            axes = [by_order.get(axis.order, axis) for axis in header.axes]
        else:
            axes.insert(len(axes) if header.direct else 0, header.axes[header.direct])
        mode = Mode.STATES if self.paired else header.mode
        expanded = header.with_axes(axes).but(mode=mode, nus_ndim=0).checked()
        return Grid(expanded, tuple(axes.index(axis) for axis in sampled))

    def _expanded(self, axis: Axis, least: int) -> Axis:
        """The header's valid length is the grid's, unless it merely counts the stored rows."""
        counts_rows = axis.valid in (self.rows, self.rows // 2, self.samples) or (
            axis in self.header.axes and axis.valid in (axis.length, axis.length // 2)
        )
        size = least if counts_rows else max(least, axis.valid)
        return axis.but(is_complex=self.paired, is_frequency=False).acquired(size)


def coverage(layout: Layout) -> str:
    return f"{len(layout.schedule)} samples on a grid of {describe(layout.grid.sizes)}"
