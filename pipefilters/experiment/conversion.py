"""A spectrometer's file as a stream of cosine and sine rows, and the commands that do the same in a script."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError, note
from ..filters.convert import convert_bruker, convert_varian
from ..filters.rance_kay import rance_kay
from ..formats.csh import quoted
from ..formats.header import Axis, Header, Mode, Sign
from ..formats.raw import RawFile
from ..formats.stream import Stream
from ..layout.arrangement import Layout, expanded_layout
from ..layout.grid import Grid
from ..sampling.schedule import Schedule, all_points
from .acquisition import Acquisition, Dimension

EXPANDED_FID = "fid_full"
_MODE_NAMES = {"states": "Complex", "states-tppi": "States-TPPI", "magnitude": "Real", "series": "Real"}


def _axis(dimension: Dimension, size: int) -> Axis:
    """Its numbers are rounded as a header rounds them, so that a script gives the same result."""
    axis = dimension.axis
    numbers = {name: float(np.float32(getattr(axis, name))) for name in ("sw", "obs", "car", "group_delay")}
    aq_sign = Sign.ALTERNATING if dimension.mode == "states-tppi" else Sign.NONE
    return axis.but(is_complex=dimension.is_paired, aq_sign=aq_sign, **numbers).acquired(size)


def _recorded_rows(raw: RawFile) -> int:
    """A spectrometer may reserve the whole file, and leave zeros where it stopped."""
    rows = raw.count_rows()
    while rows and not raw.numbers(raw.read_bytes(rows - 1, 1)).any():
        rows -= 1
    if not rows:
        raise InputError(f"{raw.path} is all zeros")
    return rows


@dataclass(frozen=True)
class Conversion:
    acquisition: Acquisition
    raw: RawFile
    header: Header  # of the rows as they are recorded
    layout: Layout  # where they belong

    @staticmethod
    def of(acquisition: Acquisition, schedule: Schedule | None) -> Conversion:
        if acquisition.raw is None:
            raise InputError(f"{acquisition.data_path} is missing; the folder holds only parameters")
        raw = acquisition.raw
        header, layout = _conventional(acquisition, raw) if schedule is None else _sampled(acquisition, raw, schedule)
        return Conversion(acquisition, raw, header, layout)

    @property
    def _is_varian(self) -> bool:
        return self.acquisition.vendor == "Varian"

    @property
    def _is_flat(self) -> bool:
        """Whether the rows of several sampled axes lie along Y."""
        return self.header.ndim < self.layout.grid.header.ndim

    @property
    def expands_first(self) -> bool:
        """Whether a script must expand the raw file: only then can var2pipe sort the pairs of several axes."""
        return self.layout.is_compact and not self._is_flat and len(self.acquisition.sampled) > 1

    @property
    def _echo_bits(self) -> list[int]:
        return [bit for bit, dimension in enumerate(self.acquisition.sampled) if dimension.mode == "echo-antiecho"]

    def fid(self) -> Stream:
        echoes = [] if self._is_flat else [self.acquisition.sampled[bit].letter for bit in self._echo_bits]
        if self._is_varian:
            return convert_varian(self.raw, self.header, echoes, self.acquisition.last_pair_first)
        stream = convert_bruker(self.raw, self.header, echoes)
        for bit in self._echo_bits * self._is_flat:
            stream = rance_kay(stream, 2**bit)
        return stream

    def stages(self) -> list[str]:
        header = self.layout.grid.header if self.expands_first else self.header
        source = EXPANDED_FID if self.expands_first else quoted(os.path.abspath(self.raw.path))
        if self._is_varian:
            first = f"var2pipe -in {source} -noaswap" + " -aqORD 1" * self.acquisition.last_pair_first
        else:
            dtype, delay = self.raw.dtype, header.axes[0].group_delay
            first = f"bruk2pipe -in {source} \\\n    -ext {'-aswap' if dtype.str[0] == '<' else '-noaswap'}"
            first += " -ws 8" * (dtype.itemsize == 8) + " -noi2f" * (dtype.kind == "f")
            first += f" -AMX -grpdly {np.float32(delay)!s}" if delay else " -AM"
        columns = [self._flags(axis) for axis in header.axes + header.spare if axis.sw]
        table = ["".join(f"{cell:23} " for cell in row).rstrip() for row in zip(*columns)]
        last = f"-ndim {header.ndim} -aq2D {Mode(header.mode).name.title()}"
        last += f" -nusDim {header.nus_ndim}" * bool(header.nus_ndim)
        shuffles = [f"nusRanceKay -nShuf {bit + 1}" for bit in self._echo_bits * self._is_flat]
        return [" \\\n    ".join([first, *table, last]), *shuffles]

    def _flags(self, axis: Axis) -> list[str]:
        mode = self.acquisition.dimensions[axis.order].mode
        echo = "Complex" if self._is_flat else "Rance-Kay" if self._is_varian else "Echo-AntiEcho"
        values = {"N": axis.length if axis.order else self.raw.values, "T": axis.size}
        numbers = {"SW": axis.sw, "OBS": axis.obs, "CAR": axis.car}
        texts = {key: str(value) for key, value in values.items()} | {"MODE": _MODE_NAMES.get(mode, echo)}
        texts |= {key: str(np.float32(value)) for key, value in numbers.items()} | {"LAB": quoted(axis.label)}
        return [f"-{axis.name.lower()}{key:4} {text}" for key, text in texts.items()]


def _header(acquisition: Acquisition, sizes: list[int]) -> Header:
    axes = [_axis(dimension, size) for dimension, size in zip(acquisition.dimensions, sizes)]
    return Header.new(axes, mode=Mode.MAGNITUDE if acquisition.is_magnitude else Mode.STATES).checked()


def _grid(acquisition: Acquisition, sizes: list[int]) -> Grid:
    return Grid(_header(acquisition, sizes), tuple(dimension.axis.order for dimension in acquisition.sampled))


def _conventional(acquisition: Acquisition, raw: RawFile) -> tuple[Header, Layout]:
    sizes = [dimension.axis.size for dimension in acquisition.dimensions]
    rows, planned = _recorded_rows(raw), _header(acquisition, sizes).rows
    if rows > planned:
        raise InputError(f"{raw.path} has {rows} rows, but the parameters describe {planned}; are they this data's?")
    if rows < planned:
        sizes[-1] = rows // (planned // sizes[-1])
        if not sizes[-1]:
            raise InputError(f"{raw.path} has only {rows} of its {planned} rows; if it is NUS data, give -sample")
        note(f"{raw.path} has {rows} of its {planned} rows (stopped early?); if it is NUS data, give -sample")
    grid = _grid(acquisition, sizes)
    return grid.header, expanded_layout(grid, Schedule.of(all_points(grid.sizes), raw.path))


def _sampled(acquisition: Acquisition, raw: RawFile, schedule: Schedule) -> tuple[Header, Layout]:
    sizes = [dimension.axis.size for dimension in acquisition.dimensions]
    orders = [dimension.axis.order for dimension in acquisition.sampled]
    planes = math.prod(sizes[1:]) // math.prod(sizes[order] for order in orders)
    if planes > 1 and len(orders) > 1:
        raise InputError("a series of 3D NUS planes is not supported here; convert it by hand and use nusBayes")
    for order, size in zip(orders, schedule.grid):
        sizes[order] = size
    grid, components = _grid(acquisition, sizes), 1 if acquisition.is_magnitude else 2 ** len(orders)

    rows, needed = _recorded_rows(raw), schedule.listed * components * planes
    is_outer = acquisition.dimensions[-1].mode == "series"
    counts = f"{raw.path} has {rows} rows, and the {schedule.listed} entries of {schedule.name} need {needed}"
    if rows > needed or rows < components * planes or (is_outer and rows < needed):
        raise InputError(f"the schedule does not fit: {counts}; name the right one with -sample")
    samples = rows // (components * planes)
    if samples < len(schedule):
        note(f"{counts}; the experiment was stopped early, so -sampleCount {samples} is used")
        schedule = schedule.select(slice(samples))

    # The samples are taken as the points of one axis, or as a line along Y.
    for order in orders:
        sizes[order] = samples if order == orders[0] else 1
    recorded = _grid(acquisition, sizes)
    header, cells = recorded.header, recorded.cells()
    if len(orders) > 1 and (acquisition.vendor == "Bruker" or acquisition.is_magnitude):
        direct, first = header.axes[:2]
        first = first.acquired(samples * components // first.components)
        header = header.with_axes([direct, first])
        cells = np.arange(samples * components).reshape(samples, 1, components)
    layout = Layout(grid, schedule, cells[: len(schedule)], is_compact=True)
    return replace(header, nus_ndim=len(orders) + 1), layout
