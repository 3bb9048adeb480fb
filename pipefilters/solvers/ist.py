"""Iterative soft thresholding that keeps the measured points (IST-S).

Objective: minimise |F t|_1 over the time points t that were not measured.

Update: x = soft(x + A'(b - A x), threshold). That is: put the measured points back, transform,
shrink, and transform back, under a falling threshold.
"""

from __future__ import annotations

from dataclasses import dataclass

from .continuation import Continuation, Pace
from .method import Solver
from .problem import Problem
from .stopping import Iterative


@dataclass(frozen=True)
class Stern(Iterative):
    name = "stern"
    reference = "A. S. Stern, D. L. Donoho and J. C. Hoch, J. Magn. Reson. 188, 295 (2007)"

    effort: float = 1.0
    threshold: float = 0.98  # the factor on it in each iteration

    def pace(self, problem: Problem) -> Pace:
        effort = self.effort * min(4, max(1, 0.25 / problem.density)) ** 0.5  # a step fills in only so much
        return Pace(self.threshold ** (1 / effort), max(1, round(150 * effort)))

    def solver(self, problem: Problem) -> Solver:
        return Continuation(problem, self, self.pace(problem))
