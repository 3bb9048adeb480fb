"""The model's settings, read from the data."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..excerpts import Excerpts
from ..holdout import Holdout
from ..method import Survey
from ..operators import spectrum_values
from ..problem import Problem
from .learning import Learner, Model

_LINE_REACH = 12  # direct points to either side of a peak that its width is measured over
_NOISE_REACH = 3


def estimate_decays(problem: Problem, excerpts: Excerpts) -> tuple[float, ...]:
    """From the fall of the strong planes' power with time, in factors of e over each measured axis."""
    power = np.square(excerpts.around(excerpts.strongest(64), 0)[:, 0], dtype=float).mean(2)
    weights = np.sqrt(power.mean(1, keepdims=True))  # between counting each plane alike and each signal
    power = (power / weights).mean(0)
    times = np.column_stack([np.ones(len(power)), problem.indices / (problem.indices.max(0) + 1)])
    slopes = np.linalg.lstsq(times, np.log(power + 1e-3 * power.mean()), rcond=None)[0][1:]
    return tuple(np.clip(-slopes / 2, 0, 6).round(2).tolist())


def estimate_pool(excerpts: Excerpts) -> float:
    """From how far along the direct axis a strong plane's signal persists.

    Broad lines overlap more, so the width grows more slowly than their half width.
    """
    windows = excerpts.around(excerpts.strongest(24), _LINE_REACH)
    shapes = np.einsum("plsc,psc->pl", windows, windows[:, _LINE_REACH])
    shapes = np.abs(shapes / np.maximum(shapes[:, _LINE_REACH, None], 1e-30))
    widths = [
        np.interp(-0.5, -np.minimum.accumulate(side), np.arange(len(side)))
        for side in (*shapes[:, _LINE_REACH:], *shapes[:, _LINE_REACH::-1])
    ]
    return round(1.2 * float(np.median(np.reshape(widths, (2, -1)).min(0))) ** 0.6, 1)


def estimate_noise(problem: Problem, model: Model, excerpts: Excerpts, survey: Survey) -> float:
    """From the quietest runs of direct points, which need not be empty.

    A fit leaves too little in the samples that it saw, and too much in those held out; the product
    of the two residuals is the noise variance. Where nothing can be predicted, all of it is noise.
    """
    values = 2 * problem.orthants * len(problem.indices)
    count = max(1, min(8, 6000 // values, 2**18 // spectrum_values(problem)))
    windows = excerpts.around(excerpts.quietest(count, _NOISE_REACH), _NOISE_REACH)
    windows = [window[window.any((1, 2)), None] for window in windows]  # type: ignore[assignment]
    rms = noise = _rms(np.concatenate(windows))
    if len(problem.indices) < 8:
        return 0.1 * rms * excerpts.unit
    folds = [Holdout(replace(problem, members=1), fold) for fold in range(max(1, min(5, 4000 // (values * count))))]

    def residuals(_: None, holdout: Holdout, window: np.ndarray, level: float) -> tuple[np.ndarray, ...]:
        learner = Learner(holdout.problem, replace(model, noise=level))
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
    return float(noise * excerpts.unit)


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.square(values, dtype=float).mean()))
