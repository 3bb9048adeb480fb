"""The 512-word NMRPipe header, as immutable values."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError

HEADER_BYTES = 2048
AXIS_NAMES = "xyza"

# Words of the direct axis and of the first, second and third indirect one.
_BLOCKS = (2, 1, 3, 4)
_LABEL, _QUAD = (16, 18, 20, 22), (56, 55, 51, 54)
_AXIS_WORDS: dict[str, tuple[type, tuple[int, ...]]] = {
    "is_frequency": (bool, (220, 222, 13, 31)),
    "sw": (float, (100, 229, 11, 29)),
    "obs": (float, (119, 218, 10, 28)),
    "car": (float, (66, 67, 68, 69)),
    "orig": (float, (101, 249, 12, 30)),
    "center": (int, (79, 80, 81, 82)),
    "valid": (int, (95, 428, 50, 53)),
    "td_size": (int, (386, 387, 388, 389)),
    "ft_size": (int, (96, 98, 200, 201)),
    "zero_fill": (int, (108, 437, 438, 439)),
    "x1": (int, (257, 259, 261, 263)),
    "xn": (int, (258, 260, 262, 264)),
    "p0": (float, (109, 245, 60, 62)),
    "p1": (float, (110, 246, 61, 63)),
    "aq_sign": (int, (64, 475, 476, 477)),
    "window": (int, (413, 414, 400, 405)),
    "q1": (float, (415, 420, 401, 406)),
    "q2": (float, (416, 421, 402, 407)),
    "q3": (float, (417, 422, 403, 408)),
    "c1": (float, (418, 423, 404, 409)),
    "lb": (float, (111, 243, 372, 373)),
    "gb": (float, (374, 375, 376, 377)),
    "goff": (float, (382, 383, 384, 385)),
    "group_delay": (float, (40,)),
    "group_delay_flag": (int, (41,)),
}
_GLOBAL_WORDS = {"mode": 256, "transposed": 221, "nus_ndim": 45, "magnitude": 135, "acquired_size": 97}
_TEXTS = {"title": (297, 312), "comment": (312, 352)}
_UNSWAPPED = ((16, 24), (286, 294), (297, 352), (464, 472))
_SIZES = (99, 219, 15, 32)
_NDIM, _ORDER, _ALL_REAL, _PIPE, _CUBE, _FILES, _SLICES, _SLICES_HIGH = 9, 24, 106, 57, 447, 442, 443, 446
_MAX, _MIN, _SCALED, _SHOWN_MAX, _SHOWN_MIN = 247, 248, 250, 251, 252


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
    zero_fill: int = 0
    x1: int = 0
    xn: int = 0
    p0: float = 0
    p1: float = 0
    aq_sign: int = Sign.NONE
    window: int = 0
    q1: float = 0
    q2: float = 0
    q3: float = 0
    c1: float = 0  # the first point's scale, minus 1
    lb: float = 0
    gb: float = 0
    goff: float = 0
    group_delay: float = 0  # points; direct axis only
    group_delay_flag: int = 0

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
        center = self.size // 2 + 1 if center is None else center
        return self.but(center=center, orig=self.car * self.obs - self.sw * (self.size - center) / self.size)

    def acquired(self, size: int) -> Axis:
        """This time axis, had it been acquired with so many points."""
        return self.but(size=size, valid=size, td_size=size).centered()

    def hz(self) -> np.ndarray:
        return self.orig + self.sw * np.arange(self.size - 1, -1, -1) / self.size

    def ppm(self) -> np.ndarray:
        return self.hz() / (self.obs or 1)


def _blank_words() -> bytes:
    words = np.zeros(512, "<f4")
    words[[1, 2]] = 0xEEEEEEEE, 2.345
    words[[399, *_SIZES]] = 1
    return words.tobytes()


@dataclass(frozen=True)
class Header:
    """A data set's description. Words that it does not know pass through unchanged."""

    axes: tuple[Axis, ...]  # in stream order, X first
    spare: tuple[Axis, ...]  # the other parameter blocks, up to four in all
    mode: int = Mode.STATES
    transposed: int = 0
    nus_ndim: int = 0  # dimensions that unexpanded NUS data will have
    magnitude: int = 0
    acquired_size: int = 0
    title: str = ""
    comment: str = ""
    counts_slices: bool = False
    cut_from: int = 0  # for one file of a series, the dimensions of the whole series
    words: bytes = field(default_factory=_blank_words, repr=False)

    @staticmethod
    def new(axes: Sequence[Axis], **values: Any) -> Header:
        spare = tuple(Axis(order, label=AXIS_NAMES[order].upper()) for order in range(len(axes), 4))
        return Header(tuple(axes), spare, **{"acquired_size": axes[0].size, **values})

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
        return self.but(axes=tuple(axes), spare=spare, cut_from=self.cut_from if len(axes) == self.ndim else 0)

    def whole(self) -> Header:
        """The series that this file belongs to."""
        return self.with_axes((self.axes + self.spare)[: self.cut_from or self.ndim]).checked()

    def checked(self) -> Header:
        """Itself, if its sizes are possible and within the limits."""
        for axis in self.axes:
            if axis.size < 1:
                raise InputError(f"the header gives the {axis.name} axis {axis.size} points")
            limits.check(f"the size of the {axis.name} axis", axis.size, limits.AXIS_POINTS)
        limits.check("the number of values in a plane", math.prod(self.shape[-2:]), limits.PLANE_VALUES)
        limits.check("the number of values in the data", math.prod(self.shape), limits.DATA_VALUES)
        return self


