"""The noise of an interferogram, even where no direct point is free of signal."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..solvers.model.operators import spectrum_values
from ..solvers.posterior.learning import Learner, Prior
from ..solvers.problem import Problem
from ..solvers.survey import Survey
from .holdout import Holdout
from .ranking import PlaneRanking

_NOISE_REACH = 3


def estimate_noise(problem: Problem, prior: Prior, ranking: PlaneRanking, survey: Survey) -> float:
    """From the quietest runs of direct points, which need not be empty.

    A fit leaves too little in the samples that it saw, and too much in those held out; the product
    of the two residuals is the noise variance. Where nothing can be predicted, all of it is noise.
    """
    values = 2 * problem.orthants * len(problem.indices)
    count = max(1, min(8, 6000 // values, 2**18 // spectrum_values(problem)))
    windows = ranking.around(ranking.quietest(count, _NOISE_REACH), _NOISE_REACH)
    windows = [window[window.any((1, 2)), None] for window in windows]  # type: ignore[assignment]
    rms = noise = _rms(np.concatenate(windows))
    if len(problem.indices) < 8:
        return 0.1 * rms * ranking.unit
    folds = [Holdout(replace(problem, members=1), fold) for fold in range(max(1, min(5, 4000 // (values * count))))]

    def residuals(_: None, holdout: Holdout, window: np.ndarray, level: float) -> tuple[np.ndarray, ...]:
        learner = Learner(holdout.problem, prior, level)
        fit = holdout.at_samples(learner(window[:, :, holdout.kept], slice(0, len(window))).data)
        return (window - fit)[:, :, holdout.kept], (window - fit)[:, :, ~holdout.kept], window[:, :, ~holdout.kept]

    with survey.workers(lambda: None) as workers:
        for attempt in range(5):
            guess = noise / 2 if attempt == 0 else noise
            results = workers.run(residuals, ((fold, window, guess) for fold in folds for window in windows))
            seen, unseen, held = (_rms(np.concatenate([part.ravel() for part in parts])) for parts in zip(*results))
            if unseen > 0.95 * held and attempt == 0:
                break
            noise = min(rms, np.sqrt(seen * unseen))
            if noise > 0.6 * guess:
                break
    return float(noise * ranking.unit)


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.square(values, dtype=float).mean()))
