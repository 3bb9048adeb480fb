"""The sparse FFT, from samples on discrete lines and aliasing lattices (Hassanieh et al. 2015).

Objective: the few non-zero points of the real spectrum, without ever forming all of it.

1. The FFT of each line or lattice of the virtual echo sums the spectrum into buckets.
2. A frequency gets a vote from each bucket that holds it and stands above a cut-off. The cut-off is
   raised until the elected frequencies are few enough to be well determined.
3. Their values follow by least squares, or as the median of their buckets.

The samples get a cosine window, since a truncated signal is not sparse; the filled grid is without it.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...compiled import kernel
from ...errors import InputError
from ...options.declared import option
from ...options.kinds import NUMBER, between, choice
from ...sampling.lines import EchoGrid, find_subgroups
from ..method import Method
from ..model.quadrature import Quadrature, orthant_signs
from ..problem import Problem
from ..solution import Solution, Solver
from ..survey import Survey

_EQUATIONS = 6  # for each unknown, at least
_MOST_UNKNOWNS = 1500
_SIGNIFICANT = 6.0  # standard errors
_PASSES = 3


def _echo_grid(problem: Problem) -> EchoGrid:
    if problem.phases is None or any(phase.p1 not in (0, 180) for phase in problem.phases):
        raise InputError("the sparse FFT needs phase-sensitive data with each P1 0 or 180; give -yP0, -yP1 and so on")
    return EchoGrid(tuple(int(last) + 1 for last in problem.indices.max(0)), tuple(p.p1 == 180 for p in problem.phases))


@dataclass(frozen=True)
class SparseFft(Method):
    name = "sfft"
    summary = "the sparse FFT, for samples on discrete lines"
    reference = "H. Hassanieh, M. Mayzel, L. Shi, D. Katabi and V. Yu. Orekhov, J. Biomol. NMR 63, 9 (2015)"
    estimates_phases = True
    is_sparse = True

    values: str = option("-values", "Least squares, or the median of the buckets.", choice("lsq", "median"), "lsq")
    votes: float = option(
        "-votes", "The share of its buckets that must elect a frequency.", between(NUMBER, 0.5, 1), 0.9
    )

    def check(self, problem: Problem) -> None:
        if len(problem.sizes) < 2:
            raise InputError("the sparse FFT needs two or three sampled axes")
        sizes, on_lines = tuple(int(last) + 1 for last in problem.indices.max(0)), 0.0
        delays: Iterable = (
            [_echo_grid(problem).half_dwell] if problem.phases else itertools.product((False, True), repeat=len(sizes))
        )
        for grid in (EchoGrid(sizes, tuple(half_dwell)) for half_dwell in delays):
            found = [grid.samples(steps) for steps in find_subgroups(grid, problem.indices)]
            covered = len(np.unique(np.vstack(found), axis=0)) if len(found) > len(sizes) else 0
            on_lines = max(on_lines, covered / len(problem.indices))
        if on_lines < 0.8:
            raise InputError(
                f"the schedule is not made of discrete lines (only {on_lines:.0%} of it lies on any); "
                "make one with nusSchedule -type lines and the same P1, or use nusBayes"
            )

    def prepare(self, problem: Problem, survey: Survey) -> tuple[Method, Problem]:
        _echo_grid(problem)
        self.check(problem)
        return self, problem

    def block(self, problem: Problem) -> tuple[int, int]:
        return 4, 0

    def working_bytes(self, problem: Problem) -> int:
        return 24 * _MOST_UNKNOWNS * (problem.orthants * len(problem.indices) + _MOST_UNKNOWNS)

    def solver(self, problem: Problem) -> Solver:
        return _Voting(self, problem)


class _Ballot(NamedTuple):
    elected: np.ndarray
    scores: np.ndarray  # of each: the smallest of its buckets that counts; 0 for a free seat
    frequency: np.ndarray  # the candidate
    own: np.ndarray  # its buckets


class _Voting:
    def __init__(self, method: SparseFft, problem: Problem) -> None:
        self._method, self._problem = method, problem
        self._grid = grid = _echo_grid(problem)
        self._quadrature, self._signs = Quadrature(problem, problem.indices), orthant_signs(problem.paired)
        self._delays = np.array(grid.half_dwell) / 2
        self._times = (self._signs * (problem.indices[:, None] + self._delays)).reshape(-1, len(grid.sizes))
        self._window = self._cosine(self._times)
        self._copies = np.prod(1 + (self._times == 0), 1) ** -0.5  # a sample at time zero is its own echo

        # Each bucketisation: where its times are among the samples and their conjugates, and its hash.
        lookup = {tuple(time): at for at, time in enumerate(np.vstack([self._times, -self._times]).tolist())}
        self._places, self._shapes, hashes = [], [], []
        for steps in find_subgroups(grid, problem.indices):
            signed = (grid.times(steps) + grid.sizes) % grid.periods - grid.sizes + self._delays
            self._places.append(np.array([lookup.get(tuple(time), -1) for time in signed.tolist()]))
            self._shapes.append(grid.lengths(steps))
            rows = np.zeros((len(grid.sizes), len(grid.sizes) + 1), int)
            rows[:, -1] = 1
            rows[: len(steps)] = [[*(step * n // grid.periods), n] for step, n in zip(steps, self._shapes[-1])]
            hashes.append(rows)
        self._hashes, self._starts = np.array(hashes), np.cumsum([0, *map(len, self._places)])
        self._most = min(_MOST_UNKNOWNS, 2 * len(self._times) // _EQUATIONS)

    def _cosine(self, times: np.ndarray) -> np.ndarray:
        return np.cos(np.pi * times / (self._grid.periods + 2 * self._delays)).prod(-1)

    def __call__(self, samples: np.ndarray, core: slice) -> Solution:
        planes = samples[core].reshape(-1, *samples.shape[2:])
        scales = np.abs(planes).max((1, 2)).clip(1e-37)
        data = self._quadrature.to_orthants(planes / scales[:, None, None]) * self._window
        solved = [self._solve(plane) for plane in data]
        filled = np.array([scale * self._filled(found, values) for scale, (found, values, _) in zip(scales, solved)])
        residuals = [np.array([scale * misfit]) for scale, (_, _, misfit) in zip(scales, solved)]
        # As FT would scale them, with the first point halved where there is no delay.
        gain = math.prod(self._grid.sizes) * math.sqrt(len(self._signs))
        points = [
            np.column_stack([found + self._grid.sizes, scale * gain * values])
            for scale, (found, values, _) in zip(scales, solved)
        ]
        shape = (-1, samples.shape[1], *filled.shape[1:])
        return Solution(filled.reshape(shape).astype(np.float32), np.ones(len(planes), int), residuals, points=points)

    def _buckets(self, data: np.ndarray) -> np.ndarray:
        echo = np.r_[data, data.conj(), 0]
        return np.concatenate(
            [np.fft.ifftn(echo[at].reshape(shape)).ravel() for at, shape in zip(self._places, self._shapes)]
        )

    def _elected(self, buckets: np.ndarray, most: int) -> np.ndarray:
        misses = int((1 - self._method.votes) * len(self._places))
        periods, most = self._grid.periods, max(1, most)
        ballot = _Ballot(
            np.zeros((most, len(periods)), int), np.zeros(most), -periods // 2, np.empty(len(self._hashes))
        )
        _vote(np.abs(buckets), self._hashes, self._starts, periods, misses, ballot)
        return ballot.elected[ballot.scores > 0]

    def _atoms(self, frequencies: np.ndarray) -> np.ndarray:
        """As (frequencies, real values), with each equation counted once."""
        atoms = np.tile(self._copies.astype(np.complex64), (len(frequencies), 1))
        for column, times, period in zip(frequencies.T, self._times.T, self._grid.periods):
            distinct, which = np.unique(column, return_inverse=True)
            atoms *= np.exp(-2j * np.pi * np.outer(distinct, times) / period).astype(np.complex64)[which]
        return atoms.view(np.float32)

    def _solve(self, data: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
        """Frequencies from minus to plus the size, their values, and the rms misfit."""
        target = (data * self._copies).view(float)
        found, values, left = np.zeros((0, len(self._grid.sizes)), int), np.zeros(0), target
        for _ in range(_PASSES):  # strong peaks hide weak ones, so what is left votes again
            buckets = self._buckets(left.view(complex) / self._copies)
            elected = np.unique(np.vstack([found, self._elected(buckets, self._most - len(found))]), axis=0)
            if not len(elected):
                break
            atoms = self._atoms(elected)
            normal = (atoms @ atoms.T).astype(float)
            ridge = 1e-4 * normal[0, 0]  # the last point of the echo is unmeasured, so whole rows are undetermined
            normal += ridge * np.eye(len(normal))
            inverse = np.linalg.inv(normal)
            values = inverse @ (atoms @ target)
            variance = ((target - values @ atoms) ** 2).sum() / (len(target) - len(elected))
            keep = values**2 > _SIGNIFICANT**2 * max(variance, 1e-6) * (
                inverse.diagonal() - ridge * (inverse**2).sum(1)
            )
            found, atoms = elected[keep], atoms[keep]
            values = np.linalg.solve(normal[np.ix_(keep, keep)], atoms @ target)
            left = target - values @ atoms
            if not keep.any():
                break
        if self._method.values == "median" and len(found):
            places = np.array([[_bucket(rows, frequency) for rows in self._hashes] for frequency in found], int)
            turn = np.exp(2j * np.pi * found / self._grid.periods @ self._delays)
            values = np.median((self._buckets(data)[places + self._starts[:-1]] * turn[:, None]).real, 1)
        return found, values, float(np.sqrt(np.mean(left**2)))

    def _filled(self, frequencies: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The signal on the output's grid, as (points, components)."""
        assert self._problem.phases
        factors = []
        for column, size, known, phase in zip(
            frequencies.T, self._problem.sizes, self._grid.sizes, self._problem.phases
        ):
            times = np.arange(size) + phase.delay
            wave = np.exp(-1j * (np.pi * np.outer(column, times) / known + phase.angle))
            window = np.where(np.arange(size) < known, np.cos(np.pi * times / (2 * known + 2 * phase.delay)), np.inf)
            wave = (wave.conj() if phase.neg else wave) * (-1.0 if phase.alt else 1.0) ** np.arange(size) / window
            factors.append(np.stack([wave.real, wave.imag], -1))
        signal = values * math.sqrt(len(self._signs))
        letters = ["yi", "zj", "ak"][: len(factors)]
        output = "".join(pair[0] for pair in letters[::-1]) + "".join(pair[1] for pair in letters[::-1])
        total = np.einsum(f"f,{','.join('f' + pair for pair in letters)}->{output}", signal, *factors, optimize=True)
        return total.reshape(math.prod(self._problem.sizes), -1)


