"""Neighbouring planes that share their variances, so that one solve serves them all.

Pooling makes the variances of neighbours much alike anyway. But bundles can raise the error of crowded data by a
third, so they serve only for the replicates, whose scatter they leave as it is.
"""

from __future__ import annotations

import numpy as np

from ...compiled import Listing, listing
from ..problem import Problem
from .base import Posterior
from .choice import PosteriorKind
from .prior import Prior
from .rounds import BlockState

# A bundle's size over the pooling width. In simulated 2Ds, two standard errors then cover as many heights and
# positions as without bundles, to within 2 %.
_BUNDLE_WIDTHS = 3
_FEWEST_SAMPLES = 25  # with fewer, solves are quick, and bundles would raise the held-out error by up to a tenth


def bundle_size(kind: PosteriorKind, problem: Problem, prior: Prior) -> int:
    if problem.plane_samples < _FEWEST_SAMPLES:
        return 1
    return max(1, min(kind.largest_bundle, round(_BUNDLE_WIDTHS * prior.pool)))


def planes_by_bundle(count: int, size: int) -> np.ndarray:
    """The numbers of so many planes, as (bundles, size). The last is repeated to fill its bundle."""
    return np.pad(np.arange(count), (0, -count % size), "edge").reshape(-1, size)


class Bundles:
    """A block's planes in bundles of one size, which may be 1."""

    def __init__(self, posterior: Posterior, prior: Prior, data: np.ndarray, size: int, rounds: int) -> None:
        """`data` is complex, as (planes, values), and in units of the assumed noise. `prior` pools the bundles."""
        planes = planes_by_bundle(len(data), size)
        count = len(planes)
        self._size = size
        self.data = data[planes.ravel()]
        values = self.data.view(np.float32).reshape(count, -1)
        self.powers = prior.pooling(count) @ np.square(values, dtype=float).mean(1)
        self.state = BlockState(
            data=values,
            amplitudes=posterior.new_amplitudes(count, size),
            peak_snr=np.zeros(count),
            iterations=np.zeros(count, int),
            misfits=np.zeros((count, rounds), np.float32),
        )

    def for_each_plane(self, of_bundles: np.ndarray) -> np.ndarray:
        return of_bundles.repeat(self._size, 0)

    def means(self, planes: slice) -> Listing:
        """Amplitudes whose means are a view of those of some planes. Only spectra of one tile can be bundled."""
        families = []
        for own in self.state.amplitudes.items:
            _, tiles, _, points = own.means.shape
            families.append(own._replace(means=own.means.reshape(len(self.data), tiles, -1, points)[planes]))
        return listing(families)
