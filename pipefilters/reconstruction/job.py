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
