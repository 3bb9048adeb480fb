"""What a method may ask of the whole data set, before any of it is solved. `estimation` gives the answers."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from .posterior.prior import Prior
from .problem import Problem


class Model(NamedTuple):
    """All that nusBayes needs to fit the samples."""

    problem: Problem
    prior: Prior
    noise: float  # that is assumed


class Survey(Protocol):
    @property
    def direct_points(self) -> int: ...

    @property
    def samples(self) -> Callable[[], Iterator[np.ndarray]]:
        """All of them, a few points at a time, as float32 (direct points, members, samples, components)."""

    @property
    def is_cancelled(self) -> Callable[[], bool]: ...

    @property
    def coverage(self) -> np.ndarray | None:
        """As the problem has it."""

    @property
    def series(self) -> int:
        """Likewise."""

    def strongest_member(self) -> tuple[np.ndarray, Survey]:
        """Of planes with their own schedules: which samples the strongest has, and a survey of it alone."""

    def planes(self, count: int) -> Iterator[np.ndarray]:
        """The samples as (planes, samples, components), so many at a time."""

    def workers(self, make_worker: Callable[[], Any]) -> Any:
        """A context whose `run(function, arguments)` calls function(worker, *each) side by side."""

    def scratch(self, rows: int, width: int) -> Any:
        """A float32 matrix with `put` and `get` of rows, kept within the memory limit."""

    def decays(self, problem: Problem) -> tuple[float, ...]:
        """How far the signals fall over each sampled axis, in factors of e."""

    def pooling_width(self) -> float:
        """How many direct points to either side share a peak, as a standard deviation."""

    def noise(self, problem: Problem, prior: Prior | None = None) -> float:
        """The standard deviation of a measured value. `prior` describes the signals, if the caller knows them."""

    def is_floor(self, problem: Problem, noise: float) -> bool:
        """Whether direct points without signal show this noise. Otherwise the estimate is only an upper bound."""

    def held_out_errors(self, models: Sequence[Model]) -> list[float]:
        """How far nusBayes, with each model, misses samples that it did not see: a mean square, in a common unit."""
