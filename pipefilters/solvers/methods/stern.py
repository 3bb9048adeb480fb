"""Iterative soft thresholding that keeps the measured points (IST-S).

Objective: minimise |F t|_1 over the time points t that were not measured.

Update: x = soft(x + A'(b - A x), threshold). That is: put the measured points back, transform,
shrink, and transform back, under a falling threshold.
"""

from __future__ import annotations

from dataclasses import dataclass

from ...options.declared import option, shared
from ...options.kinds import FRACTION
from ..options import EFFORT
from ..problem import Problem
from ..solution import Solver
from ..stopping import Iterative
from ..thresholding.continuation import Continuation, Pace


@dataclass(frozen=True)
class Stern(Iterative):
    name = "stern"
    summary = "soft thresholding that keeps the measured points"
    reference = "A. S. Stern, D. L. Donoho and J. C. Hoch, J. Magn. Reson. 188, 295 (2007)"

    effort: float = shared(EFFORT)
    threshold: float = option("-threshold", "The factor on the threshold in each iteration.", FRACTION, 0.98)

    def pace(self, problem: Problem) -> Pace:
        effort = self.effort * min(4, max(1, 0.25 / problem.density)) ** 0.5  # a step fills in only so much
        return Pace(self.threshold ** (1 / effort), max(1, round(150 * effort)))

    def solver(self, problem: Problem) -> Solver:
        return Continuation(problem, self, self.pace(problem))
