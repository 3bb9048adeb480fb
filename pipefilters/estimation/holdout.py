"""A problem with some samples held out, to see how well they are predicted."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..solvers.posterior.learning import Learner
from ..solvers.posterior.prior import Prior
from ..solvers.posterior.series import SeriesLearner, learner_for
from ..solvers.problem import Problem

FOLDS = 8  # with fewer, the problem that is left would be much harder than the real one


class Holdout:
    """One sample in every `folds`, in a fixed random order; never a plane's first, which anchors the rest."""

    def __init__(self, problem: Problem, fold: int = 0, folds: int = FOLDS) -> None:
        count = len(problem.indices)
        shuffled = 1 + np.random.default_rng(0).permutation(count - 1)
        fold_count = max(1, min(folds, len(shuffled)))
        self.kept = np.ones(count, bool)
        self.kept[shuffled[fold % fold_count :: folds]] = False
        self.kept[problem.is_measured.argmax(1)] = True
        self.is_seen = problem.is_measured & self.kept  # as (members, samples)
        self.is_unseen = problem.is_measured & ~self.kept
        coverage = None if problem.coverage is None else problem.coverage[:, self.kept]
        self.problem = replace(problem, indices=problem.indices[self.kept], sizes=problem.extent, coverage=coverage)
        self._flat_indices = np.ravel_multi_index(tuple(problem.indices.T), problem.extent, order="F")

    def at_samples(self, solution: np.ndarray) -> np.ndarray:
        """A solution's values at all of the original samples."""
        return solution[:, :, self._flat_indices]


class Predictor:
    """One thread's fits of nusBayes to short runs of planes. Setting a fit up takes as long, so the last is kept."""

    def __init__(self) -> None:
        self._model: tuple[Holdout, Prior] | None = None
        self._learner: Learner | SeriesLearner

    def residual(self, holdout: Holdout, prior: Prior, noise: float, run: np.ndarray) -> np.ndarray:
        """What a fit to the samples that are kept leaves of all samples."""
        if self._model != (holdout, prior):
            self._model = holdout, prior
            self._learner = learner_for(holdout.problem, prior)
        solution = self._learner(run[:, :, holdout.kept], slice(0, len(run)), noise)
        return run - holdout.at_samples(solution.data)
