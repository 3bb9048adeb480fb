"""A problem with some samples held out, to see how well they are predicted."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..solvers.posterior.learning import Learner, Prior
from ..solvers.problem import Problem

FOLDS = 8  # with fewer, the problem that is left would be much harder than the real one


class Holdout:
    """Every eighth sample, in a fixed random order; never the first in time, which anchors the rest."""

    def __init__(self, problem: Problem, fold: int = 0) -> None:
        count = len(problem.indices)
        shuffled = 1 + np.random.default_rng(0).permutation(count - 1)
        fold_count = max(1, min(FOLDS, len(shuffled)))
        self.kept = np.ones(count, bool)
        self.kept[shuffled[fold % fold_count :: FOLDS]] = False
        self.problem = replace(problem, indices=problem.indices[self.kept], sizes=problem.extent)
        self._flat_indices = np.ravel_multi_index(tuple(problem.indices.T), problem.extent, order="F")

    def at_samples(self, solution: np.ndarray) -> np.ndarray:
        """A solution's values at all of the original samples."""
        return solution[:, :, self._flat_indices]

    def residual(self, run: np.ndarray, prior: Prior, noise: float) -> np.ndarray:
        """What nusBayes, given only the samples that are kept, leaves of all samples of some neighbouring planes."""
        solution = Learner(self.problem, prior, noise)(run[:, :, self.kept], slice(0, len(run)))
        return run - self.at_samples(solution.data)
