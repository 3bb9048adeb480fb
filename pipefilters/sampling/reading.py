"""Schedule files, as spectrometers, editors and spreadsheets write them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import limits
from ..errors import InputError, note
from ..formats.text import read_lines
from .schedule import Schedule


@dataclass(frozen=True)
class ScheduleFile:
    """Where a schedule is, and how to take it."""

    paths: Sequence[str]  # one file, or one for each axis
    count: int | None = None
    offsets: Sequence[int] | None = None
    reverse: bool = False
    has_weights: bool = False
    weight_column: int = -1
    columns: Sequence[int | None] = ()  # of Y, Z and A, where they are not in that order
    ndim: int | None = None  # of the experiment, if the user said so
    thin: str | None = None  # a second schedule, of the samples to use
    component_order: tuple[int, ...] = ()

    def read(self, sampled: int | None = None) -> Schedule:
        """`sampled` is the number of sampled axes, where the data settle it."""
        name = " and ".join(self.paths)
        table, lines = _read_table(self.paths)
        table, weights = self._chosen_columns(table, name)
        sampled = self.ndim - 1 if self.ndim else sampled
        if table.shape[1] == 1 and sampled and sampled > 1:
            if len(table) % sampled:
                raise InputError(f"{name} has one column of {len(table)} lines, but {sampled} axes are sampled")
            note(f"{name} has one index a line, so each {sampled} lines are taken as one sample")
            table, lines, weights = table.reshape(-1, sampled), lines[::sampled], weights[::sampled]
        if self.ndim and table.shape[1] != self.ndim - 1:
            raise InputError(f"{name}, line {lines[0]}: {table.shape[1]} columns, but -ndim is {self.ndim}")
        schedule = _as_schedule(table[:, ::-1] if self.reverse and not self.columns else table, lines, weights, name)
        if sampled is None and schedule.columns == 1 and schedule.repeats > max(8, len(schedule) / 3):
            raise InputError(
                f"{name} repeats {schedule.repeats} of its {len(schedule)} entries; if it lists a 3D's "
                "indices one a line add -ndim 3, if it is one axis name the other's file too, else add -ndim 2"
            )
        offsets = [1] if self.offsets is None and schedule.counts_from_one else self.offsets
        schedule = replace(schedule.shifted(self.offsets).checked(), component_order=self.component_order)
        if self.thin:
            second = ScheduleFile([self.thin], None, offsets or [0], self.reverse, ndim=schedule.columns + 1)
            schedule = schedule.thinned(second.read())
        return schedule.first(self.count)

    def _chosen_columns(self, table: np.ndarray, name: str) -> tuple[np.ndarray, np.ndarray]:
        """The indices and the weights. Columns that are named by number are counted after any reversal."""
        table = table[:, ::-1] if self.reverse and self.columns else table
        free, weights = list(range(table.shape[1])), np.ones(len(table))
        if self.has_weights:
            if len(free) < 2 or self.weight_column >= len(free):
                raise InputError(f"{name} has {len(free)} column(s), so none of weights (-hasW)")
            weights = table[:, free.pop(self.weight_column)]
        chosen = [usual if given is None else given for usual, given in zip(free, [*self.columns, *[None] * len(free)])]
        if sorted(chosen) != free:
            raise InputError(f"{name} has indices in column(s) {free}; -yLoc, -zLoc and -aLoc must name each once")
        return table[:, chosen], weights


def _as_schedule(table: np.ndarray, lines: np.ndarray, weights: np.ndarray, name: str) -> Schedule:
    bad = (table % 1 != 0) | (np.abs(table) > limits.AXIS_POINTS)
    if bad.any():
        entry, column = np.argwhere(bad)[0]
        value = table[entry, column]
        why = "a whole number (for a column of weights add -hasW)"
        why = why if value % 1 else f"an index within the limit of {limits.AXIS_POINTS:,}"
        raise InputError(f"{name}, line {lines[entry]}: {value:g} is not {why}")
    return replace(Schedule.of(table, name), lines=lines, weights=weights)


def _read_table(paths: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The numbers of the files side by side, and the line of each row."""
    tables = [_read_one(path) for path in paths]
    for path, (table, _) in zip(paths, tables):
        if len(table) != len(tables[0][0]):
            raise InputError(f"{paths[0]} has {len(tables[0][0])} entries, but {path} has {len(table)}")
    return np.hstack([table for table, _ in tables]), tables[0][1]


def _read_one(path: str) -> tuple[np.ndarray, np.ndarray]:
    rows: list[list[float]] = []
    lines: list[int] = []
    for line, text in enumerate(read_lines(path), 1):
        words = _words(text)
        numbers = [_number(word) for word in words]
        if not words or (not rows and math.isnan(numbers[0]) and not re.match(r"\W*\d", words[0])):
            continue  # blank, or a title
        for word, number in zip(words, numbers):
            if re.fullmatch(r"[RI]{1,3}", word):
                raise InputError(f"{path}, line {line}: {word} marks partial-component sampling, which is unsupported")
            if math.isnan(number):
                raise InputError(f"{path}, line {line}: {word[:40]!r} is not a number")
        if rows and len(numbers) != len(rows[0]):
            raise InputError(f"{path}, line {line}: {len(numbers)} column(s), but line {lines[0]} has {len(rows[0])}")
        rows.append(numbers)
        lines.append(line)
        limits.check(f"{path}: the number of entries", len(rows), limits.SCHEDULE_ENTRIES)
    if not rows:
        raise InputError(f"{path} is empty: it lists no samples")
    return np.array(rows), np.array(lines)


def _words(line: str) -> list[str]:
    line = line.partition("#")[0].replace('"', " ").replace("'", " ").strip()
    if re.search(r"\d,\d", line) and re.search(r"[;\t]", line):
        line = line.replace(",", ".")  # a decimal comma, since something else parts the columns
    return re.findall(r"[^\s,;]+", line)


def _number(word: str) -> float:
    return float(word) if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?", word) else math.nan
