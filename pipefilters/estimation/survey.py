"""A view of the whole data set before any of it is solved, and the estimates that methods ask of it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..engine.resources import Resources
from ..engine.spool import Spool
from ..engine.threads import Workers
from ..formats.stream import batches
from ..solvers.backend import with_take_over
from ..solvers.posterior.choice import posterior_kind
from ..solvers.posterior.prior import Prior
from ..solvers.problem import Problem
from ..solvers.survey import Model
from .line_shape import estimate_decays, estimate_pooling_width
from .noise import estimate_noise, is_floor
from .ranking import PlaneRanking
from .trial import held_out_errors


@dataclass(frozen=True)
class DataSurvey:
    """It implements the solvers' `Survey`, where each part is described."""

    samples: Callable[[], Iterator[np.ndarray]]
    direct_points: int
    resources: Resources
    is_cancelled: Callable[[], bool] = lambda: False
    coverage: np.ndarray | None = None
    series: int = 1

    def planes(self, count: int) -> Iterator[np.ndarray]:
        return batches((batch.reshape(-1, *batch.shape[2:]) for batch in self.samples()), count)

    def strongest_member(self) -> tuple[np.ndarray, DataSurvey]:
        assert self.coverage is not None
        powers = sum(np.square(batch, dtype=float).sum((0, 2, 3)) for batch in self.samples()) / self.coverage.sum(1)
        member = int(np.argmax(powers))
        measured = self.coverage[member]

        def samples() -> Iterator[np.ndarray]:
            return (batch[:, [member]][:, :, measured] for batch in self.samples())

        return measured, replace(self, samples=samples, coverage=None, series=1)

    def workers(self, make_worker: Callable[[], Any]) -> Workers:
        return Workers(make_worker, self.resources.threads)

    def scratch(self, rows: int, width: int) -> Spool:
        spool = Spool(rows, width, self.resources.for_spool)
        spool.reserve()
        return spool

    @cached_property
    def _ranking(self) -> PlaneRanking:
        return PlaneRanking(self)

    def decays(self, problem: Problem) -> tuple[float, ...]:
        return estimate_decays(problem, self._ranking)

    def pooling_width(self) -> float:
        return estimate_pooling_width(self._ranking)

    @with_take_over
    def noise(self, problem: Problem, prior: Prior | None = None) -> float:
        if prior is None:
            prior = Prior(self.decays(problem), self.pooling_width(), posterior_kind(problem).rounds)
        return estimate_noise(problem, prior, self._ranking, self)

    def is_floor(self, problem: Problem, noise: float) -> bool:
        return is_floor(noise, problem, self._ranking)

    def held_out_errors(self, models: Sequence[Model]) -> list[float]:
        return held_out_errors(models, self._ranking, self)
