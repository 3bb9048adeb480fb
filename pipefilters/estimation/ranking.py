"""The planes of a data set ranked by their power, so that estimates can use the strongest or the quietest."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..solvers.problem import Problem
from ..solvers.survey import Survey
from .maxima import largest_first

# Which planes count as strong. Tuned on data: a lower limit gives more planes, but those of noise would outvote
# a few peaks.
_QUIET_QUANTILE = 0.1  # of the direct points' powers; it stands for the noise
_STRONG_TIMES_QUIET = 1.5
_PEAK_REACH = 2  # direct points to either side of a strong plane, which would only repeat its peaks

# Which runs count as quiet, from the quietest up. Filters and chance make the very quietest too quiet,
# and the louder ones hold more signal.
_SKIPPED_RUNS_DIVISOR = 10  # a tenth of the runs is passed over
_QUIET_RUNS_DIVISOR = 5  # and at most the next fifth is used


class PlaneIndex(NamedTuple):
    point: int  # on the direct axis
    member: int  # which of the planes at that point


def problem_to_fit(problem: Problem) -> Problem:
    """One member stands for all, unless the planes of a series need each other's samples."""
    return problem.alone() if problem.coverage is None else problem.of_series(slice(problem.series))


class PlaneRanking:
    """Samples come back divided by `unit`, the rms of the strongest plane, so that no sum overflows.

    Planes with their own schedules are merged into one, which has the samples of them all.
    """

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        power = np.concatenate([np.square(batch, dtype=float).mean((2, 3)) for batch in self._merged()])
        self.unit = float(np.sqrt(power.max()))
        if not 0 < self.unit < np.inf:
            raise InputError("the data is all zeros, or overflows")
        self._power = power / self.unit**2  # (direct points, members)

    def strongest(self, count: int, reach: int = _PEAK_REACH) -> list[PlaneIndex]:
        """Up to so many planes more than `reach` direct points apart, each the strongest member at its point."""
        power = self._power.max(1)
        members = self._power.argmax(1)
        quiet = np.quantile(power[power > 0], _QUIET_QUANTILE)
        halfway = (quiet + power.max()) / 2  # some plane passes this, however weak the signals are
        is_eligible = power >= min(_STRONG_TIMES_QUIET * quiet, halfway)
        chosen: list[PlaneIndex] = []
        for point in largest_first(power).tolist():
            if is_eligible[point] and len(chosen) < count:
                chosen.append(PlaneIndex(point, int(members[point])))
                is_eligible[max(0, point - reach) : point + reach + 1] = False
        return chosen

    def strongest_planes(self, count: int) -> np.ndarray:
        """Their samples, as (planes, samples, components)."""
        return self.around(self.strongest(count), 0)[:, 0]

    def quietest(self, count: int, reach: int) -> list[PlaneIndex]:
        """The centres of up to so many quiet runs, each of 2 reach + 1 direct points."""
        points, members = self._power.shape
        width = min(points, 2 * reach + 1)
        runs = self._power[: points - points % width].reshape(-1, width, members)
        # No power is above 1, so adding 1 puts the runs that hold an all-zero plane last.
        levels = np.where(runs.min(1) > 0, runs.mean(1), runs.mean(1) + 1)
        nonzero_runs = np.count_nonzero(runs.max(1))
        order = np.argsort(levels, None, kind="stable")[: max(1, nonzero_runs)]
        skipped = len(order) // _SKIPPED_RUNS_DIVISOR
        used = max(1, min(count, len(order) // _QUIET_RUNS_DIVISOR))
        chosen = zip(*np.unravel_index(order[skipped : skipped + used], levels.shape))
        return [PlaneIndex(int(run) * width + width // 2, int(member)) for run, member in chosen]

    def runs(self, centres: Sequence[PlaneIndex], reach: int) -> list[np.ndarray]:
        """Each as a solver's block with one member, without the planes that are all zeros."""
        return [run[run.any((1, 2)), None] for run in self.around(centres, reach)]

    def around(self, centres: Sequence[PlaneIndex], reach: int) -> np.ndarray:
        """Runs of planes, as (centres, 2 reach + 1, samples, components), with zeros beyond the direct axis's ends."""
        return self._excerpts(self._merged(), centres, reach)

    def runs_to_fit(self, centres: Sequence[PlaneIndex], reach: int) -> list[np.ndarray]:
        """As blocks of the `problem_to_fit`. Merged planes would not do, since their peaks differ in height."""
        if self._survey.coverage is None:
            return self.runs(centres, reach)
        series = self._survey.series
        batches = (batch.reshape(len(batch), -1, series, *batch.shape[2:]) for batch in self._survey.samples())
        return [run[run.any((1, 2, 3))] for run in self._excerpts(batches, centres, reach)]

    def _excerpts(self, batches: Iterator[np.ndarray], centres: Sequence[PlaneIndex], reach: int) -> np.ndarray:
        runs = None
        start = 0
        for batch in batches:
            if runs is None:
                runs = np.zeros((len(centres), 2 * reach + 1, *batch.shape[2:]), np.float32)
            for run, (point, member) in zip(runs, centres):
                run_start = point - reach
                low = max(start, run_start)
                high = min(start + len(batch), point + reach + 1)
                if low < high:
                    run[low - run_start : high - run_start] = batch[low - start : high - start, member] / self.unit
            start += len(batch)
        assert runs is not None
        return runs

    def _merged(self) -> Iterator[np.ndarray]:
        """Each sample comes from the plane nearest to the middle of the series. A mean would lower the noise."""
        coverage, series = self._survey.coverage, self._survey.series
        if coverage is None:
            return self._survey.samples()
        distances = np.abs(np.arange(series) - series // 2)
        nearest = np.where(coverage[:series], distances[:, None], series).argmin(0)
        members = np.add.outer(np.arange(0, len(coverage), series), nearest)  # for each part of the direct axis
        return (batch[:, members, np.arange(len(nearest))] for batch in self._survey.samples())
