"""What an NMRPipe header says, as immutable values. header_words.py knows how a file stores them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError

AXIS_NAMES = "xyza"


class Mode(IntEnum):
    """How the first indirect axis was acquired."""

    MAGNITUDE = 0
    TPPI = 1
    STATES = 2
    IMAGE = 3


class Sign:
    """The codes of an axis's `aq_sign`: what its acquisition leaves for the FT to undo."""

    NONE = 0
    SEQUENTIAL = 1  # real and imaginary values were taken in turn; their signs alternate too
    ALTERNATING = 2
    NEGATED = 16  # added to any of these


@dataclass(frozen=True)
class Axis:
    """One axis. Its parameters follow it wherever it stands in the stream."""

    order: int  # in the acquisition: 0 direct, then 1, 2, 3
    length: int = 1  # stored values, real and imaginary
    is_complex: bool = False
    is_frequency: bool = False
    label: str = ""
    sw: float = 0  # Hz
    obs: float = 0  # MHz
    car: float = 0  # ppm
    orig: float = 0  # Hz of the last point
    center: int = 1  # the carrier's point, from 1
    valid: int = 0  # time-domain points that hold data: NMRPipe's APOD
    td_size: int = 0
    ft_size: int = 0
    zero_fill: int = 0  # minus the size after ZF
    x1: int = 0  # x1 and xn: the points that EXT kept, from 1; 0 without EXT
    xn: int = 0
    p0: float = 0  # p0 and p1: the last phase correction, in degrees
    p1: float = 0
    aq_sign: int = Sign.NONE
    window: int = 0  # the last window's code; q1 to goff are its parameters
    q1: float = 0
    q2: float = 0
    q3: float = 0
    c1: float = 0  # the first point's scale, minus 1
    lb: float = 0
    gb: float = 0
    goff: float = 0
    group_delay: float = 0  # points; direct axis only
    group_delay_flag: int = 0  # 1 once FT has removed the delay; below 0, FT ignores the delay

    @property
    def components(self) -> int:
        return 2 if self.is_complex else 1

    @property
    def size(self) -> int:
        """Points, a complex one counting once."""
        return self.length // self.components

    @property
    def name(self) -> str:
        return AXIS_NAMES[self.order].upper()

    @property
    def is_sequential(self) -> bool:
        return self.aq_sign % Sign.NEGATED == Sign.SEQUENTIAL

    @property
    def needs_alt(self) -> bool:
        """Whether its FT needs -alt, as the header has it."""
        return self.aq_sign % Sign.NEGATED != Sign.NONE

    @property
    def needs_neg(self) -> bool:
        return self.aq_sign >= Sign.NEGATED

    def but(self, **changes: Any) -> Axis:
        """A copy with other values. `size` is accepted, and is kept when `is_complex` changes."""
        if "size" in changes or "is_complex" in changes:
            components = 2 if changes.get("is_complex", self.is_complex) else 1
            changes["length"] = changes.pop("size", self.size) * components
        return replace(self, **changes)

    def centered(self, center: int | None = None) -> Axis:
        """With the carrier on this point (by default the middle one), and the origin to match."""
        if center is None:
            center = self.size // 2 + 1
        orig = self.car * self.obs - self.sw * (self.size - center) / self.size
        return self.but(center=center, orig=orig)

    def acquired(self, size: int) -> Axis:
        """This time axis, had it been acquired with so many points."""
        return self.but(size=size, valid=size, td_size=size).centered()

    def hz(self) -> np.ndarray:
        return self.orig + self.sw * np.arange(self.size - 1, -1, -1) / self.size

    def ppm(self) -> np.ndarray:
        return self.hz() / (self.obs or 1)


@dataclass(frozen=True)
class Header:
    """A data set's description. Words that it does not know pass through unchanged."""

    axes: tuple[Axis, ...]  # in stream order, X first
    spare: tuple[Axis, ...]  # the other parameter blocks, up to four in all
    mode: int = Mode.STATES
    transposed: int = 0  # toggled by TP
    nus_ndim: int = 0  # dimensions that unexpanded NUS data will have
    magnitude: int = 0  # 1 after MC, and 2 after MC -pow
    acquired_size: int = 0  # points of the direct axis at conversion
    tau: float = 0  # the delay or other value that a spectrum of a series was recorded with
    title: str = ""
    comment: str = ""
    counts_slices: bool = False  # whether the file states its number of rows, as it does after a transposition
    cut_from: int = 0  # for one file of a series, the dimensions of the whole series
    words: bytes = field(default=b"", repr=False)  # as they were read, little-endian; a new header has none

    @staticmethod
    def new(axes: Sequence[Axis], **values: Any) -> Header:
        spare = tuple(Axis(order, label=AXIS_NAMES[order].upper()) for order in range(len(axes), len(AXIS_NAMES)))
        values.setdefault("acquired_size", axes[0].size)
        return Header(tuple(axes), spare, **values)

    @property
    def ndim(self) -> int:
        return len(self.axes)

    @property
    def shape(self) -> tuple[int, ...]:
        """Stored values along each axis, slowest first."""
        return tuple(axis.length for axis in reversed(self.axes))

    @property
    def rows(self) -> int:
        return math.prod(self.shape[:-1])

    @property
    def plane_rows(self) -> int:
        return self.axes[1].length if self.ndim > 1 else 1

    @property
    def plane_count(self) -> int:
        return self.rows // self.plane_rows

    @property
    def direct(self) -> int:
        """The direct axis's position in the stream."""
        return min(range(self.ndim), key=lambda position: self.axes[position].order)

    @property
    def indirect(self) -> tuple[int, ...]:
        """The indirect axes' positions in the stream, in acquisition order."""
        return tuple(sorted(range(self.ndim), key=lambda position: self.axes[position].order))[1:]

    def but(self, **changes: Any) -> Header:
        return replace(self, **changes)

    def with_axis(self, position: int, axis: Axis) -> Header:
        return self.but(axes=(*self.axes[:position], axis, *self.axes[position + 1 :]))

    def with_axes(self, axes: Sequence[Axis]) -> Header:
        """With these axes in use, in this order; the others become spare."""
        used = {axis.order for axis in axes}
        spare = tuple(axis for axis in self.axes + self.spare if axis.order not in used)
        cut_from = self.cut_from if len(axes) == self.ndim else 0
        return self.but(axes=tuple(axes), spare=spare, cut_from=cut_from)

    def whole(self) -> Header:
        """The series that this file belongs to."""
        ndim = self.cut_from or self.ndim
        return self.with_axes((self.axes + self.spare)[:ndim]).checked()

    def checked(self) -> Header:
        """Itself, if its sizes are possible and within the limits."""
        for axis in self.axes:
            if axis.size < 1:
                raise InputError(f"the header gives the {axis.name} axis {axis.size} points")
            limits.check(f"the size of the {axis.name} axis", axis.size, limits.AXIS_POINTS)
        limits.check("the number of values in a plane", math.prod(self.shape[-2:]), limits.PLANE_VALUES)
        limits.check("the number of values in the data", math.prod(self.shape), limits.DATA_VALUES)
        return self
