"""NMRPipe's iterative shrinkage: one threshold for the whole spectrum.

Update: with m the largest value of the residual's spectrum G = A'r in any plane, and t = TMult m,
move e = (1 - CMult) soft(G, t) from the residual to the result: x += e, r -= A e. It ends once m is
under MaxRes percent of its first value, and the last residual is added to the result.

The planes depend on each other only through the thresholds. So `prepare` searches for those, running the updates on
all planes but keeping just their residuals. The solver then replays the same updates on each plane alone, and keeps
the result. Both skip a plane while it lies under the threshold.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from ...compiled import aligned, kernel, pack
from ...compiled.fft import Plan, backward, copy, forward
from ...errors import InputError
from ...options.declared import option, shared
from ...options.kinds import FRACTION, NUMBER, POSITIVE, between, unless
from ...robust import median_noise
from ..method import Method, planes_at_a_time
from ..options import ITERATIONS, RETAIN
from ..planewise import PlaneSolver
from ..problem import Problem
from ..solution import Solver
from ..survey import Survey
from ..thresholding.shrinkage import SOFT, largest_magnitude, set_shrink_factors

_NOISE_MULTIPLE = 3  # the automatic stop lies at this many times the first spectrum's noise
_LOWEST_PERCENT = 1e-3  # where it lies for data without noise
_NOISE_POINTS = 2048  # about this many points of a plane are enough to read its noise from
_NO_LOWER_BOUND = -1e38  # stands in for minus infinity, which a kernel may not use


@dataclass(frozen=True)
class PipeIst(Method):
    name = "pipe"
    summary = "NMRPipe's IST, with one threshold for the whole spectrum"
    reference = "F. Delaglio, Non-Uniform Sampling (NUS) in NMRPipe, www.nmrpipe.com/nus.html"

    max_residual: float | None = option(
        "-istMaxRes",
        "Stop at this percentage of the first maximum. Default: three times the first spectrum's noise.",
        unless(POSITIVE, "Auto"),
    )
    residual_factor: float = option("-mult", "A factor on the default of -istMaxRes.", POSITIVE, 1.0)
    t_mult: float = option("-istTMult", "The threshold over the largest value.", FRACTION, 0.7)
    c_mult: float = option("-istCMult", "What stays of the part above the threshold.", between(NUMBER, 0, 0.999), 0.3)
    max_iterations: int = shared(ITERATIONS, default=2048)
    positive: bool = option("-pos", "Take only positive signals.", default=False, opposites=("-nopos",))
    retain: bool = shared(RETAIN)
    residual_baseline: bool = False  # remove the last residual's offset along the first sampled axis
    windows: tuple[tuple[float, ...], ...] = field(default=(), repr=False)  # for each axis; they stay in the result
    thresholds: tuple[float, ...] = field(default=(), repr=False)  # found by `prepare`

    @property
    def keeps_measured(self) -> bool:
        return self.retain

    @property
    def needs_survey(self) -> bool:
        return True

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Method, Problem]:
        """Find the threshold of every iteration."""
        if self.positive and not problem.phases:
            raise InputError("-pos needs a phased spectrum; give the phases")
        thresholds: list[float] = []
        with survey.workers(lambda: _SearchWorker(self, problem)) as workers:
            residuals = _AllResiduals(problem, survey, workers)
            first_maximum = residuals.maximum()
            percent = self.max_residual or self.residual_factor * residuals.automatic_percent()
            while len(thresholds) < self.max_iterations and not survey.is_cancelled():
                if 100 * residuals.maximum() <= percent * first_maximum:
                    break  # the last move would only shift values between result and residual, which are then added
                threshold = float(self.t_mult * residuals.maximum())
                residuals.shrink(threshold)
                thresholds.append(threshold)
        return replace(self, max_residual=percent, thresholds=tuple(thresholds)), problem

    def solver(self, problem: Problem) -> Solver:
        return _Replay(self, problem)


class _AllResiduals:
    """The residual of every plane, during the search for the thresholds. They start as the data."""

    def __init__(self, problem: Problem, survey: Survey, workers: Any) -> None:
        plane_count = survey.direct_points * problem.members
        self._workers = workers
        self._batch_size = planes_at_a_time(problem)
        self._residuals = survey.scratch(plane_count, 2 * problem.orthants * len(problem.indices))
        self._scales = np.zeros(plane_count)  # by which each residual is divided
        self._maxima = np.zeros(plane_count)  # of each residual's spectrum, in the data's units
        self._first_noise = np.zeros(plane_count)  # of each first spectrum, likewise
        workers.run(self._load_batch, enumerate(survey.planes(self._batch_size)))

    def maximum(self) -> float:
        """The largest value of any residual's spectrum."""
        return self._maxima.max()

    def automatic_percent(self) -> float:
        """The default of -istMaxRes. Ask before the first `shrink`."""
        if not self._first_noise.any():
            return _LOWEST_PERCENT
        noise = np.median(self._first_noise[self._first_noise > 0])
        return max(_LOWEST_PERCENT, 100 * _NOISE_MULTIPLE * float(noise / self.maximum()))

    def shrink(self, threshold: float) -> None:
        """One update of every plane that reaches above the threshold."""
        rows = np.flatnonzero(self._maxima > threshold)
        batches = (rows[start : start + self._batch_size] for start in range(0, len(rows), self._batch_size))
        self._workers.run(self._shrink_batch, ((batch, threshold) for batch in batches))

    def _load_batch(self, worker: _SearchWorker, number: int, planes: np.ndarray) -> None:
        rows = number * self._batch_size + np.arange(len(planes))
        data, scales = worker.scaled(planes)
        maxima, noise = np.transpose([worker.maximum_and_noise(plane) for plane in data])
        self._scales[rows] = scales
        self._maxima[rows] = maxima * self._scales[rows]
        self._first_noise[rows] = noise * self._scales[rows]
        self._residuals.put(rows, data.view(np.float32))

    def _shrink_batch(self, worker: _SearchWorker, rows: np.ndarray, threshold: float) -> None:
        residuals = self._residuals.get(rows)
        scales = self._scales[rows]
        self._maxima[rows] = worker.shrink(residuals, threshold / scales) * scales
        self._residuals.put(rows, residuals)


