"""Given phases, checked against the peaks. Those in a script are often some degrees off, or meant for other data."""

from __future__ import annotations

import math
from dataclasses import replace

from ..solvers.posterior.prior import Prior
from ..solvers.problem import Phase, PhaseHint, Problem
from ..solvers.survey import Model, Survey
from .holdout import FOLDS
from .indirect_phases import estimate_phases
from .phase_line import half_turn_difference

_TOLERANCE = 5  # degrees, at either edge of an axis; the estimates themselves are hardly better
_LEAST_GAIN = 0.03  # in the mean square of the held-out error


def better_phases(problem: Problem, survey: Survey) -> tuple[Phase, ...] | None:
    """Estimated phases, if they differ from the problem's and predict held-out samples better."""
    assert problem.phases
    if len(problem.indices) < FOLDS:
        return None
    hints = [PhaseHint(alt=given.alt, neg=given.neg) for given in problem.phases]
    found = estimate_phases(problem, hints, survey, is_quick=True)
    if found is None or max(map(_largest_difference, found, problem.phases)) < _TOLERANCE:
        return None
    rival = replace(problem, phases=found)
    prior = Prior(survey.decays(problem), survey.pooling_width(), rounds=None)  # the plain family shows a wrong phase
    noise = survey.noise(rival, prior)
    given_error, found_error = survey.held_out_errors([Model(problem, prior, noise), Model(rival, prior, noise)])
    return found if found_error < (1 - _LEAST_GAIN) * given_error else None


def _largest_difference(first: Phase, second: Phase) -> float:
    """In degrees, anywhere on the axis."""
    at_centre = half_turn_difference(math.degrees(first.angle), math.degrees(second.angle))
    return abs(at_centre) + abs(first.p1 - second.p1) / 2
