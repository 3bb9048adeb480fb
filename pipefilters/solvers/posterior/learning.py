"""The rounds of sparse Bayesian learning over a block of neighbouring planes."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...compiled import aligned
from ...sampling.schedule import all_points
from ..model.quadrature import Quadrature
from ..problem import Problem
from ..solution import Solution
from .choice import make_posterior
from .rounds import Planes, Pooling, learn, start

_CAUTION = 1.5  # the noise is taken this much higher, or some of it would be learnt as peaks
_MISFIT = 0.015  # of a plane's rms: what no line shape on the grid explains, and t1 noise
_FIRST_FLOOR = 0.1  # the noise starts at this share of the power


@dataclass(frozen=True)
class Prior:
    """What is assumed of the signals, and how long their variances are learnt."""

    decays: tuple[float, ...]  # over each sampled axis, in factors of e
    pool: float  # the standard deviation of the pooling weights, in direct points
    rounds: int | None  # None: as the posterior prefers

    @property
    def reach(self) -> int:
        """Direct points to either side that are pooled."""
        return math.ceil(2 * self.pool)


def _pooled(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """A weighted mean of neighbours along the first axis."""
    distance = np.subtract.outer(np.arange(len(values)), np.arange(len(values))) + len(weights) // 2
    matrix = np.where((distance >= 0) & (distance < len(weights)), weights[distance.clip(0, len(weights) - 1)], 0)
    return np.tensordot(matrix / matrix.sum(1, keepdims=True), values, 1)


def _kinship(products: np.ndarray, count: float) -> np.ndarray:
    """How much each member of a series takes from each other: all where their signals are alike, none where not.

    `products` are their mean products, in units of the noise variance, over about `count` values.
    """
    power = np.einsum("pii->pi", products) - _CAUTION**-2
    alike = products**2 / np.maximum(power[:, :, None] * power[:, None], 1e-12)
    empty = power < 4 * (2 / count) ** 0.5  # so it contradicts nothing
    weights = np.where(empty[:, :, None] | empty[:, None], 1, np.clip((alike - 0.5) / 0.35, 0, 1))
    weights = np.maximum(weights, np.eye(products.shape[1]))
    return (weights / weights.sum(2, keepdims=True)).astype(np.float32, "C")


class Learner:
    def __init__(self, problem: Problem, prior: Prior, noise: float) -> None:
        self._noise = noise
        grid = all_points(problem.sizes)
        self._posterior = make_posterior(problem, prior.decays)
        self._measured, self._whole = Quadrature(problem, problem.indices), Quadrature(problem, grid)
        reach = np.arange(-prior.reach, prior.reach + 1)
        self._weights = np.exp(-0.5 * (reach / max(prior.pool, 1e-3)) ** 2).astype(np.float32)
        self._rounds = prior.rounds or self._posterior.rounds
        self._grid_points = len(grid)

    def __call__(self, samples: np.ndarray, core: slice) -> Solution:
        points, members = samples.shape[:2]
        unit = np.float32(max(_CAUTION * self._noise, 1e-6 * np.abs(samples).max(), 1e-37))
        data = self._measured.to_orthants(samples.reshape(-1, *samples.shape[2:]) / unit).reshape(points, members, -1)
        planes = self._learn(data)
        result = np.empty((core.stop - core.start, members, self._grid_points, samples.shape[3]), np.float32)
        for at in np.ndindex(result.shape[:2]):
            result[at] = unit * self._whole.to_components(self._posterior.fill(planes.means[core][at])[None])[0]
        misfits = planes.misfits[core].reshape(-1, self._rounds) * np.float32(unit / math.sqrt(2 * data.shape[2]))
        return Solution(result, planes.iterations[core].ravel(), list(misfits))

    def _learn(self, data: np.ndarray) -> Planes:
        posterior, weights = self._posterior, self._weights
        values = data.view(np.float32)
        products = _pooled(values @ values.swapaxes(1, 2) / values.shape[2], weights)
        kinship = _kinship(products, values.shape[2])
        power = np.einsum("pij,pjj->pi", kinship, products, dtype=float, order="C")

        shape, (tiles, parts, points) = data.shape[:2], posterior.shape
        means, (variances, sensitivities) = aligned((*shape, *posterior.shape)), aligned((2, *shape, tiles, points))
        tallies = np.zeros(shape), np.zeros(shape, int), np.zeros((*shape, self._rounds), np.float32)
        planes = Planes(values, means, variances, sensitivities, *tallies)
        pooling = Pooling(weights, kinship, *aligned((2, points)))
        for at in np.ndindex(shape):
            posterior.project(data[at] / np.float32(math.sqrt(power[at] + 1)), means[at])
        sensitivities.fill(1)
        start(planes, pooling, power * values.shape[2] / (posterior.gain * parts))
        means.fill(0)
        for round_ in range(self._rounds):
            floors = np.maximum(1 + _MISFIT**2 * power, _FIRST_FLOOR * power / posterior.floor_fall**round_)
            learn(posterior.update, posterior.work, planes, pooling, floors, round_)
        return planes
