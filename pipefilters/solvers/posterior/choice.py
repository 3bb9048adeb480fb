"""Which way a plane's posterior is worked out."""

from __future__ import annotations

import math

from ..problem import Problem
from .exact import ExactPosterior
from .iterative import (
    ConvergedPosterior,
    ExtrapolatingPosterior,
    IterativePosterior,
    ShortAxesPosterior,
    TrackingPosterior,
)

_FEW_SAMPLES = 48  # up to here the inverse is as quick as a few steps
_MOST_SAMPLES = 128  # beyond this the inverse, whose cost grows with the cube, takes minutes
_SHORT_AXIS = 24  # measured points, as a geometric mean over the axes


def posterior_kind(problem: Problem, is_convex: bool = False) -> type[ExactPosterior | IterativePosterior]:
    """A convex problem, as IRLS has with p = 1, needs no sensitivities, and recovers from an unfinished solve."""
    if len(problem.sizes) > 1:
        if not problem.extrapolates:
            return IterativePosterior
        is_short = math.prod(problem.indices.max(0) + 1) <= _SHORT_AXIS ** len(problem.sizes)
        return ShortAxesPosterior if is_short and not is_convex else ExtrapolatingPosterior
    if is_convex and not problem.extrapolates and len(problem.indices) > _FEW_SAMPLES:
        return TrackingPosterior
    return ExactPosterior if len(problem.indices) <= _MOST_SAMPLES else ConvergedPosterior
