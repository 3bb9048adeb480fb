"""Preconditioned conjugate gradients for (A'A + ridge) x = A' data, with one pass over memory a step.

With the residual r of these equations and the preconditioned residual z, a step is

    rho = z'r,   beta = rho / the last rho,   d = z + beta d,   alpha = rho / d'(A'A + ridge) d,   x += alpha d

beta needs a sum over the whole spectrum, so d is not known until a sweep has ended. The sweep therefore sends z
forward in its place, and A d and d' ridge d follow from that by linearity. The next sweep updates d and x.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...compiled import Listing, aligned, count, item, kernel, listing
from ...compiled.fft import Plan, Sampler, apply, backward, forward, serpentine_tile


class Columns(NamedTuple):
    """One family's part of the equations. The caller sets the ridge and the preconditioner, a number for each atom."""

    plan: Plan
    ridge: np.ndarray
    preconditioner: np.ndarray
    residual: np.ndarray  # r
    direction: np.ndarray  # d


class ConjugateWorkspace(NamedTuple):
    columns: Listing
    source: np.ndarray  # what the next sweep sends backward: the data's residual at first, and then A d
    image: np.ndarray  # A z
    data_residual: np.ndarray  # data - A x


def new_conjugate_workspace(samplers: list[Sampler]) -> ConjugateWorkspace:
    columns = [
        Columns(sampler.plan, *aligned((2, *sampler.shape[::2])), *aligned((2, *sampler.shape))) for sampler in samplers
    ]
    return ConjugateWorkspace(listing(columns), *aligned((3, 2 * len(samplers[0].samples))))


@kernel
def conjugate_gradients(
    work: ConjugateWorkspace,
    data: np.ndarray,
    amplitudes: Listing,
    plane: int,
    tolerance: float,
    most_steps: int,
) -> int:
    """Improve a plane's means, and `data_residual`, until rho is under `tolerance`. Returns the number of sweeps."""
    _set_data_residual(work, data, amplitudes, plane)
    rho = 1.0
    ridge_curvature = 0.0  # d' ridge d
    beta = 0.0
    alpha = 0.0
    for step in range(most_steps):
        new_rho, z_ridge_z, z_ridge_d = _sweep(work, amplitudes, plane, step, beta, alpha)
        beta = new_rho / rho if step else 0.0
        rho = new_rho
        ridge_curvature = z_ridge_z + beta * (2 * z_ridge_d + beta * ridge_curvature)

        # The last step fades out as rho nears the tolerance, so that rounding cannot add or drop a whole step.
        share = min(1.0, rho / tolerance - 1)
        if share <= 0:
            return step + 1
        alpha = share * rho / (ridge_curvature + _update_direction_samples(work.image, work.source, beta))
        for j in range(len(work.source)):
            work.data_residual[j] -= np.float32(alpha) * work.source[j]
        if share < 1:
            break
    for family in range(count(amplitudes)):
        columns = item(work.columns, family)
        x = item(amplitudes, family).means[plane]
        for tile in range(len(x)):
            _step_tile(columns.plan.values, columns, x[tile], tile, beta, alpha)  # the last r needs no FFTs
    return step + 2


@kernel
def _set_data_residual(work: ConjugateWorkspace, data: np.ndarray, amplitudes: Listing, plane: int) -> None:
    residual = work.data_residual
    for j in range(len(data)):
        residual[j] = data[j]
    for family in range(count(amplitudes)):
        plan = item(work.columns, family).plan
        apply(plan, item(amplitudes, family).means[plane])
        for j in range(len(data)):
            residual[j] -= plan.samples[j]
    for j in range(len(data)):
        work.source[j] = residual[j]


@kernel
def _sweep(
    work: ConjugateWorkspace, amplitudes: Listing, plane: int, step: int, beta: float, alpha: float
) -> tuple[float, float, float]:
    """Take a step on every tile, and set `image`. Returns z'r, z' ridge z and z' ridge d."""
    rho = z_ridge_z = z_ridge_d = 0.0
    work.image[:] = 0
    for family in range(count(amplitudes)):
        columns = item(work.columns, family)
        plan = columns.plan
        x = item(amplitudes, family).means[plane]
        for j in range(len(work.source)):
            plan.samples[j] = work.source[j]
        for place in range(plan.tiles):
            tile = serpentine_tile(plan, place, step + 1)
            backward(plan, tile)
            if step == 0:
                _set_first_residual(plan.values, columns, x[tile], tile)
            sums = _step_tile(plan.values, columns, x[tile], tile, beta, alpha)
            rho += sums[0]
            z_ridge_z += sums[1]
            z_ridge_d += sums[2]
            forward(plan, tile)
        for j in range(len(work.image)):
            work.image[j] += plan.samples[j]
    return rho, z_ridge_z, z_ridge_d


@kernel
def _set_first_residual(values: np.ndarray, work: Columns, solution: np.ndarray, tile: int) -> None:
    """r = A'(data - A x) - ridge x, on one tile. `values` are the first term."""
    ridge = work.ridge[tile]
    for part in range(len(values)):
        value = values[part]
        x = solution[part]
        r = work.residual[tile, part]
        for k in range(len(x)):
            r[k] = value[k] - ridge[k] * x[k]


@kernel
def _step_tile(
    values: np.ndarray, work: Columns, solution: np.ndarray, tile: int, beta: float, alpha: float
) -> tuple[float, float, float]:
    """Update d, x and r on one tile. `values` come as A'A d, and leave as the new z.

    Returns the tile's terms of z'r, z' ridge z and z' ridge d.
    """
    ridges = work.ridge[tile]
    preconditioner = work.preconditioner[tile]
    beta32 = np.float32(beta)
    alpha32 = np.float32(alpha)
    rho = z_ridge_z = z_ridge_d = np.float32(0)
    for part in range(len(values)):
        value = values[part]
        x = solution[part]
        r = work.residual[tile, part]
        d = work.direction[tile, part]
        for k in range(len(value)):
            ridge = ridges[k]
            new_d = preconditioner[k] * r[k] + beta32 * d[k]
            new_r = r[k] - alpha32 * (value[k] + ridge * new_d)
            z = preconditioner[k] * new_r
            x[k] += alpha32 * new_d
            r[k] = new_r
            d[k] = new_d
            value[k] = z
            rho += z * new_r
            z_ridge_z += ridge * z * z
            z_ridge_d += ridge * z * new_d
    return float(rho), float(z_ridge_z), float(z_ridge_d)


@kernel
def _update_direction_samples(samples: np.ndarray, direction_samples: np.ndarray, beta: float) -> float:
    """From A z and the last A d, set the new A d. Returns its squared norm."""
    beta32 = np.float32(beta)
    total = np.float32(0)
    for j in range(len(samples)):
        direction_samples[j] = samples[j] + beta32 * direction_samples[j]
        total += direction_samples[j] * direction_samples[j]
    return float(total)
