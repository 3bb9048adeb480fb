"""Which grid points were measured, and in what order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import limits
from ..errors import InputError, note


@dataclass(frozen=True)
class Schedule:
    name: str
    indices: np.ndarray  # an entry a row, in acquisition order; Y first; from 0
    lines: np.ndarray  # each entry's line in the file
    weights: np.ndarray  # an entry of weight 0 takes up rows in the data, but is not used
    unused: np.ndarray  # the indices that -sampleCount cut off
    component_order: tuple[int, ...] = ()  # where each usual component is among a sample's rows

    @staticmethod
    def of(indices: np.ndarray | Sequence[int] | Sequence[Sequence[int]], name: str = "the schedule") -> Schedule:
        table = np.asarray(indices)
        if table.ndim not in (1, 2) or not table.size or table.dtype.kind not in "iuf" or (table % 1 != 0).any():
            raise InputError(f"{name} must be a list of whole numbers, or of rows of them")
        table = table.reshape(len(table), -1).astype(int)
        return Schedule(name, table, np.arange(1, len(table) + 1), np.ones(len(table)), table[:0])

    def __len__(self) -> int:
        return len(self.indices)

    @property
    def listed(self) -> int:
        return len(self) + len(self.unused)

    @property
    def columns(self) -> int:
        return self.indices.shape[1]

    @property
    def grid(self) -> tuple[int, ...]:
        """NMRPipe's rule: the largest index plus one."""
        return tuple(int(n) + 1 for n in self.indices.max(0))

    @property
    def repeats(self) -> int:
        return len(self) - len(set(map(tuple, self.indices.tolist())))

    def select(self, which: slice | np.ndarray) -> Schedule:
        return replace(self, indices=self.indices[which], lines=self.lines[which], weights=self.weights[which])

    def first(self, count: int | None) -> Schedule:
        if count and count > len(self):
            note(f"-sampleCount is {count}, but {self.name} has only {len(self)} entries")
        return replace(self.select(slice(count)), unused=self.indices[count or len(self) :])

    def place(self, entry: int) -> str:
        return f"{self.name}, line {self.lines[entry]}"

    def checked(self) -> Schedule:
        if self.columns > 3:
            raise InputError(f"{self.place(0)}: {self.columns} columns, but a 4D has 3 (for weights add -hasW)")
        if (self.indices < 0).any():
            entry = int(np.argmax((self.indices < 0).any(1)))
            raise InputError(f"{self.place(entry)}: index {self.indices[entry].min()} is negative; check -off")
        limits.check(f"{self.name}: the size of the grid", np.prod(self.grid, dtype=float), limits.GRID_POINTS)
        return self

    def note_strays(self) -> None:
        """Compact data has no grid to catch a mistyped index, which would stretch an axis to hold it."""
        for column in self.indices.T if len(self) >= 8 else ():
            second, largest = np.sort(column)[-2:]
            if largest > 8 * (second + 1):
                note(f"{self.place(int(column.argmax()))}: index {largest} is far past the next, {second}; a typo?")

    def fits(self, grid: Sequence[int]) -> bool:
        return len(grid) == self.columns and bool((self.indices < grid).all())

    def check_fit(self, grid: Sequence[int]) -> None:
        if not self.fits(grid):
            entry = int(np.argmax((self.indices >= grid).any(1)))
            hint = "are the columns swapped (-rev)?" if self.fits(grid[::-1]) else "is it this data's schedule?"
            index = " ".join(map(str, self.indices[entry]))
            raise InputError(f"{self.place(entry)}: index {index} is off the grid of {describe(grid)}; {hint}")

    def shifted(self, offsets: Sequence[int] | None) -> Schedule:
        """Less the offsets, one for all axes or one each. Without any, a list that counts from 1 is shifted."""
        if offsets is None:
            offsets = [int(self.counts_from_one)]
            if offsets[0]:
                note(f"{self.name} counts from 1, so 1 is subtracted; -off 0 keeps it as it is")
            elif self.indices.min() > 0:
                note(f"{self.name} holds no index 0; it is taken to count from 0, or else give -off 1")
        if len(offsets) not in (1, self.columns):
            raise InputError(f"-off has {len(offsets)} values, but {self.name} has {self.columns} column(s)")
        return replace(self, indices=self.indices - np.array(offsets))

    @property
    def counts_from_one(self) -> bool:
        return bool(self.indices.min() == 1 and (self.indices == 1).all(1).any())

    def thinned(self, kept: Schedule) -> Schedule:
        """With weight 0 on the entries that the other schedule does not list."""
        own, wanted = (list(map(tuple, schedule.indices.tolist())) for schedule in (self, kept))
        if foreign := set(wanted) - set(own):
            entry = min(map(wanted.index, foreign))
            raise InputError(f"{kept.place(entry)}: index {' '.join(map(str, wanted[entry]))} is not in {self.name}")
        return replace(self, weights=self.weights * np.array(list(map(set(wanted).__contains__, own))))

    def components(self, rows: np.ndarray) -> np.ndarray:
        """A compact sample's rows, which the last axis of `rows` counts, in the usual order."""
        order = np.array(self.component_order or range(rows.shape[-1]))
        if len(order) != rows.shape[-1]:
            raise InputError(f"-shuffle reorders {len(order)} rows, but a sample has {rows.shape[-1]}")
        return rows[..., order]

    def text(self, width: int = 0) -> str:
        return "".join(" ".join(f"{index:{width or ''}d}" for index in entry) + "\n" for entry in self.indices.tolist())


def describe(grid: Sequence[int]) -> str:
    return " x ".join(map(str, grid))


def all_points(grid: Sequence[int]) -> np.ndarray:
    """Every index of a grid, in conventional order: Y fastest."""
    return np.indices(tuple(grid)[::-1]).reshape(len(grid), -1)[::-1].T
