"""What a reconstruction method provides."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any, ClassVar

from .model.operators import spectrum_values
from .problem import Problem
from .solution import Solver
from .survey import Survey

_BLOCK_VALUES = 2**19  # floats in the spectra of a block: enough that threads seldom meet at the GIL


@dataclass(frozen=True)
class Method(ABC):
    """A method's settings, each declared with `option`. They can be pickled; buffers and plans belong to the solver."""

    name: ClassVar[str]
    summary: ClassVar[str]  # a few words that tell it from the other methods
    reference: ClassVar[str]
    estimates_phases: ClassVar[bool] = False  # unless told otherwise
    is_sparse: ClassVar[bool] = False  # its solutions list a spectrum's points, and it needs every sample

    @property
    def keeps_measured(self) -> bool:
        return True

    @property
    def needs_survey(self) -> bool:
        """Whether `prepare` must see all of the data before any of it is solved."""
        return False

    def settings(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self) if each.repr}

    def check(self, problem: Problem) -> None:  # noqa: B027
        """Refuse a problem that the method cannot solve, before any phases are estimated."""

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Method, Problem]:
        """Settle whatever depends on the data as a whole."""
        return self, problem

    def usual_grid(self, problem: Problem) -> float:
        """The solver's grid over the data's, unless the user sets it."""
        return 2.0

    def working_bytes(self, problem: Problem) -> int:
        """Roughly what one solver holds: spectra and FFT buffers, and tables for each point of the grid."""
        lattices = 2 ** sum(phase.p1 % 180 != 0 for phase in problem.phases or ())
        spectra = 3 + lattices * (1 + 4 * any(phase.p1 for phase in problem.phases or ()))
        return 4 * spectra * spectrum_values(problem) + 160 * problem.orthants * math.prod(problem.sizes)

    def block(self, problem: Problem) -> tuple[int, int]:
        """Direct points to solve at a time, and the neighbours needed on either side."""
        return max(1, planes_at_a_time(problem) // problem.members), 0

    @abstractmethod
    def solver(self, problem: Problem) -> Solver:
        """A solver for one thread."""


def planes_at_a_time(problem: Problem) -> int:
    return max(1, min(128, _BLOCK_VALUES // spectrum_values(problem)))
