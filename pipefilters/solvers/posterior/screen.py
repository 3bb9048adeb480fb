"""Direct points that hold only noise are left out of the learning, which would leave their gaps empty anyway.

With the penalty p on weak atoms, a lone atom keeps a variance only if its power in the zero-filled spectrum is at least
2 sqrt(p) times the assumed noise variance, or 1 + p times it where p is under 1.
"""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from ..backend import twin
from ..model.quadrature import Quadrature
from ..problem import Problem
from ..solution import Solution, Solver
from .choice import posterior_kind
from .learning import noise_unit
from .prior import Prior
from .rounds import TINY, weak_atom_penalty

_SURE_SIGNAL = 1.5  # a plane's power over the noise's, above which its spectrum need not be looked at
_SAFETY = 0.9  # on the least power that survives, since atoms are not quite alone


class Screen:
    """It wraps solvers. The solver of a part of the samples must come after that of the whole, on the same block."""

    def __init__(self, problem: Problem, prior: Prior, noise: float) -> None:
        self._problem = problem
        self._prior = prior
        self._noise = noise
        self._kind = posterior_kind(problem)
        self._posterior = self._kind(problem.alone(), prior.families(problem, self._kind), prior.decays)
        self._quadrature = Quadrature(problem, problem.indices)
        self._is_active = np.zeros(0, bool)  # of the last block's direct points

    def whole(self, solve: Solver) -> Solver:
        def screened(samples: np.ndarray, core: slice) -> Solution:
            has_signal = self._has_signal(samples / noise_unit(self._kind, self._noise, samples))
            self._is_active = self._prior.pooling(len(samples)) @ has_signal > 0  # with those that they are pooled with
            return self._solve_active(solve, self._problem, samples, core)

        return screened

    def part(self, solve: Solver, problem: Problem) -> Solver:
        return partial(self._solve_active, solve, problem)

    def _solve_active(self, solve: Solver, problem: Problem, samples: np.ndarray, core: slice) -> Solution:
        """The active points close ranks. Where they then meet, they hold only noise."""
        is_active = self._is_active
        if is_active.all():
            return solve(samples, core)
        solution = _with_empty_gaps(problem, samples[core])
        if is_active[core].any():
            start = int(is_active[: core.start].sum())
            active = solve(samples[is_active], slice(start, start + int(is_active[core].sum())))
            planes = np.flatnonzero(is_active[core].repeat(problem.members))
            solution.data[is_active[core]] = active.data
            solution.iterations[planes] = active.iterations
            for plane, misfits in zip(planes, active.residuals):
                solution.residuals[plane] = misfits
        return solution

    def _has_signal(self, samples: np.ndarray) -> np.ndarray:
        """For each direct point, from samples in units of the assumed noise."""
        true_noise = self._kind.noise_inflation**-2
        powers = _powers(self._problem, samples)
        has_signal = (self._prior.pooling(len(samples)) @ powers).max(1) > _SURE_SIGNAL * true_noise
        doubtful = np.flatnonzero(~has_signal)
        if len(doubtful):
            penalty = twin(weak_atom_penalty)(0.0, true_noise)
            alone, together = self._tallest(samples[doubtful], powers[doubtful])
            has_signal[doubtful] = _survives(alone, penalty) | _survives(together, penalty / self._problem.members)
        return has_signal

    def _tallest(self, samples: np.ndarray, powers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The largest pooled power of an atom at each direct point: in any plane of a series, and in their mean."""
        points, members = powers.shape
        pooling = self._prior.pooling(points).astype(np.float32)
        amplitudes = self._posterior.new_amplitudes(points)
        alone = np.zeros(points)
        sums: list[np.ndarray | float] = [0.0] * len(amplitudes.items)
        for member in range(members):
            self._posterior.project(self._quadrature.to_orthants(samples[:, member]), amplitudes)
            for family, own in enumerate(amplitudes.items):
                power = np.einsum("xtpk,xtpk->xtk", own.means, own.means).reshape(points, -1)
                to_unit_atoms = powers[:, member] / (power.mean(1) + TINY)  # a plane may lack some of the samples
                pooled = (pooling * to_unit_atoms.astype(np.float32)) @ power
                alone = np.maximum(alone, pooled.max(1))
                sums[family] = sums[family] + pooled if member else pooled
        return alone, np.max([np.max(each, 1) for each in sums], 0) / members


def _survives(power: np.ndarray, penalty: float) -> np.ndarray:
    return power > _SAFETY * (2 * math.sqrt(penalty) if penalty > 1 else 1 + penalty)


def _powers(problem: Problem, samples: np.ndarray) -> np.ndarray:
    """The mean square of each plane's measured values, as (direct points, members)."""
    counts = problem.is_measured.sum(1) * samples.shape[3]
    return np.einsum("xmsc,xmsc->xm", samples, samples, dtype=float) / counts


def _with_empty_gaps(problem: Problem, samples: np.ndarray) -> Solution:
    """The solution without any signal."""
    points, members, _, components = samples.shape
    filled = np.zeros((points * members, math.prod(problem.sizes), components), np.float32)
    misfits = np.sqrt(_powers(problem, samples)).astype(np.float32).reshape(-1, 1)
    return Solution.of_planes(filled, list(misfits), members)