class _PipeWorkspace(NamedTuple):
    moved_share: float  # of the excess over the threshold: 1 - CMult
    positive: bool
    residual_spectrum: np.ndarray  # G
    scratch: np.ndarray  # a number for each point of a tile


class _Replay(PlaneSolver):
    """Solves a plane with the thresholds that `prepare` found."""

    def __init__(self, method: PipeIst, problem: Problem) -> None:
        super().__init__(problem)
        self._method = method
        self._thresholds = np.array(method.thresholds, float)
        self._window = _window_at_samples(method.windows, problem.indices)
        self._result = self.measured.new_spectrum()
        self._residual_spectrum = self.measured.new_spectrum()
        self._work = pack(
            _PipeWorkspace(
                moved_share=1.0 - method.c_mult,
                positive=method.positive,
                residual_spectrum=self._residual_spectrum,
                scratch=aligned(self.measured.shape[2:]),
            )
        )

    def scaled(self, planes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return super().scaled(planes * self._window)

    def solve(self, data: np.ndarray, scale: float) -> tuple[np.ndarray, np.ndarray]:
        self._result.fill(0)
        residual = data.view(np.float32)
        norms = np.empty(len(self._thresholds) + 1, np.float32)
        count = _replay_plane(self.measured.plan, self._work, scale, residual, self._thresholds, self._result, norms)
        if self._method.residual_baseline:
            self.operator.remove_offset(self._residual_spectrum)
        self._result += self._residual_spectrum
        return self._result, norms[: int(count)]


class _SearchWorker(_Replay):
    """One thread's part in the search. It has the replay's window and buffers, so both do the same updates."""

    def __init__(self, method: PipeIst, problem: Problem) -> None:
        super().__init__(method, problem)
        order = self.operator.order
        stride = 1 + 2 * (order.size // (2 * _NOISE_POINTS))  # odd, since the sizes of the axes are even
        self._noise_points = np.nonzero(order % stride == 0)

    def maximum_and_noise(self, data: np.ndarray) -> tuple[float, float]:
        """Of a plane's spectrum. The noise is read from the median size of its first part."""
        maximum = _transform_residual(self.measured.plan, self._work, data.view(np.float32))
        first_part = self._residual_spectrum[:, 0]
        return maximum, median_noise(first_part[self._noise_points])

    def shrink(self, residuals: np.ndarray, thresholds: np.ndarray) -> np.ndarray:
        """Update each residual once, in place, with its own threshold. Returns their spectra's new maxima."""
        maxima = np.empty(len(residuals))
        no_result = self._result[:0]
        _shrink_planes(self.measured.plan, self._work, residuals, thresholds, no_result, maxima)
        return maxima


def _window_at_samples(windows: tuple[tuple[float, ...], ...], indices: np.ndarray) -> np.ndarray:
    """The product of the axes' windows, as a column. Without windows it is 1."""
    factors = [np.array(window)[times] for window, times in zip(windows, indices.T)]
    return np.broadcast_to(math.prod(factors), len(indices)).astype(np.float32)[:, None]


@kernel
def _shrink_planes(
    plan: Plan,
    work: _PipeWorkspace,
    residuals: np.ndarray,
    thresholds: np.ndarray,
    no_result: np.ndarray,
    maxima: np.ndarray,
) -> None:
    for plane in range(len(residuals)):
        _transform_residual(plan, work, residuals[plane])
        _move_excess(plan, work, residuals[plane], thresholds[plane], no_result)
        maxima[plane] = _transform_residual(plan, work, residuals[plane])


@kernel
def _replay_plane(
    plan: Plan,
    work: _PipeWorkspace,
    scale: float,
    residual: np.ndarray,
    thresholds: np.ndarray,
    result: np.ndarray,
    norms: np.ndarray,
) -> int:
    """Update a plane at each threshold that it reaches above. Returns how many of the residual's `norms` were set."""
    maximum = _transform_residual(plan, work, residual)
    norms[0] = _euclidean_norm(residual)
    count = 1
    for threshold in thresholds:
        if maximum * scale > threshold:
            _move_excess(plan, work, residual, threshold / scale, result)
            maximum = _transform_residual(plan, work, residual)
            norms[count] = _euclidean_norm(residual)
            count += 1
    return count


@kernel
def _euclidean_norm(values: np.ndarray) -> float:
    total = np.float32(0)
    for j in range(len(values)):
        total += values[j] * values[j]
    return np.sqrt(total)


@kernel
def _transform_residual(plan: Plan, work: _PipeWorkspace, residual: np.ndarray) -> float:
    """Set the residual's spectrum. Returns its largest magnitude, or with -pos its largest positive value."""
    for j in range(len(residual)):
        plan.samples[j] = residual[j]
    maximum = 0.0
    for tile in range(plan.tiles):
        backward(plan, tile)
        copy(plan.values, work.residual_spectrum[tile])
        if work.positive:
            values = plan.values[0]
            for k in range(len(values)):
                values[k] = max(values[k], np.float32(0))
        maximum = max(maximum, largest_magnitude(plan.values, work.scratch))
    return maximum


@kernel
def _move_excess(plan: Plan, work: _PipeWorkspace, residual: np.ndarray, threshold: float, result: np.ndarray) -> None:
    """Take the excess of the residual's spectrum from the residual, and add it to the result unless that is empty."""
    factors = work.scratch
    no_weights = factors[:0]
    share = np.float32(work.moved_share)
    lower_bound = np.float32(0 if work.positive else _NO_LOWER_BOUND)
    for tile in range(plan.tiles):
        set_shrink_factors(work.residual_spectrum[tile], threshold, SOFT, no_weights, factors)
        for part in range(len(plan.values)):
            excess = plan.values[part]
            values = work.residual_spectrum[tile, part]
            for k in range(len(excess)):
                excess[k] = max(lower_bound, share * factors[k] * values[k])
            if len(result):
                total = result[tile, part]
                for k in range(len(excess)):
                    total[k] += excess[k]
        forward(plan, tile)
    for j in range(len(residual)):
        residual[j] -= plan.samples[j]
