"""The rounds of sparse Bayesian learning over a block of neighbouring planes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...compiled import aligned
from ...sampling.schedule import all_points
from ..model.quadrature import Quadrature
from ..problem import Problem
from ..solution import Solution
from .choice import make_posterior
from .rounds import BlockState, Pooling, learn_round, set_first_variances

# The noise that is assumed. These three are tuned: too little, and noise is learnt as peaks; too much, and weak
# peaks are lost.
_NOISE_INFLATION = 1.5  # over the noise that was estimated or given
_MODEL_ERROR = 0.015  # of a plane's rms: what no line shape on the grid explains, and t1 noise
_FIRST_NOISE_SHARE = 0.1  # of a plane's power, in the first round, so that the strongest peaks are learnt first

_LEAST_RELATIVE_NOISE = 1e-6  # of the block's largest value; float32 resolves little less
_LEAST_NOISE = 1e-37  # for a block of zeros; it is near the smallest normal float32

_POOLING_SIGMAS = 2  # standard deviations at which the pooling weights are cut off
_LEAST_POOL = 1e-3  # stands in for a width of zero, which cannot be divided by

# Two members of a series are pooled not at all up to the first squared correlation, and wholly once it is higher by
# the second. Both are tuned: pooling keeps ratios of heights unbiased, but does harm where a peak moves.
_UNLIKE_CORRELATION = 0.5
_CORRELATION_RAMP = 0.35
_EMPTY_SIGMAS = 4  # a plane is empty if its signal power is under this many standard errors
_LEAST_POWER_PRODUCT = 1e-12  # keeps a divisor positive


class Prior(NamedTuple):
    """What is assumed of the signals, and how long their variances are learnt."""

    decays: tuple[float, ...]  # over each sampled axis, in factors of e
    pool: float  # the standard deviation of the pooling weights, in direct points
    rounds: int | None  # None: as the posterior prefers

    @property
    def reach(self) -> int:
        """Direct points to either side that are pooled."""
        return math.ceil(_POOLING_SIGMAS * self.pool)


class Learner:
    """nusBayes's solver. It learns from all planes of a block, and fills those of its core."""

    def __init__(self, problem: Problem, prior: Prior, noise: float) -> None:
        grid = all_points(problem.sizes)
        self._noise = noise
        self._grid_points = len(grid)
        self._posterior = make_posterior(problem, prior.decays)
        self._measured_quadrature = Quadrature(problem, problem.indices)
        self._grid_quadrature = Quadrature(problem, grid)
        self._point_weights = _point_weights(prior)
        self._rounds = prior.rounds or self._posterior.rounds

    def __call__(self, samples: np.ndarray, core: slice) -> Solution:
        direct_points, members, _, components = samples.shape
        least_noise = _LEAST_RELATIVE_NOISE * np.abs(samples).max()
        unit = np.float32(max(_NOISE_INFLATION * self._noise, least_noise, _LEAST_NOISE))
        data = self._measured_quadrature.to_orthants(samples.reshape(-1, *samples.shape[2:]) / unit)
        data = data.reshape(direct_points, members, -1)
        block = self._learn(data)

        means = block.means[core]
        filled = np.empty((core.stop - core.start, members, self._grid_points, components), np.float32)
        for at in np.ndindex(filled.shape[:2]):
            filled[at] = unit * self._grid_quadrature.to_components(self._posterior.fill(means[at])[None])[0]
        norm_to_rms = np.float32(unit / math.sqrt(2 * data.shape[2]))
        misfits = block.misfits[core].reshape(-1, self._rounds) * norm_to_rms
        return Solution(filled, block.iterations[core].ravel(), list(misfits))

    def _learn(self, data: np.ndarray) -> BlockState:
        """`data` is complex, as (direct points, members, values), and in units of the assumed noise."""
        posterior = self._posterior
        values = data.view(np.float32)
        products = _pooled_mean(values @ values.swapaxes(1, 2) / values.shape[2], self._point_weights)
        member_weights = _member_weights(products, values.shape[2])
        powers = np.einsum("pij,pjj->pi", member_weights, products, dtype=float, order="C")  # pooled, of each plane

        block = self._new_block(values)
        tile_power, tile_sensitivity = aligned((2, posterior.shape[2]))
        pooling = Pooling(self._point_weights, member_weights, tile_power, tile_sensitivity)
        self._start(block, pooling, data, powers)
        for round_number in range(self._rounds):
            final = 1 + _MODEL_ERROR**2 * powers
            falling = _FIRST_NOISE_SHARE * powers / posterior.noise_fall**round_number
            learn_round(posterior.update, posterior.work, block, pooling, np.maximum(final, falling), round_number)
        return block

    def _new_block(self, values: np.ndarray) -> BlockState:
        planes = values.shape[:2]
        tiles, parts, points = self._posterior.shape
        variances, sensitivities = aligned((2, *planes, tiles, points))
        return BlockState(
            data=values,
            means=aligned((*planes, tiles, parts, points)),
            variances=variances,
            sensitivities=sensitivities,
            peak_snr=np.zeros(planes),
            iterations=np.zeros(planes, int),
            misfits=np.zeros((*planes, self._rounds), np.float32),
        )

    def _start(self, block: BlockState, pooling: Pooling, data: np.ndarray, powers: np.ndarray) -> None:
        """Take the first variances from the zero-filled spectra, and scale them to explain each plane's power."""
        posterior = self._posterior
        for at in np.ndindex(powers.shape):
            posterior.project(data[at] / np.float32(math.sqrt(powers[at] + 1)), block.means[at])
        block.sensitivities.fill(1)
        value_count = block.data.shape[2]
        parts = posterior.shape[1]
        set_first_variances(block, pooling, powers * value_count / (posterior.atom_energy * parts))
        block.means.fill(0)


def _point_weights(prior: Prior) -> np.ndarray:
    """A Gaussian over the direct points that are pooled."""
    distances = np.arange(-prior.reach, prior.reach + 1)
    return np.exp(-0.5 * (distances / max(prior.pool, _LEAST_POOL)) ** 2).astype(np.float32)


def _pooled_mean(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """A weighted mean of neighbours along the first axis."""
    points = np.arange(len(values))
    places = np.subtract.outer(points, points) + len(weights) // 2  # among the weights
    is_neighbour = (places >= 0) & (places < len(weights))
    matrix = np.where(is_neighbour, weights[places.clip(0, len(weights) - 1)], 0)
    return np.tensordot(matrix / matrix.sum(1, keepdims=True), values, 1)


def _member_weights(products: np.ndarray, count: float) -> np.ndarray:
    """How much each member of a series takes from each other: all where their signals are alike, none where not.

    `products` are the members' mean products over about `count` values, as (direct points, members, members), in
    units of the assumed noise variance. The result has the same shape.
    """
    signal_power = np.einsum("pii->pi", products) - _NOISE_INFLATION**-2
    power_products = np.maximum(signal_power[:, :, None] * signal_power[:, None], _LEAST_POWER_PRODUCT)
    squared_correlations = products**2 / power_products
    likeness = np.clip((squared_correlations - _UNLIKE_CORRELATION) / _CORRELATION_RAMP, 0, 1)

    is_empty = signal_power < _EMPTY_SIGMAS * (2 / count) ** 0.5
    either_is_empty = is_empty[:, :, None] | is_empty[:, None]
    weights = np.where(either_is_empty, 1, likeness)  # an empty plane contradicts no other
    weights = np.maximum(weights, np.eye(products.shape[1]))
    return (weights / weights.sum(2, keepdims=True)).astype(np.float32, "C")
