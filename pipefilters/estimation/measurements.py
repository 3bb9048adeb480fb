"""The measured samples of a data set, or as many as estimates need, held in memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..engine.resources import Resources
from ..formats.header import Axis
from ..formats.stream import Stream, batches, piece_rows
from ..layout.arrangement import Layout
from ..layout.points import cell_rows
from ..layout.samples import Repeats, as_samples
from ..process.steps import Step, run_steps
from ..process.windows import USUAL_END, USUAL_START
from ..solvers.problem import Problem
from .maxima import TINY, is_local_maximum, largest_first, noise_floor
from .pooling import pooled
from .survey import DataSurvey

_MOST_VALUES = 2**23  # floats, or 32 MiB, of which several copies are made; larger data gives its earliest samples

_TRANSFORM_BUDGET = 2**24  # values of indirect spectra that take about a second
_FEWEST_PLANES = 12  # that are transformed, however long they take

# What stands clear of the noise. Tuned on data: lower limits keep weaker signals, but noise would outvote a few peaks.
_NOISE_MARGIN = 7  # it is divided by the root of the number of rows, as the error of their mean power is
_LEAST_SHARE_OF_STRONGEST = 0.002  # in power above the floor


def cell_powers(stream: Stream) -> np.ndarray:
    """The sum of squares of each of a layout's cells."""
    return np.concatenate([np.square(rows, dtype=float).sum(1) for rows in cell_rows(stream)])


