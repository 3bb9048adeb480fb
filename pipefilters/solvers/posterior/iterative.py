"""The posterior of one plane under given prior variances, by conjugate gradients and a mean-field diagonal.

The noise is 1. Variances are stored as (tiles, points), as one part of a spectrum is.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...compiled import aligned, kernel, pack
from ...compiled.fft import Plan, Sampler
from ...sampling.schedule import all_points
from ..model.operators import make_operator
from ..problem import Problem
from .conjugate import Gradients, descend, new_gradients
from .overlap import Overlap, make_overlap, smooth


class _Work(NamedTuple):
    measured: Plan
    gain: float
    overlap: Overlap
    local: np.ndarray  # the variance of the atoms that overlap each one
    gradients: Gradients
    enough: float
    most_steps: int
    misfit: np.ndarray  # the residual's norm, after the last update


class IterativePosterior:
    """Its `update` is a kernel, whose first argument is its `work`."""

    damping = 0.5  # of the signals' decay: the mean field keeps clusters of atoms, which broaden a line
    rounds, floor_fall = 8, 6.0  # the factor by which the assumed noise falls in each
    enough = 0.5  # the gain in chi-squared that is worth another step
    most_steps = 16

    def __init__(self, problem: Problem, rates: tuple[float, ...]) -> None:
        """`rates` are the atoms' decay per point."""
        self._problem, self._rates, self._operator = problem, np.array(rates), make_operator(problem)
        envelope = self._envelope(problem.indices)
        self._measured = self._operator.sampler(problem.indices, envelope)
        tiles, parts, points = self.shape = self._measured.shape
        self.gain = 2 * float(envelope @ envelope) / (tiles * parts * points)  # the squared norm of a column of A
        overlap = make_overlap(problem, self._operator, envelope[:: problem.orthants])
        local, gradients = aligned((tiles, points)), new_gradients(self._measured)
        limits = self.enough, self.most_steps
        self.work = pack(_Work(self._measured.plan, self.gain, overlap, local, gradients, *limits, np.zeros(1)))
        self.update = _update

    def _envelope(self, indices: np.ndarray) -> np.ndarray:
        """The atoms' size at these indices, for each orthant."""
        return np.exp(-(indices @ self._rates)).repeat(self._problem.orthants)

    @cached_property
    def _whole(self) -> Sampler:
        grid = all_points(self._problem.sizes)
        return self._operator.sampler(grid, self._envelope(grid))

    def project(self, data: np.ndarray, out: np.ndarray) -> None:
        """out = A' data."""
        self._measured.adjoint(data, out)

    def fill(self, mean: np.ndarray) -> np.ndarray:
        """The signal at every point of the grid, until the next call."""
        return self._whole.apply(mean)


class ExtrapolatingPosterior(IterativePosterior):
    """Lines narrow slowly where no sample constrains them, so it takes about four times the steps."""

    damping = 0.6
    enough, most_steps = 0.01, 48


class ConvergedPosterior(IterativePosterior):
    """For one indirect axis, where steps are cheap. The last ones gain little in the fit, but much in the gaps."""

    damping = 0.8
    enough, most_steps = 1e-4, 64

    def __init__(self, problem: Problem, rates: tuple[float, ...]) -> None:
        finer = replace(problem, oversampling=2 * problem.oversampling)  # as many atoms as the virtual echo has
        super().__init__(problem if problem.phases else finer, rates)


class TrackingPosterior(ConvergedPosterior):
    """Over many solves that differ little, each need not go so far."""

    enough, most_steps = 0.003, 16


@kernel
def _update(
    work: _Work, data: np.ndarray, variance: np.ndarray, floor: float, mean: np.ndarray, sensitivity: np.ndarray
) -> int:
    """For the noise variance `floor`, improve `mean`; renew `sensitivity`, unless empty, to diag(A' K^-1 A).

    Returns the number of steps.
    """
    plan = work.measured
    smooth(work.overlap, variance, work.local)
    _mean_field(work, variance, floor, len(plan.values) / len(data), mean, sensitivity)
    steps = descend(plan, work.gradients, data, mean, work.enough * floor, work.most_steps)
    unexplained, misfit = work.gradients.unexplained, np.float32(0)
    for j in range(len(unexplained)):
        misfit += unexplained[j] * unexplained[j]
    work.misfit[0] = np.sqrt(misfit)
    return steps


@kernel
def _mean_field(
    work: _Work, variance: np.ndarray, floor: float, share: float, mean: np.ndarray, sensitivity: np.ndarray
) -> None:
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
        own, local = variance[tile], work.local[tile]
        ridge, scaling = work.gradients.ridge[tile], work.gradients.scaling[tile]
        for k in range(len(own)):
            ridge[k], scaling[k] = noise / own[k], own[k] / (noise + norm * local[k])
        if len(sensitivity):
            for k in range(len(own)):
                local[k] = norm / (leak + norm * local[k])
            follow(sensitivity[tile], local, mean[tile])


@kernel
def follow(factor: np.ndarray, new: np.ndarray, mean: np.ndarray) -> None:
    """Renew a tile's variances or sensitivities.

    A lone atom's mean is in proportion to both. Moving the means half as far is the best start for the next solve.
    """
    for part in range(len(mean)):
        values = mean[part]
        for k in range(len(values)):
            values[k] *= np.sqrt(new[k] / factor[k])
    for k in range(len(factor)):
        factor[k] = new[k]
