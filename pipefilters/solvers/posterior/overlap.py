"""How much variance the atoms that overlap each atom have: a circular convolution along every axis."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...compiled import aligned, kernel
from ..model.operators import Operator
from ..problem import Problem

_REACH = 6  # neighbours on either side that count as overlapping
_RUN = 2048  # values that take all their neighbours' shares while they are in the cache


class Overlap(NamedTuple):
    """It is worked out on a grid in natural order, with the first axis fastest and wrapped round at both ends."""

    weights: np.ndarray  # for each axis and distance: the squared correlation of two atoms
    sizes: np.ndarray  # of that grid
    places: np.ndarray  # on it, of each point of a spectrum
    grids: np.ndarray  # two, to work in


def make_overlap(problem: Problem, operator: Operator, envelope: np.ndarray) -> Overlap:
    power, distances = envelope**2 / (envelope @ envelope), np.arange(_REACH + 1)
    delays = [phase.delay for phase in problem.phases] if problem.phases else [0] * len(operator.sizes)
    weights = []
    for times, delay, size in zip(problem.indices.T, delays, operator.sizes):
        correlation = np.exp(2j * np.pi * np.outer(distances / size, times + delay)) @ power
        weights.append(np.abs(correlation.real if operator.is_real else correlation) ** 2 * (2 * distances < size))
    sizes = np.array([operator.sizes[0] + 2 * _REACH, *operator.sizes[1:]])
    numbered = np.arange(sizes.prod(), dtype=np.uint32).reshape(sizes[::-1]).T[_REACH:-_REACH]
    return Overlap(np.array(weights, np.float32), sizes, numbered.ravel()[operator.order], aligned((2, sizes.prod())))


@kernel
def smooth(overlap: Overlap, variance: np.ndarray, out: np.ndarray) -> None:
    source, target, width = overlap.grids[0], overlap.grids[1], overlap.sizes[0]
    for tile in range(len(variance)):
        places, values = overlap.places[tile], variance[tile]
        for k in range(len(places)):
            source[places[k]] = values[k]
    for start in range(0, len(source), width):
        row = source[start : start + width]
        for k in range(_REACH):
            row[k], row[width - _REACH + k] = row[width - 2 * _REACH + k], row[_REACH + k]
    _convolve(source, target, overlap.weights[0], 1)
    stride = width
    for axis in range(1, len(overlap.sizes)):
        source, target, length = target, source, stride * overlap.sizes[axis]
        for start in range(0, len(source), length):
            _convolve(source[start : start + length], target[start : start + length], overlap.weights[axis], stride)
        stride = length
    for tile in range(len(variance)):
        places, values = overlap.places[tile], out[tile]
        for k in range(len(places)):
            values[k] = target[places[k]]


@kernel
def _convolve(source: np.ndarray, target: np.ndarray, weights: np.ndarray, stride: int) -> None:
    """Circularly, with neighbours `stride` apart."""
    start, size = 0, len(source)
    while start < size:
        count = min(_RUN, size - start)
        for distance in range(-_REACH, _REACH + 1):  # no run may wrap round
            count = min(count, size - (start + distance * stride) % size)
        total, centre, own = target[start : start + count], source[start:], weights[0]
        for k in range(count):
            total[k] = own * centre[k]
        for distance in range(1, _REACH + 1, 2):
            near, far = weights[distance], weights[distance + 1]
            first, second = distance * stride, (distance + 1) * stride
            a, b = source[(start - first) % size :], source[(start + first) % size :]
            c, d = source[(start - second) % size :], source[(start + second) % size :]
            for k in range(count):
                total[k] += near * (a[k] + b[k]) + far * (c[k] + d[k])
        start += count
