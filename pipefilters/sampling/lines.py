"""Discrete lines and aliasing lattices on the virtual echo's grid, which is twice the measured one.

Either is a subgroup of that circular grid. Its FFT sums the spectrum into buckets.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_FEWEST_BUCKETS = 8


@dataclass(frozen=True)
class EchoGrid:
    sizes: tuple[int, ...]  # measured points
    half_dwell: tuple[bool, ...]

    @property
    def periods(self) -> np.ndarray:
        return 2 * np.array(self.sizes)

    def folded(self, times: np.ndarray) -> np.ndarray:
        """The sample that each time is, or is the echo of. An index equal to the size is never measured."""
        times = times % self.periods
        return np.minimum(times, self.periods - times - self.half_dwell)

    def lengths(self, steps: np.ndarray) -> tuple[int, ...]:
        return tuple(math.lcm(*(self.periods // np.gcd(step, self.periods)).tolist()) for step in steps)

    def times(self, steps: np.ndarray) -> np.ndarray:
        """All sums of these steps, one a row: a line for one step, a lattice for several."""
        return np.indices(self.lengths(steps)).reshape(len(steps), -1).T @ steps % self.periods

    def samples(self, steps: np.ndarray) -> np.ndarray:
        indices = self.folded(self.times(steps))
        return indices[(indices < self.sizes).all(1)]

    def lattice(self, factor: int) -> np.ndarray:
        """The steps that keep every `factor`th point of each axis."""
        return factor * np.eye(len(self.sizes), dtype=int)

    def lattice_factors(self) -> list[int]:
        common = math.gcd(*self.periods.tolist())
        return [factor for factor in range(1, common // 2 + 1) if common % factor == 0]


def find_subgroups(grid: EchoGrid, indices: np.ndarray) -> list[np.ndarray]:
    """The steps of every line and lattice that is wholly measured, without those that lie within a longer line."""
    shape = tuple(size + 1 for size in grid.sizes)
    known = np.ravel_multi_index(tuple(indices.T), shape)

    def measured(times: np.ndarray) -> np.ndarray:
        folded = grid.folded(times)
        return np.isin(np.ravel_multi_index(tuple(folded.T), shape), known) | (folded == grid.sizes).any(1)

    mirrors = np.array(list(itertools.product((0, 1), repeat=len(shape))))[:, None]
    slopes = np.unique(
        (np.where(mirrors, -indices - grid.half_dwell, indices) % grid.periods).reshape(-1, len(shape)), axis=0
    )
    for time in range(2, math.lcm(*grid.periods.tolist())):
        slopes = slopes[measured(time * slopes)]
    found, covered = [], set()
    for slope in sorted(slopes, key=lambda slope: -grid.lengths(slope[None])[0]):
        if tuple(slope) not in covered and grid.lengths(slope[None])[0] >= _FEWEST_BUCKETS:
            found.append(slope[None])
            covered |= set(map(tuple, grid.times(slope[None])))
    factors: list[int] = []
    for factor in grid.lattice_factors():
        steps = grid.lattice(factor)
        fits = _FEWEST_BUCKETS <= math.prod(grid.lengths(steps)) <= 3 ** len(shape) * len(indices)
        if fits and not any(factor % finer == 0 for finer in factors) and measured(grid.times(steps)).all():
            factors.append(factor)
    return found + [grid.lattice(factor) for factor in factors]


def line_schedule(grid: EchoGrid, count: int, rng: np.random.Generator, factors: Sequence[int] = ()) -> np.ndarray:
    """The axes, the diagonals and these lattices, then random lines for as long as `count` samples allow."""
    fixed = [np.array([slope]) for slope in itertools.product((0, 1), repeat=len(grid.sizes)) if any(slope)]
    points = {tuple(index) for steps in [*fixed, *map(grid.lattice, factors)] for index in grid.samples(steps).tolist()}
    for _ in range(20 * count):
        slope = rng.integers(0, grid.periods)[None]
        more = points | set(map(tuple, grid.samples(slope).tolist()))
        if grid.lengths(slope)[0] >= grid.periods.max():
            if len(more) > count:
                break
            points = more
    return np.array(sorted(points))
