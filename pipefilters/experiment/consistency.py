"""Whether the data bears out its schedule."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..estimation.maxima import TINY
from ..estimation.measurements import Measurements
from ..findings import Finding, Level
from ..layout.arrangement import Layout
from ..sampling.point_spread import peak_to_sidelobe
from ..sampling.schedule import Schedule, describe

# The point-spread function's peak over its largest sidelobe. At 1, a peak and its alias fit the samples equally well.
_ALIASED_RATIO = 1.02
_NEARLY_ALIASED_RATIO = 1.25

# The limits below were tuned on data. Laxer ones catch a mistake in weaker data, but also blame data that is right.
CLEAR_GAIN = 1.5  # the factor by which another reading of the data must be better
FEWEST_SAMPLES = 16  # for their order to be judged
_FEWEST_LIVE_SAMPLES = 10  # of them, counted by their power
_SHUFFLES = 3  # random orders that the schedule is compared with
_LEAST_GAIN_OVER_SHUFFLED = 1.2  # in sharpness
_FEWEST_POINTS_FOR_FAULT = 4  # strong direct points; with fewer, a schedule that gains too little gets a warning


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
    """How much of the grid is sampled, and whether the gaps make aliases."""
    count = len(np.unique(indices, axis=0))
    points = math.prod(grid)
    findings = [Finding("ok", "coverage", f"{count} samples on a grid of {describe(grid)} ({count / points:.1%})")]
    if count < points:
        findings.append(_sidelobe_finding(peak_to_sidelobe(indices, grid)))
    return findings


def layout_coverage(layout: Layout) -> list[Finding]:
    """Planes with their own schedules are judged together, as nusBayes takes them."""
    schedule, grid = layout.schedule, layout.grid
    together = coverage(schedule.indices, grid.sizes)
    if schedule.planes is None:
        return together
    counts = np.bincount(np.unique(schedule.points, axis=0)[:, -1], minlength=grid.planes)
    each = str(counts.max()) if counts.min() == counts.max() else f"{counts.min()} to {counts.max()}"
    findings = [Finding("ok", "planes", f"each of the {grid.planes} has its own schedule, of {each} samples")]
    if len(empty := np.flatnonzero(counts == 0)):
        text = f"{len(empty)} have no samples and stay empty, the first being plane {empty[0]}, counted from 0"
        findings.append(Finding("warning", "planes", text, "-off"))
    return findings + together


def _sidelobe_finding(ratio: float) -> Finding:
    text = f"in the point-spread function the peak is {ratio:.1f} times the largest sidelobe"
    if ratio < _NEARLY_ALIASED_RATIO:
        level: Level = "fault" if ratio < _ALIASED_RATIO else "warning"
        text += "; the schedule is so regular that a peak cannot be told from its aliases"
        return Finding(level, "spread", text)
    return Finding("ok", "spread", text)


def sharpness(strong: Measurements) -> np.ndarray:
    """At each direct point. Signals gather in few points of the spectrum only if each row is put at its own time.

    What is the same in all rows would be sharp in any order, so it is left out.
    """
    changing = replace(strong, vectors=strong.vectors - strong.vectors.mean(0))
    powers = (power.astype(float) for power in changing.indirect_powers())
    return np.array([power.max() / (power.mean() + TINY) for power in powers])


def gain_over_shuffled(strong: Measurements) -> float:
    """How much sharper the peaks are than with the rows in random order. Ridges of noise gain nothing in any."""
    rng = np.random.default_rng(0)
    shuffled = [sharpness(replace(strong, indices=rng.permutation(strong.indices))) for _ in range(_SHUFFLES)]
    return _typical(sharpness(strong)) / (np.mean(list(map(_typical, shuffled))) + TINY)


def _typical(sharpnesses: np.ndarray) -> float:
    """The mean of the better half."""
    return float(np.sort(sharpnesses)[len(sharpnesses) // 2 :].mean())


def is_clearly_sharper(strong: Measurements, other: Measurements) -> bool:
    return _typical(sharpness(strong)) > CLEAR_GAIN * _typical(sharpness(other))


def _shows_order(strong: Measurements) -> bool:
    """Signals that die within a few samples are broad in any order."""
    powers = np.square(np.abs(strong.vectors), dtype=float).sum((1, 2))
    return bool(powers.sum() ** 2 > _FEWEST_LIVE_SAMPLES * np.square(powers).sum()) and len(powers) >= FEWEST_SAMPLES


def order_findings(strong: Measurements, name: str) -> list[Finding]:
    """Whether the columns and lines of the schedule `name` are in order. `strong` holds points with clear signals."""
    indices = strong.indices
    if not _shows_order(strong):
        return []
    if indices.shape[1] > 1 and is_clearly_sharper(replace(strong, indices=indices[:, ::-1]), strong):
        text = f"the peaks are far sharper with the columns of {name} reversed: they are swapped"
        return [Finding("fault", "columns", text, "add or remove -rev")]
    gain = gain_over_shuffled(strong)
    if gain < _LEAST_GAIN_OVER_SHUFFLED:
        level: Level = "fault" if strong.vectors.shape[2] >= _FEWEST_POINTS_FOR_FAULT else "warning"
        text = f"the peaks are no sharper with {name} than with its lines shuffled; was it sorted, or mixed up?"
        return [Finding(level, "schedule", text, "-sample")]
    return [Finding("ok", "schedule", f"the peaks are {gain:.1f} times as sharp as with its lines shuffled")]


def uniform_findings(strong: Measurements) -> list[Finding]:
    """Whether rows that are said to lie on their grid show peaks there."""
    if not _shows_order(strong) or gain_over_shuffled(strong) >= _LEAST_GAIN_OVER_SHUFFLED:
        return []
    text = "the signals show no peaks along the indirect axes; is it NUS data without its schedule, or a series?"
    return [Finding("warning", "signals", text, "-sample, -yMODE series")]
