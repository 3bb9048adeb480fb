"""Whether the data bears out its schedule and its quadrature modes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..estimation.measurements import Measurements
from ..findings import Finding, Level
from ..sampling.point_spread import peak_to_sidelobe
from ..sampling.schedule import Schedule, describe

_ECHOES_TO_STATES = np.array([[1, -1], [1j, 1j]]) / np.sqrt(2)  # echo and anti-echo to cosine and sine

# The point-spread function's peak over its largest sidelobe. At 1, a peak and its alias fit the samples equally well.
_ALIASED_RATIO = 1.02
_NEARLY_ALIASED_RATIO = 1.25

# The limits below were tuned on data. Laxer ones catch a mistake in weaker data, but also blame data that is right.
_CLEAR_GAIN = 1.5  # the factor by which another reading of the data must be better
_LEAST_PURITY = 0.25  # that another quadrature mode must reach
_FEWEST_SAMPLES = 16  # for their order to be judged
_SHUFFLES = 3  # random orders that the schedule is compared with
_LEAST_GAIN_OVER_SHUFFLED = 1.2  # in sharpness
_FEWEST_POINTS_FOR_FAULT = 4  # strong direct points; with fewer, a schedule that gains too little gets a warning
_FEWEST_FREQUENCIES = 10  # different ones, for the peaks' places on an axis to be judged
_CROWDED_SHARE = 0.85  # of those frequencies, in the outer half of the axis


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


def _sidelobe_finding(ratio: float) -> Finding:
    text = f"in the point-spread function the peak is {ratio:.1f} times the largest sidelobe"
    if ratio < _NEARLY_ALIASED_RATIO:
        level: Level = "fault" if ratio < _ALIASED_RATIO else "warning"
        text += "; the schedule is so regular that a peak cannot be told from its aliases"
        return Finding(level, "spread", text)
    return Finding("ok", "spread", text)


def misread_pairs(strong: Measurements, are_echoes: Sequence[bool]) -> list[int]:
    """The sampled axes that were taken for echo/anti-echo and are not, or the reverse."""
    readings = itertools.product((False, True), repeat=len(are_echoes))  # whether each axis is read the other way
    purities = {switches: _purity(_rereading(are_echoes, switches) @ strong.vectors) for switches in readings}
    best = max(purities, key=lambda switches: purities[switches])
    as_read = purities[(False,) * len(are_echoes)]
    if purities[best] > max(_LEAST_PURITY, _CLEAR_GAIN * as_read):
        return [axis for axis, is_switched in enumerate(best) if is_switched]
    return []


def _rereading(are_echoes: Sequence[bool], switches: Sequence[bool]) -> np.ndarray:
    """The matrix that gives a sample's components as they would be with some axes read in the other mode."""
    matrix: np.ndarray = np.ones((1, 1))
    for is_echo, is_switched in zip(are_echoes, switches):
        if not is_switched:
            axis_matrix = np.eye(2)
        elif is_echo:
            axis_matrix = _ECHOES_TO_STATES.conj().T
        else:
            axis_matrix = _ECHOES_TO_STATES
        matrix = np.kron(axis_matrix, matrix)
    return matrix


def _purity(vectors: np.ndarray) -> float:
    """Near 1 for cosine and sine rows, and near 0 for echoes.

    Cosine and sine rows are real multiples of one complex line shape, so their squares add up; those of echoes cancel.
    """
    coherent = np.abs((vectors**2).sum((0, 1)))
    total = (np.abs(vectors) ** 2).sum((0, 1))
    return float((coherent / total).mean())


def _indirect_powers(strong: Measurements) -> Iterator[np.ndarray]:
    """The power spectrum at each direct point."""
    return map(strong.indirect_power, range(strong.vectors.shape[2]))


def _sharpness(strong: Measurements, indices: np.ndarray) -> float:
    """Signals gather in few points of the spectrum only if each row is put at its own time."""
    powers = (power.astype(float) for power in _indirect_powers(replace(strong, indices=indices)))
    return float(np.mean([power.max() / power.mean() for power in powers]))


def order_findings(strong: Measurements, name: str) -> list[Finding]:
    """Whether the columns and lines of the schedule `name` are in order. `strong` holds points with clear signals."""
    indices = strong.indices
    if len(indices) < _FEWEST_SAMPLES:
        return []
    sharpness = _sharpness(strong, indices)
    if indices.shape[1] > 1 and _sharpness(strong, indices[:, ::-1]) > _CLEAR_GAIN * sharpness:
        text = f"the peaks are far sharper with the columns of {name} reversed: they are swapped"
        return [Finding("fault", "columns", text, "add or remove -rev")]
    rng = np.random.default_rng(0)
    gain = sharpness / np.mean([_sharpness(strong, rng.permutation(indices)) for _ in range(_SHUFFLES)])
    if gain < _LEAST_GAIN_OVER_SHUFFLED:
        level: Level = "fault" if strong.vectors.shape[2] >= _FEWEST_POINTS_FOR_FAULT else "warning"
        text = f"the peaks are no sharper with {name} than with its lines shuffled; was it sorted, or mixed up?"
        return [Finding(level, "schedule", text, "-sample")]
    return [Finding("ok", "schedule", f"the peaks are {gain:.1f} times as sharp as with its lines shuffled")]


def crowds_edges(strong: Measurements, axis: int, alt: bool) -> bool:
    """Whether nearly all peaks lie in the outer half of an axis, as they do if -alt is wrong."""
    tops = [np.unravel_index(power.argmax(), power.shape)[axis] for power in _indirect_powers(strong)]
    frequencies = np.unique(tops) / strong.sizes[axis]  # in cycles a point, so the edges are at 0.5
    if alt:
        frequencies = (frequencies + 0.5) % 1
    is_outer = np.abs(frequencies - 0.5) < 0.25
    return len(frequencies) >= _FEWEST_FREQUENCIES and bool(is_outer.mean() > _CROWDED_SHARE)
