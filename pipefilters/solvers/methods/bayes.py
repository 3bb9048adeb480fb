"""Sparse Bayesian learning with variances pooled along the direct axis.

Model: y = A x + noise, where A's columns are damped sinusoids, phased if the phases are known, and
each amplitude has its own Gaussian prior variance g.

Objective: the evidence, log det K + y' K^-1 y with K = A g A' + s^2, summed over neighbouring planes.

Update, in turn: x = g A' K^-1 y, the posterior mean; and g moved toward
sqrt(pool(x^2) / pool(diag(A' K^-1 A))), where `pool` sums over the planes that share a peak.

After D. Wipf and S. Nagarajan, NeuroImage 44, 947 (2009); the pooling is our own. docs/bayes.md has more.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from ...options.declared import option, shared
from ...options.kinds import COUNT, NUMBER, between, unless
from ..method import Method
from ..model.operators import spectrum_values
from ..options import NOISE
from ..posterior.choice import posterior_kind
from ..posterior.iterative import ExtrapolatingPosterior
from ..posterior.learning import Learner, Prior
from ..problem import Problem
from ..solution import Solver
from ..survey import Survey

_WIDTH = 64  # direct points in a block, where memory allows
_LARGE = 2**21  # floats in a spectrum, above which the default grid is a little shorter
_BLOCK_VALUES = 36 * 2**20  # floats in the spectra of a block, margins included


@dataclass(frozen=True)
class Bayes(Method):
    name = "bayes"
    reference = "sparse Bayesian learning (M. E. Tipping, J. Mach. Learn. Res. 1, 211, 2001), pooled as in pipefilters"
    summary = "sparse Bayesian learning, pooled along the direct axis"
    estimates_phases = True

    noise: float | None = shared(NOISE)
    decays: tuple[float | None, ...] = option(
        "-?Decay",
        "How far signals fall over the axis, in factors of e; 0 for constant time. Default: estimated.",
        unless(between(NUMBER, 0, 20), "Auto"),
        default=(),
        axes="yza",
    )
    pool: float | None = option(
        "-pool", "The pooling width, in direct points. Default: estimated.", unless(between(NUMBER, 0, 30), "Auto")
    )
    rounds: int | None = option(
        "-rounds", "Rounds of learning. Default: 8, or 9 where they are exact.", between(COUNT, 1, 200)
    )
    direct_points: int = field(default=_WIDTH, repr=False)

    @property
    def needs_survey(self) -> bool:
        return True

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Bayes, Problem]:
        estimates = survey.decays(problem)
        given = [*self.decays, *[None] * len(estimates)]
        decays = tuple(estimate if own is None else own for estimate, own in zip(estimates, given))
        pool = survey.pooling_width() if self.pool is None else self.pool
        rounds = self.rounds or posterior_kind(problem).rounds
        noise = self.noise or survey.noise(problem, Prior(decays, pool, rounds))
        return Bayes(noise, decays, pool, rounds, survey.direct_points), problem

    @property
    def prior(self) -> Prior:
        assert self.pool is not None
        return Prior(tuple(np.array(self.decays, float)), self.pool, self.rounds)

    def block(self, problem: Problem) -> tuple[int, int]:
        """Blocks depend on the problem alone, so neither threads nor memory change the result."""
        margin = self.prior.reach
        fits = _BLOCK_VALUES // (spectrum_values(problem) * problem.members) - 2 * margin
        count = math.ceil(self.direct_points / max(2 * margin, 4, min(_WIDTH, fits)))
        count += count % 2 if self.direct_points >= 8 * margin else 0
        return math.ceil(self.direct_points / count), margin

    def usual_grid(self, problem: Problem) -> float:
        """Where it extrapolates on several axes, steps gain more than a longer grid does."""
        is_costly = spectrum_values(problem) > _LARGE or posterior_kind(problem) is ExtrapolatingPosterior
        return 1.5 if is_costly else 2.0

    def working_bytes(self, problem: Problem) -> int:
        width, margin = self.block(problem)
        planes = min(self.direct_points, width + 2 * margin) * problem.members
        return super().working_bytes(problem) + 4 * spectrum_values(problem) * (3 * planes + 6)

    def solver(self, problem: Problem) -> Solver:
        assert self.noise is not None
        return Learner(problem, self.prior, self.noise)
