"""Iterative soft thresholding that keeps the measured points (IST-S).

Objective: minimise |F t|_1 over the time points t that were not measured.

Update: x = soft(x + A'(b - A x), threshold). That is: put the measured points back, transform,
shrink, and transform back, under a falling threshold.
"""

from __future__ import annotations

from dataclasses import dataclass

from .continuation import Continuation, Pace
from .method import Method, Solver
from .problem import Problem


@dataclass(frozen=True)
class Stern(Method):
    name = "stern"
    reference = "A. S. Stern, D. L. Donoho and J. C. Hoch, J. Magn. Reson. 188, 295 (2007)"

    max_iterations: int = 5000
    effort: float = 1.0

    def solver(self, problem: Problem) -> Solver:
        effort = self.effort * min(4, max(1, 0.25 / problem.density)) ** 0.5  # a step fills in only so much
        rate, tail = 0.98 ** (1 / effort), max(1, round(150 * effort))
        return Continuation(problem, Pace(rate, tail, self.max_iterations))
