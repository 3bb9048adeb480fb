"""A step of a transform: a routine in machine code, and the words that tell it what to work on."""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .. import call, kernel
from ..store import address_of

LANES = 8  # numbers in a vector


class Side(NamedTuple):
    """Where a step reads or writes, in bytes."""

    address: int
    shift: int = 0  # for each unit of the index that the step is run with
    column: int = 0  # from one to the next
    imag: int = 0  # from a vector of real parts to that of the imaginary ones


class Stage(NamedTuple):
    routine: int
    items: int  # butterflies or samples
    columns: int
    places: int  # the address of a table of offsets
    factors: int  # that of a table of numbers
    source: Side
    target: Side

    def words(self) -> tuple[int, ...]:
        return (*self[:5], *self.source, *self.target)


def table(steps: list[Stage]) -> np.ndarray:
    return np.array([step.words() for step in steps], np.int64).reshape(-1, 13)


@cache
def routine(name: str, *variant: Any) -> int:
    """The address of the code that a function of `routines` writes."""

    def write() -> tuple[str, str]:
        from . import routines

        return getattr(routines, name)(*variant)  # type: ignore[no-any-return]

    return address_of(name, variant, write)


@kernel
def run(steps: np.ndarray, index: int) -> None:
    for row in range(len(steps)):
        call(steps[row, 0], steps.ctypes.data + row * steps.strides[0], index)
