"""The kernels that run a transform."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import kernel
from .stages import run


class Program(NamedTuple):
    """Tables of steps."""

    whole: np.ndarray  # once a sweep: the samples, and the first axis
    slab: np.ndarray  # once for each group of tiles: the middle one of three axes
    tile: np.ndarray  # the last axis


class Plan(NamedTuple):
    samples: np.ndarray  # real and imaginary parts in turn
    values: np.ndarray  # of one tile, as (parts, points)
    tiles: int
    group: int  # tiles in a slab
    progress: np.ndarray  # tiles done in this sweep, backward and forward
    backward: Program
    forward: Program
    grid: np.ndarray  # of times
    sheets: np.ndarray  # (sheets, 2, points): the real and imaginary parts of a tile
    ramps: np.ndarray  # (tiles, sheets, 2, points); if there are any, `values` is the first sheet


@kernel
def backward(plan: Plan, tile: int) -> None:
    done = plan.progress[0]
    if done == 0:
        plan.grid[:] = 0
        run(plan.backward.whole, 0)
    if done % plan.group == 0:
        run(plan.backward.slab, tile // plan.group)
    run(plan.backward.tile, tile % plan.group)
    if len(plan.ramps):
        _merge_sheets(plan.sheets, plan.ramps[tile])
    plan.progress[0] = (done + 1) % plan.tiles


@kernel
def forward(plan: Plan, tile: int) -> None:
    plan.progress[1] = done = (plan.progress[1] + 1) % plan.tiles
    if len(plan.ramps):
        _fill_sheets(plan.sheets, plan.ramps[tile])
    run(plan.forward.tile, tile % plan.group)
    if done % plan.group == 0:
        run(plan.forward.slab, tile // plan.group)
    if done == 0:
        run(plan.forward.whole, 0)


@kernel
def to_and_fro(plan: Plan, place: int, sweep: int) -> int:
    """The tile at this place, if each sweep starts with those that the last one left in the cache."""
    return plan.tiles - 1 - place if sweep % 2 else place


@kernel
def _fill_sheets(sheets: np.ndarray, ramps: np.ndarray) -> None:
    """Each is the first times its ramp."""
    real, imag = sheets[0, 0], sheets[0, 1]
    for sheet in range(1, len(sheets)):
        own_real, own_imag, cos, sin = sheets[sheet, 0], sheets[sheet, 1], ramps[sheet, 0], ramps[sheet, 1]
        for k in range(len(real)):
            own_real[k], own_imag[k] = real[k] * cos[k] - imag[k] * sin[k], imag[k] * cos[k] + real[k] * sin[k]
    cos, sin = ramps[0, 0], ramps[0, 1]
    for k in range(len(real)):
        real[k], imag[k] = real[k] * cos[k] - imag[k] * sin[k], imag[k] * cos[k] + real[k] * sin[k]


@kernel
def _merge_sheets(sheets: np.ndarray, ramps: np.ndarray) -> None:
    """The adjoint of `_fill_sheets`."""
    real, imag, cos, sin = sheets[0, 0], sheets[0, 1], ramps[0, 0], ramps[0, 1]
    for k in range(len(real)):
        real[k], imag[k] = real[k] * cos[k] + imag[k] * sin[k], imag[k] * cos[k] - real[k] * sin[k]
    for sheet in range(1, len(sheets)):
        own_real, own_imag, cos, sin = sheets[sheet, 0], sheets[sheet, 1], ramps[sheet, 0], ramps[sheet, 1]
        for k in range(len(real)):
            real[k] += own_real[k] * cos[k] + own_imag[k] * sin[k]
            imag[k] += own_imag[k] * cos[k] - own_real[k] * sin[k]


@kernel
def adjoint(plan: Plan, spectrum: np.ndarray) -> None:
    for tile in range(plan.tiles):
        backward(plan, tile)
        copy(plan.values, spectrum[tile])


@kernel
def apply(plan: Plan, spectrum: np.ndarray) -> None:
    for tile in range(plan.tiles):
        copy(spectrum[tile], plan.values)
        forward(plan, tile)


@kernel
def copy(source: np.ndarray, target: np.ndarray) -> None:
    for part in range(len(source)):
        values, into = source[part], target[part]
        for k in range(len(values)):
            into[k] = values[k]
