"""nusBayes on a part of the samples, in half the rounds.

Variances that were learnt from all samples remember those that are left out. A start from the final ones makes the
replicates scatter far too little, and the held-out error far too low. So only the first rounds are shared, and only in
strong planes, where those rounds assume so much noise that they learn just the peaks that any part would show.
"""

from __future__ import annotations

import numpy as np

from ..problem import Problem
from .base import Amplitudes
from .bundles import Bundles, bundle_size, planes_by_bundle
from .learning import Learner
from .prior import Prior

_SHARED_ROUNDS = 2  # tuned: with fewer the parts scatter more than whole solves would, and with more, less


class WholeLearner(Learner):
    """It gives the usual result, and keeps the early state of its last block's strong planes, in the parts' bundles."""

    is_strong: np.ndarray  # of each bundle: whether its assumed noise has still further to fall after the shared rounds
    early: list[Amplitudes]  # of the strong bundles, for each family

    def __init__(self, problem: Problem, prior: Prior, threads: int) -> None:
        super().__init__(problem, prior, threads=threads)
        self.part_bundle = bundle_size(self.kind, problem, prior)

    def _round(self, bundles: Bundles, number: int) -> None:
        super()._round(bundles, number)
        if number + 1 == _SHARED_ROUNDS:
            planes = planes_by_bundle(len(bundles.powers), self.part_bundle)
            powers = bundles.powers[planes].mean(1)
            self.is_strong = self._assumed_noise(powers, _SHARED_ROUNDS) > self._assumed_noise(powers, np.inf)
            self.early = [_bundled(own, planes[self.is_strong]) for own in bundles.state.amplitudes.items]


def _bundled(own: Amplitudes, planes: np.ndarray) -> Amplitudes:
    """A copy for these planes, which are given as (bundles, size)."""
    count, size = planes.shape
    _, tiles, parts, points = own.means.shape
    means = own.means[planes].reshape(count, tiles, size * parts, points)
    return Amplitudes(means, own.variances[planes].mean(1), own.sensitivities[planes].mean(1))


class PartLearner(Learner):
    """Call it after the `WholeLearner`, on the same block."""

    def __init__(self, part: Problem, prior: Prior, whole: WholeLearner) -> None:
        rounds = (prior.rounds or whole.kind.rounds) // 2
        # Without its last sample a part may seem to extrapolate, so it is told the kind of posterior.
        super().__init__(part, prior._replace(rounds=rounds), whole.kind, whole.threads, whole.part_bundle)
        self._whole = whole

    def _start(self, bundles: Bundles) -> None:
        super()._start(bundles)
        for own, early in zip(bundles.state.amplitudes.items, self._whole.early):
            for array, values in zip(own, early):
                array[self._whole.is_strong] = values

    def _assumed_noise(self, powers: np.ndarray, rounds_done: float | np.ndarray) -> np.ndarray:
        return super()._assumed_noise(powers, rounds_done + np.where(self._whole.is_strong, _SHARED_ROUNDS, 0))
