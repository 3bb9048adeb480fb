"""Models compared by how well each predicts samples that it did not see, round the strongest peaks."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..solvers.model.operators import spectrum_values
from ..solvers.posterior.prior import Prior
from ..solvers.survey import Model, Survey
from .holdout import FOLDS, Holdout, Predictor
from .ranking import PlaneRanking, problem_to_fit

_RUN_REACH = 4  # direct points to either side of a peak

# How much is fitted. More steadies the comparison, but it must stay a small part of the whole job.
_MOST_RUNS = 6
_MOST_SERIES_RUNS = 2
_POINTS_PER_RUN = 400  # of the direct axis pay for one run, however large its planes are
_SPECTRUM_BUDGET = 10**5  # floats in the spectra of one plane of each run, which any job may spend
_ENOUGH_HELD_OUT = 40  # samples; if one fold has fewer, more folds are tried


def held_out_errors(models: Sequence[Model], ranking: PlaneRanking, survey: Survey) -> list[float]:
    """For each model, the mean square by which it misses the held-out samples, noise included. The unit is common."""
    first = problem_to_fit(models[0].problem)
    plane_values = first.members * spectrum_values(first)
    affordable_runs = max(survey.direct_points // _POINTS_PER_RUN, _SPECTRUM_BUDGET // plane_values)
    most_runs = _MOST_RUNS if first.members == 1 else _MOST_SERIES_RUNS
    runs = ranking.runs_to_fit(ranking.strongest(min(most_runs, max(1, affordable_runs)), _RUN_REACH), _RUN_REACH)
    fold_count = min(FOLDS, math.ceil(_ENOUGH_HELD_OUT * FOLDS / first.is_measured.sum()))

    fits = [(Holdout(problem_to_fit(model.problem), fold), model) for model in models for fold in range(fold_count)]
    calls = ((holdout, model.prior, model.noise / ranking.unit, run) for holdout, model in fits for run in runs)
    with survey.workers(Predictor) as workers:
        errors = np.concatenate(workers.run(_squared_errors, calls))
    return errors.reshape(len(models), -1).mean(1).tolist()


def _squared_errors(predictor: Predictor, holdout: Holdout, prior: Prior, noise: float, run: np.ndarray) -> np.ndarray:
    residual = predictor.residual(holdout, prior, noise, run)
    return np.square(residual[:, holdout.is_unseen], dtype=float).ravel()
