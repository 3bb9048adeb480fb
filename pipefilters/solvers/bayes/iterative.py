"""The posterior of one plane under given prior variances, by conjugate gradients and a mean-field diagonal.

The noise is 1. Variances are stored as (tiles, points), as one part of a spectrum is.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...sampling.schedule import all_points
from ..fft import Plan, Sampler, backward, forward, sample
from ..native import aligned, kernel, pack
from ..operators import make_operator
from ..problem import Problem
from .overlap import Overlap, make_overlap, smooth

_STEPS = 16  # at most, in one round
_ENOUGH = 0.5  # the gain in chi-squared that is worth another step


class _Work(NamedTuple):
    gain: float
    overlap: Overlap
    local: np.ndarray  # the variance of the atoms that overlap each one
    ridge: np.ndarray  # the prior's part of the normal matrix
    scaling: np.ndarray  # the preconditioner
    residual: np.ndarray
    direction: np.ndarray
    image: np.ndarray  # A direction
    misfit: np.ndarray


class IterativePosterior:
    damping = 0.5  # of the signals' decay: the mean field keeps clusters of atoms, which broaden a line

    def __init__(self, problem: Problem, rates: tuple[float, ...]) -> None:
        """`rates` are the atoms' decay per point."""
        self._problem, self._rates, self._operator = problem, np.array(rates), make_operator(problem)
        envelope = self._envelope(problem.indices)
        self._measured = self._operator.sampler(problem.indices, envelope)
        tiles, parts, points = self.shape = self._measured.shape
        self.gain = 2 * float(envelope @ envelope) / (tiles * parts * points)  # the squared norm of a column of A
        overlap = make_overlap(problem, self._operator, envelope[:: problem.orthants])
        (local, ridge, scaling), (residual, direction) = aligned((3, tiles, points)), aligned((2, *self.shape))
        image, self._misfit = aligned((2 * len(envelope),)), np.zeros(1)
        self._work = pack(_Work(self.gain, overlap, local, ridge, scaling, residual, direction, image, self._misfit))

    def _envelope(self, indices: np.ndarray) -> np.ndarray:
        """The atoms' size at these indices, for each orthant."""
        return np.exp(-(indices @ self._rates)).repeat(self._problem.orthants)

    @cached_property
    def _whole(self) -> Sampler:
        grid = all_points(self._problem.sizes)
        return self._operator.sampler(grid, self._envelope(grid))

    @property
    def misfit(self) -> float:
        """The residual's norm, at the start of the last update."""
        return float(self._misfit[0])

    def project(self, data: np.ndarray, out: np.ndarray) -> None:
        """out = A' data."""
        self._measured.spread(data, out)

    def update(
        self, data: np.ndarray, variance: np.ndarray, floor: float, mean: np.ndarray, sensitivity: np.ndarray
    ) -> int:
        """For the noise variance `floor`, improve `mean`; set `sensitivity`, unless empty, to diag(A' K^-1 A).

        Returns the number of steps.
        """
        return int(_update(self._measured.plan, self._work, data.view(np.float32), variance, floor, mean, sensitivity))

    def fill(self, mean: np.ndarray) -> np.ndarray:
        """The signal at every point of the grid, until the next call."""
        return self._whole.sample(mean)


@kernel
def _update(
    plan: Plan,
    work: _Work,
    data: np.ndarray,
    variance: np.ndarray,
    floor: float,
    mean: np.ndarray,
    sensitivity: np.ndarray,
) -> int:
    smooth(work.overlap, variance, work.local)
    _mean_field(work, variance, floor, len(plan.values) / len(data), sensitivity)
    sample(plan, mean)
    samples, misfit = plan.samples, np.float32(0)
    for j in range(len(samples)):
        samples[j] = data[j] - samples[j]
        misfit += samples[j] * samples[j]
    work.misfit[0] = np.sqrt(misfit)
    return _conjugate_gradients(plan, work, mean, _ENOUGH * floor)


