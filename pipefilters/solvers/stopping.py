"""The stopping rules that the iterative methods share."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..options.declared import option, shared
from ..options.kinds import FRACTION, choice
from .method import Method, planes_at_a_time
from .options import ITERATIONS, NOISE
from .planewise import PlaneSolver
from .problem import Problem
from .survey import Survey


@dataclass(frozen=True)
class Iterative(Method):
    """With "auto" a plane goes on a fixed way past the point where its residual looks like noise."""

    max_iterations: int = shared(ITERATIONS, default=5000)
    stop: str = option(
        "-stop",
        "auto: a little past the noise. count: after -iter. residual, noise: at that flag's level.",
        choice("auto", "count", "residual", "noise"),
        default="auto",
    )
    residual: float = option("-residual", "The residual's norm over the data's, for -stop residual.", FRACTION, 0.01)
    noise: float | None = shared(NOISE)
    global_threshold: float = option(
        "-globalThreshold", "The lowest threshold, over the whole first spectrum's largest value.", FRACTION, 0.0
    )
    lowest: float = field(default=0.0, repr=False)  # the same in the data's units

    @property
    def needs_survey(self) -> bool:
        return self.global_threshold > 0 or (self.stop == "noise" and self.noise is None)

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Method, Problem]:
        method = self
        if self.stop == "noise" and self.noise is None:
            method = replace(method, noise=survey.noise(problem))
        if self.global_threshold:
            with survey.workers(lambda: _FirstSpectrum(problem)) as workers:
                tops = workers.run(_FirstSpectrum.top, zip(survey.planes(planes_at_a_time(problem))))
            method = replace(method, lowest=self.global_threshold * max(tops))
        return method, problem

    def goal(self, data: np.ndarray, scale: float) -> float:
        """The residual norm at which a plane of scaled data is done."""
        if self.stop == "noise":
            return math.sqrt(2 * len(data)) * (self.noise or 0) / scale
        return self.residual * float(np.linalg.norm(data)) if self.stop == "residual" else 0.0


class _FirstSpectrum(PlaneSolver):
    def solve(self, data: np.ndarray, scale: float) -> tuple[np.ndarray, np.ndarray]:
        return self.measured.adjoint(data), np.zeros(1, np.float32)

    def top(self, planes: np.ndarray) -> float:
        spectra = ((self.solve(data, scale)[0], scale) for data, scale in zip(*self.scaled(planes)))
        return max(float(scale) * math.sqrt(np.square(spectrum).sum(1).max()) for spectrum, scale in spectra)
