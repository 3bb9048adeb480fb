"""Sort compact NUS rows onto the grid, with zeros in the gaps."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from ..errors import InputError, note
from ..formats.stream import Stream, piece_rows
from ..layout.arrangement import Layout
from ..layout.grid import Grid, cell_count
from ..layout.points import cell_rows, direct_is_last, from_cell_rows, point_rows
from ..sampling.schedule import Schedule


class Placement:
    """Output row `targets[i]` gets `factors[i]` times input row `sources[i]`; rows that meet add up."""

    def __init__(self, sources: np.ndarray, targets: np.ndarray, factors: np.ndarray) -> None:
        sources, targets, factors = (a.ravel() for a in np.broadcast_arrays(sources, targets, factors))
        order = np.argsort(targets, kind="stable")
        order = order[factors[order] != 0]
        self.sources, self.targets, self.factors = sources[order], targets[order], factors[order]

    def fill(self, out: np.ndarray, start: int, fetch: Callable[[np.ndarray], np.ndarray]) -> None:
        """Fill zeros that stand for the output's rows from `start` on; `fetch` gives input rows by number."""
        at = slice(*np.searchsorted(self.targets, [start, start + len(out)]))
        targets, factors = self.targets[at] - start, self.factors[at]
        if not len(targets):
            return
        rows, firsts = fetch(self.sources[at]), np.flatnonzero(np.diff(targets, prepend=-1))
        if len(firsts) < len(targets) or (factors != 1).any():
            rows = np.add.reduceat(rows * factors[:, None], firsts)
            if out.dtype.kind == "i":
                rows = np.rint(rows).clip(np.iinfo(out.dtype).min, np.iinfo(out.dtype).max)
        out[targets[firsts]] = rows


def averaging(schedule: Schedule) -> np.ndarray:
    """The factor for each entry that averages repeated samples and leaves out those of weight 0."""
    used = schedule.weights != 0
    flat = np.ravel_multi_index(tuple(schedule.indices.T), schedule.grid)
    counts = np.bincount(flat, used)[flat]
    if (counts > 1).any():
        note(f"{schedule.name} repeats {schedule.select(used).repeats} sample(s); they are averaged")
    return used / np.maximum(counts, 1)


class _Waiting:
    """The rows of a stream by number. It holds those that have arrived and are still wanted."""

    def __init__(self, pieces: Iterable[np.ndarray], wanted: np.ndarray) -> None:
        self._rows = enumerate(row for piece in pieces for row in piece)
        self._wanted = set(wanted.tolist())
        self._held: dict[int, np.ndarray] = {}

    def fetch(self, numbers: np.ndarray) -> np.ndarray:
        return np.stack([self._take(number) for number in numbers.tolist()])

    def _take(self, number: int) -> np.ndarray:
        while number not in self._held:
            arrived, row = next(self._rows)
            if arrived in self._wanted:
                self._held[arrived] = row
        return self._held.pop(number)

    def drain(self) -> None:
        for _ in self._rows:
            pass


def expand(stream: Stream, layout: Layout, sizes: Sequence[int | None] = ()) -> Stream:
    schedule = layout.schedule
    if not layout.is_compact:
        raise InputError(f"the data is expanded already, or fully sampled: it has more rows than {schedule.name} needs")
    grid = layout.grid.resized(sizes)
    schedule.check_fit(grid.sizes)
    return place(
        stream, grid, Placement(layout.cells, grid.cells(schedule.indices), averaging(schedule)[:, None, None])
    )


def place(stream: Stream, grid: Grid, placement: Placement) -> Stream:
    """Move a stream's cells onto a grid."""
    header, cells = grid.header, cell_count(grid.header)

    def by_point() -> Iterator[np.ndarray]:
        for rows in point_rows(stream):
            for row in rows:
                out = np.zeros((cells, 1), np.float32)
                placement.fill(out, 0, row[:, None].__getitem__)
                yield out.reshape(-1, header.shape[-1])

    def by_cell() -> Iterator[np.ndarray]:
        waiting, width = _Waiting(cell_rows(stream), placement.sources), header.axes[header.direct].length
        step = piece_rows(width)
        for start in range(0, cells, step):
            out = np.zeros((min(step, cells - start), width), np.float32)
            placement.fill(out, start, waiting.fetch)
            if start + step >= cells:
                waiting.drain()  # a cut must show before the output is whole
            yield out

    return Stream(header, by_point() if direct_is_last(stream.header) else from_cell_rows(header, by_cell()))
