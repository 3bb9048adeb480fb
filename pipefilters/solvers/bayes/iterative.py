"""The posterior of one plane under given prior variances, by conjugate gradients and a mean-field diagonal.

The noise is 1. Variances are stored as a spectrum's sheet is, one for each value.
"""

from __future__ import annotations

import math

import numpy as np

from ..fourier import aligned
from ..jit import kernel
from ..operators import make_operator
from ..problem import Problem

_STEPS = 16  # at most, in one round
_ENOUGH = 0.5  # the gain in chi-squared that is worth another step
_REACH = 6  # neighbours on either side that count as overlapping atoms


def _damping(problem: Problem, rates: tuple[float, ...], indices: np.ndarray) -> np.ndarray:
    """The atoms' envelope at these indices, for each orthant."""
    return np.exp(-(indices @ np.array(rates))).repeat(problem.orthants)


def _overlaps(problem: Problem, envelope: np.ndarray, sizes: tuple[int, ...], is_real: bool) -> np.ndarray:
    """For each axis, the squared correlation of an atom with its near neighbours."""
    weights, shifts = envelope[:: problem.orthants] ** 2, np.arange(-_REACH, _REACH + 1)
    delays = [phase.delay for phase in problem.phases] if problem.phases else [0] * len(sizes)
    rows = []
    for times, delay, size in zip(problem.indices.T, delays, sizes):
        correlation = np.exp(2j * np.pi * np.outer(shifts / size, times + delay)) @ weights / weights.sum()
        rows.append(np.abs(correlation.real if is_real else correlation) ** 2 * (2 * np.abs(shifts) < size))
    return np.array(rows, np.float32)


class IterativePosterior:
    damping = 0.5  # of the signals' decay: the mean field keeps clusters of atoms, which broaden a line

    def __init__(self, problem: Problem, rates: tuple[float, ...], grid: np.ndarray) -> None:
        """`rates` are the atoms' decay per point, and `grid` the indices to fill."""
        self.operator = operator = make_operator(problem, 1)
        envelope = _damping(problem, rates, problem.indices)
        operator.measured = operator.taps(problem.indices).scaled(envelope)
        self._grid_taps = operator.taps(grid).scaled(_damping(problem, rates, grid))
        self._filled = operator.new_samples(self._grid_taps)
        self.is_real, self.shape = operator.is_real, operator.spectrum.shape[1:]
        self.misfit = 0.0  # the residual's norm, at the start of the last update
        self._count = 2 * len(envelope)  # real values measured
        self.gain = (1 + operator.is_real) * float(envelope @ envelope) / math.prod(operator.sizes)
        self.gain /= operator.spectrum.shape[1]  # the squared norm of a column of A
        self._overlaps = _overlaps(problem, envelope, operator.sizes, operator.is_real)
        self._points = operator.points()
        self._natural = aligned((2, math.prod(operator.sizes) + 1))
        self._local, self._ridge, self._scaling, self._unused = (aligned(self._points.shape) for _ in range(4))
        self._residual, self._samples = operator.new_spectrum()[0], operator.new_samples()

    def project(self, data: np.ndarray) -> np.ndarray:
        """A' data, until the next call."""
        self.operator.spread(data[None])
        return self.operator.gradient[0]

    def update(
        self, data: np.ndarray, variance: np.ndarray, floor: float, mean: np.ndarray, sensitivity: np.ndarray | None
    ) -> int:
        """For the noise variance `floor`, improve `mean` and set `sensitivity` to diag(A' K^-1 A). Counts steps."""
        _smooth(variance, self._points, np.array(self.operator.sizes), self._overlaps, self._natural, self._local)
        sensitivity = self._unused if sensitivity is None else sensitivity
        share = self.shape[0] / self._count
        _mean_field(variance, self._local, self.gain, floor, share, sensitivity, self._ridge, self._scaling)
        operator, samples = self.operator, self._samples
        direction, image = operator.spectrum[0], operator.gradient[0]
        direction[:] = mean
        operator.sample(samples)
        np.subtract(data, samples, out=samples)
        self.misfit = float(np.linalg.norm(samples))
        operator.spread(samples)
        size = _start(mean, image, self._ridge, self._scaling, self._residual)
        bend = _turn(direction, self._residual, self._ridge, self._scaling, 0.0)
        for step in range(_STEPS):
            share = min(1.0, size / (_ENOUGH * floor) - 1)  # fading out, so that rounding cannot add or drop a step
            if share <= 0:
                return step + 1
            operator.sample(samples)
            operator.spread(samples)
            vectors = mean, direction, image, self._residual, self._ridge, self._scaling
            size, bend = _step(*vectors, samples.view(np.float32)[0], size, bend, share)
            if share < 1:
                return step + 2
        return _STEPS + 1

    def fill(self, mean: np.ndarray) -> np.ndarray:
        """The signal at every point of the grid, until the next call."""
        self.operator.spectrum[0] = mean
        self.operator.sample(self._filled, self._grid_taps)
        return self._filled


