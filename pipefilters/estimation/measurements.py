"""As much of a data set as guesses need, in memory, and its plain spectra."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..engine.resources import Resources
from ..formats.header import Axis
from ..formats.stream import Stream, piece_rows
from ..layout.arrangement import Layout
from ..layout.points import cell_rows
from ..layout.samples import Repeats, as_samples
from ..process.steps import Step, run_steps
from ..process.windows import USUAL_END, USUAL_START
from ..solvers.problem import Problem
from .survey import DataSurvey

_VALUES = 2**26  # floats; of larger data only the earliest samples are kept


def cell_powers(stream: Stream) -> np.ndarray:
    return np.concatenate([np.square(rows, dtype=float).sum(1) for rows in cell_rows(stream)])


@dataclass(frozen=True)
class Measurements:
    vectors: np.ndarray  # (samples, components, direct points), complex where the direct axis is
    axis: Axis  # the direct one
    indices: np.ndarray
    paired: tuple[bool, ...]

    @staticmethod
    def of(read: Callable[[], Stream], layout: Layout, powers: np.ndarray) -> Measurements:
        """Of a series, the strongest plane."""
        stream, indices = read(), layout.schedule.indices
        axis = stream.header.axes[stream.header.direct]
        cells = layout.cells[:, powers[layout.cells].sum((0, 2)).argmax()]
        earliest = np.argsort((indices / layout.grid.sizes).max(1), kind="stable")
        kept = np.sort(earliest[: max(1, _VALUES // (cells.shape[1] * axis.length))])
        slots = np.full(len(powers), -1)
        slots[cells[kept].ravel()] = np.arange(cells[kept].size)
        values, start = np.zeros((cells[kept].size, axis.length), np.float32), 0
        for rows in cell_rows(stream):
            own = slots[start : start + len(rows)]
            values[own[own >= 0]] = rows[own >= 0]
            start += len(rows)
        vectors = values[slots[cells[kept]]]
        return Measurements(
            vectors.view(np.complex64) if axis.is_complex else vectors, axis, indices[kept], layout.grid.paired
        )

    def processed(self, steps: Sequence[Step]) -> Measurements:
        count = piece_rows(self.vectors[0].size)
        parts = [
            run_steps(steps, self.vectors[at : at + count], self.axis) for at in range(0, len(self.vectors), count)
        ]
        return replace(self, vectors=np.concatenate([data for data, _ in parts]), axis=parts[0][1])

    def at(self, points: np.ndarray | slice) -> Measurements:
        """Only these direct points, scaled so that no power overflows. The axis no longer describes them."""
        vectors = self.vectors[..., points]
        return replace(self, vectors=vectors / np.abs(vectors).max().clip(1e-30))

    def power(self) -> np.ndarray:
        """At each direct point."""
        return np.square(np.abs(self.vectors), dtype=float).mean((0, 1))

    @property
    def chance(self) -> float:
        """The share by which noise alone hardly ever raises a direct point's power."""
        return 7 / float(np.sqrt(self.vectors[..., 0].size))

    def strongest(self, count: int, allowed: np.ndarray | bool = True) -> np.ndarray:
        """Direct points at which the power has a maximum that stands clear of the noise."""
        power = self.power()
        is_top = (power >= np.roll(power, 1)) & (power > np.roll(power, -1)) & allowed
        floor = np.quantile(power, 0.3) * (1 + self.chance)
        tops = np.flatnonzero(is_top & (power > floor))
        return tops[np.argsort(-power[tops], kind="stable")][:count]

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(int(last) + 1 for last in self.indices.max(0))

    @property
    def affordable_planes(self) -> int:
        """How many indirect spectra take about a second."""
        return max(12, 2**24 // (int(np.prod(self.sizes)) * self.vectors.shape[1]))

    @property
    def signs(self) -> np.ndarray:
        """The directions of time on the sampled axes, as (orthants, axes). Reversing the list negates them."""
        return 1 - 2 * (np.arange(self.vectors.shape[1])[:, None] >> np.arange(len(self.paired)) & 1)

    @property
    def mixing(self) -> np.ndarray:
        """From components to the orthants, in each of which a peak is one complex wave."""
        is_sine = self.signs < 0
        return np.where(is_sine, 1j * self.signs[:, None], 1).prod(2).astype(np.complex64)

    @property
    def window(self) -> np.ndarray:
        return np.cos((USUAL_END - USUAL_START) * np.pi * self.indices / self.sizes).prod(1).astype(np.float32)

    def plane(self, point: int, oversampling: int = 1) -> np.ndarray:
        """The power of the indirect spectrum with zeros in the gaps, whatever the phases. Y is its first axis."""
        shape = oversampling * np.array(self.sizes)
        orthants = self.mixing @ (self.vectors[..., point].T * self.window)
        grids = np.zeros((len(orthants), *shape), np.complex64)
        for grid, signs, values in zip(grids, self.signs, orthants):
            grid[tuple((self.indices * signs % shape).T)] = values
        return np.square(np.abs(np.fft.fftn(grids, axes=range(1, grids.ndim)))).sum(0)

    def survey(self, resources: Resources) -> tuple[Problem, DataSurvey]:
        """Of an interferogram, as a solver takes it."""
        repeats = Repeats(self.indices)
        parts = (self.vectors.real, self.vectors.imag)[: self.axis.components]
        values = np.stack(parts)[:, repeats.order].transpose(3, 0, 1, 2)[:, :, :, None]
        samples = repeats.average(np.ascontiguousarray(as_samples(values, self.paired)))
        problem = Problem(repeats.indices, self.sizes, self.paired, members=samples.shape[1])
        return problem, DataSurvey(lambda: iter([samples]), len(samples), resources)
