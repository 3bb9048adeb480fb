"""What nusBayes assumes of the signals."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..problem import Problem
from .choice import PosteriorKind
from .families import Family, distinct
from .rounds import pooling_matrix

_POOLING_SIGMAS = 2  # standard deviations at which the pooling weights are cut off
_LEAST_POOL = 1e-3  # stands in for a width of zero, which cannot be divided by


class Prior(NamedTuple):
    """What is assumed of the signals, and how long their variances are learnt."""

    decays: tuple[float, ...]  # over each sampled axis, in factors of e
    pool: float  # the standard deviation of the pooling weights, in direct points
    rounds: int | None  # None: as the posterior prefers
    is_varied: bool = False  # whether peaks may differ in phase and width; otherwise all atoms are of one family

    @property
    def reach(self) -> int:
        """Direct points to either side that are pooled."""
        return math.ceil(_POOLING_SIGMAS * self.pool)

    @property
    def point_weights(self) -> np.ndarray:
        """A Gaussian over the direct points that are pooled."""
        distances = np.arange(-self.reach, self.reach + 1)
        return np.exp(-0.5 * (distances / max(self.pool, _LEAST_POOL)) ** 2).astype(np.float32)

    def pooling(self, points: int) -> np.ndarray:
        """The matrix that gives each of so many direct points the weighted mean of its neighbours."""
        return pooling_matrix(self.point_weights, np.arange(points), np.arange(points))

    def families(self, problem: Problem, kind: PosteriorKind) -> list[Family]:
        return distinct(kind.varied_families if self.is_varied else [kind.plain_family], problem)
