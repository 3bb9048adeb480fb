"""nusBayes on a series, whose planes may have their own schedules. Time and memory grow in step with the planes.

The rounds of `learning` come first, with the variances of `sharing`. If the planes hold different samples, more rounds
follow, in which each plane starts from the `common_shapes`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...compiled import Listing, aligned, listing
from ...sampling.schedule import all_points
from ..backend import twin
from ..model.quadrature import Quadrature
from ..problem import Problem
from ..solution import Solution
from .base import Amplitudes, of_planes
from .choice import PosteriorKind, posterior_kind
from .common_shapes import Bins, CommonShapes
from .learning import Learner, assumed_noise, noise_unit
from .prior import Prior
from .rounds import weak_atom_penalty
from .sharing import SharedVariances

# Where the planes hold much the same samples, they have the same artefacts, and common shapes would spread those.
_LEAST_WIDENING = 1.5  # the samples of the series over those of a plane
_SHAPE_ROUNDS = 7  # more gain little, and fit the noise of a noisy series


def has_common_shapes(problem: Problem) -> bool:
    return len(problem.indices) >= _LEAST_WIDENING * problem.plane_samples


def learner_for(problem: Problem, prior: Prior, threads: int = 1) -> Learner | SeriesLearner:
    return SeriesLearner(problem, prior) if problem.series > 1 else Learner(problem, prior, threads=threads)


class SeriesLearner:
    """A `Solver`, once it is given the noise. With a `pace` of 2 it takes half the rounds."""

    def __init__(self, problem: Problem, prior: Prior, kind: PosteriorKind | None = None, pace: int = 1) -> None:
        self.kind = kind or posterior_kind(problem)
        self.prior = prior
        self.pace = pace
        self.is_measured = problem.is_measured
        self.rounds = math.ceil((prior.rounds or self.kind.rounds) / pace)
        self.shape_rounds = min(self.rounds, math.ceil(_SHAPE_ROUNDS / pace)) if has_common_shapes(problem) else 0

        families = prior.families(problem, self.kind)
        schedules, numbers = np.unique(self.is_measured, axis=0, return_inverse=True)
        posteriors = [self.kind(problem, families, prior.decays, measured) for measured in schedules]
        self.posteriors = [posteriors[number] for number in numbers.ravel()]
        self.bins = Bins(tuple(problem.indices.max(0) + 1), posteriors[0].grids)
        self._quadratures = [Quadrature(problem, problem.indices[measured]) for measured in self.is_measured]
        self._grid_quadrature = Quadrature(problem, all_points(problem.sizes))

    def __call__(self, samples: np.ndarray, core: slice, noise: float) -> Solution:
        unit = noise_unit(self.kind, noise, samples)
        data = [
            np.ascontiguousarray(quadrature.to_orthants(samples[:, plane, measured] / unit))
            for plane, (quadrature, measured) in enumerate(zip(self._quadratures, self.is_measured))
        ]
        block = _Block(self, data)
        block.learn_variances()
        if self.shape_rounds:
            block.learn_shapes()

        filled = [
            unit * self._grid_quadrature.to_components(posterior.on_grid(listing(of_planes(amplitudes, core))))
            for posterior, amplitudes in zip(self.posteriors, block.planes)
        ]
        norms_to_rms = np.array([unit / math.sqrt(2 * each.shape[1]) for each in data], np.float32)
        misfits = np.transpose(block.misfits)[core] * norms_to_rms[:, None]  # (direct points, planes, rounds)
        return Solution(np.stack(filled, 1), block.steps.T[core].ravel(), list(misfits.reshape(-1, misfits.shape[2])))


class _Block:
    """Some direct points of all planes, in units of the assumed noise. Arrays start with the plane and the point."""

    def __init__(self, learner: SeriesLearner, data: Sequence[np.ndarray]) -> None:
        self._learner = learner
        self._data = data
        planes, points = len(data), len(data[0])
        self._pooling = learner.prior.pooling(points).astype(np.float32)
        self._powers = np.array(
            [self._pooling @ np.square(each.view(np.float32), dtype=float).mean(1) for each in data]
        )
        self.steps = np.zeros((planes, points), int)
        self.misfits: list[np.ndarray] = []  # after each round

        self._amplitudes = [
            Amplitudes(aligned((planes, points, tiles, parts, size)), *aligned((2, planes, points, tiles, size)))
            for tiles, parts, size in learner.posteriors[0].shapes
        ]
        self.planes = _by_plane(self._amplitudes)
        self._families = self._first_variances()

    def _first_variances(self) -> list[SharedVariances]:
        """As `Learner` has them. Planes are compared as if they had the same power, so a decay is no movement."""
        posteriors = self._learner.posteriors
        powers = self._powers + 1  # so that a plane of zeros has some
        mean_power = powers.mean(0)
        for posterior, data, amplitudes in zip(posteriors, self._data, self.planes):
            posterior.project(data / np.sqrt(mean_power).astype(np.float32)[:, None], amplitudes)

        gains = np.array([posterior.gains for posterior in posteriors])
        scales = (gains / gains.mean(0)).T[:, :, None] * np.sqrt(mean_power / powers)
        families = [
            SharedVariances(amplitudes, own.astype(np.float32), self._pooling)
            for amplitudes, own in zip(self._amplitudes, scales)
        ]
        wanted = self._powers.mean(0) * np.mean([2 * data.shape[1] for data in self._data])
        sums = [sum(of_scope) for of_scope in zip(*(family.sums() for family in families))]
        for family in families:
            family.start([np.divide(wanted, each, out=np.zeros_like(each), where=each > 0) for each in sums])
        return families

    def learn_variances(self) -> None:
        for number in range(self._learner.rounds):
            if number:
                self._renew_variances()
            self._solve(self._data, number * self._learner.pace)

    def learn_shapes(self) -> None:
        shapes = CommonShapes(self._families, self._learner.bins, self._pooling)
        prior_means = _by_plane([own._replace(means=means) for own, means in zip(self._amplitudes, shapes.means)])
        for number in range(self._learner.shape_rounds):
            shapes.refit()
            if number:  # until then the means are no departures
                self._renew_variances()
            shapes.leave_room()
            departures = [
                data - posterior.at_samples(means)
                for data, posterior, means in zip(self._data, self._learner.posteriors, prior_means)
            ]
            self._solve(departures, math.inf)
        for own, means in zip(self._amplitudes, shapes.means):
            own.means[:] += means

    def _solve(self, data: Sequence[np.ndarray], rounds_done: float) -> None:
        for family in self._families:
            family.hand_over()
        noise = assumed_noise(self._learner.kind, self._powers, rounds_done)
        misfits = np.empty(self.steps.shape, np.float32)
        for plane, posterior in enumerate(self._learner.posteriors):
            posterior.update_all(data[plane], self.planes[plane], noise[plane], self.steps[plane], misfits[plane])
        self.misfits.append(misfits)

    def _renew_variances(self) -> None:
        peak_snr = np.max([1 / own.sensitivities.min((0, 2, 3)) for own in self._amplitudes], axis=0)
        nearby_snr = np.where(self._pooling > 0, peak_snr, 0).max(1).tolist()
        true_noise = self._learner.kind.noise_inflation**-2
        penalties = np.array([twin(weak_atom_penalty)(snr, true_noise) for snr in nearby_snr], np.float32)
        for family in self._families:
            family.learn(penalties)


def _by_plane(families: Sequence[Amplitudes]) -> list[Listing]:
    """For each plane of the series, the amplitudes of its direct points as a posterior takes them."""
    planes = range(len(families[0].means))
    return [listing([Amplitudes(*(array[plane] for array in own)) for own in families]) for plane in planes]
