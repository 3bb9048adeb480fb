"""One reconstruction, as work on blocks of direct points. A job can be pickled."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..engine.blocks import Block
from ..errors import InputError
from ..layout.grid import Grid, cell_count
from ..layout.samples import as_samples
from ..solvers.method import Method
from ..solvers.problem import Problem
from ..solvers.solution import Solution
from .validation import Validation


@dataclass(frozen=True)
class Job:
    method: Method
    problem: Problem
    output: Grid
    validates: bool = False

    def worker(self) -> Callable[[Block], Solution]:
        """For one thread. Its solutions hold a row of cells for each direct point and part."""
        problem = self.problem
        solve = self.method.solver(problem)
        validate = Validation(self.method, problem) if self.validates else None
        cells = cell_count(self.output.header)
        output_order = self._output_order()
        is_returned = (problem.indices < problem.sizes).all(1)
        measured = np.ravel_multi_index(tuple(problem.indices[is_returned].T), problem.sizes, order="F")

        def work(block: Block) -> Solution:
            solution = solve(block.data, block.core)
            if not np.isfinite(solution.data).all():
                raise InputError(f"the result overflows near direct point {block.start + 1}; scale the data down")
            if self.method.keeps_measured:
                solution.data[:, :, measured] = block.data[block.core][:, :, is_returned]
            rows = solution.data.reshape(len(solution.data), -1).take(output_order, 1)
            return replace(solution, data=rows.reshape(-1, cells), held_out=validate(block) if validate else None)

        return work

    def _output_order(self) -> np.ndarray:
        """For each value of one direct point in the output, its place among those that the solver returns."""
        header = self.output.header
        parts = np.arange(header.axes[header.direct].components)
        places = np.add.outer(cell_count(header) * parts, self.output.cells())
        # Numbered from 1, since `as_samples` gives TPPI data imaginary parts of 0, which the output has no place for.
        numbers = as_samples(1 + places[None], self.problem.paired).ravel()
        return np.argsort(numbers, kind="stable")[np.count_nonzero(numbers == 0) :]
