"""Soft thresholding under a falling threshold: the loop behind NESTA and IST.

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
from .shrinkage import TILE, largest, shrink_step

_NOISE_RATIO = 2.0
_LOWEST = 1e-4  # of the first threshold: where the tail starts if there is no noise
_TAIL_DEPTH = 12.0
_LAG = 0.6
_SAFETY = 0.15  # of the longest step that the last curvature allows; more would amplify rounding errors
_GROWTH = 1.3

_STATE = np.dtype(
    [(name, float) for name in ("threshold", "first", "step", "momentum", "moved", "residual")]
    + [(name, int) for name in ("iterations", "tail", "done")]
)


class Pace(NamedTuple):
    rate: float
    tail: int  # iterations
    limit: int  # iterations in all
    momentum: float = 0.0
    longest_step: float = 1.0


class Continuation(PlaneSolver):
    def __init__(self, problem: Problem, pace: Pace) -> None:
        super().__init__(problem)
        operator = self.operator
        self._pace = pace
        self._current = operator.new_spectrum()
        self._ahead_fit, self._fit, self._residual = (operator.new_samples() for _ in range(3))
        self._state, self._scratch = np.zeros(operator.lanes, _STATE), np.empty(TILE, np.float32)

    def solve(self) -> np.ndarray:
        operator, state = self.operator, self._state
        for array in (operator.spectrum, self._current, self._fit, state):
            array.fill(0)
        self._residual[:] = self.data
        state["residual"], state["step"] = np.linalg.norm(self.data, axis=1), 1
        state["done"] = state["residual"] == 0
        spectra = operator.spectrum, operator.gradient, self._current
        samples = [array.view(np.float32) for array in (self.data, self._ahead_fit, self._fit, self._residual)]
        root_points, pace = math.sqrt(math.prod(operator.sizes)), tuple(self._pace)
        norms = state["residual"]
        while True:
            self.record(norms)
            operator.spread(self._residual)
            if not _advance(*spectra, state, root_points, operator.is_real, self._scratch, *pace[:4]):
                break
            operator.sample(self._ahead_fit)
            _measure(*samples, state, self._pace.longest_step)
        operator.spectrum[:] = self._current
        return state["iterations"]


@kernel
def _advance(
    ahead: np.ndarray,
    gradient: np.ndarray,
    current: np.ndarray,
    states: Any,
    root_points: float,
    is_real: bool,
    scratch: np.ndarray,
    rate: float,
    tail: int,
    limit: int,
    momentum: float,
) -> bool:
    """One step in every lane that is not done. Returns whether any remains."""
    remains = False
    for lane in range(len(states)):
        state = states[lane]
        if state.done:
            continue
        if state.tail == 0:
            top = largest(gradient[lane], is_real, scratch)
            if state.iterations == 0:
                state.threshold = state.first = top
            state.threshold = min(state.threshold, max(rate * state.threshold, _LAG * top))
        else:
            state.threshold *= _TAIL_DEPTH ** (-1 / tail)
        floor = max(_NOISE_RATIO * state.residual / root_points, _LOWEST * state.first)
        if state.tail or state.threshold <= floor or state.iterations >= limit - tail:
            state.tail += 1
        state.momentum = min(momentum, state.iterations / (state.iterations + 3))
        cut = state.step * state.threshold
        state.moved = shrink_step(
            ahead[lane], gradient[lane], current[lane], state.step, cut, state.momentum, is_real, scratch
        )
        state.iterations += 1
        state.done = state.tail > tail or state.iterations >= limit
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
