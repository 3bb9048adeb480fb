"""Thresholding under a falling threshold: the loop behind NESTA, IST, IHT and SL0.

The threshold starts at the largest point of the spectrum. It falls by `rate` an iteration, but never
far below the largest point of the residual's spectrum, so it waits for a plane that lags. Once it is
within twice that spectrum's rms, what remains looks like noise, and a fixed tail of iterations takes
it down by a further factor. So each plane finds its own thresholds and its own end.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .jit import kernel
from .method import PlaneSolver
from .problem import Problem
from .shrinkage import SOFT, TILE, accumulate_step, largest, shrink_step
from .stopping import Iterative

NOISE_RATIO = 2.0
LOWEST = 1e-4  # of the first threshold: where the tail starts if there is no noise
TAIL_DEPTH = 12.0
_SAFETY = 0.15  # of the longest step that the last curvature allows; more would amplify rounding errors
_GROWTH = 1.3

_STATE = np.dtype(
    [(name, float) for name in ("threshold", "first", "lowest", "step", "momentum", "moved", "residual", "goal")]
    + [(name, int) for name in ("iterations", "tail", "done")]
)


class Pace(NamedTuple):
    rate: float
    tail: int  # iterations
    lag: float = 0.6  # the threshold stays above this share of the residual spectrum's largest point
    momentum: float = 0.0
    shape: int = SOFT
    accumulates: bool = False  # threshold the residual's spectrum alone, and add it to the result
    longest_step: float = 1.0


class Continuation(PlaneSolver):
    def __init__(self, problem: Problem, method: Iterative, pace: Pace) -> None:
        super().__init__(problem)
        operator = self.operator
        self._method, self._pace = method, pace if method.stop == "auto" else pace._replace(tail=0)
        self.current = operator.spectrum if pace.accumulates else operator.new_spectrum()
        self.state, self.scratch = np.zeros(operator.lanes, _STATE), np.empty(TILE, np.float32)
        self._ahead_fit, self._fit, self._residual = (operator.new_samples() for _ in range(3))

    def solve(self) -> np.ndarray:
        state = self.state
        for array in (self.operator.spectrum, self.current, self._fit, state):
            array.fill(0)
        self._residual[:] = self.data
        state["residual"], state["step"] = np.linalg.norm(self.data, axis=1), 1
        state["goal"], state["lowest"] = self._method.goals(self.data, self.scale), self._method.lowest / self.scale
        self.descend(np.zeros((self.operator.lanes, 0), np.float32))
        return state["iterations"]

    def resume(self, weights: np.ndarray) -> None:
        """Run the tail again from the solution, with a weight on each value's threshold."""
        state = self.state
        self.operator.sample(self._fit)
        np.subtract(self.data, self._fit, out=self._residual)
        state["residual"], state["threshold"] = np.linalg.norm(self._residual, axis=1), state["threshold"] * TAIL_DEPTH
        state["done"], state["tail"], state["goal"] = 0, self._pace.tail > 0, 0
        self.descend(weights)

    def descend(self, weights: np.ndarray) -> None:
        operator, state, norms = self.operator, self.state, self.state["residual"]
        spectra = operator.spectrum, operator.gradient, self.current, weights
        samples = [array.view(np.float32) for array in (self.data, self._ahead_fit, self._fit, self._residual)]
        fixed = math.sqrt(math.prod(operator.sizes)), operator.is_real, self._method.max_iterations, *self._pace[:6]
        while True:
            self.record(norms)
            operator.spread(self._residual)
            if not _advance(*spectra, state, self.scratch, *fixed):
                break
            operator.sample(self._ahead_fit)
            _measure(*samples, state, self._pace.longest_step)
        operator.spectrum[:] = self.current


@kernel
def _advance(
    ahead: np.ndarray,
    gradient: np.ndarray,
    current: np.ndarray,
    weights: np.ndarray,
    states: Any,
    scratch: np.ndarray,
    root_points: float,
    is_real: bool,
    limit: int,
    rate: float,
    tail: int,
    lag: float,
    momentum: float,
    shape: int,
    accumulates: bool,
) -> bool:
    """One step in every lane that is not done. Returns whether any remains. A `tail` of 0 means none."""
    remains = False
    for lane in range(len(states)):
        state = states[lane]
        state.done |= state.residual <= state.goal or state.iterations >= limit
        if state.done:
            continue
        if state.tail == 0:
            top = largest(gradient[lane], is_real, scratch)
            if state.iterations == 0:
                state.threshold = state.first = top
            state.threshold = min(state.threshold, max(rate * state.threshold, lag * top, 1e-3 * LOWEST * state.first))
        else:
            state.threshold *= TAIL_DEPTH ** (-1 / tail)
        if state.threshold < state.lowest:
            state.done = True
            continue
        floor = max(NOISE_RATIO * state.residual / root_points, LOWEST * state.first)
        if tail and (state.tail or state.threshold <= floor or state.iterations >= max(limit - tail, limit // 2)):
            state.tail += 1
        state.momentum = min(momentum, state.iterations / (state.iterations + 3))
        if accumulates:
            accumulate_step(current[lane], gradient[lane], state.threshold, shape, is_real, scratch)
        else:
            spectra, cut = (ahead[lane], gradient[lane], current[lane]), state.step * state.threshold
            state.moved = shrink_step(*spectra, state.step, cut, state.momentum, shape, weights[lane], is_real, scratch)
        state.iterations += 1
        state.done = state.tail > tail
        remains |= not state.done
    return remains


@kernel
def _measure(
    data: np.ndarray, ahead_fit: np.ndarray, fit: np.ndarray, residual: np.ndarray, states: Any, longest: float
) -> None:
    """The residual at the look-ahead point, and the next step from the curvature along the last one."""
    for lane in range(len(states)):
        state = states[lane]
        if state.done:
            continue
        measured, ahead, now, left = data[lane], ahead_fit[lane], fit[lane], residual[lane]
        share, misfit, bend = np.float32(1 / (1 + state.momentum)), np.float32(0), np.float32(0)
        for j in range(len(left)):
            change = (ahead[j] - now[j]) * share
            now[j] += change
            left[j] = measured[j] - ahead[j]
            misfit += left[j] * left[j]
            bend += change * change
        state.residual = np.sqrt(misfit)
        if bend > 0:
            state.step = max(1.0, min(_SAFETY * state.moved / bend, _GROWTH * state.step, longest))
