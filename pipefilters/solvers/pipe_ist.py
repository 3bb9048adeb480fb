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

import numpy as np

from ..errors import InputError
from .jit import kernel
from .method import Method, PlaneSolver, Solver, Survey
from .problem import Problem
from .shrinkage import TILE, largest, tile_power

_LOWEST_PERCENT = 1e-3  # where the automatic stop lies for data without noise


@dataclass(frozen=True)
class PipeIst(Method):
    name = "pipe"
    reference = "F. Delaglio, Non-Uniform Sampling (NUS) in NMRPipe, www.nmrpipe.com/nus.html"

    max_residual: float | None = None  # percent; None: three times the first spectrum's noise
    residual_factor: float = 1.0  # on that automatic value
    t_mult: float = 0.7
    c_mult: float = 0.3
    max_iterations: int = 2048
    positive: bool = False
    retain: bool = False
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
            count, lanes = survey.direct_points * problem.members, PlaneSolver.lanes(problem)
            residuals = survey.scratch(count, 2 * problem.orthants * len(problem.indices))
            tops, scales, noise = np.zeros((3, count))

            def start(search: _Search, at: np.ndarray, planes: np.ndarray) -> None:
                search.load(planes)
                noise[at], scales[at] = search.spread_noise()[: len(at)], search.scale[: len(at)]
                keep(search, at)

            def advance(search: _Search, at: np.ndarray, threshold: float) -> None:
                search.data[: len(at)], search.scale[: len(at)] = residuals.get(at).view(np.complex64), scales[at]
                search.operator.spread(search.data)
                search.move(np.full(lanes, threshold))
                search.operator.spread(search.data)
                keep(search, at)

            def keep(search: _Search, at: np.ndarray) -> None:
                residuals.put(at, search.data[: len(at)].view(np.float32))
                tops[at] = search.tops()[: len(at)]

            groups = enumerate(survey.planes(lanes))
            workers.run(start, ((lanes * group + np.arange(len(planes)), planes) for group, planes in groups))
            first = tops.max()
            thresholds: list[float] = []
            automatic = max(_LOWEST_PERCENT, 300 * float(np.median(noise[noise > 0]) / first) if noise.any() else 0)
            percent = self.max_residual or self.residual_factor * automatic
            while len(thresholds) < self.max_iterations and not survey.is_cancelled():
                if 100 * tops.max() <= percent * first:
                    break  # the last move would only shift values between result and residual, which are then added
                thresholds.append(float(self.t_mult * tops.max()))
                busy = np.flatnonzero(tops > thresholds[-1])
                workers.run(advance, ((busy[at : at + lanes], thresholds[-1]) for at in range(0, len(busy), lanes)))
        return replace(self, max_residual=percent, thresholds=tuple(thresholds)), problem


class _Replay(PlaneSolver):
    """`data` becomes the residual."""

    def __init__(self, method: PipeIst, problem: Problem) -> None:
        super().__init__(problem)
        self._method, self._scratch = method, np.empty(TILE, np.float32)
        self._result, self._moved = self.operator.new_spectrum(), self.operator.new_samples()
        factors = [np.array(window)[times] for window, times in zip(method.windows, problem.indices.T)]
        self._window = np.broadcast_to(math.prod(factors), len(problem.indices)).astype(np.float32)[:, None]
        self._falling = -np.minimum.accumulate(np.array([*method.thresholds, 0]))

    def load(self, planes: np.ndarray) -> int:
        return super().load(planes * self._window)

    def tops(self) -> np.ndarray:
        """The largest value of each lane's residual spectrum, in the data's units."""
        gradient, is_real = self.operator.gradient, self.operator.is_real
        if self._method.positive:
            return gradient.max((1, 2)) * self.scale.astype(float)
        return np.array([largest(values, is_real, self._scratch) for values in gradient]) * self.scale

    def move(self, thresholds: np.ndarray) -> None:
        operator, method = self.operator, self._method
        cuts = (thresholds / self.scale).astype(np.float32)
        spectra = operator.gradient, operator.spectrum, self._result
        _move_excess(*spectra, cuts, 1 - method.c_mult, method.positive, operator.is_real, self._scratch)
        operator.sample(self._moved)
        self.data -= self._moved

    def solve(self) -> np.ndarray:
        operator, thresholds = self.operator, np.array([*self._method.thresholds, np.inf])
        self._result.fill(0)
        step, iterations = np.zeros((2, operator.lanes), int)
        while True:
            self.record(np.linalg.norm(self.data, axis=1))
            operator.spread(self.data)
            step = np.minimum(
                np.maximum(step, np.searchsorted(self._falling, -self.tops(), "right")), len(thresholds) - 1
            )
            busy = step < len(thresholds) - 1
            if not busy.any():
                break
            self.move(thresholds[step])
            step, iterations = step + 1, iterations + busy
        if self._method.residual_baseline:
            operator.remove_offset(operator.gradient)
        np.add(self._result, operator.gradient, out=operator.spectrum)
        return iterations


class _Search(_Replay):
    def spread_noise(self) -> np.ndarray:
        """Transform the data, and return the noise of each lane's spectrum, from its median size."""
        self.operator.spread(self.data)
        values = self.operator.natural(self.operator.gradient).real.reshape(self.operator.lanes, -1)
        return 1.4826 * np.median(np.abs(values[:, :: 1 + 2 * (values.shape[1] // 4096)]), 1) * self.scale


@kernel
def _move_excess(
    gradient: np.ndarray,
    excess: np.ndarray,
    result: np.ndarray,
    cuts: np.ndarray,
    share: float,
    positive: bool,
    is_real: bool,
    scratch: np.ndarray,
) -> None:
    lowest = np.float32(0 if positive else -1e38)
    for lane in range(len(cuts)):
        cut = min(cuts[lane], np.float32(1e18))
        for start in range(0, gradient.shape[2], TILE):
            stop = min(start + TILE, gradient.shape[2])
            part = scratch[: stop - start]
            tile_power(gradient[lane], start, is_real, part)
            for k in range(len(part)):
                part[k] = np.float32(share) * max(
                    np.float32(0), np.float32(1) - cut / np.sqrt(part[k] + np.float32(1e-30))
                )
            for sheet in range(gradient.shape[1]):
                g, e, x = (
                    gradient[lane, sheet, start:stop],
                    excess[lane, sheet, start:stop],
                    result[lane, sheet, start:stop],
                )
                for k in range(len(g)):
                    e[k] = max(lowest, g[k] * part[k])
                    x[k] += e[k]
