"""Which way a plane's posterior is worked out."""

from __future__ import annotations

from ..problem import Problem
from .exact import ExactPosterior
from .iterative import ConvergedPosterior, ExtrapolatingPosterior, IterativePosterior

Posterior = ExactPosterior | IterativePosterior

_FEW_SAMPLES = 48  # up to here the inverse is cheap, and a mean field is crude
_MOST_SAMPLES = 128  # beyond this the inverse, whose cost grows with the cube, takes minutes


def posterior_kind(problem: Problem) -> type[Posterior]:
    """On one phased spectrum a mean field does as well as the exact diagonal; without phases or on a series, worse."""
    if len(problem.sizes) > 1:
        return ExtrapolatingPosterior if problem.extrapolates else IterativePosterior
    is_demanding = not problem.phases or problem.members > 1
    is_exact = len(problem.indices) <= (_MOST_SAMPLES if is_demanding else _FEW_SAMPLES)
    return ExactPosterior if is_exact else ConvergedPosterior


def make_posterior(problem: Problem, decays: tuple[float, ...]) -> Posterior:
    kind = posterior_kind(problem)
    rates = tuple(kind.damping * decay / (last + 1) for decay, last in zip(decays, problem.indices.max(0)))
    return kind(problem, rates)
