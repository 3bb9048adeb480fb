"""The rounds of sparse Bayesian learning over a block of neighbouring planes."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...sampling.schedule import all_points
from ..method import Solution
from ..native import aligned, kernel
from ..problem import Problem
from ..quadrature import Quadrature
from .exact import MOST_SAMPLES, ExactPosterior
from .iterative import IterativePosterior, follow

_CAUTION = 1.5  # the noise is taken this much higher, or some of it would be learnt as peaks
_DOUBT = 12.0  # a penalty on atoms that barely stand out, which would become spikes in the noise
_FIRM = 12.0  # it holds where no atom of any plane nearby has more power than this, and ends at twice that
_MISFIT = 0.015  # of a plane's rms: what no line shape on the grid explains, and t1 noise
_FIRST_FLOOR, _FLOOR_FALL = 0.1, 6.0  # the noise starts at this share of the power, and falls so much a round
_LEAST = np.float32(1e-6)  # variance


@dataclass(frozen=True)
class Model:
    noise: float
    decays: tuple[float, ...]
    pool: float
    rounds: int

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
    return (weights / weights.sum(2, keepdims=True)).astype(np.float32)


def make_posterior(problem: Problem, decays: tuple[float, ...]) -> ExactPosterior | IterativePosterior:
    is_small = len(problem.sizes) == 1 and len(problem.indices) <= MOST_SAMPLES
    kind = ExactPosterior if is_small else IterativePosterior
    rates = tuple(kind.damping * decay / (last + 1) for decay, last in zip(decays, problem.indices.max(0)))
    return kind(problem, rates)


class Learner:
    def __init__(self, problem: Problem, model: Model) -> None:
        self._model = model
        grid = all_points(problem.sizes)
        self._posterior = make_posterior(problem, model.decays)
        self._measured, self._whole = Quadrature(problem, problem.indices), Quadrature(problem, grid)
        reach = np.arange(-model.reach, model.reach + 1)
        self._weights = np.exp(-0.5 * (reach / max(model.pool, 1e-3)) ** 2).astype(np.float32)
        self._scratch = aligned((2, self._posterior.shape[2]))
        self._grid_points = len(grid)

    def __call__(self, samples: np.ndarray, core: slice) -> Solution:
        points, members = samples.shape[:2]
        unit = np.float32(max(_CAUTION * self._model.noise, 1e-6 * np.abs(samples).max(), 1e-37))
        data = self._measured.to_orthants(samples.reshape(-1, *samples.shape[2:]) / unit).reshape(points, members, -1)
        means, iterations, misfits = self._learn(data)
        result = np.empty((core.stop - core.start, members, self._grid_points, samples.shape[3]), np.float32)
        for at in np.ndindex(result.shape[:2]):
            result[at] = unit * self._whole.to_components(self._posterior.fill(means[core][at])[None])[0]
        return Solution(result, iterations[core].ravel(), list(unit * misfits[core].reshape(-1, misfits.shape[2])))

    def _learn(self, data: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        posterior, weights = self._posterior, self._weights
        values = data.view(np.float32)
        products = _pooled(values @ values.swapaxes(1, 2) / values.shape[2], weights)
        kinship = _kinship(products, values.shape[2])
        power = np.einsum("pij,pjj->pi", kinship, products)

        tiles, parts, points = posterior.shape
        means = aligned((*data.shape[:2], *posterior.shape))
        sensitivities, variances = aligned((2, *data.shape[:2], tiles, points))
        sensitivities.fill(1)
        iterations = np.zeros(data.shape[:2], int)
        firmest = np.zeros(data.shape[:2])  # each plane's largest ratio of signal to noise, in power
        misfits = np.empty((*data.shape[:2], self._model.rounds), np.float32)
        planes = list(np.ndindex(data.shape[:2]))

        def revise(at: tuple[int, ...], is_first: bool) -> None:
            near = firmest[max(0, at[0] - len(weights) // 2) : at[0] + len(weights) // 2 + 1].max()
            doubt = _DOUBT * min(1, max(0, 2 - near / _FIRM)) / posterior.gain**2
            shared = weights, kinship[at], float(doubt), self._scratch
            _revise(means, sensitivities, at[0], *shared, is_first, variances[at], means[at])

        for at in planes:
            posterior.project(data[at] / np.float32(math.sqrt(power[at] + 1)), means[at])
        for at in planes:  # start from the squared power spectrum, scaled to the data's power
            revise(at, True)
            total = power[at] * values.shape[2] / (posterior.gain * parts)
            variances[at] = variances[at] * np.float32(total / (variances[at].sum(dtype=float) + 1e-30)) + _LEAST
        means.fill(0)

        for round_ in range(self._model.rounds):
            floors = np.maximum(1 + _MISFIT**2 * power, _FIRST_FLOOR * power / _FLOOR_FALL**round_)
            for at in planes[:: 1 if round_ % 2 else -1]:  # each plane sees its neighbours' newest state
                if round_:
                    revise(at, False)
                iterations[at] += posterior.update(
                    data[at], variances[at], float(floors[at]), means[at], sensitivities[at]
                )
                firmest[at] = posterior.gain / sensitivities[at].min()
                misfits[at][round_] = posterior.misfit
        return means, iterations, misfits / np.float32(math.sqrt(values.shape[2]))


@kernel
def _revise(
    means: np.ndarray,
    sensitivities: np.ndarray,
    point: int,
    weights: np.ndarray,
    kinship: np.ndarray,
    doubt: float,
    scratch: np.ndarray,
    is_first: bool,
    variance: np.ndarray,
    mean: np.ndarray,
) -> None:
    """One plane's new variances. They overshoot the plain update, which converges slowly, by a power of 1.5."""
    reach, parts = len(weights) // 2, np.float32(means.shape[3])
    signal, evidence = scratch[0], scratch[1]
    for tile in range(len(variance)):
        own = variance[tile]
        signal[:], evidence[:], total = 0, 0, 0.0
        for other in range(max(0, point - reach), min(len(means), point + reach + 1)):
            for member in range(len(kinship)):
                weight = weights[other - point + reach] * kinship[member]
                if weight > 0:
                    total += weight
                    _pool(means[other, member, tile], sensitivities[other, member, tile], weight, signal, evidence)
        penalty = np.float32(doubt / (total * total))
        if is_first:
            for k in range(len(own)):
                ratio = signal[k] / evidence[k]
                own[k] = ratio * ratio
        else:
            for k in range(len(own)):
                plain = np.sqrt(
                    signal[k] / (parts * evidence[k] * (np.float32(1) + penalty * evidence[k] * evidence[k]))
                )
                signal[k] = plain * min(np.sqrt(plain / own[k]), np.float32(10)) + _LEAST
            follow(own, signal, mean[tile])


@kernel
def _pool(mean: np.ndarray, sensitivity: np.ndarray, weight: float, signal: np.ndarray, evidence: np.ndarray) -> None:
    first = mean[0]
    for k in range(len(signal)):
        signal[k] += weight * first[k] * first[k]
        evidence[k] += weight * sensitivity[k]
    for part in range(1, len(mean)):
        other = mean[part]
        for k in range(len(signal)):
            signal[k] += weight * other[k] * other[k]