@kernel
def _smooth(
    variance: np.ndarray, points: np.ndarray, sizes: np.ndarray, taps: np.ndarray, work: np.ndarray, out: np.ndarray
) -> None:
    """A circular convolution along every axis, done in natural order."""
    source, target, count, reach = work[0], work[1], work.shape[1] - 1, taps.shape[1] // 2
    for k in range(len(points)):
        source[points[k]] = variance[k]
    inner = count
    for axis in range(len(sizes)):
        length = inner
        inner //= sizes[axis]
        for start in range(0, count, length):
            row, result = source[start : start + length], target[start : start + length]
            result[:] = 0
            for tap in range(taps.shape[1]):
                weight, shift = taps[axis, tap], (tap - reach) % sizes[axis] * inner
                _add_scaled(result[: length - shift], row[shift:], weight)
                _add_scaled(result[length - shift :], row[:shift], weight)
        source, target = target, source
    source[count] = 0
    for k in range(len(points)):
        out[k] = source[points[k]]


@kernel
def _add_scaled(total: np.ndarray, values: np.ndarray, weight: float) -> None:
    for k in range(len(total)):
        total[k] += weight * values[k]


@kernel
def _mean_field(
    variance: np.ndarray,
    local: np.ndarray,
    gain: float,
    floor: float,
    share: float,
    sensitivity: np.ndarray,
    ridge: np.ndarray,
    scaling: np.ndarray,
) -> None:
    """An atom competes with its neighbours, the noise, and what unresolved atoms leak through the gaps."""
    norm, noise = np.float32(gain), np.float32(floor)
    leak = noise
    for _ in range(4):
        total = np.float32(0)
        for k in range(len(local)):
            total += variance[k] / (leak + norm * local[k])
        leak = np.float32(noise + total * norm * leak * share)
    for k in range(len(local)):
        sensitivity[k] = norm / (leak + norm * local[k])
        ridge[k] = noise / variance[k]
        scaling[k] = variance[k] / (noise + norm * local[k])


@kernel
def _start(mean: np.ndarray, image: np.ndarray, ridge: np.ndarray, scaling: np.ndarray, residual: np.ndarray) -> float:
    size = np.float32(0)
    for sheet in range(len(mean)):
        x, g, r = mean[sheet], image[sheet], residual[sheet]
        for k in range(len(x)):
            r[k] = g[k] - ridge[k] * x[k]
            size += scaling[k] * r[k] * r[k]
    return float(size)


@kernel
def _turn(direction: np.ndarray, residual: np.ndarray, ridge: np.ndarray, scaling: np.ndarray, keep: float) -> float:
    """The next direction, and the prior's part of the curvature along it."""
    bend, old = np.float32(0), np.float32(keep)
    for sheet in range(len(direction)):
        d, r = direction[sheet], residual[sheet]
        for k in range(len(d)):
            d[k] = scaling[k] * r[k] + old * d[k]
            bend += ridge[k] * d[k] * d[k]
    return float(bend)


@kernel
def _step(
    mean: np.ndarray,
    direction: np.ndarray,
    image: np.ndarray,
    residual: np.ndarray,
    ridge: np.ndarray,
    scaling: np.ndarray,
    samples: np.ndarray,
    size: float,
    bend: float,
    share: float,
) -> tuple[float, float]:
    for j in range(len(samples)):
        bend += samples[j] * samples[j]
    length, left = np.float32(share * size / bend), np.float32(0)
    for sheet in range(len(mean)):
        x, d, g, r = mean[sheet], direction[sheet], image[sheet], residual[sheet]
        for k in range(len(x)):
            x[k] += length * d[k]
            r[k] -= length * (g[k] + ridge[k] * d[k])
            left += scaling[k] * r[k] * r[k]
    return float(left), _turn(direction, residual, ridge, scaling, left / size)
