"""-validate: each block is solved again without some samples, and its prediction of them is compared with the data."""

from __future__ import annotations

import math

import numpy as np

from ..engine.blocks import Block
from ..errors import InputError
from ..estimation.holdout import FOLDS, Holdout
from ..solvers.method import Method
from ..solvers.problem import Problem


def _local_density(problem: Problem) -> np.ndarray:
    """The share of the grid that is measured round each sample."""
    shape = tuple(problem.indices.max(0) + 1)
    density = np.zeros(shape, np.float32)
    density[tuple(problem.indices.T)] = 1
    for axis, size in enumerate(shape):
        sums = np.cumsum(np.insert(density, 0, 0, axis), axis)
        low, high = ((np.arange(size) + step).clip(0, size) for step in (-(size // 6), size // 6 + 1))
        density = np.moveaxis(
            np.moveaxis(sums.take(high, axis) - sums.take(low, axis), axis, -1) / (high - low), -1, axis
        )
    return density[tuple(problem.indices.T)]


class Validation:
    """Its sums are rows of (weighted sum of squares, sum of weights): see `figures`."""

    def __init__(self, method: Method, problem: Problem) -> None:
        if len(problem.indices) < 2:
            raise InputError("-validate needs more than one sample")
        folds = min(FOLDS, -(-256 // len(problem.indices)))  # a few samples of a short schedule say too little
        self._holdouts = [Holdout(problem, fold) for fold in range(folds)]
        self._solvers = [method.solver(holdout.problem) for holdout in self._holdouts]
        # A sample stands for the points round it, and counts as it would under a cosine window.
        density = _local_density(problem)
        self._points = np.cos(np.pi / 2 * problem.indices / (problem.indices.max(0) + 1)).prod(1) ** 2 / density
        self._gaps = self._points * (1 - density) * len(density) / sum((~each.kept).sum() for each in self._holdouts)

    def __call__(self, block: Block) -> np.ndarray:
        data = block.data[block.core].astype(float)
        count = data.any((2, 3)).sum() * data.shape[3]  # values at each sample, without empty planes
        sums = np.zeros((3, 2))
        for holdout, solve in zip(self._holdouts, self._solvers):
            fit = holdout.at_samples(solve(block.data[:, :, holdout.kept], block.core).data)
            errors, gaps = ((fit - data) ** 2).sum((0, 1, 3))[~holdout.kept], self._gaps[~holdout.kept]
            sums[:2] += [[errors.sum(), count * len(errors)], [errors @ gaps, count * gaps.sum()]]
        sums[2] = (data**2).sum((0, 1, 3)) @ self._points, count * self._points.sum()
        return sums


def figures(sums: np.ndarray, noise: float) -> dict[str, float]:
    """The rms of the prediction error and of the data; and, less the noise, the gaps' error over the signal."""
    in_gaps, signal = np.maximum(0, sums[1:, 0] - noise**2 * sums[1:, 1])
    missed = math.sqrt(in_gaps / signal) if signal > 0.1 * sums[2, 0] else 0.0
    error, _, rms = np.sqrt(sums[:, 0] / np.maximum(sums[:, 1], 1e-30)).tolist()
    return {"error": error, "rms": rms, "noise": noise, "missed": missed}
