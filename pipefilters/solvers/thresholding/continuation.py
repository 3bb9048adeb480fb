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

from ...compiled import aligned, kernel, pack
from ...compiled.fft import Plan, backward, forward
from ..planewise import PlaneSolver
from ..problem import Problem
from ..stopping import Iterative
from .shrinkage import SOFT, accumulate, descend, largest, look_ahead, set_kept

NOISE_RATIO = 2.0
LOWEST = 1e-4  # of the first threshold: where the tail starts if there is no noise
TAIL_DEPTH = 12.0
_SAFETY = 0.15  # of the longest step that the last curvature allows; more would amplify rounding errors
_GROWTH = 1.3
_AT_A_TIME = 1024  # iterations in one call of the kernel

_STATE = np.dtype(
    [(name, float) for name in ("threshold", "first", "lowest", "step", "momentum", "residual", "goal")]
    + [(name, int) for name in ("iterations", "tail", "newest")]
)


class Pace(NamedTuple):
    rate: float
    tail: int  # iterations
    lag: float = 0.6  # the threshold stays above this share of the residual spectrum's largest point
    momentum: float = 0.0
    shape: int = SOFT
    accumulates: bool = False  # threshold the residual's spectrum alone, and add it to the result
    longest_step: float = 1.0


class _Work(NamedTuple):
    pace: Pace
    limit: int  # of iterations
    state: Any
    spectra: np.ndarray  # the solution and the one before it, which take turns; `newest` says which is which
    weights: np.ndarray  # of each point's threshold, or none
    data: np.ndarray  # as the plan has its samples
    fit: np.ndarray  # the solution's samples
    norms: np.ndarray  # of the residual, after each iteration of a call
    scratch: np.ndarray


class Continuation(PlaneSolver):
    def __init__(self, problem: Problem, method: Iterative, pace: Pace) -> None:
        super().__init__(problem)
        tiles, _, points = shape = self.measured.shape
        self._method, (data, fit) = method, aligned((2, 2 * len(self.measured.samples)))
        self._work = _Work(
            pace=pace if method.stop == "auto" else pace._replace(tail=0),
            limit=method.max_iterations,
            state=np.zeros(1, _STATE),
            spectra=aligned((1 if pace.accumulates else 2, *shape)),
            weights=aligned((tiles, 0)),
            data=data,
            fit=fit,
            norms=aligned((_AT_A_TIME,)),
            scratch=aligned((points,)),
        )
        self._packed = pack(self._work)

    def solve(self, data: np.ndarray, scale: float) -> tuple[np.ndarray, np.ndarray]:
        work = self._work
        for array in (work.spectra, work.fit, work.state):
            array.fill(0)
        work.data[:], state = data.view(np.float32), work.state[0]
        state["step"], state["goal"], state["lowest"] = 1, self._method.goal(data, scale), self._method.lowest / scale
        return self._descend(self._packed)

    def resume(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Run the tail again from the solution, with a weight on each point's threshold."""
        work, state = self._work, self._work.state[0]
        work.fit[:] = self.measured.apply(work.spectra[state["newest"]]).view(np.float32)
        state["threshold"] *= TAIL_DEPTH
        state["tail"], state["goal"], state["momentum"] = work.pace.tail > 0, 0, 0
        return self._descend(work._replace(weights=weights))

    def _descend(self, packed: Any) -> tuple[np.ndarray, np.ndarray]:
        work, state = self._work, self._work.state[0]
        state["residual"] = np.linalg.norm(np.subtract(work.data, work.fit, out=self.measured.samples.view(np.float32)))
        norms, count = [np.array([state["residual"]], np.float32)], _AT_A_TIME
        while count == _AT_A_TIME:
            count = int(_iterate(self.measured.plan, packed))
            norms.append(work.norms[:count].copy())
        return work.spectra[state["newest"]], np.concatenate(norms)


@kernel
def _iterate(plan: Plan, work: _Work) -> int:
    """With the residual in the plan's samples. Returns the number of iterations. A `tail` of 0 means none."""
    pace, state = work.pace, work.state[0]
    for count in range(len(work.norms)):
        if state.residual <= state.goal or state.iterations >= work.limit or state.tail > pace.tail:
            return count
        _lower_threshold(plan, work)
        if state.threshold < state.lowest:
            return count
        _measure(plan.samples, work, _sweep(plan, work))
        work.norms[count] = state.residual
        state.iterations += 1
    return len(work.norms)


@kernel
def _lower_threshold(plan: Plan, work: _Work) -> None:
    pace, state, points = work.pace, work.state[0], plan.tiles * len(work.scratch)
    if state.tail == 0:
        top = 0.0
        for tile in range(plan.tiles):  # a sweep of its own, since no tile can be shrunk before this is known
            backward(plan, tile)
            top = max(top, largest(plan.values, work.scratch))
        if state.iterations == 0:
            state.threshold = state.first = top
        lagging = max(pace.rate * state.threshold, pace.lag * top, 1e-3 * LOWEST * state.first)
        state.threshold = min(state.threshold, lagging)
    else:
        state.threshold *= TAIL_DEPTH ** (-1 / pace.tail)
    floor = max(NOISE_RATIO * state.residual / math.sqrt(points), LOWEST * state.first)
    is_late = state.iterations >= max(work.limit - pace.tail, work.limit // 2)
    if pace.tail and (state.tail or state.threshold <= floor or is_late):
        state.tail += 1


@kernel
def _sweep(plan: Plan, work: _Work) -> float:
    """From the residual to the samples of the next look-ahead point. Returns the squared distance moved."""
    pace, state, values, kept = work.pace, work.state[0], plan.values, work.scratch
    current, other = work.spectra[state.newest], work.spectra[len(work.spectra) - 1 - state.newest]
    momentum, moved = min(pace.momentum, state.iterations / (state.iterations + 3)), 0.0
    for tile in range(plan.tiles):
        backward(plan, tile)
        if not pace.accumulates:
            descend(values, state.step, current[tile], other[tile], state.momentum)
        set_kept(values, state.step * state.threshold, pace.shape, work.weights[tile], kept)
        if pace.accumulates:
            accumulate(values, kept, current[tile])
        else:
            moved += look_ahead(values, kept, current[tile], other[tile], momentum)
        forward(plan, tile)
    state.momentum, state.newest = momentum, len(work.spectra) - 1 - state.newest
    return moved


@kernel
def _measure(samples: np.ndarray, work: _Work, moved: float) -> None:
    """From the look-ahead point's samples to its residual; and the next step, from the curvature along the last."""
    state, data, fit = work.state[0], work.data, work.fit
    share, misfit, bend = np.float32(1 / (1 + state.momentum)), np.float32(0), np.float32(0)
    for j in range(len(samples)):
        change = (samples[j] - fit[j]) * share
        fit[j] += change
        samples[j] = data[j] - samples[j]
        misfit += samples[j] * samples[j]
        bend += change * change
    state.residual = np.sqrt(misfit)
    if bend > 0:
        state.step = max(1.0, min(_SAFETY * moved / bend, _GROWTH * state.step, work.pace.longest_step))
