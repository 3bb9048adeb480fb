"""The rounds of sparse Bayesian learning over a block of neighbouring planes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...compiled import aligned, listing
from ...engine.threads import Team
from ...sampling.schedule import all_points
from ..backend import twin
from ..model.quadrature import Quadrature
from ..problem import Problem
from ..solution import Solution
from .base import Posterior
from .bundles import Bundles
from .choice import PosteriorKind, posterior_kind
from .prior import Prior
from .rounds import Pooling, Waiting, learn_round, set_first_variances

# The noise that is assumed. Both are tuned: too little, and noise is learnt as peaks; too much, and weak peaks
# are lost.
_MODEL_ERROR = 0.015  # of a plane's rms: what no line shape on the grid explains, and t1 noise
_FIRST_NOISE_SHARE = 0.1  # of a plane's power, in the first round, so that the strongest peaks are learnt first

_LEAST_RELATIVE_NOISE = 1e-6  # of the block's largest value; float32 resolves little less
_LEAST_NOISE = 1e-37  # for a block of zeros; it is near the smallest normal float32

_LEAST_STRETCH = 9  # planes that one thread takes in turn; a usual block then keeps four threads busy


def noise_unit(kind: PosteriorKind, noise: float, samples: np.ndarray) -> np.float32:
    """The standard deviation of the noise that is assumed in the end."""
    least_noise = _LEAST_RELATIVE_NOISE * np.abs(samples).max()
    return np.float32(max(kind.noise_inflation * noise, least_noise, _LEAST_NOISE))


def assumed_noise(kind: PosteriorKind, powers: np.ndarray, rounds_done: float | np.ndarray) -> np.ndarray:
    """Its variance in planes of these powers, all in that unit."""
    final = 1 + _MODEL_ERROR**2 * powers
    falling = _FIRST_NOISE_SHARE * powers / kind.noise_fall**rounds_done
    return np.maximum(final, falling)


class _Tools(NamedTuple):
    """One thread's."""

    posterior: Posterior
    pooling: Pooling


class Learner:
    """nusBayes's solver for a single member. It learns from all planes of a block, and fills those of its core."""

    def __init__(
        self, problem: Problem, prior: Prior, kind: PosteriorKind | None = None, threads: int = 1, bundle: int = 1
    ) -> None:
        grid = all_points(problem.sizes)
        self._grid_points = len(grid)
        self.kind = kind or posterior_kind(problem)
        self.threads = threads if self.kind.is_sequential else 1
        self._prior = prior._replace(pool=prior.pool / bundle)  # over bundles
        self._bundle = bundle
        self._rounds = prior.rounds or self.kind.rounds
        self._measured_quadrature = Quadrature(problem, problem.indices)
        self._grid_quadrature = Quadrature(problem, grid)
        self._team = Team([self._new_tools(problem) for _ in range(self.threads)])

    def __call__(self, samples: np.ndarray, core: slice, noise: float) -> Solution:
        """A `Solver`, once it is given the standard deviation of a measured value."""
        unit = noise_unit(self.kind, noise, samples)
        bundles = self._learn(self._measured_quadrature.to_orthants(samples[:, 0] / unit))

        filled = np.empty((core.stop - core.start, self._grid_points, samples.shape[3]), np.float32)

        def fill(tools: _Tools, stretch: slice) -> None:
            planes = slice(core.start + stretch.start, core.start + stretch.stop)
            signals = tools.posterior.on_grid(bundles.means(planes))
            filled[stretch] = unit * self._grid_quadrature.to_components(signals)

        self._team.run(fill, self._stretches(len(filled)))
        norm_to_rms = np.float32(unit / math.sqrt(bundles.state.data.shape[1]))
        misfits = bundles.for_each_plane(bundles.state.misfits)[core] * norm_to_rms
        return Solution(filled[:, None], bundles.for_each_plane(bundles.state.iterations)[core], list(misfits))

    def _learn(self, data: np.ndarray) -> Bundles:
        """`data` is complex, as (planes, values), and in units of the assumed noise."""
        bundles = Bundles(self._team.tools[0].posterior, self._prior, data, self._bundle, self._rounds)
        self._start(bundles)
        for number in range(self._rounds):
            self._round(bundles, number)
        return bundles

    def _round(self, bundles: Bundles, number: int) -> None:
        """Every other stretch of planes comes first. None of those is pooled with another, so their order is free."""
        noise = self._assumed_noise(bundles.powers, number)

        def learn(tools: _Tools, stretch: slice) -> None:
            posterior, pooling = tools
            twin(learn_round)(
                posterior.update, posterior.work, bundles.state, pooling, noise, number, stretch.start, stretch.stop
            )

        stretches = self._stretches(len(noise))
        self._team.run(learn, stretches[::2])
        self._team.run(learn, stretches[1::2])

    def _stretches(self, planes: int) -> list[slice]:
        """Of so many planes, for the threads to share."""
        length = max(_LEAST_STRETCH, self._prior.reach) if self.kind.is_sequential else planes
        return [slice(start, min(planes, start + length)) for start in range(0, planes, length)]

    def _assumed_noise(self, powers: np.ndarray, rounds_done: float | np.ndarray) -> np.ndarray:
        return assumed_noise(self.kind, powers, rounds_done)

    def _new_tools(self, problem: Problem) -> _Tools:
        posterior = self.kind(problem, self._prior.families(problem, self.kind), self._prior.decays)
        room = 1 if posterior.is_sequential else self._prior.reach + 1
        waiting = listing([Waiting(aligned((room, tiles, points))) for tiles, _, points in posterior.shapes])
        tile_power, tile_sensitivity = aligned((2, max(points for _, _, points in posterior.shapes)))
        true_noise = posterior.noise_inflation**-2
        return _Tools(posterior, Pooling(self._prior.point_weights, tile_power, tile_sensitivity, waiting, true_noise))

    def _start(self, bundles: Bundles) -> None:
        """Take the first variances from the zero-filled spectra, and scale them to explain each plane's power."""
        scaled = bundles.data / np.sqrt(bundles.for_each_plane(bundles.powers) + 1).astype(np.float32)[:, None]

        def project(tools: _Tools, stretch: slice) -> None:
            tools.posterior.project(scaled[stretch], bundles.means(stretch))

        self._team.run(project, self._stretches(len(scaled)))
        block = bundles.state
        for own in block.amplitudes.items:
            own.sensitivities.fill(1)
        twin(set_first_variances)(block, self._team.tools[0].pooling, bundles.powers * block.data.shape[1])
        for own in block.amplitudes.items:
            own.means.fill(0)
