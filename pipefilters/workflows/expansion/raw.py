"""Expand a Bruker ser or a Varian fid into another, which can be converted as if it were fully sampled."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...filters.expand_raw import raw_grid, recorded, target_rows, write_expanded
from ...formats import bruker, varian
from ...formats.raw import RawFile
from ...formats.staging import Staging
from ...layout.grid import Grid
from ...sampling.reading import ScheduleFile
from ...sampling.schedule import Schedule, describe
from .rules import Rules


class Expansion(NamedTuple):
    """The entries of a schedule that the data has rows for, and the grid that they go onto."""

    grid: Grid
    schedule: Schedule

    @property
    def summary(self) -> str:
        return f"{len(self.schedule)} samples on a grid of {describe(self.grid.sizes)}"


@dataclass(frozen=True)
class RawData:
    """A spectrometer's file of compact NUS data."""

    file: RawFile
    is_varian: bool = False
    indirect_axes: int | None = None  # if the spectrometer recorded their number

    @staticmethod
    def open(vendor: str, path: str, acqus: str) -> RawData:
        """`vendor` is bruker or varian. Only a Bruker file needs its parameters, which are in the file `acqus`."""
        if vendor == "varian":
            return RawData(varian.open_fid(path), is_varian=True)
        parameters = bruker.read_parameters(acqus)
        ser = bruker.open_ser(path, parameters)
        return RawData(ser, indirect_axes=parameters.integer("PARMODE", 0) or None)

    def recorded_entries(self, schedule: Schedule, grid: Grid) -> Schedule:
        components = 2 ** sum(grid.paired)
        return recorded(self.file, schedule, components)

    def write(self, expansion: Expansion, rules: Rules, out: str | None, staging: Staging) -> None:
        """Write the expanded file, or standard output if `out` is None."""
        schedule = expansion.schedule
        targets = target_rows(expansion.grid, schedule.indices, self.is_varian)
        sources = schedule.components(np.arange(targets.size).reshape(targets.shape))
        # var2pipe has an -aqORD of its own, so a Varian sample's rows stay in their order.
        placement = rules.placement(schedule, sources, targets, keeps_order=self.is_varian)
        with staging.open(out or "/dev/stdout") as file:
            write_expanded(self.file, expansion.grid, placement, file)


def expand_raw(
    data: RawData,
    schedule_file: ScheduleFile,
    out: str | None,
    staging: Staging,
    sizes: Sequence[int | None] = (),
    is_complex: bool = True,
) -> Expansion:
    """As nusExpand does it: a schedule that does not fit the data or the `sizes` is refused."""
    schedule = schedule_file.read(data.indirect_axes)
    if data.indirect_axes and schedule.columns != data.indirect_axes:
        raise InputError(
            f"{schedule.place(0)}: {schedule.columns} column(s), but the data has {data.indirect_axes} indirect axes"
        )
    grid = raw_grid(schedule, sizes, [is_complex] * schedule.columns)
    schedule.check_fit(grid.sizes)
    expansion = Expansion(grid, data.recorded_entries(schedule, grid))
    data.write(expansion, Rules(), out, staging)
    return expansion
