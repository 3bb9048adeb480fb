"""Sparse Bayesian learning with variances pooled along the direct axis.

Model: y = A x + noise, where A's columns are damped sinusoids in families of several widths, with
the axes' phases or with their own. Each amplitude has its own Gaussian prior variance g.

Objective: the evidence, log det K + y' K^-1 y with K = A g A' + s^2, summed over neighbouring planes.

Update, in turn: x = g A' K^-1 y, the posterior mean; and g moved toward
sqrt(pool(x^2) / pool(diag(A' K^-1 A))), where `pool` sums over the planes that share a peak.

After Tipping (2001), and Wipf and Nagarajan (2009); the pooling is our own. docs/bayes.md has more.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain, repeat

import numpy as np

from ...options.declared import option, shared
from ...options.kinds import INTEGER, NUMBER, between, choice, unless
from ..method import FLOAT_BYTES, Method
from ..model.operators import spectrum_values
from ..options import NOISE
from ..posterior.choice import posterior_kind
from ..posterior.iterative import ExtrapolatingPosterior, ThoroughPosterior
from ..posterior.prior import Prior
from ..posterior.relearning import PartLearner, WholeLearner
from ..posterior.screen import Screen
from ..posterior.series import SeriesLearner, learner_for
from ..prior_choice import choose
from ..problem import Problem
from ..solution import Solution, Solver
from ..survey import Survey

# A block's margins are solved twice, so wide blocks waste less. But they take more memory, and are fewer to share.
_USUAL_WIDTH = 64  # direct points in a block, where memory allows
_LEAST_WIDTH = 4
_BLOCK_VALUES = 36 * 2**20  # floats in the spectra of a block, margins included
_MARGINS_TO_SPLIT = 8  # data narrower than this many margins is not split further just to even out the count

_LARGE_SPECTRUM = 2**21  # floats, above which the default grid is the shorter one, to save time and memory
_SMALL_SPECTRUM = 2**18  # up to here an extrapolation has the usual grid, which lowers the error by a fifth
_SHORT_GRID = 1.5

# Round estimates of the memory, in spectra.
_PLANE_SPECTRA = 3  # for each plane of a block: its mean, variances and sensitivities
_SERIES_PLANE_SPECTRA = 9  # in a series, which adds shared variances and prior means
_POSTERIOR_SPECTRA = 6  # the buffers of the conjugate gradients and of the overlap
_VARIED_FACTORS = {1: 5.5, 2: 1.6, 3: 1.6}  # on each, with all families, by the number of axes


@dataclass(frozen=True)
class Bayes(Method):
    name = "bayes"
    reference = "M. E. Tipping, J. Mach. Learn. Res. 1, 211 (2001); D. Wipf and S. Nagarajan, NeuroImage 44, 947 (2009)"
    summary = "sparse Bayesian learning, pooled along the direct axis"
    estimates_phases = True

    noise: float | None = shared(NOISE)
    decays: tuple[float | None, ...] = option(
        "-?Decay",
        "How far the signals decay along the axis, in factors of e: the acquisition time divided by T2, or 0 for "
        "constant time. Default: estimated.",
        unless(between(NUMBER, 0, 20), "Auto"),
        default=(),
        axes="yza",
    )
    pool: float | None = option(
        "-pool",
        "How far along the direct axis neighbouring points share what is learnt of a peak, in points. Default: "
        "estimated.",
        unless(between(NUMBER, 0, 30), "Auto"),
    )
    rounds: int | None = option(
        "-rounds",
        "How many times the peaks' strengths are estimated anew from the samples. Default: 8 to 18, by the kind of "
        "data.",
        between(INTEGER, 1, 200),
    )
    families: str = option(
        "-families",
        "The line shapes that peaks may have. all: each peak has its own phase and width. one: all peaks are alike, "
        "which takes under half the time. auto: all, unless a large 3D or 4D, or a 2D with few samples, gains little "
        "by it.",
        choice("auto", "one", "all"),
        "auto",
    )
    noise_share: float = 1.0  # of `noise`, that is assumed; `prepare` may lower it where that is only an upper bound
    direct_points: int = field(default=_USUAL_WIDTH, repr=False)  # of the whole data; set by `prepare`
    block_margin: int = field(default=0, repr=False)  # that the blocks' width allows for; likewise
    threads: int = field(default=1, repr=False)  # for each block

    @property
    def needs_survey(self) -> bool:
        return True

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Bayes, Problem]:
        """Estimate every setting that was not given."""
        estimates = survey.decays(problem)
        given = chain(self.decays, repeat(None))
        decays = tuple(estimate if decay is None else decay for estimate, decay in zip(estimates, given))
        pool = survey.pooling_width() if self.pool is None else self.pool
        start = Prior(decays, pool, self.rounds, is_varied=self.families == "all")
        prior, noise, share = choose(
            problem, start, self.noise, survey, chooses_pool=self.pool is None, chooses_families=self.families == "auto"
        )
        families = "all" if prior.is_varied else "one"
        settled = Bayes(noise, decays, prior.pool, prior.rounds, families, share, survey.direct_points, start.reach)
        return settled, problem

    @property
    def prior(self) -> Prior:
        assert self.pool is not None
        return Prior(tuple(np.array(self.decays, float)), self.pool, self.rounds, is_varied=self.families != "one")

    def block(self, problem: Problem) -> tuple[int, int]:
        """Blocks depend on the problem alone, so neither threads nor memory change the result.

        Stored checkpoints need their width to stay as it is, so it follows the first estimate of the pooling width.
        """
        margin = self.block_margin
        width_that_fits = _BLOCK_VALUES // (spectrum_values(problem) * problem.members) - 2 * margin
        width = max(2 * margin, _LEAST_WIDTH, min(_USUAL_WIDTH, width_that_fits))
        count = math.ceil(self.direct_points / width)
        if count % 2 and self.direct_points >= _MARGINS_TO_SPLIT * margin:
            count += 1  # two threads share an even number of blocks equally
        return math.ceil(self.direct_points / count), self.prior.reach

    def usual_grid(self, problem: Problem) -> float:
        """To extrapolate on several axes, time is better spent on more steps than on a longer grid."""
        kind = posterior_kind(problem)
        values = spectrum_values(problem)
        if kind is ThoroughPosterior and values * problem.members <= _SMALL_SPECTRUM:
            return super().usual_grid(problem)
        if values > _LARGE_SPECTRUM or issubclass(kind, ExtrapolatingPosterior):
            return _SHORT_GRID
        return super().usual_grid(problem)

    def working_bytes(self, problem: Problem) -> int:
        return self.parts_bytes(problem, 1)

    def parts_bytes(self, problem: Problem, count: int) -> int:
        """They take turns with one block, and start from a copy of it."""
        width, margin = self.block(problem)
        planes = min(self.direct_points, width + 2 * margin) * problem.series
        posteriors = count * (self.threads if problem.coverage is None else problem.series)
        plane_spectra = _SERIES_PLANE_SPECTRA if problem.series > 1 else _PLANE_SPECTRA
        spectra = plane_spectra * planes + _POSTERIOR_SPECTRA * posteriors
        factor = _VARIED_FACTORS[len(problem.sizes)] if self.prior.is_varied else 1
        spectrum_bytes = round(FLOAT_BYTES * spectrum_values(problem) * factor)
        return posteriors * super().working_bytes(problem) + spectra * spectrum_bytes

    def members_together(self, problem: Problem) -> int:
        """The direct axis's imaginary part has far broader lines than its real part, so they share nothing."""
        return problem.series

    def with_threads(self, threads: int) -> Bayes:
        return replace(self, threads=threads)

    def solver(self, problem: Problem) -> Solver:
        [solve] = self._screened([problem], [learner_for(problem, self.prior, self.threads)])
        return solve

    def solvers(self, problem: Problem, parts: Sequence[Problem]) -> list[Solver]:
        if (self.rounds or 0) < posterior_kind(problem).rounds:  # too few to cut short
            return super().solvers(problem, parts)
        if problem.series > 1:
            series = SeriesLearner(problem, self.prior)
            quicker = [SeriesLearner(part, self.prior, series.kind, pace=2) for part in parts]
            return self._screened([problem, *parts], [series, *quicker])
        whole = WholeLearner(problem, self.prior, threads=self.threads)
        return self._screened([problem, *parts], [whole, *(PartLearner(part, self.prior, whole) for part in parts)])

    def _screened(self, problems: Sequence[Problem], learners: Sequence[Callable[..., Solution]]) -> list[Solver]:
        """The first is for all samples, and the others for parts of them."""
        assert self.noise is not None
        noise = self.noise_share * self.noise
        whole, *parts = (partial(learner, noise=noise) for learner in learners)
        screen = Screen(problems[0], self.prior, noise)
        return [screen.whole(whole), *map(screen.part, parts, problems[1:])]
