"""The phases of the indirect axes, from the peaks of a phase-blind reconstruction.

A hypercomplex peak gives each axis's phase at its frequency, modulo 180 degrees, whatever its sign
and whatever the direct axis's phase. A straight line through those is P0 and P1.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..sampling.schedule import all_points
from ..solvers.methods.nesta import Nesta
from ..solvers.model.operators import Hypercomplex, spectrum_values
from ..solvers.model.quadrature import Quadrature, orthant_signs
from ..solvers.problem import Phase, PhaseHint, Problem
from ..solvers.survey import Survey
from .ranking import PlaneRanking

_USUAL_P1 = (0.0, 180.0, 360.0, -180.0)
_WIDEST_SPREAD = 22.0  # degrees; random phases would have 45
_FIRST_POINT_SPREAD = 80.0  # degrees, over the spread of frequencies; half a dwell would give 180
_CHANCE = 0.003


@dataclass(frozen=True)
class _Peaks:
    frequencies: np.ndarray  # a peak a row, in cycles per point from -0.5 to 0.5
    values: np.ndarray  # complex, on each orthant

    @property
    def weights(self) -> np.ndarray:
        heights = np.linalg.norm(self.values, axis=1)
        return np.minimum(heights / np.quantile(heights, 0.75), 1) ** 2

    def doubled_phases(self, axis: int) -> np.ndarray:
        """exp(2i times the correction that each peak needs on this axis)."""
        if axis == 0:
            product = (self.values * self.values[:, ::-1]).sum(1)
        else:
            orthants = np.arange(self.values.shape[1])
            forward = orthants[orthants >> (axis - 1) & 1 == 0]
            product = (self.values[:, forward] * self.values[:, forward + 2 ** (axis - 1)].conj()).sum(1)
        return np.exp(-1j * np.angle(product))

    def distinct(self, axis: int) -> float:
        """How many peaks of different frequency there are, in effect."""
        bins = np.bincount((self.frequencies[:, axis] % 1 * 200).astype(int), self.weights).clip(0, 1)
        return float(bins.sum() ** 2 / (bins**2).sum())

    def reach(self, axis: int, alt: bool) -> float:
        """The standard deviation of the frequencies."""
        return math.sqrt(np.cov(self.true_frequencies(axis, alt), aweights=self.weights, ddof=0))

    def true_frequencies(self, axis: int, alt: bool) -> np.ndarray:
        return (self.frequencies[:, axis] + 0.5 + 0.5 * alt) % 1 - 0.5


class _Picker:
    def __init__(self, problem: Problem, hints: Sequence[PhaseHint]) -> None:
        sizes = tuple(int(last) + 1 for last in problem.indices.max(0))
        blind = Problem(problem.indices, sizes, problem.paired)
        self._solve, grid = Nesta().solver(blind), all_points(sizes)
        self._quadrature = Quadrature(replace(blind, phases=tuple(Phase(neg=hint.neg) for hint in hints)), grid)
        self._operator = Hypercomplex(replace(blind, indices=grid, oversampling=2 + 2 * (len(sizes) < 3)))
        self._sampler = self._operator.sampler(grid)
        # A window that starts at zero: the long tails of a plain FID would shift the phases of crowded peaks.
        self._window = np.sin(np.pi * (grid + 0.5) / sizes).prod(1).repeat(blind.orthants).astype(np.float32)
        self._sizes, self._signs = sizes, orthant_signs(problem.paired)
        self._most = min(12, max(2, len(problem.indices) // 10))

    def __call__(self, planes: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        filled = self._solve(planes[:, None], slice(0, len(planes))).data[:, 0]
        return [peak for plane in self._quadrature.to_orthants(filled) * self._window for peak in self._pick(plane)]

    def _pick(self, plane: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
        power = self._operator.natural(np.square(self._sampler.adjoint(plane)).sum(1, keepdims=True))[0]
        places = np.argwhere(power > 0.03 * power.max())
        steps = np.eye(power.ndim, dtype=int)

        def at(shifted: np.ndarray) -> np.ndarray:
            return np.log(power[tuple(np.moveaxis(shifted % power.shape, -1, 0))] + 1e-30)

        rise, fall = (at(places)[:, None] - at(places[:, None] + sign * steps) for sign in (-1, 1))
        tops = np.flatnonzero(((rise > 0) & (fall > 0)).all(1))
        tops = tops[np.argsort(-at(places[tops]), kind="stable")][: self._most]
        frequencies = (places[tops] + (rise - fall)[tops] / (2 * (rise + fall)[tops])) / power.shape
        return [(frequency, self._evaluate(plane, frequency)) for frequency in (frequencies + 0.5) % 1 - 0.5]

    def _evaluate(self, plane: np.ndarray, frequency: np.ndarray) -> np.ndarray:
        values = plane.reshape(-1, len(self._signs))
        for axis in reversed(range(len(self._sizes))):
            waves = np.exp(2j * np.pi * np.outer(frequency[axis] * np.arange(self._sizes[axis]), self._signs[:, axis]))
            values = np.einsum(
                "tro,to->ro", values.reshape(len(waves), -1, len(self._signs)), waves.astype(np.complex64)
            )
        return values[0]


@dataclass(frozen=True)
class _Line:
    phase: Phase
    agreement: float  # near 1 if the peaks lie on it
    spread: float  # of their phases about it, in degrees


def _best_line(peaks: _Peaks, axis: int, hint: PhaseHint, alt: bool, p1s: np.ndarray) -> _Line:
    weights = peaks.weights / peaks.weights.sum()
    turned = peaks.doubled_phases(axis) * np.exp(
        -2j * np.radians(p1s[:, None] * (peaks.true_frequencies(axis, alt) + 0.5))
    )
    trust = np.broadcast_to(weights, turned.shape)
    for _ in range(4):  # overlapping peaks lie far off the line, so they lose their weight
        p0s = np.angle((trust * turned).sum(1)) / 2 if hint.p0 is None else np.full(len(p1s), np.radians(hint.p0))
        off = np.angle(turned * np.exp(-2j * p0s[:, None])) / 2
        trust = weights / (1 + (off / np.radians(10)) ** 2)
    best = int(trust.sum(1).argmax())
    order = np.argsort(np.abs(off[best]))
    typical = np.abs(off[best])[order][np.searchsorted(np.cumsum(weights[order]), 0.68)]
    p0 = round(float(np.degrees(p0s[best])), 1) if hint.p0 is None else hint.p0
    return _Line(Phase(p0, float(p1s[best]), alt, hint.neg), float(trust[best].sum()), float(np.degrees(typical)))


def _first_points(planes: np.ndarray, indices: np.ndarray, axis: int, neg: bool) -> tuple[float, float]:
    """P0 and the spread about it, in degrees, if P1 is 0: then every first point has one phase, overlap or not."""
    pairs = planes[:, indices[:, axis] == 0].reshape(len(planes), -1, 2, 2**axis).astype(float)
    values = (pairs[:, :, 0] + (-1j if neg else 1j) * pairs[:, :, 1]).reshape(len(planes), -1)
    norms = np.linalg.norm(values, axis=1)
    if np.count_nonzero(norms) < 6:
        return 0.0, 90.0
    mean = ((values**2).sum(1) / (norms + 1e-30)).sum() / norms.sum()
    return round(-float(np.angle(mean, deg=True)) / 2, 1), math.degrees(math.acos(min(1, abs(mean)))) / 2


def _candidates(peaks: _Peaks, axis: int, hint: PhaseHint, first: tuple[float, float]) -> list[Phase]:
    """The axis's phase; twice if the peaks cannot tell whether signs alternate; none if no line fits."""
    alts = [False, True] if hint.alt is None else [hint.alt]
    if hint.p0 is not None and hint.p1 is not None:
        return [Phase(hint.p0, hint.p1, alts[0], hint.neg)]

    def best(p1s: Sequence[float] | np.ndarray) -> list[_Line]:
        return [_best_line(peaks, axis, hint, alt, np.array(p1s)) for alt in alts]

    count = peaks.distinct(axis)
    if hint.p1 is None:
        free = max(best(np.arange(-400.0, 560.0)), key=lambda line: line.agreement)
        lever = peaks.reach(axis, free.phase.alt) + 1e-3
        doubt = max(8.0, 2.5 * max(free.spread, 6 / count) / (lever * math.sqrt(count)))
        usual = [
            p1
            for p1 in _USUAL_P1
            if abs(p1 - free.phase.p1) <= doubt or best([p1])[0].agreement > free.agreement - 0.01
        ]
        lines = best(usual[:1]) if usual else [free]
    else:
        lines = best([hint.p1])
    top = max(lines, key=lambda line: line.agreement)
    reach = min(peaks.reach(axis, alt) for alt in alts)
    if not hint.p1 and first[1] < min(top.spread, _FIRST_POINT_SPREAD * reach):
        return [Phase(first[0] if hint.p0 is None else hint.p0, 0.0, alt, hint.neg) for alt in alts]
    if top.spread > _WIDEST_SPREAD or (top.spread / 45) ** (count - 1 - bool(top.phase.p1 % 180)) > _CHANCE:
        return []
    return [line.phase for line in lines if line.agreement > top.agreement - 0.02]


