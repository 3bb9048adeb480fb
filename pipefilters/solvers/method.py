"""What a reconstruction method provides, and the part that plane-by-plane methods share."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, ClassVar, Protocol

import numpy as np

from ..sampling.schedule import all_points
from .fft import Sampler
from .operators import make_operator, spectrum_values
from .problem import Problem
from .quadrature import Quadrature

_BLOCK_VALUES = 2**19  # floats in the spectra of a block: enough that threads seldom meet at the GIL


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


def plane_scales(planes: np.ndarray) -> np.ndarray:
    largest = np.abs(planes).max((1, 2))
    return np.where(largest > 0, largest, np.float32(1))


class PlaneSolver(ABC):
    """Solves each plane alone, scaled to a largest value of 1 so that no setting depends on the units."""

    def __init__(self, problem: Problem) -> None:
        self.operator = make_operator(problem)
        self._balance = self.operator.balance(problem.indices)
        self.measured = self.operator.sampler(problem.indices, self._balance)
        self._problem, self._quadrature = problem, Quadrature(problem, problem.indices)

    @cached_property
    def _whole(self) -> tuple[Sampler, Quadrature]:
        grid = all_points(self._problem.sizes)
        return self.operator.sampler(grid), Quadrature(self._problem, grid)

    @abstractmethod
    def solve(self, data: np.ndarray, scale: float) -> tuple[np.ndarray, np.ndarray]:
        """One plane's spectrum, and its residual's norm before the first iteration and after each."""

    def __call__(self, samples: np.ndarray, core: slice) -> Solution:
        data, scales = self.scaled(samples[core].reshape(-1, *samples.shape[2:]))
        sampler, quadrature = self._whole
        filled, residuals = np.empty((len(data), len(sampler.samples)), np.complex64), []
        for plane, scale, into in zip(data, scales, filled):
            spectrum, norms = self.solve(plane, float(scale))
            into[:] = sampler.sample(spectrum)
            residuals.append(norms * (scale / np.float32(math.sqrt(2 * len(plane)))))
        result = quadrature.to_components(filled)
        result *= scales[:, None, None]
        iterations = np.array([len(norms) - 1 for norms in residuals])
        return Solution(result.reshape(-1, samples.shape[1], *result.shape[1:]), iterations, residuals)

    def scaled(self, planes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Planes as `measured` has its samples, and what each was divided by."""
        scales = plane_scales(planes)
        return self._quadrature.to_orthants(planes / scales[:, None, None]) * self._balance, scales
