"""The Gaussian-smoothed L0 norm, as in NESTA-NMR.

Objective: minimise sum(1 - exp(-|x|^2 / 2 sigma^2)) with A x = b, for a falling sigma.

Update: z = x + A'(b - A x), then x = z (1 - exp(-|z|^2 / 2 sigma^2)): a projection onto the data and a
gradient step. The objective is not convex, so sigma must fall slowly.
"""

from __future__ import annotations

from dataclasses import dataclass

from ..problem import Problem
from ..solution import Solver
from ..thresholding.continuation import Continuation
from ..thresholding.shrinkage import GAUSSIAN
from .stern import Stern


@dataclass(frozen=True)
class SmoothedL0(Stern):
    name = "sl0"
    summary = "the Gaussian-smoothed L0 norm"
    reference = "H. Mohimani, M. Babaie-Zadeh and C. Jutten, IEEE Trans. Signal Process. 57, 289 (2009)"

    def solver(self, problem: Problem) -> Solver:
        settings = self.continuation_settings(problem)._replace(shrinkage=GAUSSIAN)
        return Continuation(problem, self, settings)