def _halves_rows(axes: Sequence[Axis]) -> bool:
    """FDSPECNUM counts complex points, not rows, where X is real and Y is complex."""
    return len(axes) > 1 and axes[1].is_complex and not axes[0].is_complex


def _text(raw: bytes, start: int, stop: int) -> str:
    return raw[4 * start : 4 * stop].split(b"\0")[0].decode("latin-1")


def byte_order(raw: bytes) -> str:
    """'<' or '>', for a header that is one."""
    if not any(raw):
        raise InputError("an earlier stage of the pipeline failed (it sent an all-zero header)")
    for order in "<>":
        words = np.frombuffer(raw, order + "f4")
        if words[0] == 0 and 2.3449 < words[2] < 2.3451:
            return order
    raise InputError("not NMRPipe data; a raw ser or fid must first go through bruk2pipe or var2pipe")


def decode(raw: bytes) -> Header:
    """The header of one file or stream. For a file of a series it describes that file; see `whole`."""
    native = np.frombuffer(raw, byte_order(raw) + "f4").astype("<f4")
    for start, stop in _UNSWAPPED:
        native.view("u1")[4 * start : 4 * stop] = np.frombuffer(raw[4 * start : 4 * stop], "u1")
    words = [value if math.isfinite(value) else 0.0 for value in native.tolist()]
    claimed, blocks = words[_NDIM], words[_ORDER : _ORDER + 4]
    if claimed not in (1, 2, 3, 4):
        raise InputError(f"the header claims {claimed:g} dimensions; the limit is 1 to 4")
    used = blocks[: int(claimed)]
    if len(set(used) & set(_BLOCKS)) != len(used) or any(words[word] % 1 for word in _SIZES[: len(used)]):
        raise InputError("the header is damaged: its axis order or sizes are impossible")
    if sorted(blocks) != [1, 2, 3, 4]:
        blocks = used + [block for block in _BLOCKS if block not in used]

    axes = []
    for block, size_word in zip(blocks, _SIZES):
        order = _BLOCKS.index(int(block))
        values = {name: kind(words[at[order]]) for name, (kind, at) in _AXIS_WORDS.items() if order < len(at)}
        label = _text(raw, _LABEL[order], _LABEL[order] + 2)
        axes.append(Axis(order, int(words[size_word]), words[_QUAD[order]] != 1, label=label, **values))
    axes = [axis.but(group_delay=max(0, axis.group_delay), valid=max(0, axis.valid)) for axis in axes]
    axes[0] = axes[0].but(size=axes[0].length)
    if _halves_rows(axes[: len(used)]):
        axes[1] = axes[1].but(size=axes[1].length)

    ndim = len(used) if words[_PIPE] else min(len(used), 3 if words[_CUBE] else 2)
    known: dict[str, Any] = {name: int(words[word]) for name, word in _GLOBAL_WORDS.items()}
    known |= {name: _text(raw, *span) for name, span in _TEXTS.items()}
    return Header(
        tuple(axes[:ndim]),
        tuple(axes[ndim:]),
        counts_slices=bool(words[_SLICES]),
        cut_from=len(used) if ndim < len(used) else 0,
        words=native.tobytes(),
        **known,
    ).checked()


def encode(header: Header, files: int = 0, extremes: tuple[float, float] | None = None) -> bytes:
    """Little-endian words for a stream, or for each of the `files` of a series.

    `extremes` are the lowest and highest real value, where they are known.
    """
    words = np.frombuffer(header.words, "<f4").copy()
    axes = header.axes + header.spare

    def put_text(start: int, stop: int, text: str) -> None:
        size = 4 * (stop - start)
        words.view("u1")[4 * start : 4 * stop] = list(text.encode("latin-1", "replace")[:size].ljust(size, b"\0"))

    for position, axis in enumerate(axes):
        for name, (_, at) in _AXIS_WORDS.items():
            if axis.order < len(at):
                words[at[axis.order]] = getattr(axis, name)
        put_text(_LABEL[axis.order], _LABEL[axis.order] + 2, axis.label)
        words[_QUAD[axis.order]] = not axis.is_complex
        words[_ORDER + position] = _BLOCKS[axis.order]
        if position < header.ndim:
            words[_SIZES[position]] = axis.length
    words[_SIZES[0]] = axes[0].size
    if _halves_rows(header.axes):
        words[_SIZES[1]] = axes[1].size
    for name, word in _GLOBAL_WORDS.items():
        words[word] = getattr(header, name)
    for name, span in _TEXTS.items():
        put_text(*span, getattr(header, name))

    words[_NDIM] = header.cut_from or header.ndim
    words[_ALL_REAL] = not any(axis.is_complex for axis in header.axes[:2])
    words[[_SLICES, _SLICES_HIGH]] = header.rows if header.counts_slices and header.ndim < 3 else 0, 0
    if not header.cut_from:
        words[_PIPE] = not files and (header.ndim > 2 or words[_PIPE] != 0)
        words[_CUBE] = header.ndim == 4 and 0 < files < header.rows // header.plane_rows
        words[_FILES] = files or 1
    words[[_MIN, _MAX]] = words[[_SHOWN_MIN, _SHOWN_MAX]] = extremes or (0, 0)
    words[_SCALED] = extremes is not None
    return words.tobytes()
