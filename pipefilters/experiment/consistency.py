"""Whether the data bears out its schedule and its quadrature modes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..estimation.measurements import Measurements
from ..findings import Finding, Level
from ..sampling.point_spread import peak_to_sidelobe
from ..sampling.schedule import Schedule, describe

_SHUFFLE = np.array([[1, -1], [1j, 1j]]) / np.sqrt(2)  # echo and anti-echo to cosine and sine
_CLEARLY = 1.5  # the factor by which another reading of the data must be better


def fits(schedule: Schedule, grid: Sequence[int]) -> bool:
    """TopSpin's schedules may reach one point past the grid that it records."""
    return schedule.fits([size + 1 for size in grid])


def grid_findings(schedule: Schedule, grid: Sequence[int]) -> list[Finding]:
    """Of a schedule beside the grid that the parameters declare."""
    if fits(schedule, grid):
        return []
    text = f"{schedule.name} spans {describe(schedule.grid)}, but the parameters declare a grid of {describe(grid)}"
    if fits(schedule, grid[::-1]):
        return [Finding("fault", "columns", f"{text}: its columns are swapped", "add or remove -rev")]
    return [Finding("fault", "schedule", f"{text}; is it this data's schedule?", "-sample, -off")]


def coverage(indices: np.ndarray, grid: Sequence[int]) -> list[Finding]:
    count, points = len(np.unique(indices, axis=0)), math.prod(grid)
    found = [Finding("ok", "coverage", f"{count} samples on a grid of {describe(grid)} ({count / points:.1%})")]
    if count < points:
        ratio = peak_to_sidelobe(indices, grid)
        text = f"in the point-spread function the peak is {ratio:.1f} times the largest sidelobe"
        level: Level = "fault" if ratio < 1.02 else "warning" if ratio < 1.25 else "ok"
        if level != "ok":
            text += "; the schedule is so regular that a peak cannot be told from its aliases"
        found.append(Finding(level, "spread", text))
    return found


def misread_pairs(strong: Measurements, are_echoes: Sequence[bool]) -> list[int]:
    """The sampled axes that were taken for echo/anti-echo and are not, or the reverse.

    Cosine and sine rows are real multiples of one complex line shape, so their squares add up; those of echoes cancel.
    """

    def purity(toggles: Sequence[bool]) -> float:
        matrix = np.ones((1, 1))
        for toggle, is_echo in zip(toggles, are_echoes):
            matrix = np.kron((_SHUFFLE.conj().T if is_echo else _SHUFFLE) if toggle else np.eye(2), matrix)
        values = matrix @ strong.vectors
        return float((np.abs((values**2).sum((0, 1))) / (np.abs(values) ** 2).sum((0, 1))).mean())

    purities = {toggles: purity(toggles) for toggles in itertools.product((False, True), repeat=len(are_echoes))}
    best = max(purities, key=purities.__getitem__)
    is_clear = purities[best] > max(0.25, _CLEARLY * purities[(False,) * len(are_echoes)])
    return [axis for axis, toggle in enumerate(best) if toggle and is_clear]


def _sharpness(strong: Measurements, indices: np.ndarray) -> float:
    """Signals gather in few points of the spectrum only if each row is put at its own time."""
    trial = replace(strong, indices=indices)
    planes = (trial.plane(point).astype(float) for point in range(strong.vectors.shape[2]))
    return float(np.mean([plane.max() / plane.mean() for plane in planes]))


def order_findings(strong: Measurements, name: str) -> list[Finding]:
    """`strong` holds direct points with clear signals."""
    indices = strong.indices
    if len(indices) < 16:
        return []
    own = _sharpness(strong, indices)
    if indices.shape[1] > 1 and _sharpness(strong, indices[:, ::-1]) > _CLEARLY * own:
        text = f"the peaks are far sharper with the columns of {name} reversed: they are swapped"
        return [Finding("fault", "columns", text, "add or remove -rev")]
    rng = np.random.default_rng(0)
    gain = own / np.mean([_sharpness(strong, rng.permutation(indices)) for _ in range(3)])
    if gain < 1.2:
        text = f"the peaks are no sharper with {name} than with its lines shuffled; was it sorted, or mixed up?"
        return [Finding("fault" if strong.vectors.shape[2] > 3 else "warning", "schedule", text, "-sample")]
    return [Finding("ok", "schedule", f"the peaks are {gain:.1f} times as sharp as with its lines shuffled")]


def crowds_edges(strong: Measurements, axis: int, alt: bool) -> bool:
    """Whether nearly all peaks lie in the outer half of an axis, as they do if -alt is wrong."""
    tops = [
        np.unravel_index(plane.argmax(), plane.shape) for plane in map(strong.plane, range(strong.vectors.shape[2]))
    ]
    frequencies = np.unique([top[axis] for top in tops]) / strong.sizes[axis]
    is_outer = np.abs((frequencies + 0.5 * alt) % 1 - 0.5) < 0.25
    return len(frequencies) >= 10 and bool(is_outer.mean() > 0.85)
