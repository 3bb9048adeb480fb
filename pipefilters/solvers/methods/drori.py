"""Iterative soft thresholding of the residual (IST-D), as in hmsIST.

Objective: a sparse x with A x = b, built up greedily; it approaches the least L1 norm as the
threshold falls more slowly.

Update: x += soft(A'(b - A x), threshold), with the threshold lowered by a fixed factor. The result is
A x everywhere, so it need not agree with the measured points.
"""

from __future__ import annotations

from dataclasses import dataclass

from ...options.declared import shared
from ..options import RETAIN
from ..problem import Problem
from ..solution import Solver
from ..thresholding.continuation import Continuation
from .stern import Stern


@dataclass(frozen=True)
class Drori(Stern):
    name = "drori"
    summary = "soft thresholding of the residual, as in hmsIST"
    reference = "I. Drori, EURASIP J. Adv. Signal Process. 2007, 20248"

    retain: bool = shared(RETAIN)

    @property
    def keeps_measured(self) -> bool:
        return self.retain

    def solver(self, problem: Problem) -> Solver:
        settings = self.continuation_settings(problem)._replace(accumulates=True)
        return Continuation(problem, self, settings)
