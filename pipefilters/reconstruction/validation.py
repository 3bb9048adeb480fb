"""-validate: each block is solved again without some samples, and its prediction of them is compared with the data."""

from __future__ import annotations

import math

import numpy as np

from ..engine.blocks import Block
from ..errors import InputError
from ..estimation.holdout import FOLDS, Holdout
from ..solvers.method import Method
from ..solvers.problem import Problem

# A block's result is an array with these rows, each a weighted sum of squares and the sum of its weights.
SUMS_SHAPE = (3, 2)
_ERROR, _GAP_ERROR, _SIGNAL = range(3)

_ENOUGH_SAMPLES = 256  # one fold of a shorter schedule says too little, so several are tried
_DENSITY_SPAN = 6  # the density is taken over this fraction of an axis to either side: a sixth
_LEAST_SIGNAL = 0.1  # of the data's power; with less above the noise, no error is given


class Validation:
    def __init__(self, method: Method, problem: Problem) -> None:
        count = len(problem.indices)
        if count < 2:
            raise InputError("-validate needs more than one sample")
        folds = min(FOLDS, math.ceil(_ENOUGH_SAMPLES / count))
        self._holdouts = [Holdout(problem, fold) for fold in range(folds)]
        self._solvers = [method.solver(holdout.problem) for holdout in self._holdouts]

        # A sample stands for the points round it, and counts as it would under a cosine window.
        density = _local_density(problem)
        window = np.cos(np.pi / 2 * problem.indices / (problem.indices.max(0) + 1)).prod(1)
        held_out = sum((~holdout.kept).sum() for holdout in self._holdouts)
        self._point_weights = window**2 / density
        self._gap_weights = self._point_weights * (1 - density) * count / held_out

    def __call__(self, block: Block) -> np.ndarray:
        data = block.data[block.core].astype(float)
        values = data.any((2, 3)).sum() * data.shape[3]  # at each sample, without empty planes
        sums = np.zeros(SUMS_SHAPE)
        for holdout, solve in zip(self._holdouts, self._solvers):
            fit = holdout.at_samples(solve(block.data[:, :, holdout.kept], block.core).data)
            errors = ((fit - data) ** 2).sum((0, 1, 3))[~holdout.kept]
            weights = self._gap_weights[~holdout.kept]
            sums[_ERROR] += errors.sum(), values * len(errors)
            sums[_GAP_ERROR] += errors @ weights, values * weights.sum()
        sums[_SIGNAL] = (data**2).sum((0, 1, 3)) @ self._point_weights, values * self._point_weights.sum()
        return sums


def figures(sums: np.ndarray, noise: float) -> dict[str, float]:
    """The rms of the prediction error and of the data; and, less the noise, the gaps' error over the signal."""
    squares, weights = sums.T
    above_noise = np.maximum(0, squares - noise**2 * weights)
    has_signal = above_noise[_SIGNAL] > _LEAST_SIGNAL * squares[_SIGNAL]
    missed = math.sqrt(above_noise[_GAP_ERROR] / above_noise[_SIGNAL]) if has_signal else 0.0
    rms = np.sqrt(squares / np.maximum(weights, 1e-30)).tolist()
    return {"error": rms[_ERROR], "rms": rms[_SIGNAL], "noise": noise, "missed": missed}


def _local_density(problem: Problem) -> np.ndarray:
    """The share of the grid that is measured round each sample: a moving average of the mask along every axis."""
    shape = tuple(problem.indices.max(0) + 1)
    density = np.zeros(shape, np.float32)
    density[tuple(problem.indices.T)] = 1
    for axis, size in enumerate(shape):
        reach = size // _DENSITY_SPAN
        starts = (np.arange(size) - reach).clip(0, size)
        stops = (np.arange(size) + reach + 1).clip(0, size)
        running = np.cumsum(np.insert(density, 0, 0, axis), axis)
        totals = np.moveaxis(running.take(stops, axis) - running.take(starts, axis), axis, -1)
        density = np.moveaxis(totals / (stops - starts), -1, axis)
    return density[tuple(problem.indices.T)]
