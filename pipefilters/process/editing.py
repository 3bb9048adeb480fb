"""EXT, REV, CS, MC, MULT and -di."""

from __future__ import annotations

import numpy as np

from ..formats.header import Axis
from .units import Quantity, region


def ext(
    data: np.ndarray,
    axis: Axis,
    *,
    x1: Quantity | None = None,
    xn: Quantity | None = None,
    left: bool = False,
    right: bool = False,
    mid: bool = False,
    time: bool = False,
    sw: bool = False,
    multiple: int = 1,
) -> tuple[np.ndarray, Axis]:
    size, kept = axis.size, region(axis, x1, xn)
    for chosen, start, stop in (
        (left, 0, size // 2),
        (right, size // 2, size),
        (mid, size // 4, 3 * size // 4),
        (time, 0, min(size, axis.valid or size)),
    ):
        kept = slice(start, max(stop, start + 1)) if chosen else kept
    extra = -(kept.stop - kept.start) % multiple
    count = min(size, kept.stop - kept.start + extra)
    start = min(max(0, kept.start - extra // 2), size - count)

    axis = axis.but(size=count)
    if sw and axis.is_frequency:
        axis = axis.but(sw=axis.sw * count / size, valid=axis.valid * count // size, x1=start + 1, xn=start + count)
        axis = axis.centered(axis.center - start)
    elif sw:
        axis = axis.acquired(count)
    return data[..., start : start + count], axis


def rev(data: np.ndarray, axis: Axis, *, sw: bool = False) -> tuple[np.ndarray, Axis]:
    return data[..., ::-1], axis.centered(axis.center - 1) if sw and axis.is_frequency else axis


def cs(
    data: np.ndarray,
    axis: Axis,
    *,
    rs: Quantity | None = None,
    ls: Quantity | None = None,
    neg: bool = False,
    sw: bool = False,
    inv: bool = False,
) -> tuple[np.ndarray, Axis]:
    shift = int((rs.width(axis) if rs else 0) - (ls.width(axis) if ls else 0)) * (-1 if inv else 1)
    data = np.roll(data, shift, -1)
    if neg:
        data[..., slice(shift) if shift >= 0 else slice(shift, None)] *= -1
    return data, axis.centered(axis.center + shift) if sw and axis.is_frequency else axis


def mc(data: np.ndarray, axis: Axis, *, power: bool = False) -> tuple[np.ndarray, Axis]:
    return np.abs(data) ** (1 + power), axis.but(is_complex=False)


def mult(
    data: np.ndarray,
    axis: Axis,
    *,
    c: float = 1,
    r: float | None = None,
    i: float | None = None,
    inv: bool = False,
    x1: Quantity | None = None,
    xn: Quantity | None = None,
) -> tuple[np.ndarray, Axis]:
    factors = (c, c) if r is None and i is None else (1 if r is None else r, 1 if i is None else i)
    data = data.copy()
    part = data[..., region(axis, x1, xn)]
    for values, factor in zip((part.real, part.imag)[: axis.components], factors):
        values *= 1 / factor if inv and factor else factor
    return data, axis


def drop_imaginaries(data: np.ndarray, axis: Axis) -> tuple[np.ndarray, Axis]:
    return data.real, axis.but(is_complex=False)


def unchanged(data: np.ndarray, axis: Axis) -> tuple[np.ndarray, Axis]:
    return data, axis
