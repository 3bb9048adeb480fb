"""The members of a direct point in groups that are solved apart, such as planes with their own schedules."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple, TypeVar

import numpy as np

from .problem import Problem
from .solution import Solution, Solver

_Item = TypeVar("_Item")


class Group(NamedTuple):
    members: slice
    samples: np.ndarray | slice  # that any of them measured
    problem: Problem


def groups(problem: Problem, size: int) -> list[Group]:
    """Of so many members each: all of them, one series, or one plane."""
    if size == problem.members:
        return [Group(slice(None), slice(None), problem)]
    slices = [slice(start, start + size) for start in range(0, problem.members, size)]
    return [Group(members, problem.samples_of(members), problem.of_series(members)) for members in slices]


def joined(own_groups: Sequence[Group], solvers: Sequence[Solver]) -> Solver:
    """One solver, from one for each group."""
    if len(solvers) == 1:
        return solvers[0]

    def solve(samples: np.ndarray, core: slice) -> Solution:
        solutions = [
            solver(np.ascontiguousarray(samples[:, group.members][:, :, group.samples]), core)
            for group, solver in zip(own_groups, solvers)
        ]
        points = core.stop - core.start
        return Solution(
            data=np.concatenate([each.data for each in solutions], 1),
            iterations=np.array(_by_point([each.iterations.tolist() for each in solutions], points)),
            residuals=_by_point([each.residuals for each in solutions], points),
            points=_by_point([each.points for each in solutions], points),
        )

    return solve


def _by_point(lists: Sequence[list[_Item]], points: int) -> list[_Item]:
    """Each list has an item for each plane of a group, with the members fastest. So has the result."""
    size = len(lists[0]) // points
    return list(chain.from_iterable(own[point * size : (point + 1) * size] for point in range(points) for own in lists))
