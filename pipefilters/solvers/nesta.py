"""NESTA: Nesterov's accelerated descent on the smoothed L1 norm, with continuation.

Objective: minimise |F t|_1 over the time points t that were not measured. Smoothed by mu, the norm's
gradient is F t / max(|F t|, mu), and a gradient step of length mu is a soft threshold at mu.

Update: x = soft(y + s A'(b - A y), s mu), then y = x + momentum (x - x_before).

The paper (Sun, Gill, Li, Huang and Byrd 2015) has s = 1 and converges at each mu. Here s follows the
curvature, since a sparse spectrum allows far longer steps, and mu falls a little in every iteration.
"""

from __future__ import annotations

from dataclasses import dataclass

from .continuation import Continuation, Pace
from .method import Method, Solver
from .problem import Problem


@dataclass(frozen=True)
class Nesta(Method):
    name = "nesta"
    reference = "S. Sun, M. Gill, Y. Li, M. Huang and R. A. Byrd, J. Biomol. NMR 62, 105 (2015)"

    max_iterations: int = 1000
    effort: float = 1.0

    def solver(self, problem: Problem) -> Solver:
        rate, tail = 0.82 ** (1 / self.effort), max(1, round(22 * self.effort))
        return Continuation(problem, Pace(rate, tail, self.max_iterations, momentum=0.85, longest_step=24.0))