def _plausibility(peaks: _Peaks, phases: Sequence[Phase]) -> tuple[float, float]:
    """How well peaks keep one sign and stay away from the edges; and their mean sign."""
    frequencies = [peaks.true_frequencies(axis, phase.alt) for axis, phase in enumerate(phases)]
    turn = sum(phase.angle + 2 * np.pi * phase.delay * f for phase, f in zip(phases, frequencies))
    sign = float(np.average(np.sign((peaks.values[:, 0] * np.exp(1j * turn)).real), weights=peaks.weights))
    central = sum(np.average(np.log(np.clip(4.2 - 8 * np.abs(f), 0, 1)), weights=peaks.weights) for f in frequencies)
    evidence = min(peaks.distinct(axis) for axis in range(len(phases))) * (2 * sign**2 + central)
    return evidence - 2 * sum(phase.alt for phase in phases), sign


def estimate_phases(problem: Problem, hints: Sequence[PhaseHint], survey: Survey) -> tuple[Phase, ...] | None:
    """None if the data fit no single phase on some axis."""
    ranking = PlaneRanking(survey)
    planes = ranking.around(ranking.strongest(max(6, min(64, 2**21 // spectrum_values(problem)))), 0)[:, 0]
    step = max(1, len(planes) // 4)
    with survey.workers(lambda: _Picker(problem, hints)) as workers:
        parts = workers.run(_Picker.__call__, ((planes[at : at + step],) for at in range(0, len(planes), step)))
    found = list(itertools.chain(*parts))
    if len(found) < 2:
        return None
    peaks = _Peaks(*map(np.array, zip(*found)))
    firsts = [_first_points(planes, problem.indices, axis, hint.neg) for axis, hint in enumerate(hints)]
    choices = list(itertools.product(*(_candidates(peaks, axis, hints[axis], at) for axis, at in enumerate(firsts))))
    if not choices:
        return None
    phases = list(max(choices, key=lambda choice: _plausibility(peaks, choice)[0]))
    free = [axis for axis, hint in enumerate(hints) if hint.p0 is None]
    if free and _plausibility(peaks, phases)[1] < 0:  # most peaks should be positive
        axis = max(free, key=lambda axis: abs(phases[axis].p0))
        phases[axis] = replace(phases[axis], p0=round(phases[axis].p0 - math.copysign(180, phases[axis].p0), 1))
    return tuple(phases)
