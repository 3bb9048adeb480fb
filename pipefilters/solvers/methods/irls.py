"""Iteratively reweighted least squares.

Objective: minimise |b - A x|^2 + lambda sum |x|^p for a falling lambda; p is 1, or less for a sparser x.

Update: x = W A'(A W A' + lambda)^-1 b, with W = (|x|^2 + epsilon^2)^(1 - p/2) from the last x. That is
the posterior mean for the prior variances W, so nusBayes's solvers do it: directly for a few samples
on one indirect axis, else by conjugate gradients.

lambda and epsilon follow a threshold t, which falls as in the thresholding methods: lambda = t^(2 - p).
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...compiled import Listing, aligned, kernel, pack
from ...errors import InputError
from ...options.declared import option, shared
from ...options.kinds import NUMBER, between
from ...sampling.schedule import all_points
from ..method import Method
from ..model.quadrature import Quadrature
from ..options import ITERATIONS
from ..planewise import core_planes, plane_scales, rms_misfits
from ..posterior.choice import posterior_kind
from ..posterior.families import Family
from ..problem import Problem
from ..solution import Solution, Solver
from ..stopping import NOISE_RATIO, NOISELESS_SHARE, TAIL_DEPTH, Iterative
from ..survey import Survey
from ..thresholding.shrinkage import largest_magnitude, set_power

_THRESHOLD_FACTOR = 0.85  # in each iteration; tuned, since a slower fall converges further but takes longer
_L1_EPSILON = 0.05  # over the threshold; tuned, since less is nearer to the L1 norm but converges more slowly
_MOST_ITERATIONS = 2**24  # bounds the memory for their norms, whatever -iter is


@dataclass(frozen=True)
class Irls(Iterative):
    name = "irls"
    summary = "reweighted least squares, for an Lp norm"
    reference = "K. Kazimierczuk and V. Yu. Orekhov, Angew. Chem. Int. Ed. 50, 5556 (2011)"
    has_plain_twin = False

    max_iterations: int = shared(ITERATIONS, default=200)
    global_threshold: float = 0.0  # it has none, and so no flag
    norm: float = option(
        "-norm",
        "The p of the Lp norm that is minimised; under 1 it favours a sparser spectrum.",
        between(NUMBER, 0, 1),
        1.0,
    )
    # A lower p needs more smoothing, or points at zero stay there.
    epsilon: float | None = option(
        "-epsilon",
        "The smoothing of the weights, as a multiple of the threshold. Default: 0.05 to the power of -norm.",
        between(NUMBER, 1e-4, 10),
    )

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Method, Problem]:
        if self.global_threshold:
            raise InputError("IRLS has no global threshold")
        return super().prepare(problem, survey)

    def solver(self, problem: Problem) -> Solver:
        return _IrlsSolver(self, problem)


class _IrlsWorkspace(NamedTuple):
    norm: float  # p
    epsilon: float  # over the threshold
    stops_at_noise: bool
    amplitudes: Listing  # of one family and one plane, as the posterior takes them; the next two are theirs
    mean: np.ndarray  # x
    weights: np.ndarray  # W
    residual_norms: np.ndarray  # before the first iteration and after each


class _IrlsSolver:
    """It solves each plane alone, but is no `PlaneSolver`, since the posterior has its own A and its own spectrum."""

    def __init__(self, method: Irls, problem: Problem) -> None:
        self._method = method
        kind = posterior_kind(problem, is_convex=method.norm == 1)
        self._posterior = kind(problem, [Family(is_phased=True, damping=0)], decays=(0.0,) * len(problem.sizes))
        self._measured_quadrature = Quadrature(problem, problem.indices)
        self._grid_quadrature = Quadrature(problem, all_points(problem.sizes))
        amplitudes = self._posterior.new_amplitudes(planes=1)
        [own] = amplitudes.items
        self._work = _IrlsWorkspace(
            norm=float(method.norm),
            epsilon=float(method.epsilon or _L1_EPSILON**method.norm),
            stops_at_noise=method.stop == "auto",
            amplitudes=amplitudes,
            mean=own.means[0],
            weights=own.variances[0],
            residual_norms=aligned((min(method.max_iterations, _MOST_ITERATIONS) + 1,)),
        )
        self._packed_work = pack(self._work)

    def __call__(self, samples: np.ndarray, core: slice) -> Solution:
        planes = core_planes(samples, core)
        scales = plane_scales(planes)
        signals = []
        residuals = []
        for data, scale in zip(self._measured_quadrature.to_orthants(planes / scales[:, None, None]), scales):
            norms = self._solve(data, float(scale))
            signals.append(scale * self._posterior.on_grid(self._work.amplitudes)[0])
            residuals.append(rms_misfits(norms, scale, len(data)))
        filled = self._grid_quadrature.to_components(np.array(signals))
        return Solution.of_planes(filled, residuals, members=samples.shape[1])

    def _solve(self, data: np.ndarray, scale: float) -> np.ndarray:
        """As `PlaneSolver.solve`, but the spectrum stays in the workspace."""
        posterior = self._posterior
        work = self._work
        posterior.project(data[None], work.amplitudes)
        work.residual_norms[0] = np.linalg.norm(data)
        goal = self._method.residual_goal(data, scale)
        count = _irls_iterations(posterior.update, posterior.work, self._packed_work, data.view(np.float32), goal)
        return work.residual_norms[: int(count) + 1]


@kernel
def _irls_iterations(
    update: Callable[..., int], posterior: Any, work: _IrlsWorkspace, data: np.ndarray, residual_goal: float
) -> int:
    """Solve a plane with a posterior's `update` and workspace, and return the number of iterations.

    The mean comes as the zero-filled spectrum. A's columns have the norm 1, so it and the threshold have the data's
    units.
    """
    first_threshold = 0.0
    last_threshold = 0.0  # zero until the threshold has reached the noise
    count = 0
    for tile in range(len(work.mean)):
        first_threshold = max(first_threshold, largest_magnitude(work.mean[tile], work.weights[tile]))
    threshold = first_threshold
    norms = work.residual_norms
    while norms[count] > residual_goal and count + 1 < len(norms) and threshold > last_threshold:
        threshold = max(_THRESHOLD_FACTOR * threshold, NOISELESS_SHARE * first_threshold / TAIL_DEPTH**2)
        epsilon = work.epsilon * threshold
        _set_weights(work.mean, epsilon * epsilon, 1 - work.norm / 2, threshold**work.norm, work.weights)
        if count == 0:
            work.mean[:] = 0  # the zero-filled spectrum is no solution to start from
        update(posterior, data, work.amplitudes, 0, threshold * threshold, False)
        count += 1
        norms[count] = posterior.misfit[0]

        noise = posterior.misfit[0] * math.sqrt(work.mean.shape[1] / len(data))
        awaits_noise = work.stops_at_noise and not last_threshold
        if awaits_noise and threshold <= max(NOISE_RATIO * noise, NOISELESS_SHARE * first_threshold):
            last_threshold = threshold / TAIL_DEPTH
    return count


@kernel
def _set_weights(mean: np.ndarray, smoothing: float, exponent: float, factor: float, out: np.ndarray) -> None:
    """out = factor (|mean|^2 + smoothing)^exponent."""
    for tile in range(len(out)):
        weights = out[tile]
        set_power(mean[tile], weights)
        for k in range(len(weights)):
            weights[k] += np.float32(smoothing)
        if exponent == 0.5:  # a root vectorises, and a power does not
            for k in range(len(weights)):
                weights[k] = np.float32(factor) * np.sqrt(weights[k])
        else:
            for k in range(len(weights)):
                weights[k] = np.float32(factor) * weights[k] ** np.float32(exponent)
