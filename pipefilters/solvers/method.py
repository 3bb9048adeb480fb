"""What a reconstruction method provides, and the part that plane-by-plane methods share."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, Protocol

import numpy as np

from ..sampling.schedule import all_points
from .operators import make_operator, spectrum_values
from .problem import Problem
from .quadrature import Quadrature

_LANE_VALUES = 2**18  # planes are solved together up to about so many floats, so that threads seldom meet at the GIL


class Survey(Protocol):
    """The whole data set, and the means to work through it."""

    @property
    def direct_points(self) -> int: ...

    @property
    def samples(self) -> Callable[[], Iterator[np.ndarray]]:
        """All of them, a few points at a time, as float32 (direct points, members, samples, components)."""

    @property
    def is_cancelled(self) -> Callable[[], bool]: ...

    def planes(self, count: int) -> Iterator[np.ndarray]:
        """The same as (planes, samples, components), so many at a time."""

    def workers(self, make_worker: Callable[[], Any]) -> Any:
        """A context whose `run(function, arguments)` calls function(worker, *each) side by side."""

    def scratch(self, rows: int, width: int) -> Any:
        """A float32 matrix with `put` and `get` of rows, kept within the memory limit."""


@dataclass(frozen=True)
class Solution:
    data: np.ndarray  # as the samples, but at every point of the grid, Y fastest
    iterations: np.ndarray  # of each plane
    residuals: list[np.ndarray]  # of each plane: the rms misfit of its samples, iteration by iteration
    points: list[np.ndarray] = field(default_factory=list)  # of a sparse spectrum's planes: indices, then the value
    held_out: np.ndarray | None = None  # sums over samples that a second solution did not see

    def as_arrays(self) -> dict[str, np.ndarray]:
        arrays = {"data": self.data, "iterations": self.iterations}
        arrays |= {} if self.held_out is None else {"held_out": self.held_out}
        for name, parts in (("residuals", self.residuals), ("points", self.points)):
            if parts:
                arrays |= {name: np.concatenate(parts), f"{name}_ends": np.cumsum([len(part) for part in parts])}
        return arrays

    @staticmethod
    def from_arrays(arrays: Mapping[str, np.ndarray]) -> Solution:
        residuals, points = (
            np.split(arrays[name], arrays[f"{name}_ends"][:-1]) if name in arrays else []
            for name in ("residuals", "points")
        )
        return Solution(arrays["data"], arrays["iterations"], residuals, points, arrays.get("held_out"))


Solver = Callable[[np.ndarray, slice], Solution]  # samples, and which of their direct points to solve


@dataclass(frozen=True)
class Method(ABC):
    """A method's settings. They can be pickled; buffers and plans belong to the solver."""

    name: ClassVar[str]
    reference: ClassVar[str]
    estimates_phases: ClassVar[bool] = False  # unless told otherwise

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
        off_lattice = sum(phase.p1 % 180 != 0 for phase in problem.phases or ())
        spectra = (5 * 2**off_lattice + 4 * any(phase.p1 for phase in problem.phases or ())) * PlaneSolver.lanes(
            problem
        )
        return 4 * spectra * spectrum_values(problem) + 160 * problem.orthants * math.prod(problem.sizes)

    def block(self, problem: Problem) -> tuple[int, int]:
        """Direct points to solve at a time, and the neighbours needed on either side."""
        planes = max(1, 2 * _LANE_VALUES // spectrum_values(problem))
        return max(1, min(128, planes) // problem.members), 0

    @abstractmethod
    def solver(self, problem: Problem) -> Solver:
        """A solver for one thread."""


class PlaneSolver(ABC):
    """Solves each plane alone, scaled to a largest value of 1 so that no setting depends on the units."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.operator = make_operator(problem, self.lanes(problem))
        self.data = self.operator.new_samples()
        self.scale = np.ones(self.operator.lanes, np.float32)
        self._history: list[list[float]] = []
        grid = all_points(problem.sizes)
        self._measured, self._whole = Quadrature(problem, problem.indices), Quadrature(problem, grid)
        self._whole_taps = self.operator.taps(grid)
        self._filled = self.operator.new_samples(self._whole_taps)

    @staticmethod
    def lanes(problem: Problem) -> int:
        return max(1, min(32, _LANE_VALUES // spectrum_values(problem)))

    @abstractmethod
    def solve(self) -> np.ndarray:
        """Leave the spectrum of `data` in the operator, and return each lane's iteration count."""

    def __call__(self, samples: np.ndarray, core: slice) -> Solution:
        planes = samples[core].reshape(-1, *samples.shape[2:])
        result = np.empty((len(planes), int(np.prod(self.problem.sizes)), planes.shape[2]), np.float32)
        iterations, residuals = np.empty(len(planes), int), []
        for start in range(0, len(planes), self.operator.lanes):
            at = slice(start, start + self.operator.lanes)
            count = self.load(planes[at])
            self._history.clear()
            iterations[at] = self.solve()[:count]
            rms = np.array(self._history, np.float32).T * self.scale[:, None] / np.sqrt(2 * self.data.shape[1])
            residuals += [row[: 1 + last] for row, last in zip(rms, iterations[at])]
            self.operator.sample(self._filled, self._whole_taps)
            result[at] = self._whole.to_components(self._filled[:count]) * self.scale[:count, None, None]
        return Solution(result.reshape(-1, samples.shape[1], *result.shape[1:]), iterations, residuals)

    def record(self, residual_norms: np.ndarray) -> None:
        """For `solve` to call before its first iteration and after each."""
        self._history.append(residual_norms.tolist())

    def load(self, planes: np.ndarray) -> int:
        """Put planes into the first lanes of `data`, and return how many."""
        count, largest = len(planes), np.abs(planes).max((1, 2))
        self.scale[:count] = np.where(largest > 0, largest, 1)
        self.data[:count] = self._measured.to_orthants(planes / self.scale[:count, None, None]) * self.operator.balance
        self.data[count:] = 0
        return count
