"""Which way a plane's posterior is worked out."""

from __future__ import annotations

from ..problem import Problem
from .base import Posterior
from .exact import ExactPosterior
from .iterative import ConvergedPosterior, ExtrapolatingPosterior, IterativePosterior, TrackingPosterior

_FEW_SAMPLES = 48  # up to here the inverse is cheap, and a mean field is crude
_MOST_SAMPLES = 128  # beyond this the inverse, whose cost grows with the cube, takes minutes


def posterior_kind(problem: Problem, is_convex: bool = False) -> type[ExactPosterior | IterativePosterior]:
    """A convex problem, as IRLS has with p = 1, needs no sensitivities, and recovers from an unfinished solve."""
    if len(problem.sizes) > 1:
        return ExtrapolatingPosterior if problem.extrapolates else IterativePosterior
    if len(problem.indices) <= _FEW_SAMPLES:
        return ExactPosterior
    if is_convex and not problem.extrapolates:
        return TrackingPosterior
    suits_mean_field = problem.phases and problem.members == 1  # otherwise its errors can be a fifth higher, or more
    if suits_mean_field or len(problem.indices) > _MOST_SAMPLES:
        return ConvergedPosterior
    return ExactPosterior


def make_posterior(problem: Problem, decays: tuple[float, ...], is_convex: bool = False) -> Posterior:
    """`decays` say how far the signals fall over the sampled part of each axis, in factors of e."""
    kind = posterior_kind(problem, is_convex)
    lengths = problem.indices.max(0) + 1
    rates = tuple(kind.damping * decay / length for decay, length in zip(decays, lengths))
    return kind(problem, rates)
