"""What the methods that solve each plane alone share."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from ..compiled.fft import Sampler
from ..sampling.schedule import all_points
from .model.operators import make_operator
from .model.quadrature import Quadrature
from .problem import Problem
from .solution import Solution


def plane_scales(planes: np.ndarray) -> np.ndarray:
    largest = np.abs(planes).max((1, 2))
    return np.where(largest > 0, largest, np.float32(1))


class PlaneSolver(ABC):
    """Solves each plane alone, scaled to a largest value of 1 so that no setting depends on the units."""

    def __init__(self, problem: Problem) -> None:
        self.operator = make_operator(problem)
        self._balance = self.operator.balance(problem.indices)
        self.measured = self.operator.sampler(problem.indices, self._balance)
        self._problem, self._quadrature = problem, Quadrature(problem, problem.indices)

    @cached_property
    def _whole(self) -> tuple[Sampler, Quadrature]:
        grid = all_points(self._problem.sizes)
        return self.operator.sampler(grid), Quadrature(self._problem, grid)

    @abstractmethod
    def solve(self, data: np.ndarray, scale: float) -> tuple[np.ndarray, np.ndarray]:
        """One plane's spectrum, and its residual's norm before the first iteration and after each."""

    def __call__(self, samples: np.ndarray, core: slice) -> Solution:
        data, scales = self.scaled(samples[core].reshape(-1, *samples.shape[2:]))
        sampler, quadrature = self._whole
        filled, residuals = np.empty((len(data), len(sampler.samples)), np.complex64), []
        for plane, scale, into in zip(data, scales, filled):
            spectrum, norms = self.solve(plane, float(scale))
            into[:] = sampler.apply(spectrum)
            residuals.append(norms * (scale / np.float32(math.sqrt(2 * len(plane)))))
        result = quadrature.to_components(filled)
        result *= scales[:, None, None]
        iterations = np.array([len(norms) - 1 for norms in residuals])
        return Solution(result.reshape(-1, samples.shape[1], *result.shape[1:]), iterations, residuals)

    def scaled(self, planes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Planes as `measured` has its samples, and what each was divided by."""
        scales = plane_scales(planes)
        return self._quadrature.to_orthants(planes / scales[:, None, None]) * self._balance, scales
