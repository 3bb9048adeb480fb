"""Preconditioned conjugate gradients for (A'A + ridge) x = A' data, with one pass over memory a step.

The next direction needs a sum over the whole spectrum. So a sweep sends the preconditioned residual
forward in its place, and the direction's samples and curvature follow from that by linearity.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...compiled import aligned, kernel
from ...compiled.fft import Plan, Sampler, apply, backward, forward, serpentine_tile


class Gradients(NamedTuple):
    ridge: np.ndarray  # of each point
    scaling: np.ndarray  # of each point: the preconditioner
    residual: np.ndarray
    direction: np.ndarray
    image: np.ndarray  # A direction
    unexplained: np.ndarray  # data - A x


def new_gradients(sampler: Sampler) -> Gradients:
    (ridge, scaling), (residual, direction) = aligned((2, *sampler.shape[::2])), aligned((2, *sampler.shape))
    return Gradients(ridge, scaling, residual, direction, *aligned((2, 2 * len(sampler.samples))))


@kernel
def descend(plan: Plan, work: Gradients, data: np.ndarray, x: np.ndarray, enough: float, most_steps: int) -> int:
    """Improve x, and `unexplained` with it, until a step would gain less than `enough`. Counts the steps."""
    apply(plan, x)
    for j in range(len(data)):
        plan.samples[j] = work.unexplained[j] = data[j] - plan.samples[j]
    size, bend, keep, length = 1.0, 0.0, 0.0, 0.0
    for step in range(most_steps):
        new_size, new_bend, cross = 0.0, 0.0, 0.0
        for place in range(plan.tiles):
            tile = serpentine_tile(plan, place, step + 1)
            backward(plan, tile)
            if step == 0:
                _start(plan.values, work, x[tile], tile)
            sums = _step(plan.values, work, x[tile], tile, keep, length)
            new_size, new_bend, cross = new_size + sums[0], new_bend + sums[1], cross + sums[2]
            forward(plan, tile)
        size, keep = new_size, new_size / size if step else 0.0
        bend = new_bend + keep * (2 * cross + keep * bend)
        share = min(1.0, size / enough - 1)  # fading out, so that rounding cannot add or drop a step
        if share <= 0:
            return step + 1
        length = share * size / (bend + _turn_image(plan.samples, work.image, keep))
        for j in range(len(work.image)):
            work.unexplained[j] -= np.float32(length) * work.image[j]
        if share < 1:
            break
    for tile in range(plan.tiles):
        _step(plan.values, work, x[tile], tile, keep, length)  # the last residual is not needed, nor its FFTs
    return step + 2


@kernel
def _start(values: np.ndarray, work: Gradients, mean: np.ndarray, tile: int) -> None:
    ridge = work.ridge[tile]
    for part in range(len(values)):
        v, x, r = values[part], mean[part], work.residual[tile, part]
        for k in range(len(x)):
            r[k] = v[k] - ridge[k] * x[k]


@kernel
def _step(
    values: np.ndarray, work: Gradients, mean: np.ndarray, tile: int, keep: float, length: float
) -> tuple[float, float, float]:
    """Turn the direction d and go along it. `values` come as A'A d, and leave as z, the scaled new residual r.

    Returns z'r, z' ridge z and z' ridge d.
    """
    ridge, scaling, old, step = work.ridge[tile], work.scaling[tile], np.float32(keep), np.float32(length)
    size = bend = cross = np.float32(0)
    for part in range(len(values)):
        v, x, r, d = values[part], mean[part], work.residual[tile, part], work.direction[tile, part]
        for k in range(len(v)):
            prior, direction = ridge[k], scaling[k] * r[k] + old * d[k]
            residual = r[k] - step * (v[k] + prior * direction)
            scaled = scaling[k] * residual
            x[k], r[k], d[k], v[k] = x[k] + step * direction, residual, direction, scaled
            size += scaled * residual
            bend += prior * scaled * scaled
            cross += prior * scaled * direction
    return float(size), float(bend), float(cross)


@kernel
def _turn_image(samples: np.ndarray, image: np.ndarray, keep: float) -> float:
    """Both become the new direction's samples. Returns their squared norm."""
    old, total = np.float32(keep), np.float32(0)
    for j in range(len(samples)):
        samples[j] = image[j] = samples[j] + old * image[j]
        total += image[j] * image[j]
    return float(total)
