"""NMRPipe's iterative shrinkage: one threshold for the whole spectrum.

Update: with m the largest value of the residual's spectrum G = A'r in any plane, and t = TMult m,
move e = (1 - CMult) soft(G, t) from the residual to the result: x += e, r -= A e. It ends once m is
under MaxRes percent of its first value, and the last residual is added to the result.

The planes meet only in the thresholds. So a first pass finds those, keeping just the residuals, and
each plane can then be replayed alone. Either pass skips a plane while it lies under the threshold.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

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
from ..thresholding.shrinkage import SOFT, largest, set_kept

_LOWEST_PERCENT = 1e-3  # where the automatic stop lies for data without noise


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

    def solver(self, problem: Problem) -> Solver:
        return _Replay(self, problem)

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Method, Problem]:
        if self.positive and not problem.phases:
            raise InputError("-pos needs a phased spectrum; give the phases")
        with survey.workers(lambda: _Search(self, problem)) as workers:
            count, most = survey.direct_points * problem.members, planes_at_a_time(problem)
            residuals = survey.scratch(count, 2 * problem.orthants * len(problem.indices))
            tops, scales, noise = np.zeros((3, count))

            def start(search: _Search, at: np.ndarray, planes: np.ndarray) -> None:
                data, scales[at] = search.scaled(planes)
                tops[at], noise[at] = np.transpose([search.top_and_noise(plane) for plane in data]) * scales[at]
                residuals.put(at, data.view(np.float32))

            def advance(search: _Search, at: np.ndarray, threshold: float) -> None:
                data = residuals.get(at)
                tops[at] = search.advance(data, threshold / scales[at]) * scales[at]
                residuals.put(at, data)

            groups = enumerate(survey.planes(most))
            workers.run(start, ((most * group + np.arange(len(planes)), planes) for group, planes in groups))
            first = tops.max()
            thresholds: list[float] = []
            automatic = max(_LOWEST_PERCENT, 300 * float(np.median(noise[noise > 0]) / first) if noise.any() else 0)
            percent = self.max_residual or self.residual_factor * automatic
            while len(thresholds) < self.max_iterations and not survey.is_cancelled():
                if 100 * tops.max() <= percent * first:
                    break  # the last move would only shift values between result and residual, which are then added
                thresholds.append(float(self.t_mult * tops.max()))
                busy = np.flatnonzero(tops > thresholds[-1])
                workers.run(advance, ((busy[at : at + most], thresholds[-1]) for at in range(0, len(busy), most)))
        return replace(self, max_residual=percent, thresholds=tuple(thresholds)), problem


class _Work(NamedTuple):
    share: float  # of the excess, that is moved
    positive: bool
    gradient: np.ndarray  # the residual's spectrum
    scratch: np.ndarray


class _Replay(PlaneSolver):
    def __init__(self, method: PipeIst, problem: Problem) -> None:
        super().__init__(problem)
        self._method, self._result, self._gradient = method, *(self.measured.new_spectrum() for _ in range(2))
        self._work = pack(_Work(1.0 - method.c_mult, method.positive, self._gradient, aligned(self.measured.shape[2:])))
        factors = [np.array(window)[times] for window, times in zip(method.windows, problem.indices.T)]
        self._window = np.broadcast_to(math.prod(factors), len(problem.indices)).astype(np.float32)[:, None]
        self._thresholds = np.array(method.thresholds, float)

    def scaled(self, planes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return super().scaled(planes * self._window)

    def solve(self, data: np.ndarray, scale: float) -> tuple[np.ndarray, np.ndarray]:
        self._result.fill(0)
        norms = np.empty(len(self._thresholds) + 1, np.float32)
        arrays = data.view(np.float32), self._thresholds, self._result, norms
        count = int(_replay(self.measured.plan, self._work, scale, *arrays))
        if self._method.residual_baseline:
            self.operator.remove_offset(self._gradient)
        return np.add(self._result, self._gradient, out=self._result), norms[:count]


class _Search(_Replay):
    def __init__(self, method: PipeIst, problem: Problem) -> None:
        super().__init__(method, problem)
        order = self.operator.order
        self._some = np.nonzero(order % (1 + 2 * (order.size // 4096)) == 0)

    def top_and_noise(self, data: np.ndarray) -> tuple[float, float]:
        """Of a plane's spectrum. The noise is read from its median size."""
        top, values = _top(self.measured.plan, self._work, data.view(np.float32)), self._gradient[:, 0][self._some]
        return top, median_noise(values)

    def advance(self, residuals: np.ndarray, thresholds: np.ndarray) -> np.ndarray:
        """One move in each plane, in place. Returns their new tops."""
        tops = np.empty(len(residuals))
        _advance(self.measured.plan, self._work, residuals, thresholds, self._result[:0], tops)
        return tops


@kernel
def _advance(
    plan: Plan, work: _Work, residuals: np.ndarray, thresholds: np.ndarray, no_result: np.ndarray, tops: np.ndarray
) -> None:
    for plane in range(len(residuals)):
        _top(plan, work, residuals[plane])
        _move(plan, work, residuals[plane], thresholds[plane], no_result)
        tops[plane] = _top(plan, work, residuals[plane])


@kernel
def _replay(
    plan: Plan,
    work: _Work,
    scale: float,
    residual: np.ndarray,
    thresholds: np.ndarray,
    result: np.ndarray,
    norms: np.ndarray,
) -> int:
    """Returns the number of norms."""
    top, count = _top(plan, work, residual), 1
    norms[0] = _norm(residual)
    for threshold in thresholds:
        if top * scale > threshold:
            _move(plan, work, residual, threshold / scale, result)
            top, norms[count] = _top(plan, work, residual), _norm(residual)
            count += 1
    return count


@kernel
def _norm(values: np.ndarray) -> float:
    total = np.float32(0)
    for j in range(len(values)):
        total += values[j] * values[j]
    return np.sqrt(total)


@kernel
def _top(plan: Plan, work: _Work, residual: np.ndarray) -> float:
    """Set the residual's spectrum, and return its largest value."""
    for j in range(len(residual)):
        plan.samples[j] = residual[j]
    top = 0.0
    for tile in range(plan.tiles):
        backward(plan, tile)
        copy(plan.values, work.gradient[tile])
        if work.positive:
            values = plan.values[0]
            for k in range(len(values)):
                values[k] = max(values[k], np.float32(0))
        top = max(top, largest(plan.values, work.scratch))
    return top


@kernel
def _move(plan: Plan, work: _Work, residual: np.ndarray, threshold: float, result: np.ndarray) -> None:
    """Take the spectrum's excess from the residual, and add it to the result unless that is empty."""
    kept, share, lowest = work.scratch, np.float32(work.share), np.float32(0 if work.positive else -1e38)
    for tile in range(plan.tiles):
        set_kept(work.gradient[tile], threshold, SOFT, kept[:0], kept)
        for part in range(len(plan.values)):
            excess, values = plan.values[part], work.gradient[tile, part]
            for k in range(len(excess)):
                excess[k] = max(lowest, share * kept[k] * values[k])
            if len(result):
                total = result[tile, part]
                for k in range(len(excess)):
                    total[k] += excess[k]
        forward(plan, tile)
    for j in range(len(residual)):
        residual[j] -= plan.samples[j]
