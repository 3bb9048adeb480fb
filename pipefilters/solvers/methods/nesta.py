"""NESTA: Nesterov's accelerated descent on the smoothed L1 norm, with continuation.

Objective: minimise |F t|_1 over the time points t that were not measured. Smoothed by mu, the norm's
gradient is F t / max(|F t|, mu), and a gradient step of length mu is a soft threshold at mu.

Update: x = soft(y + s A'(b - A y), s mu), then y = x + momentum (x - x_before).

The paper (Sun, Gill, Li, Huang and Byrd 2015) has s = 1 and converges at each mu. Here s follows the
curvature, since a sparse spectrum allows far longer steps, and mu falls a little in every iteration.

Reweighting (IRL1) solves again with each point's term weighted by 1 / (|x| + epsilon).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...options.declared import option, shared
from ...options.kinds import NATURAL, between
from ..options import EFFORT
from ..problem import Problem
from ..solution import Solver
from ..stopping import Iterative
from ..thresholding.continuation import Continuation, Pace

_EPSILON = 3.0  # over the median non-zero magnitude, which is that of the noise


@dataclass(frozen=True)
class Nesta(Iterative):
    name = "nesta"
    summary = "the smoothed L1 norm, by Nesterov's method"
    reference = "S. Sun, M. Gill, Y. Li, M. Huang and R. A. Byrd, J. Biomol. NMR 62, 105 (2015)"

    effort: float = shared(EFFORT)
    reweightings: int = option("-rwiter", "Rounds of reweighting (IRL1); 1 is plain L1.", between(NATURAL, 0, 100), 1)

    def solver(self, problem: Problem) -> Solver:
        pace = Pace(0.82 ** (1 / self.effort), max(1, round(22 * self.effort)), momentum=0.85, longest_step=24.0)
        return _Reweighted(problem, self, pace) if self.reweightings > 1 else Continuation(problem, self, pace)


class _Reweighted(Continuation):
    def __init__(self, problem: Problem, method: Nesta, pace: Pace) -> None:
        super().__init__(problem, method, pace)
        self._rounds = method.reweightings

    def solve(self, data: np.ndarray, scale: float) -> tuple[np.ndarray, np.ndarray]:
        spectrum, norms = super().solve(data, scale)
        for _ in range(self._rounds - 1):
            weights = np.sqrt(np.einsum("tpk,tpk->tk", spectrum, spectrum))
            epsilon = np.float32(_EPSILON * np.median(weights[weights > 0]) if weights.any() else 1)
            weights += epsilon
            spectrum, more = self.resume(np.divide(epsilon, weights, out=weights))
            norms = np.r_[norms, more[1:]]
        return spectrum, norms
