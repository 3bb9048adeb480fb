"""What sethdr may change in a header. None leaves a value as it is."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import InputError, note
from .description import Quadrature
from .header import AXIS_NAMES, Axis, Header, Mode


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}


class AxisChange(NamedTuple):
    stored: int | None = None  # values, real and imaginary
    valid: int | None = None  # complex points that hold data
    quadrature: Quadrature | None = None  # the number of stored values stays
    sw: float | None = None
    obs: float | None = None
    car: float | None = None
    label: str | None = None
    p0: float | None = None
    p1: float | None = None

    def applied(self, axis: Axis) -> Axis:
        changed = axis
        if self.quadrature:
            if self.quadrature.has_echo_pairs:
                note("echo pairs are not combined, since only the header changes; nusRanceKay combines them")
            changed = axis.but(is_complex=self.quadrature.is_complex, aq_sign=self.quadrature.aq_sign)
        changed = changed.but(length=axis.length if self.stored is None else self.stored)
        changed = changed.but(**_given(valid=self.valid, td_size=self.valid, label=self.label, p0=self.p0, p1=self.p1))
        scale = _given(sw=self.sw, obs=self.obs, car=self.car)
        return _with_origin(changed.but(**scale), axis) if scale else changed


def _with_origin(new: Axis, old: Axis) -> Axis:
    """The carrier stays on its point, so that the ppm scale follows a new carrier, frequency or width."""
    if not old.sw:
        return new.centered() if new.size else new
    widths_from_carrier = (old.orig - old.car * old.obs) / old.sw
    return new.but(orig=new.car * new.obs + widths_from_carrier * new.sw)


class HeaderChange(NamedTuple):
    axes: Sequence[AxisChange]  # all four, by their position in the file
    ndim: int | None = None
    nus_ndim: int | None = None
    mode: Mode | None = None
    title: str | None = None
    tau: float | None = None

    def applied(self, whole: Header) -> Header:
        axes = tuple(change.applied(axis) for change, axis in zip(self.axes, whole.axes + whole.spare))
        ndim = self.ndim or whole.ndim
        for letter, change, axis in zip(AXIS_NAMES[:ndim], self.axes, axes):
            if (change.stored or change.quadrature) and axis.is_complex and axis.length % 2:
                raise InputError(f"-{letter}N would be {axis.length}, but a complex axis has an even number of values")
        values = _given(nus_ndim=self.nus_ndim, mode=self.mode, title=self.title, tau=self.tau)
        return whole.but(axes=axes[:ndim], spare=axes[ndim:], **values).checked()