@kernel
def _bucket(rows: np.ndarray, frequency: np.ndarray) -> int:
    """A row of `rows` has a multiplier for each axis, and then a modulus."""
    place = 0
    for row in rows:
        total = 0
        for axis in range(len(frequency)):
            total += row[axis] * frequency[axis]
        place = place * row[-1] + total % row[-1]
    return place


@kernel
def _vote(
    sizes: np.ndarray, hashes: np.ndarray, starts: np.ndarray, periods: np.ndarray, misses: int, ballot: _Ballot
) -> None:
    """Elect the frequencies that keep all but `misses` of their votes up to the highest cut-off."""
    elected, scores, frequency, own = ballot
    weakest, count = 0, 1
    for period in periods:
        count *= period
    for _ in range(count):
        lost = 0
        for line in range(len(hashes)):
            own[line] = sizes[starts[line] + _bucket(hashes[line], frequency)]
            lost += own[line] <= scores[weakest]
            if lost > misses:
                break
        if lost <= misses:
            for _ in range(misses):
                own[_least(own)] = 1e300
            scores[weakest] = own[_least(own)]
            for axis in range(len(periods)):
                elected[weakest, axis] = frequency[axis]
            weakest = _least(scores)
        for axis in range(len(periods)):
            frequency[axis] += 1
            if frequency[axis] < periods[axis] // 2:
                break
            frequency[axis] -= periods[axis]


@kernel
def _least(values: np.ndarray) -> int:
    place = 0
    for k in range(len(values)):
        place = k if values[k] < values[place] else place
    return place
