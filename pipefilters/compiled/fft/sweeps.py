"""The kernels that run a transform."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..kernels import kernel
from .stages import run_stages

_BACKWARD, _FORWARD = range(2)  # places in `Plan.progress`


class Program(NamedTuple):
    """The tables of stages for one direction."""

    per_sweep: np.ndarray  # the samples, and the first of several axes
    per_slab: np.ndarray  # the middle one of three axes
    per_tile: np.ndarray  # the last axis
    ramps: np.ndarray  # between the channels and the one spectrum that they share, if they do


class Plan(NamedTuple):
    """A sampler, as a kernel sees it. A solver needs only the first three fields."""

    samples: np.ndarray  # real and imaginary parts in turn
    values: np.ndarray  # of one tile, as (parts, points)
    tiles: int
    slab_tiles: int  # tiles in a slab
    progress: np.ndarray  # tiles done in this sweep, backward and forward
    backward: Program
    forward: Program
    grid: np.ndarray  # of times


@kernel
def backward(plan: Plan, tile: int) -> None:
    """Set `plan.values` to this tile of A' `plan.samples`. The samples are read at the first tile of a sweep."""
    done = plan.progress[_BACKWARD]
    if done == 0:
        plan.grid[:] = 0
        run_stages(plan.backward.per_sweep, 0)
    if done % plan.slab_tiles == 0:
        run_stages(plan.backward.per_slab, tile // plan.slab_tiles)
    run_stages(plan.backward.per_tile, tile % plan.slab_tiles)
    run_stages(plan.backward.ramps, tile)
    plan.progress[_BACKWARD] = (done + 1) % plan.tiles


@kernel
def forward(plan: Plan, tile: int) -> None:
    """Take `plan.values`, overwriting it, as this tile of a spectrum x. The last tile sets `plan.samples` to A x."""
    done = (plan.progress[_FORWARD] + 1) % plan.tiles
    plan.progress[_FORWARD] = done
    run_stages(plan.forward.ramps, tile)
    run_stages(plan.forward.per_tile, tile % plan.slab_tiles)
    if done % plan.slab_tiles == 0:
        run_stages(plan.forward.per_slab, tile // plan.slab_tiles)
    if done == 0:
        run_stages(plan.forward.per_sweep, 0)


@kernel
def serpentine_tile(plan: Plan, place: int, sweep: int) -> int:
    """The tile at this place, if odd sweeps run in reverse. Each then starts with tiles that are still in the cache."""
    return plan.tiles - 1 - place if sweep % 2 else place


@kernel
def adjoint(plan: Plan, spectrum: np.ndarray) -> None:
    """spectrum = A' plan.samples."""
    for tile in range(plan.tiles):
        backward(plan, tile)
        copy(plan.values, spectrum[tile])


@kernel
def apply(plan: Plan, spectrum: np.ndarray) -> None:
    """plan.samples = A spectrum."""
    for tile in range(plan.tiles):
        copy(spectrum[tile], plan.values)
        forward(plan, tile)


@kernel
def copy(source: np.ndarray, target: np.ndarray) -> None:
    """Copy a tile, since a kernel cannot assign one array to another."""
    for part in range(len(source)):
        values = source[part]
        into = target[part]
        for k in range(len(values)):
            into[k] = values[k]
