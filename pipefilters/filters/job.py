"""One reconstruction, as work on blocks of direct points. A job can be pickled."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..engine.blocks import Block
from ..errors import InputError
from ..solvers.method import Method, Solution
from ..solvers.problem import Problem
from .grid import Grid, cell_count
from .validation import Validation


def as_samples(values: np.ndarray, paired: tuple[bool, ...]) -> np.ndarray:
    """(points, parts, samples, series, components) as a solver takes them: (points, members, samples, components)."""
    points, parts, samples, series, _ = values.shape
    if all(paired):
        return values.transpose(0, 1, 3, 2, 4).reshape(points, parts * series, samples, -1)
    if parts == 1:  # TPPI: a real signal is a complex one with a symmetric spectrum
        values = np.concatenate([values, np.zeros_like(values)], 1)
    return values.transpose(0, 3, 2, 4, 1).reshape(points, series, samples, -1)


class Repeats:
    """Sorts entries by index, so that their order has no effect, and averages repeated ones."""

    def __init__(self, indices: np.ndarray) -> None:
        self.order = np.lexsort(indices.T)
        ordered = indices[self.order]
        self._starts = np.flatnonzero(np.r_[True, (ordered[1:] != ordered[:-1]).any(1)])
        self._counts = np.diff(np.r_[self._starts, len(indices)])
        self.indices = ordered[self._starts]

    def average(self, samples: np.ndarray) -> np.ndarray:
        """Of samples that are already in `order`."""
        if len(self._starts) == len(self.order):
            return samples
        return (np.add.reduceat(samples, self._starts, 2, float) / self._counts[:, None]).astype(np.float32)


@dataclass(frozen=True)
class Job:
    method: Method
    problem: Problem
    output: Grid
    validates: bool = False

    def worker(self) -> Callable[[Block], Solution]:
        """For one thread. Its solutions hold a row of cells for each direct point and part."""
        solve, header, problem = self.method.solver(self.problem), self.output.header, self.problem
        parts, cells = header.axes[header.direct].components, cell_count(header)
        slots = np.add.outer(cells * np.arange(parts), self.output.cells())
        slots = as_samples(1 + slots[None], problem.paired).ravel()  # 0: a value that the output has no place for
        source = np.argsort(slots, kind="stable")[np.count_nonzero(slots == 0) :]
        inside = (problem.indices < problem.sizes).all(1)
        measured = np.ravel_multi_index(tuple(problem.indices[inside].T), problem.sizes, order="F")

        validate = Validation(self.method, problem) if self.validates else None

        def work(block: Block) -> Solution:
            solution = solve(block.data, block.core)
            if not np.isfinite(solution.data).all():
                raise InputError(f"the result overflows near direct point {block.start + 1}; scale the data down")
            if self.method.keeps_measured:
                solution.data[:, :, measured] = block.data[block.core][:, :, inside]
            rows = solution.data.reshape(len(solution.data), -1).take(source, 1)
            return replace(solution, data=rows.reshape(-1, cells), held_out=validate(block) if validate else None)

        return work
