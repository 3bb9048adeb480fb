"""Which samples hold data. A zero row is never a measurement, and data off the schedule is a fault."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import InputError, note
from ..formats.stream import Stream
from ..sampling.schedule import Schedule, all_points, describe, describe_index
from .arrangement import Layout, expanded_layout
from .grid import Grid
from .points import occupied_cells

# Compact data may have a few empty samples before its last one. More suggest expanded data with a wrong schedule.
_TOLERATED_HOLES = 2
_SAMPLES_PER_TOLERATED_HOLE = 10


def _occupied_points(grid: Grid, occupied: np.ndarray) -> np.ndarray:
    """For each point of the grid, in the order of `all_points`, whether any of its cells is occupied."""
    return occupied[grid.cells()].any((1, 2))


def layout_of_data(grid: Grid, occupied: np.ndarray, name: str = "the data") -> Layout:
    """The layout in which the all-zero rows are the gaps."""
    found = _occupied_points(grid, occupied)
    if not found.any():
        raise InputError(f"{name} is all zeros")
    return expanded_layout(grid, Schedule.of(all_points(grid.sizes)[found], name))


def layout_of_mask(grid: Grid, mask: Stream, name: str) -> Layout:
    mask_grid = Grid.of(mask.header)
    if mask_grid.sizes != grid.sizes:
        raise InputError(
            f"the mask {name} has a grid of {describe(mask_grid.sizes) or 'no points'}, "
            f"but the data's is {describe(grid.sizes)}"
        )
    schedule = layout_of_data(mask_grid, occupied_cells(mask), name).schedule
    return expanded_layout(grid, schedule)


def check_gaps(layout: Layout, occupied: np.ndarray) -> None:
    """Refuse expanded data with values where the schedule has none."""
    grid = layout.grid
    schedule = layout.schedule
    unused_on_grid = schedule.unused[(schedule.unused < grid.sizes).all(1)]
    listed = np.vstack([schedule.indices, unused_on_grid])
    unlisted_cells = occupied & ~grid.marked(listed)
    if not unlisted_cells.any():
        return
    count = _occupied_points(grid, occupied).sum()
    unlisted = all_points(grid.sizes)[_occupied_points(grid, unlisted_cells)]
    if not len(unlisted):  # the values belong to no point of the grid
        raise InputError("a complex axis has an odd number of rows, and the last one holds data; check the conversion")
    raise InputError(
        f"{schedule.name} lists {len(listed)} samples, but the data has {count}, "
        f"one at the unlisted index {describe_index(unlisted[0])}; {_likely_mistake(grid, listed, occupied)}"
    )


def _likely_mistake(grid: Grid, listed: np.ndarray, occupied: np.ndarray) -> str:
    """Why the data has values at indices that are not listed."""

    def covers_the_data(indices: np.ndarray) -> bool:
        is_on_grid = ((indices >= 0) & (indices < grid.sizes)).all()
        return bool(is_on_grid) and not (occupied & ~grid.marked(indices)).any()

    if covers_the_data(listed[:, ::-1]):
        return "its columns are swapped: add or remove -rev"
    if covers_the_data(listed - 1) or covers_the_data(listed + 1):
        return "it is off by one: check -off"
    if _occupied_points(grid, occupied).all():
        return "is the schedule cut short? To thin out fully sampled data, use nusMask -apply"
    return "is it this data's schedule?"


def measured_entries(layout: Layout, occupied: np.ndarray) -> Layout:
    """The layout cut down to the entries that are to be used."""
    schedule = layout.schedule
    is_measured = _find_measured(layout, occupied)
    if not is_measured.all():
        empty = np.count_nonzero(~is_measured)
        note(f"{empty} of the {len(schedule)} samples in {schedule.name} hold no data (stopped early?)")
    is_used = is_measured & (schedule.weights != 0)
    if not is_used.any():
        raise InputError(f"{schedule.name} leaves no sample to use")
    used = schedule.select(is_used)
    if repeats := used.repeats:
        treatment = "; they are averaged" if layout.is_compact else ""
        note(f"{schedule.name} repeats {repeats} sample(s){treatment}")
    return replace(layout, schedule=used, cells=layout.cells[is_used])


def _find_measured(layout: Layout, occupied: np.ndarray) -> np.ndarray:
    """For each entry, whether it holds data in every plane of the series."""
    schedule = layout.schedule
    has_data = occupied[layout.cells]  # as (entries, series, components)
    if not has_data.any():
        raise InputError(f"the data is all zeros at the samples of {schedule.name}")
    has_data = has_data[:, has_data.any((0, 2))]  # an empty plane of a series stays empty
    in_some_plane = has_data.any((1, 2))
    in_every_plane = has_data.any(2).all(1)

    last = int(np.flatnonzero(in_some_plane)[-1])
    earlier_are_whole = has_data[:last][in_some_plane[:last]].all()
    stopped_within_last = last > 0 and earlier_are_whole and not has_data[last].all()
    if stopped_within_last:
        in_some_plane[last] = False
        in_every_plane[last] = False

    differs = in_some_plane != in_every_plane
    if differs.any():
        raise InputError(
            f"the planes of the series are sampled differently ({schedule.place(int(np.argmax(differs)))}); "
            "reconstruct them one by one, or give -sample if this axis is sampled too"
        )
    holes = np.count_nonzero(~in_every_plane[:last])
    if layout.is_compact and holes > max(_TOLERATED_HOLES, last // _SAMPLES_PER_TOLERATED_HOLE):
        raise InputError(
            f"{holes} of the data's {len(schedule)} samples are zero, as if it were expanded, "
            f"but then {schedule.name} is off its grid; is it this data's schedule?"
        )
    return in_every_plane
