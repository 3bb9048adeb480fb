"""Random schedules. Each holds the origin, and the far corner, from which programs read the grid's size."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .schedule import all_points


def _completed(points: np.ndarray, keys: np.ndarray, count: int) -> np.ndarray:
    """The points of highest key."""
    keys[[-1, 0]] = 1e300, np.inf
    return points[np.sort(np.argsort(-keys, kind="stable")[:count])]


def weighted(grid: Sequence[int], count: int, rng: np.random.Generator, decays: Sequence[float]) -> np.ndarray:
    """With a density that falls by so many factors of e over each axis; uniform for zeros."""
    points = all_points(grid)
    return _completed(points, rng.gumbel(size=len(points)) - points / grid @ np.array(decays), count)


def poisson_gap(grid: Sequence[int], count: int, rng: np.random.Generator) -> np.ndarray:
    """Gaps from a Poisson distribution whose mean grows as a sine (Hyberts, Takeuchi and Wagner 2010).

    With several axes, the grid is walked along each of them in turn, and the samples are pooled.
    """
    points = all_points(grid)
    growth = np.sin(np.pi / 2 * (points.sum(1) + 0.5) / (sum(grid) - len(grid) + 1))
    numbers = np.arange(len(points)).reshape(tuple(grid)[::-1])
    walks = [np.moveaxis(numbers, axis, -1).ravel() for axis in range(len(grid))]
    gap, best = 2 * len(grid) * (len(points) / count - 1), np.ones(len(points), bool)
    for _ in range(100):
        chosen = np.zeros(len(points), bool)
        chosen[-1] = True
        for walk in walks:
            at = 0
            while at < len(walk):
                chosen[walk[at]] = True
                at += 1 + rng.poisson(gap * growth[walk[at]])
        best = min(best, chosen, key=lambda marks: abs(int(marks.sum()) - count))
        if abs(int(best.sum()) - count) <= count // 200:
            break
        gap *= math.sqrt(chosen.sum() / count) ** 1.5
    return _completed(points, best + rng.random(len(points)), count)


def in_order(indices: np.ndarray, rng: np.random.Generator | None = None) -> np.ndarray:
    """With Y fastest; or, given `rng`, shuffled after the origin."""
    indices = indices[np.lexsort(indices.T)]
    return np.vstack([indices[:1], rng.permutation(indices[1:])]) if rng else indices
