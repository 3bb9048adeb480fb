"""Iteratively reweighted least squares.

Objective: minimise |b - A x|^2 + lambda sum |x|^p for a falling lambda; p is 1, or less for a sparser x.

Update: x = W A'(A W A' + lambda)^-1 b, with W = (|x|^2 + epsilon^2)^(1 - p/2) from the last x. That is
the posterior mean for the prior variances W, so nusBayes's solvers do it: directly for a few samples
on one indirect axis, else by conjugate gradients.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...compiled import aligned, kernel, pack
from ...errors import InputError
from ...options.declared import option, shared
from ...options.kinds import NUMBER, between
from ...sampling.schedule import all_points
from ..method import Method
from ..model.quadrature import Quadrature
from ..options import ITERATIONS
from ..planewise import plane_scales
from ..posterior.choice import make_posterior
from ..problem import Problem
from ..solution import Solution, Solver
from ..stopping import Iterative
from ..survey import Survey
from ..thresholding.continuation import LOWEST, NOISE_RATIO, TAIL_DEPTH
from ..thresholding.shrinkage import largest, set_power

_MOST_ITERATIONS = 2**24  # whose residuals are given room
_RATE = 0.85  # of the threshold, in one iteration


@dataclass(frozen=True)
class Irls(Iterative):
    name = "irls"
    summary = "reweighted least squares, for an Lp norm"
    reference = "K. Kazimierczuk and V. Yu. Orekhov, Angew. Chem. Int. Ed. 50, 5556 (2011)"

    max_iterations: int = shared(ITERATIONS, default=200)
    global_threshold: float = 0.0  # it has none, and so no flag
    norm: float = option("-norm", "The p of the Lp norm.", between(NUMBER, 0, 1), 1.0)
    # A lower p needs more, or points at zero stay there.
    epsilon: float | None = option(
        "-epsilon", "The smoothing, over the threshold. Default: 0.05 to the power p.", between(NUMBER, 1e-4, 10)
    )

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Method, Problem]:
        if self.global_threshold:
            raise InputError("IRLS has no global threshold")
        return super().prepare(problem, survey)

    def solver(self, problem: Problem) -> Solver:
        return _Reweighting(self, problem)


class _Run(NamedTuple):
    norm: float
    epsilon: float
    stops_at_noise: bool
    mean: np.ndarray
    weights: np.ndarray
    norms: np.ndarray  # of the residual, before the first iteration and after each


class _Reweighting:
    """Magnitudes are scaled by the norm of A's columns, so that they and the threshold are in the data's units."""

    def __init__(self, method: Irls, problem: Problem) -> None:
        self._method, grid = method, all_points(problem.sizes)
        self._posterior = posterior = make_posterior(problem, (0.0,) * len(problem.sizes), method.norm == 1)
        self._measured, self._whole = Quadrature(problem, problem.indices), Quadrature(problem, grid)
        self._mean, self._norms = aligned(posterior.shape), aligned((min(method.max_iterations, _MOST_ITERATIONS) + 1,))
        settings = float(method.norm), float(method.epsilon or 0.05**method.norm), method.stop == "auto"
        self._run = pack(_Run(*settings, self._mean, aligned(posterior.shape[::2]), self._norms))

    def __call__(self, samples: np.ndarray, core: slice) -> Solution:
        planes, posterior = samples[core].reshape(-1, *samples.shape[2:]), self._posterior
        scales, filled, residuals = plane_scales(planes), [], []
        for data, scale in zip(self._measured.to_orthants(planes / scales[:, None, None]), scales):
            posterior.project(data / np.float32(posterior.gain), self._mean)
            self._norms[0], goal = np.linalg.norm(data), self._method.goal(data, float(scale))
            count = int(_iterate(posterior.update, posterior.work, self._run, data.view(np.float32), goal))
            filled.append(scale * posterior.fill(self._mean))
            residuals.append(self._norms[: count + 1] * (scale / np.float32(math.sqrt(2 * len(data)))))
        result = self._whole.to_components(np.array(filled))
        iterations = np.array([len(norms) - 1 for norms in residuals])
        return Solution(result.reshape(-1, samples.shape[1], *result.shape[1:]), iterations, residuals)


@kernel
def _iterate(update: Callable[..., int], work: Any, run: _Run, data: np.ndarray, goal: float) -> int:
    """From A'b in the mean, with a posterior's `update` and `work`. Returns the number of iterations."""
    first, end, count = 0.0, 0.0, 0
    for tile in range(len(run.mean)):
        first = max(first, math.sqrt(work.gain) * largest(run.mean[tile], run.weights[tile]))
    threshold = first
    while run.norms[count] > goal and count + 1 < len(run.norms) and threshold > end:
        threshold = max(_RATE * threshold, LOWEST * first / TAIL_DEPTH**2)
        floor, factor = run.epsilon * threshold, threshold**run.norm / work.gain
        _reweigh(run.mean, work.gain, floor * floor, 1 - run.norm / 2, factor, run.weights)
        if count == 0:
            run.mean[:] = 0  # A'b is no solution to start from
        update(work, data, run.weights, threshold * threshold, run.mean, run.weights[:0])
        count += 1
        run.norms[count] = work.misfit[0]
        noise = work.misfit[0] * math.sqrt(run.mean.shape[1] / len(data))
        if run.stops_at_noise and not end and threshold <= max(NOISE_RATIO * noise, LOWEST * first):
            end = threshold / TAIL_DEPTH
    return count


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
