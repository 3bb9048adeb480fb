"""Iteratively reweighted least squares.

Objective: minimise |b - A x|^2 + lambda sum |x|^p for a falling lambda; p is 1, or less for a sparser x.

Update: x = W A'(A W A' + lambda)^-1 b, with W = (|x|^2 + epsilon^2)^(1 - p/2) from the last x. That is
the posterior mean for the prior variances W, so nusBayes's solvers do it: directly for one indirect
axis, else by conjugate gradients.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..sampling.schedule import all_points
from .bayes.learning import make_posterior
from .continuation import LOWEST, NOISE_RATIO, TAIL_DEPTH
from .method import Method, Solution, Solver, Survey
from .native import aligned, kernel
from .problem import Problem
from .quadrature import Quadrature
from .shrinkage import set_power
from .stopping import Iterative

_RATE = 0.85  # of the threshold, in one iteration


@dataclass(frozen=True)
class Irls(Iterative):
    name = "irls"
    reference = "K. Kazimierczuk and V. Yu. Orekhov, Angew. Chem. Int. Ed. 50, 5556 (2011)"

    max_iterations: int = 200
    norm: float = 1.0  # p
    epsilon: float | None = None  # over the threshold; a lower p needs more, or points at zero stay there

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Method, Problem]:
        if self.global_threshold:
            raise InputError("IRLS has no global threshold")
        return super().prepare(problem, survey)

    def solver(self, problem: Problem) -> Solver:
        return _Reweighting(self, problem)


class _Reweighting:
    """Magnitudes are scaled by the norm of A's columns, so that they and the threshold are in the data's units."""

    def __init__(self, method: Irls, problem: Problem) -> None:
        self._method, grid = method, all_points(problem.sizes)
        self._posterior = posterior = make_posterior(problem, (0.0,) * len(problem.sizes))
        self._measured, self._whole = Quadrature(problem, problem.indices), Quadrature(problem, grid)
        self._mean, self._weights = aligned(posterior.shape), aligned(posterior.shape[::2])

    def __call__(self, samples: np.ndarray, core: slice) -> Solution:
        filled, residuals = [], []
        for plane in samples[core].reshape(-1, 1, *samples.shape[2:]):
            scale = np.abs(plane).max() or np.float32(1)
            norms = self._solve(self._measured.to_orthants(plane / scale)[0], float(scale))
            filled.append(scale * self._whole.to_components(self._posterior.fill(self._mean)[None])[0])
            residuals.append(scale * np.array(norms) / math.sqrt(plane.size))
        data = np.reshape(filled, (-1, samples.shape[1], *filled[0].shape))
        return Solution(data, np.array([len(norms) - 1 for norms in residuals]), residuals)

    def _solve(self, data: np.ndarray, scale: float) -> list[float]:
        method, posterior, gain = self._method, self._posterior, self._posterior.gain
        norms, goal = [float(np.linalg.norm(data))], method.goal(data, scale)
        posterior.project(data / np.float32(gain), self._mean)
        _reweigh(self._mean, gain, 0.0, 0.5, 1.0, self._weights)
        threshold = first = float(self._weights.max())
        end = 0.0
        while norms[-1] > goal and len(norms) <= method.max_iterations and threshold > end:
            threshold = max(_RATE * threshold, LOWEST * first / TAIL_DEPTH**2)
            shape = (
                ((method.epsilon or 0.05**method.norm) * threshold) ** 2,
                1 - method.norm / 2,
                threshold**method.norm / gain,
            )
            _reweigh(self._mean, gain, *shape, self._weights)
            if len(norms) == 1:
                self._mean.fill(0)  # the first weights come from A'b, which is no solution to start from
            posterior.update(data, self._weights, threshold**2, self._mean, self._weights[:0])
            norms.append(posterior.misfit)
            noise = norms[-1] * math.sqrt(posterior.shape[1] / (2 * data.size))
            if method.stop == "auto" and not end and threshold <= max(NOISE_RATIO * noise, LOWEST * first):
                end = threshold / TAIL_DEPTH
        return norms


@kernel
def _reweigh(mean: np.ndarray, gain: float, floor: float, power: float, factor: float, out: np.ndarray) -> None:
    for tile in range(len(out)):
        part = out[tile]
        set_power(mean[tile], part)
        for k in range(len(part)):
            part[k] = np.float32(gain) * part[k] + np.float32(floor)
        if power == 0.5:
            for k in range(len(part)):
                part[k] = np.float32(factor) * np.sqrt(part[k])
        else:
            for k in range(len(part)):
                part[k] = np.float32(factor) * part[k] ** np.float32(power)
