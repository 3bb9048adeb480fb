"""An experiment as the flags of bruk2pipe and var2pipe describe it, and the header that follows from that."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..errors import InputError
from .header import AXIS_NAMES, Axis, Header, Mode, Sign


class Quadrature(NamedTuple):
    aq_sign: int
    is_complex: bool = True
    has_echo_pairs: bool = False  # which the conversion turns into cosine and sine


AXIS_MODES = {  # the values of -xMODE, -yMODE and so on
    "Complex": Quadrature(Sign.NONE),
    "States": Quadrature(Sign.NONE),
    "DQD": Quadrature(Sign.NONE),
    "States-TPPI": Quadrature(Sign.ALTERNATING),
    "Complex-N": Quadrature(Sign.NEGATED),
    "States-N": Quadrature(Sign.NEGATED),
    "States-TPPI-N": Quadrature(Sign.ALTERNATING + Sign.NEGATED),
    "Real": Quadrature(Sign.NONE, is_complex=False),
    "TPPI": Quadrature(Sign.NONE, is_complex=False),
    "Sequential": Quadrature(Sign.SEQUENTIAL, is_complex=False),
    "Bruker": Quadrature(Sign.SEQUENTIAL, is_complex=False),
    "Echo-AntiEcho": Quadrature(Sign.NONE, has_echo_pairs=True),
    "Rance-Kay": Quadrature(Sign.NONE, has_echo_pairs=True),
}
PLANE_MODES = {  # the values of -aq2D
    "Magnitude": Mode.MAGNITUDE,
    "Real": Mode.TPPI,
    "TPPI": Mode.TPPI,
    "Complex": Mode.STATES,
    "States": Mode.STATES,
    "Image": Mode.IMAGE,
    **{str(mode.value): mode for mode in Mode},
}


class AxisDescription(NamedTuple):
    stored: int | None  # values, real and imaginary
    valid: int | None  # complex points that hold data
    quadrature: Quadrature
    sw: float  # Hz
    obs: float  # MHz
    car: float  # ppm
    label: str | None
    p0: float = 0  # p0 and p1 are only recorded, for PS -hdr
    p1: float = 0

    def axis(self, order: int, is_used: bool) -> Axis:
        """An axis that is not used may be described all the same: unexpanded NUS data will have it later."""
        letter = AXIS_NAMES[order]
        if is_used and not self.stored:
            raise InputError(f"-{letter}N is required")
        if not (self.stored or self.valid or self.sw):
            return Axis(order, label=letter.upper(), p0=self.p0, p1=self.p1)
        if is_used and self.stored and self.stored % 2 and self.quadrature.is_complex:
            raise InputError(f"-{letter}N is {self.stored}, but a complex axis has an even number of values")
        axis = Axis(
            order,
            length=self.stored or 1,
            is_complex=self.quadrature.is_complex,
            label=self.label or letter.upper(),
            sw=self.sw,
            obs=self.obs,
            car=self.car,
            p0=self.p0,
            p1=self.p1,
            aq_sign=self.quadrature.aq_sign,
        )
        # The scale is that of the valid points, however many values are stored.
        return axis.acquired(self.valid or max(1, axis.size)).but(length=axis.length)


class Description(NamedTuple):
    axes: Sequence[AxisDescription]  # all four, of which the first `ndim` are used
    ndim: int
    nus_ndim: int = 0  # the dimensions that unexpanded NUS data will have
    mode: Mode = Mode.STATES
    title: str = ""

    @property
    def echo_axes(self) -> list[str]:
        """The letters of the indirect axes that hold echo/anti-echo pairs."""
        return [AXIS_NAMES[order] for order in range(1, self.ndim) if self.axes[order].quadrature.has_echo_pairs]

    def header(self) -> Header:
        axes = tuple(each.axis(order, is_used=order < self.ndim) for order, each in enumerate(self.axes))
        return Header(
            axes=axes[: self.ndim],
            spare=axes[self.ndim :],
            mode=self.mode,
            nus_ndim=self.nus_ndim,
            acquired_size=axes[0].valid,
            title=self.title,
        ).checked()
