"""Discrete lines and aliasing lattices on the virtual echo's grid, which is twice the measured one.

Either is a subgroup of that circular grid. Its FFT sums the spectrum into buckets.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

_FEWEST_BUCKETS = 8  # a smaller subgroup sums so much of the spectrum into each bucket that it is not used
_MOST_TIMES_A_SAMPLE = 3  # on each axis: its own, its echo's, and room for the time that is never measured
_DRAWS_A_SAMPLE = 20  # ends the search for random lines on a grid where they cannot reach the count

_TestOfTimes = Callable[[np.ndarray], np.ndarray]


class EchoGrid(NamedTuple):
    """A subgroup of this grid is given by its `steps`, one a row: one step makes a line, and several a lattice."""

    sizes: tuple[int, ...]  # measured points
    half_dwell: tuple[bool, ...]

    @property
    def periods(self) -> np.ndarray:
        return 2 * np.array(self.sizes)

    @property
    def echo_shifts(self) -> np.ndarray:
        """The echo of time t is at -t, less this: 1 on an axis that starts half a dwell time late."""
        return np.where(self.half_dwell, 1, 0)

    def folded(self, times: np.ndarray) -> np.ndarray:
        """The sample that each time is, or is the echo of. An index equal to the size is never measured."""
        times = times % self.periods
        return np.minimum(times, self.periods - times - self.echo_shifts)

    def lengths(self, steps: np.ndarray) -> tuple[int, ...]:
        """How often each step is taken before it returns to the origin."""
        return tuple(math.lcm(*(self.periods // np.gcd(step, self.periods)).tolist()) for step in steps)

    def times(self, steps: np.ndarray) -> np.ndarray:
        """All sums of these steps, one a row."""
        multiples = np.indices(self.lengths(steps)).reshape(len(steps), -1).T
        return multiples @ steps % self.periods

    def samples(self, steps: np.ndarray) -> np.ndarray:
        """The indices that must be measured to know the subgroup, with repeats."""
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
    measured = np.ravel_multi_index(tuple(indices.T), shape)

    def are_known(times: np.ndarray) -> np.ndarray:
        """A time is known if it is a sample or a sample's echo, or if no schedule could measure it."""
        folded = grid.folded(times)
        is_measured = np.isin(np.ravel_multi_index(tuple(folded.T), shape), measured)
        return is_measured | (folded == grid.sizes).any(1)

    return _known_lines(grid, indices, are_known) + _known_lattices(grid, len(indices), are_known)


def _known_lines(grid: EchoGrid, indices: np.ndarray, are_known: _TestOfTimes) -> list[np.ndarray]:
    # A line's step is its first point, so the candidates are the samples, mirrored along any of the axes.
    axis_count = len(grid.sizes)
    is_mirrored = np.array(list(itertools.product((False, True), repeat=axis_count)))[:, None]
    candidates = np.where(is_mirrored, -indices - grid.echo_shifts, indices) % grid.periods
    slopes = np.unique(candidates.reshape(-1, axis_count), axis=0)
    for multiple in range(2, math.lcm(*grid.periods.tolist())):
        slopes = slopes[are_known(multiple * slopes)]

    def length(slope: np.ndarray) -> int:
        return grid.lengths(slope[None])[0]

    lines = []
    covered: set[tuple[int, ...]] = set()
    for slope in sorted(slopes, key=length, reverse=True):
        if tuple(slope) not in covered and length(slope) >= _FEWEST_BUCKETS:
            lines.append(slope[None])
            covered |= _as_set(grid.times(slope[None]))
    return lines


def _known_lattices(grid: EchoGrid, sample_count: int, are_known: _TestOfTimes) -> list[np.ndarray]:
    most_times = _MOST_TIMES_A_SAMPLE ** len(grid.sizes) * sample_count
    factors: list[int] = []
    for factor in grid.lattice_factors():
        steps = grid.lattice(factor)
        if not _FEWEST_BUCKETS <= math.prod(grid.lengths(steps)) <= most_times:
            continue
        lies_within_finer = any(factor % finer == 0 for finer in factors)
        if not lies_within_finer and are_known(grid.times(steps)).all():
            factors.append(factor)
    return [grid.lattice(factor) for factor in factors]


def line_schedule(grid: EchoGrid, count: int, rng: np.random.Generator, factors: Sequence[int] = ()) -> np.ndarray:
    """The axes, the diagonals and these lattices, then random lines for as long as `count` samples allow."""
    slopes = [slope for slope in itertools.product((0, 1), repeat=len(grid.sizes)) if any(slope)]
    subgroups = [np.array([slope]) for slope in slopes] + [grid.lattice(factor) for factor in factors]
    points: set[tuple[int, ...]] = set()
    for steps in subgroups:
        points |= _as_set(grid.samples(steps))
    for _ in range(_DRAWS_A_SAMPLE * count):
        line = rng.integers(0, grid.periods)[None]
        if grid.lengths(line)[0] < grid.periods.max():
            continue
        with_line = points | _as_set(grid.samples(line))
        if len(with_line) > count:
            break
        points = with_line
    return np.array(sorted(points))


def _as_set(rows: np.ndarray) -> set[tuple[int, ...]]:
    return set(map(tuple, rows.tolist()))
