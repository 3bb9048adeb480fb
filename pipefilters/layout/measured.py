"""Which samples hold data. A zero row is never a measurement, and data off the schedule is a fault."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import InputError, note
from ..formats.stream import Stream
from ..sampling.schedule import Schedule, all_points, describe
from .arrangement import Layout, expanded_layout
from .grid import Grid
from .points import occupied_cells


def layout_of_data(grid: Grid, occupied: np.ndarray, name: str = "the data") -> Layout:
    """The layout in which the all-zero rows are the gaps."""
    found = occupied[grid.cells()].any((1, 2))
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
    return expanded_layout(grid, layout_of_data(mask_grid, occupied_cells(mask), name).schedule)


def check_gaps(layout: Layout, occupied: np.ndarray) -> None:
    """Refuse expanded data with values where the schedule has none."""
    grid, schedule = layout.grid, layout.schedule
    listed = np.vstack([schedule.indices, schedule.unused[(schedule.unused < grid.sizes).all(1)]])
    stray = occupied & ~grid.marked(listed)
    if not stray.any():
        return

    def explains(indices: np.ndarray) -> bool:
        return bool(((indices >= 0) & (indices < grid.sizes)).all() and not (occupied & ~grid.marked(indices)).any())

    held = occupied[grid.cells()].any((1, 2))
    if explains(listed[:, ::-1]):
        hint = "its columns are swapped: add or remove -rev"
    elif explains(listed - 1) or explains(listed + 1):
        hint = "it is off by one: check -off"
    elif held.all():
        hint = "is the schedule cut short? To thin out fully sampled data, use nusMask -apply"
    else:
        hint = "is it this data's schedule?"
    first = " ".join(map(str, all_points(grid.sizes)[stray[grid.cells()].any((1, 2))][0]))
    raise InputError(
        f"{schedule.name} lists {len(listed)} samples, but the data has {held.sum()}, "
        f"one at the unlisted index {first}; {hint}"
    )


def measured_entries(layout: Layout, occupied: np.ndarray) -> Layout:
    """The layout cut down to the entries that are to be used."""
    schedule, held = layout.schedule, occupied[layout.cells]
    if not held.any():
        raise InputError(f"the data is all zeros at the samples of {schedule.name}")
    held = held[:, held.any((0, 2))]  # an empty plane of a series stays empty
    begun, whole = held.any((1, 2)), held.any(2).all(1)
    last = int(np.flatnonzero(begun)[-1])
    if last and held[:last][begun[:last]].all() and not held[last].all():
        begun[last] = whole[last] = False  # stopped in the middle of a sample
    if (begun != whole).any():
        raise InputError(
            f"the planes of the series are sampled differently ({schedule.place(int(np.argmax(begun != whole)))}); "
            "reconstruct them one by one, or give -sample if this axis is sampled too"
        )
    holes = int((~whole[:last]).sum())
    if layout.is_compact and holes > max(2, last // 10):
        raise InputError(
            f"{holes} of the data's {len(held)} samples are zero, as if it were expanded, "
            f"but then {schedule.name} is off its grid; is it this data's schedule?"
        )
    if not whole.all():
        note(f"{(~whole).sum()} of the {len(held)} samples in {schedule.name} hold no data (stopped early?)")
    used = whole & (schedule.weights != 0)
    if not used.any():
        raise InputError(f"{schedule.name} leaves no sample to use")
    if repeats := schedule.select(used).repeats:
        note(f"{schedule.name} repeats {repeats} sample(s)" + ("; they are averaged" if layout.is_compact else ""))
    return replace(layout, schedule=schedule.select(used), cells=layout.cells[used])
