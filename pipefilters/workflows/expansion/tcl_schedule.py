"""A schedule as nusExpand.tcl reads it. Unlike nusExpand, it never guesses an offset."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

from ...errors import InputError, note
from ...sampling.reading import ScheduleFile
from ...sampling.schedule import Schedule

USUAL_SCHEDULES = ("nuslist", "sampling.sch", "vclist", "nuslist.txt")


@dataclass(frozen=True)
class TclSchedule:
    path: str | None = None  # None: the first of the usual names that exists
    count: int | None = None  # of the entries to use
    reverse: bool = False
    has_weights: bool = False
    weight_column: int = -1
    columns: Sequence[int | None] = ()  # of Y, Z and A
    offsets: Sequence[int | None] = ()  # one for all axes, or one each; None stands for the lowest index
    axis_offsets: Sequence[int | None] = (None, None, None)  # of Y, Z and A; they go before `offsets`

    def file(self) -> ScheduleFile:
        """It reads all entries, with the indices as they are written; `adjusted` does the rest."""
        return ScheduleFile(
            [self.path or _usual_path()],
            offsets=[0],
            reverse=self.reverse,
            has_weights=self.has_weights,
            weight_column=self.weight_column,
            columns=self.columns,
        )

    def adjusted(self, schedule: Schedule) -> Schedule:
        """Less the offsets, and cut to the count."""
        has_offsets = bool(self.offsets) or any(offset is not None for offset in self.axis_offsets)
        if schedule.counts_from_one and not has_offsets:
            note(f"{schedule.name} seems to count from 1; if so, add -off 1")
        lowest = int(schedule.indices.min())
        common = [lowest if offset is None else offset for offset in self.offsets or [0]]
        offsets = [other if own is None else own for own, other in zip(self.axis_offsets, cycle(common))]
        return schedule.shifted(offsets[: schedule.columns]).checked().first(self.count)


def _usual_path() -> str:
    for name in USUAL_SCHEDULES:
        if os.path.exists(name):
            return name
    raise InputError(f"there is no schedule here ({', '.join(USUAL_SCHEDULES)}); give -sample")