@kernel
def _mean_field(work: _Work, variance: np.ndarray, floor: float, share: float, sensitivity: np.ndarray) -> None:
    """An atom competes with its neighbours, the noise, and what unresolved atoms leak through the gaps."""
    norm, noise = np.float32(work.gain), np.float32(floor)
    leak = noise
    for _ in range(4 if len(sensitivity) else 0):
        total = 0.0
        for tile in range(len(variance)):
            own, local, part = variance[tile], work.local[tile], np.float32(0)
            for k in range(len(own)):
                part += own[k] / (leak + norm * local[k])
            total += float(part)
        leak = np.float32(noise + total * norm * leak * share)
    for tile in range(len(variance)):
        own, local, ridge, scaling = variance[tile], work.local[tile], work.ridge[tile], work.scaling[tile]
        for k in range(len(own)):
            ridge[k], scaling[k] = noise / own[k], own[k] / (noise + norm * local[k])
        if len(sensitivity):
            result = sensitivity[tile]
            for k in range(len(own)):
                result[k] = norm / (leak + norm * local[k])


@kernel
def _conjugate_gradients(plan: Plan, work: _Work, mean: np.ndarray, enough: float) -> int:
    """From the data's residual in the plan's samples.

    The next direction needs a sum over the whole spectrum. So a sweep sends the preconditioned residual
    forward, and the direction's samples follow from those by linearity: a step is one pass over memory.
    """
    size, bend, keep = 0.0, 0.0, 0.0
    for tile in range(plan.tiles):
        backward(plan, tile)
        _start(plan.values, work, mean[tile], tile)
        own_size, own_bend, _ = _precondition(plan.values, work, tile)
        size, bend = size + own_size, bend + own_bend
        forward(plan, tile)
    for step in range(_STEPS):
        share = min(1.0, size / enough - 1)  # fading out, so that rounding cannot add or drop a step
        if share <= 0:
            return step + 1
        length = share * size / (bend + _turn_image(plan.samples, work.image, keep))
        if share < 1 or step + 1 == _STEPS:
            for tile in range(plan.tiles):
                _move(work, mean[tile], tile, keep, length)
            return step + 2
        new_size, new_bend, cross = 0.0, 0.0, 0.0
        for tile in range(plan.tiles):
            backward(plan, tile)
            _move(work, mean[tile], tile, keep, length)
            _lower_residual(plan.values, work, tile, length)
            own_size, own_bend, own_cross = _precondition(plan.values, work, tile)
            new_size, new_bend, cross = new_size + own_size, new_bend + own_bend, cross + own_cross
            forward(plan, tile)
        size, keep = new_size, new_size / size
        bend = new_bend + keep * (2 * cross + keep * bend)
    return _STEPS + 1


@kernel
def _start(values: np.ndarray, work: _Work, mean: np.ndarray, tile: int) -> None:
    ridge = work.ridge[tile]
    for part in range(len(values)):
        g, x, r = values[part], mean[part], work.residual[tile, part]
        for k in range(len(x)):
            r[k] = g[k] - ridge[k] * x[k]


@kernel
def _precondition(values: np.ndarray, work: _Work, tile: int) -> tuple[float, float, float]:
    """values = z, the scaled residual. Returns z'r, and the prior's curvature along z and from z to the direction."""
    ridge, scaling = work.ridge[tile], work.scaling[tile]
    size = bend = cross = np.float32(0)
    for part in range(len(values)):
        z, r, d = values[part], work.residual[tile, part], work.direction[tile, part]
        for k in range(len(z)):
            scaled = scaling[k] * r[k]
            size += scaled * r[k]
            bend += ridge[k] * scaled * scaled
            cross += ridge[k] * scaled * d[k]
            z[k] = scaled
    return float(size), float(bend), float(cross)


@kernel
def _turn_image(samples: np.ndarray, image: np.ndarray, keep: float) -> float:
    """Both become the new direction's samples. Returns their squared norm."""
    old, total = np.float32(keep), np.float32(0)
    for j in range(len(samples)):
        samples[j] = image[j] = samples[j] + old * image[j]
        total += image[j] * image[j]
    return float(total)


@kernel
def _move(work: _Work, mean: np.ndarray, tile: int, keep: float, length: float) -> None:
    """Turn the direction, and take the step."""
    scaling, old, step = work.scaling[tile], np.float32(keep), np.float32(length)
    for part in range(len(mean)):
        x, r, d = mean[part], work.residual[tile, part], work.direction[tile, part]
        for k in range(len(x)):
            d[k] = scaling[k] * r[k] + old * d[k]
            x[k] += step * d[k]


@kernel
def _lower_residual(values: np.ndarray, work: _Work, tile: int, length: float) -> None:
    ridge, step = work.ridge[tile], np.float32(length)
    for part in range(len(values)):
        g, r, d = values[part], work.residual[tile, part], work.direction[tile, part]
        for k in range(len(r)):
            r[k] -= step * (g[k] + ridge[k] * d[k])
