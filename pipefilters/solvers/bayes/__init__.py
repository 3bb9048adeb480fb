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

from ..excerpts import Excerpts
from ..method import Method, Solver, Survey
from ..operators import spectrum_values
from ..problem import Problem
from .estimates import estimate_decays, estimate_noise, estimate_pool
from .iterative import ExtrapolatingPosterior
from .learning import Learner, Model
from .posteriors import posterior_kind

_WIDTH = 64  # direct points in a block, where memory allows
_LARGE = 2**21  # floats in a spectrum, above which the default grid is a little shorter
_BLOCK_VALUES = 36 * 2**20  # floats in the spectra of a block, margins included


@dataclass(frozen=True)
class Bayes(Method):
    name = "bayes"
    reference = "sparse Bayesian learning (M. E. Tipping, J. Mach. Learn. Res. 1, 211, 2001), pooled as in pipefilters"
    estimates_phases = True

    noise: float | None = None  # the standard deviation of a measured value
    decays: tuple[float | None, ...] = ()  # of the signals over each measured axis, in factors of e
    pool: float | None = None  # the standard deviation of the pooling weights, in direct points
    rounds: int | None = None
    direct_points: int = field(default=_WIDTH, repr=False)

    @property
    def needs_survey(self) -> bool:
        return True

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Bayes, Problem]:
        excerpts = Excerpts(survey)
        found = estimate_decays(problem, excerpts)
        decays = tuple(own if given is None else given for own, given in zip(found, [*self.decays, None, None, None]))
        pool = estimate_pool(excerpts) if self.pool is None else self.pool
        rounds = self.rounds or posterior_kind(problem).rounds
        noise = self.noise or estimate_noise(problem, Model(1, decays, pool, rounds), excerpts, survey)
        return Bayes(noise, decays, pool, rounds, survey.direct_points), problem

    @property
    def model(self) -> Model:
        assert self.noise is not None and self.pool is not None
        return Model(self.noise, tuple(np.array(self.decays, float)), self.pool, self.rounds)

    def block(self, problem: Problem) -> tuple[int, int]:
        """Blocks depend on the problem alone, so neither threads nor memory change the result."""
        margin = self.model.reach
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
        return Learner(problem, self.model)
