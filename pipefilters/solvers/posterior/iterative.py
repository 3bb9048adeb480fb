"""A plane's posterior mean by conjugate gradients, and its sensitivities by a mean-field estimate."""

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
from .base import Posterior
from .conjugate import ConjugateWorkspace, conjugate_gradients, new_conjugate_workspace
from .overlap import Overlap, make_overlap, set_local_variances

_INTERFERENCE_ITERATIONS = 4  # toward the fixed point of `_mean_field`; each costs a pass over the variances


class _IterativeWorkspace(NamedTuple):
    measured: Plan
    atom_energy: float
    overlap: Overlap
    local_variances: np.ndarray  # of the atoms that overlap each one
    conjugate: ConjugateWorkspace
    tolerance: float
    most_steps: int
    misfit: np.ndarray


class IterativePosterior(Posterior):
    """For two or three indirect axes. The subclasses differ in their tuning, which trades steps for accuracy."""

    damping = 0.5  # low, since the mean field keeps clusters of atoms, which broaden a line
    rounds = 8
    noise_fall = 6.0
    tolerance = 0.5  # the gain in chi-squared that is worth another step
    most_steps = 16  # in one update

    def __init__(self, problem: Problem, rates: tuple[float, ...]) -> None:
        """`rates` are the atoms' decay per point on each axis."""
        self._problem = problem
        self._rates = np.array(rates)
        self._operator = make_operator(problem)
        envelope = self._envelope(problem.indices)
        self._measured = self._operator.sampler(problem.indices, envelope)
        self.shape = self._measured.shape
        tiles, parts, points = self.shape
        self.atom_energy = 2 * float(envelope @ envelope) / (tiles * parts * points)
        self.update = _update_iteratively
        self.work = pack(
            _IterativeWorkspace(
                measured=self._measured.plan,
                atom_energy=self.atom_energy,
                overlap=make_overlap(problem, self._operator, envelope[:: problem.orthants]),
                local_variances=aligned((tiles, points)),
                conjugate=new_conjugate_workspace(self._measured),
                tolerance=self.tolerance,
                most_steps=self.most_steps,
                misfit=np.zeros(1),
            )
        )

    def _envelope(self, indices: np.ndarray) -> np.ndarray:
        """The atoms' size at these indices, for each orthant."""
        return np.exp(-(indices @ self._rates)).repeat(self._problem.orthants)

    @cached_property
    def _whole_grid(self) -> Sampler:
        grid = all_points(self._problem.sizes)
        return self._operator.sampler(grid, self._envelope(grid))

    def project(self, data: np.ndarray, out: np.ndarray) -> None:
        self._measured.adjoint(data, out)

    def fill(self, mean: np.ndarray) -> np.ndarray:
        return self._whole_grid.apply(mean)


class ExtrapolatingPosterior(IterativePosterior):
    """Lines narrow slowly where no sample constrains them, so it takes about four times the steps."""

    damping = 0.6
    tolerance = 0.01
    most_steps = 48


class ConvergedPosterior(IterativePosterior):
    """For one indirect axis, where steps are cheap. The last ones gain little in the fit, but much in the gaps."""

    damping = 0.8
    tolerance = 1e-4
    most_steps = 64

    def __init__(self, problem: Problem, rates: tuple[float, ...]) -> None:
        if not problem.phases:
            problem = replace(problem, oversampling=2 * problem.oversampling)  # as many atoms as the virtual echo has
        super().__init__(problem, rates)


class TrackingPosterior(ConvergedPosterior):
    """For many solves that differ little. Each goes on from the last, so it can stop sooner."""

    tolerance = 0.003
    most_steps = 16


@kernel
def _update_iteratively(
    work: _IterativeWorkspace,
    data: np.ndarray,
    variances: np.ndarray,
    noise_variance: float,
    mean: np.ndarray,
    sensitivities: np.ndarray,
) -> int:
    """The `update` of `Posterior`."""
    plan = work.measured
    set_local_variances(work.overlap, variances, work.local_variances)
    parts_per_value = len(plan.values) / len(data)
    _mean_field(work, variances, noise_variance, parts_per_value, mean, sensitivities)
    steps = conjugate_gradients(plan, work.conjugate, data, mean, work.tolerance * noise_variance, work.most_steps)
    residual = work.conjugate.data_residual
    squared_norm = np.float32(0)
    for j in range(len(residual)):
        squared_norm += residual[j] * residual[j]
    work.misfit[0] = np.sqrt(squared_norm)
    return steps


@kernel
def _mean_field(
    work: _IterativeWorkspace,
    variances: np.ndarray,
    noise_variance: float,
    parts_per_value: float,
    mean: np.ndarray,
    sensitivities: np.ndarray,
) -> None:
    """Set the ridge and the preconditioner of the conjugate gradients, and renew any sensitivities.

    An atom competes with the atoms that overlap it, and with the interference: the noise, plus what all uncertain
    atoms leak through the gaps in the schedule. That leakage depends on the interference in turn, so it is iterated.
    """
    energy = np.float32(work.atom_energy)
    noise = np.float32(noise_variance)
    interference = noise
    for _ in range(_INTERFERENCE_ITERATIONS if len(sensitivities) else 0):
        total = 0.0
        for tile in range(len(variances)):
            variance = variances[tile]
            local = work.local_variances[tile]
            tile_total = np.float32(0)
            for k in range(len(variance)):
                tile_total += variance[k] / (interference + energy * local[k])
            total += float(tile_total)
        interference = np.float32(noise + total * energy * interference * parts_per_value)

    for tile in range(len(variances)):
        variance = variances[tile]
        local = work.local_variances[tile]
        ridge = work.conjugate.ridge[tile]
        preconditioner = work.conjugate.preconditioner[tile]
        for k in range(len(variance)):
            new_ridge = noise / variance[k]
            new_preconditioner = variance[k] / (noise + energy * local[k])
            ridge[k] = new_ridge
            preconditioner[k] = new_preconditioner
        if len(sensitivities):
            for k in range(len(variance)):
                local[k] = energy / (interference + energy * local[k])  # its buffer takes the new sensitivities
            renew_and_rescale_mean(sensitivities[tile], local, mean[tile])


@kernel
def renew_and_rescale_mean(old: np.ndarray, new: np.ndarray, mean: np.ndarray) -> None:
    """Overwrite a tile's `old` variances or sensitivities with `new` ones, and give the next solve a warm start.

    A lone atom's mean is in proportion to both. Scaling the means by the root of the change is the best start.
    """
    for part in range(len(mean)):
        values = mean[part]
        for k in range(len(values)):
            values[k] *= np.sqrt(new[k] / old[k])
    for k in range(len(old)):
        old[k] = new[k]