@dataclass(frozen=True)
class Measurements:
    vectors: np.ndarray  # (samples, components, direct points), complex where the direct axis is
    axis: Axis  # the direct one
    indices: np.ndarray  # (samples, sampled axes)
    paired: tuple[bool, ...]  # whether each sampled axis has a cosine and a sine component

    @staticmethod
    def of(read: Callable[[], Stream], layout: Layout, powers: np.ndarray, rank: int | None = None) -> Measurements:
        """`powers` are the stream's `cell_powers`. Of a series, one plane is kept, by its `rank` from the strongest.

        Without a rank it is the strongest, and gains the samples of planes that have other schedules.
        """
        stream = read()
        axis = stream.header.axes[stream.header.direct]
        pools = rank is None and layout.schedule.planes is not None
        cells, points = (layout.cells[:, 0], layout.schedule.points) if pools else _one_plane(layout, powers, rank or 0)
        indices = points[:, : layout.schedule.columns]
        sample_values = cells.shape[1] * axis.length
        kept = _earliest_samples(indices, layout.grid.sizes, max(1, _MOST_VALUES // sample_values))
        vectors = _read_cells(stream, cells[kept], len(powers), axis.length)
        if axis.is_complex:
            vectors = vectors.view(np.complex64)
        vectors, indices = pooled(vectors, points[kept], axis) if pools else (vectors, indices[kept])
        return Measurements(vectors=vectors, axis=axis, indices=indices, paired=layout.grid.paired)

    def processed(self, steps: Sequence[Step]) -> Measurements:
        """Along the direct axis, a few samples at a time to bound the memory."""
        count = piece_rows(self.vectors[0].size)
        pieces = []
        for start in range(0, len(self.vectors), count):
            piece, axis = run_steps(steps, self.vectors[start : start + count], self.axis)
            pieces.append(piece)
        return replace(self, vectors=np.concatenate(pieces), axis=axis)

    def at(self, points: np.ndarray | slice) -> Measurements:
        """Only these direct points, scaled so that no power overflows. The axis no longer describes them."""
        vectors = self.vectors[..., points]
        return replace(self, vectors=vectors / np.abs(vectors).max(initial=TINY))

    def power(self) -> np.ndarray:
        """At each direct point."""
        magnitudes = np.abs(self.vectors)
        return np.einsum("scp,scp->p", magnitudes, magnitudes, dtype=float) / self.vectors[..., 0].size

    @property
    def _noise_margin(self) -> float:
        """The share by which noise alone hardly ever raises a direct point's power."""
        rows = self.vectors[..., 0].size
        return _NOISE_MARGIN / float(np.sqrt(rows))

    def strongest(self, count: int, allowed: np.ndarray | bool = True) -> np.ndarray:
        """Direct points at which the power has a maximum that stands clear of the noise, the strongest first."""
        power = self.power()
        is_clear = power > noise_floor(power) * (1 + self._noise_margin)
        points = np.flatnonzero(is_local_maximum(power) & is_clear & allowed)
        return points[largest_first(power[points])][:count]

    def only_signals(self) -> Measurements:
        """With zeros at the direct points that hold only noise. The strongest point always stays."""
        power = self.power()
        floor = float(noise_floor(power))
        excess = power - floor
        least = max(self._noise_margin * floor, _LEAST_SHARE_OF_STRONGEST * excess.max())
        is_clear = excess >= min(excess.max(), least)
        return replace(self, vectors=self.vectors * is_clear)

    @property
    def sizes(self) -> tuple[int, ...]:
        """Of the smallest grid that holds the samples."""
        return tuple(int(last) + 1 for last in self.indices.max(0))

    @property
    def affordable_planes(self) -> int:
        """How many indirect spectra take about a second."""
        plane_values = int(np.prod(self.sizes)) * self.vectors.shape[1]
        return max(_FEWEST_PLANES, _TRANSFORM_BUDGET // plane_values)

    @property
    def signs(self) -> np.ndarray:
        """The directions of time on the sampled axes, as (orthants, axes). Reversing the list negates them."""
        orthants = np.arange(self.vectors.shape[1])
        bits = (orthants[:, None] >> np.arange(len(self.paired))) & 1
        return np.where(bits, -1, 1)

    @property
    def mixing(self) -> np.ndarray:
        """The matrix from components to the orthants, in each of which a peak is one complex wave."""
        is_sine = self.signs < 0  # components are numbered by the same bits as orthants
        return np.where(is_sine, 1j * self.signs[:, None], 1).prod(2).astype(np.complex64)

    @property
    def window(self) -> np.ndarray:
        """The usual cosine bell of the indirect axes, at each sample."""
        angles = (USUAL_END - USUAL_START) * np.pi * self.indices / self.sizes
        return np.cos(angles).prod(1).astype(np.float32)

    def indirect_powers(self, oversampling: int = 1) -> Iterator[np.ndarray]:
        """The power spectrum at each direct point, with zeros in the gaps and whatever the phases. Y comes first."""
        shape = oversampling * np.array(self.sizes)
        signs, mixing, window = self.signs, self.mixing, self.window
        places = (np.arange(len(signs))[:, None], *np.moveaxis(signs[:, None] * self.indices % shape, 2, 0))
        for few in batches([self.vectors.T], piece_rows(len(signs) * int(shape.prod()))):
            grids = np.zeros((len(few), len(signs), *shape), np.complex64)
            grids[(slice(None), *places)] = mixing @ (few * window)
            # Asked for no scaling, NumPy would work in double precision.
            spectra = np.fft.fftn(grids, axes=range(2, grids.ndim), norm="forward") * np.float32(shape.prod())
            yield from np.square(np.abs(spectra)).sum(1)

    def as_problem(self) -> tuple[Problem, np.ndarray]:
        """An interferogram as a solver takes it."""
        repeats = Repeats(self.indices)
        parts = [self.vectors.real, self.vectors.imag] if np.iscomplexobj(self.vectors) else [self.vectors]
        # As (direct points, parts, samples, 1 plane of a series, components).
        values = np.stack(parts)[:, repeats.order].transpose(3, 0, 1, 2)[:, :, :, None]
        samples = repeats.average(np.ascontiguousarray(as_samples(values, self.paired)))
        return Problem(repeats.indices, self.sizes, self.paired, members=samples.shape[1]), samples

    def survey(self, resources: Resources) -> tuple[Problem, DataSurvey]:
        problem, samples = self.as_problem()
        return problem, DataSurvey(lambda: iter([samples]), len(samples), resources)


def _one_plane(layout: Layout, powers: np.ndarray, rank: int) -> tuple[np.ndarray, np.ndarray]:
    """Its cells, as (samples, components), and their indices."""
    schedule = layout.schedule
    entry_powers = powers[layout.cells].sum(2)
    if schedule.planes is None:
        return layout.cells[:, largest_first(entry_powers.sum(0))[rank]], schedule.indices
    plane = largest_first(np.bincount(schedule.planes, entry_powers[:, 0], layout.grid.planes))[rank]
    return layout.cells[schedule.planes == plane, 0], schedule.indices[schedule.planes == plane]


def _earliest_samples(indices: np.ndarray, sizes: Sequence[int], count: int) -> np.ndarray:
    """Which entries of the schedule they are, in its order. A sample is as late as its latest axis."""
    lateness = (indices / sizes).max(1)
    return np.sort(np.argsort(lateness, kind="stable")[:count])


def _read_cells(stream: Stream, cells: np.ndarray, cell_count: int, length: int) -> np.ndarray:
    """Some of the stream's `cell_count` cells, in the shape of `cells` with an axis of `length` values added."""
    slots = np.full(cell_count, -1)  # where each cell is kept; -1 if it is not
    slots[cells.ravel()] = np.arange(cells.size)
    values = np.zeros((cells.size, length), np.float32)
    start = 0
    for rows in cell_rows(stream):
        row_slots = slots[start : start + len(rows)]
        is_kept = row_slots >= 0
        values[row_slots[is_kept]] = rows[is_kept]
        start += len(rows)
    return values[slots[cells]]
