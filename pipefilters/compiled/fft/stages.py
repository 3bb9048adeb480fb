"""A stage of a transform: a routine in machine code, and the words that tell it what to work on."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..kernels import kernel
from ..source import call

LANES = 8  # numbers in a vector


class Side(NamedTuple):
    """Where a stage reads or writes. All is in bytes."""

    address: int
    index_stride: int = 0  # for each unit of the index that the stage is run with
    column_stride: int = 0
    imag_offset: int = 0  # from a vector of real parts to that of the imaginary ones


class Stage(NamedTuple):
    routine: int  # its address
    items: int  # butterflies, samples or vectors
    columns: int  # vectors to which each butterfly is applied
    places: int  # the address of a table of offsets, with a row for each item
    factors: int  # the address of a table of numbers, with a row for each item
    source: Side
    target: Side

    def words(self) -> tuple[int, ...]:
        return (self.routine, self.items, self.columns, self.places, self.factors, *self.source, *self.target)

    @staticmethod
    def from_words(words: Sequence[Any]) -> Stage:
        routine, items, columns, places, factors, *sides = words
        source = Side(*sides[:_SIDE_WORDS])
        target = Side(*sides[_SIDE_WORDS:])
        return Stage(routine, items, columns, places, factors, source, target)


_SIDE_WORDS = len(Side._fields)
STAGE_WORDS = len(Stage._fields) - 2 + 2 * _SIDE_WORDS  # with its two sides written out


def stage_table(stages: list[Stage]) -> np.ndarray:
    """The stages' words, a stage a row, as `run_stages` takes them."""
    return np.array([stage.words() for stage in stages], np.int64).reshape(-1, STAGE_WORDS)


@kernel
def run_stages(table: np.ndarray, index: int) -> None:
    """Call each row's routine with the row's address and the index."""
    for row in range(len(table)):
        call(table[row, 0], table.ctypes.data + row * table.strides[0], index)
