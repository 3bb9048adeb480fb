"""The noise of an interferogram, even where no direct point is free of signal.

Quiet runs of direct points are fitted with some samples held out. A fit leaves too little in the samples that
it saw, and too much in those held out; the product of the two rms residuals is the noise variance.
What the fit misses counts as noise too, so the estimate is only an upper bound unless those runs are empty.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..solvers.model.operators import spectrum_values
from ..solvers.posterior.prior import Prior
from ..solvers.problem import Problem
from ..solvers.survey import Survey
from .holdout import FOLDS, Holdout, Predictor
from .ranking import PlaneRanking, problem_to_fit

_RUN_REACH = 3  # direct points to either side of a run's centre, so that the fit has neighbours to pool

# How much is fitted. More runs and folds steady the estimate and take longer, so large planes get fewer.
_MOST_RUNS = 8
_RUN_VALUE_BUDGET = 6000  # measured values, counting one plane of each run
_RUN_SPECTRUM_BUDGET = 2**18  # floats in the spectra of those planes
_MOST_FOLDS = 5
_FOLD_VALUE_BUDGET = 2000  # measured values, counting one plane of each run in each fold

_UNFITTED_NOISE_SHARE = 0.1  # of the rms: a mere guess, for schedules with fewer samples than there are folds

# A fit needs a noise level itself, so it is repeated while the estimate falls fast. These were tuned on data;
# they trade the time of further fits against an estimate that is still too high.
_FIRST_GUESS_SHARE = 0.5  # of the rms
_MOST_FITS = 5
_SETTLED_SHARE = 0.6  # an estimate above this share of the level that was assumed is final
_UNPREDICTED_SHARE = 0.95  # a fit that leaves more of the held-out samples' rms has found no signal
_VARIED_CORRECTION = 1.2  # the varied families fit more of the noise, which lowers their estimate by about this

# Quiet runs are empty if their rms is hardly more than the noise. But so it is, too, where peaks are too crowded for
# any fit. There no plane stands far above the others, and the runs decay with time, as noise does not.
_EMPTY_SHARE = 0.8  # of their rms
_FAR_ABOVE = 5  # the strongest plane's rms over the noise
_LEAST_DECAY = 1.25  # the rms of the earlier half of the samples over that of the later half


class _Misfit(NamedTuple):
    """Each is an rms over all runs and folds."""

    seen: float  # the residual of the samples that were fitted
    unseen: float  # that of the samples held out
    held_out: float  # those samples themselves


def estimate_noise(problem: Problem, prior: Prior, ranking: PlaneRanking, survey: Survey) -> float:
    """The standard deviation of a measured value."""
    problem = problem_to_fit(problem)
    plane_values = 2 * problem.orthants * int(problem.is_measured.sum())
    spectrum_budget = _RUN_SPECTRUM_BUDGET // problem.members
    affordable_runs = min(_RUN_VALUE_BUDGET // plane_values, spectrum_budget // spectrum_values(problem))
    run_count = max(1, min(_MOST_RUNS, affordable_runs))
    runs = ranking.runs_to_fit(ranking.quietest(run_count, _RUN_REACH), _RUN_REACH)
    rms = _rms(np.concatenate(runs)[:, problem.is_measured])
    if len(problem.indices) < FOLDS:
        return _UNFITTED_NOISE_SHARE * rms * ranking.unit

    fold_count = max(1, min(_MOST_FOLDS, _FOLD_VALUE_BUDGET // (plane_values * run_count)))
    holdouts = [Holdout(problem, fold) for fold in range(fold_count)]
    with survey.workers(Predictor) as workers:

        def misfit_at(model: Prior, noise: float) -> _Misfit:
            calls = ((holdout, run, model, noise) for holdout in holdouts for run in runs)
            seen, unseen, held_out = zip(*workers.run(_residuals, calls))
            return _Misfit(_joint_rms(seen), _joint_rms(unseen), _joint_rms(held_out))

        # The plain family is quicker. Where it leaves any signal, the varied ones go on from its estimate.
        noise = _settled_noise(partial(misfit_at, prior._replace(is_varied=False)), rms, _FIRST_GUESS_SHARE * rms)
        if prior.is_varied and noise < _EMPTY_SHARE * rms:
            noise = min(noise, _VARIED_CORRECTION * _settled_noise(partial(misfit_at, prior), rms, noise))
        return float(noise * ranking.unit)


def is_floor(noise: float, problem: Problem, ranking: PlaneRanking) -> bool:
    """Whether this estimate is the noise of direct points that hold nothing else."""
    quiet = np.concatenate(ranking.runs(ranking.quietest(_MOST_RUNS, _RUN_REACH), _RUN_REACH))
    if len(problem.indices) < FOLDS or noise < _EMPTY_SHARE * _rms(quiet) * ranking.unit:
        return False
    times = (problem.indices / problem.extent).sum(1)
    earlier, later = np.array_split(np.argsort(times, kind="stable"), 2)
    return ranking.unit > _FAR_ABOVE * noise or _rms(quiet[:, :, earlier]) < _LEAST_DECAY * _rms(quiet[:, :, later])


def _residuals(
    predictor: Predictor, holdout: Holdout, run: np.ndarray, prior: Prior, noise: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Fit one run in one fold, and return the values that a `_Misfit` sums up."""
    residual = predictor.residual(holdout, prior, noise, run)
    return residual[:, holdout.is_seen], residual[:, holdout.is_unseen], run[:, holdout.is_unseen]


def _settled_noise(misfit_at: Callable[[float], _Misfit], rms: float, assumed: float) -> float:
    """Fit with an assumed noise, estimate the noise from the misfit, and repeat until the two roughly agree."""
    for attempt in range(_MOST_FITS):
        misfit = misfit_at(assumed)
        if attempt == 0 and misfit.unseen > _UNPREDICTED_SHARE * misfit.held_out:
            return rms  # nothing can be predicted, so all of it is noise
        noise = min(rms, np.sqrt(misfit.seen * misfit.unseen))
        if noise > _SETTLED_SHARE * assumed:
            break
        assumed = noise
    return noise


def _joint_rms(parts: tuple[np.ndarray, ...]) -> float:
    return _rms(np.concatenate([part.ravel() for part in parts]))


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.square(values, dtype=float).mean()))
