"""SP, EM, GM and GMB."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import InputError
from ..formats.header import Axis

CODES = {"SP": 1, "EM": 2, "GM": 3, "GMB": 7}
_DEFAULTS = {"SP": (0.0, 1.0, 1.0)}

# The window that NMRPipe's scripts use unless told otherwise: a cosine bell that ends just short of zero.
USUAL_START = 0.5
USUAL_END = 0.95
NEGLIGIBLE_P1 = 10  # degrees; with less, the first point lies at time zero, and so counts half


def usual_window(is_direct: bool, p1: float = 0) -> dict[str, float]:
    """As keywords of `window`. The bell is squared on the direct axis."""
    power = 2.0 if is_direct else 1.0
    first_point = 0.5 if abs(p1) < NEGLIGIBLE_P1 else 1.0
    return {"q1": USUAL_START, "q2": USUAL_END, "q3": power, "c": first_point}


def _shape(axis: Axis, time: np.ndarray, length: int) -> np.ndarray:
    """The window that the axis's parameters describe."""
    last, q1, q2, q3 = max(1, length - 1), axis.q1, axis.q2, axis.q3
    rate = np.pi / (axis.sw or 1)

    def lorentz_to_gauss(sharpen: float, broaden: float, centre: float) -> np.ndarray:
        return np.exp(rate * sharpen * time - (0.6 * rate * broaden * (centre * last - time)) ** 2)

    if axis.window == CODES["SP"]:
        sine = np.sin(np.pi * (q1 + (q2 - q1) * time / last))
        return (sine if q3 % 1 == 0 else np.abs(sine)) ** q3 * lorentz_to_gauss(-axis.lb, axis.gb, axis.goff)
    if axis.window == CODES["EM"]:
        return lorentz_to_gauss(-q1, 0, 0)
    if axis.window == CODES["GM"]:
        return lorentz_to_gauss(q1, q2, q3)
    if axis.window == CODES["GMB"]:
        return np.exp(-rate * q1 * time * (1 - time / (2 * q2 * length) if q2 else 1))
    if axis.window:
        raise InputError(f"the header's window (code {axis.window}) is none of {', '.join(CODES)}")
    return np.ones(len(time))


def window(
    data: np.ndarray,
    axis: Axis,
    name: str = "SP",
    *,
    size: int = 0,
    start: int = 1,
    one: bool = False,
    inv: bool = False,
    hdr: bool = False,
    df: bool = False,
    c: float | None = None,
    **parameters: Any,
) -> tuple[np.ndarray, Axis]:
    """`parameters` are q1 to q3, and SP's lb, gb and goff. With `df` the window starts after the group delay."""
    if not hdr:
        q1, q2, q3 = _DEFAULTS.get(name, (0.0, 0.0, 0.0))
        axis = axis.but(window=CODES[name], q1=q1, q2=q2, q3=q3, c1=0, lb=0, gb=0, goff=0)
    axis = axis.but(**parameters, **({} if c is None else {"c1": c - 1}))
    length, time = size or axis.valid or axis.size, np.arange(axis.size) - (start - 1.0)
    inside, delay = (time >= 0) & (time < length), axis.group_delay * df
    factors = np.full(axis.size, float(one))
    with np.errstate(all="ignore"):
        factors[inside] = _shape(axis, np.maximum(0, time[inside] - delay), length - round(delay))
        factors[0] *= axis.c1 + 1
        if inv:
            factors = np.where(np.abs(factors) > 1e-12, 1 / factors, 0)
    if not (np.abs(factors) < 1e30).all():
        raise InputError(f"the {name} window overflows; check its parameters")
    return data * factors.astype(np.float32), axis
