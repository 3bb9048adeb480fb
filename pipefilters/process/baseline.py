"""SOL and POLY. SOL's ends were fitted to NMRPipe's output; POLY's choice of baseline points is our own."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import InputError, note
from ..formats.header import Axis
from .units import Quantity, region

_END_POINTS = 16  # averages that the parabola at each end is fitted to
_END_OVERLAP = 2  # of them, it also replaces the outermost
_STRETCH = 8  # points whose scatter tells baseline from signal


def _basis(size: int, order: int) -> np.ndarray:
    return np.polynomial.legendre.legvander(np.linspace(-1, 1, size), order)


def sol(data: np.ndarray, axis: Axis, *, fl: int = 16, fs: int = 1, head: int = 0) -> tuple[np.ndarray, Axis]:
    """Subtract a moving average over 2 fl + 1 points, with a box (fs 1), sine or squared sine as weights."""
    head = head or (int(axis.group_delay) if axis.group_delay_flag == 0 else 0)
    fid, width = data[..., head : min(axis.size, axis.valid or axis.size)], 2 * fl + 1
    count = fid.shape[-1] - width + 1
    if count < 2 * _END_OVERLAP:
        raise InputError(f"SOL averages over {width} points, too many for the {fid.shape[-1]} that there are")
    if fs == 1:
        sums = np.cumsum(fid, -1, dtype=np.result_type(fid, float))
        sums = np.concatenate([np.zeros_like(sums[..., :1]), sums], -1)
        average = (sums[..., width:] - sums[..., :count]) / width
    else:
        weights = np.cos(np.pi * np.arange(-fl, fl + 1) / (width + 1)) ** (fs - 1)
        average = sum(weight * fid[..., k : k + count] for k, weight in enumerate(weights / weights.sum()))
    known = min(_END_POINTS, count)
    parabolas = _basis(fl + known, 2)
    extend = (parabolas[: fl + _END_OVERLAP] @ np.linalg.pinv(parabolas[fl:])).T
    before, after = average[..., :known] @ extend, (average[..., ::-1][..., :known] @ extend)[..., ::-1]
    average = average[..., _END_OVERLAP:-_END_OVERLAP]
    result = data.copy()
    result[..., head : head + fid.shape[-1]] -= np.concatenate([before, average, after], -1)
    return result, axis


def _fit(rows: np.ndarray, basis: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The coefficients of each row's weighted least-squares polynomial."""
    terms = basis.shape[1]
    normal = (weights @ (basis[:, :, None] * basis[:, None]).reshape(len(basis), -1)).reshape(-1, terms, terms)
    return np.linalg.solve(normal + 1e-6 * np.eye(terms), ((weights * rows) @ basis)[..., None])[..., 0]


def _automatic_fit(rows: np.ndarray, basis: np.ndarray) -> np.ndarray:
    """Start from the quietest stretches, then keep the points that lie near the fit, away from any peak."""
    size = rows.shape[1]
    stretch = max(2, min(_STRETCH, size // 8))
    padded = np.pad(rows, [(0, 0), (0, -size % stretch)], "reflect")
    scatter = padded.reshape(len(rows), padded.shape[1] // stretch, stretch).std(2)
    quiet = scatter <= 1.5 * np.median(scatter, 1, keepdims=True)
    weights = quiet.repeat(stretch, 1)[:, :size]
    for _ in range(3):
        misfit = np.abs(rows - _fit(rows, basis, weights.astype(float)) @ basis.T)
        far = misfit > 4 * np.median(misfit, 1, keepdims=True)
        weights = ~(far | np.roll(far, 1, 1) | np.roll(far, -1, 1))
    return _fit(rows, basis, weights.astype(float))


def poly(
    data: np.ndarray,
    axis: Axis,
    *,
    order: int = 4,
    auto: bool = False,
    time: bool = False,
    nodes: Sequence[Quantity] = (),
    node_width: int = 1,
    x1: Quantity | None = None,
    xn: Quantity | None = None,
) -> tuple[np.ndarray, Axis]:
    """Subtract from each vector a polynomial through its baseline, or with `time` through the whole FID."""
    span = slice(int(axis.group_delay), axis.valid or None) if time else region(axis, x1, xn)
    points = np.arange(axis.size)[span]
    if len(points) <= max(order, 1):
        raise InputError(f"POLY of order {order} needs more than {len(points)} points")
    basis, chosen = _basis(len(points), order), np.full((1, len(points)), float(time))
    for node in nodes:
        chosen[0, np.abs(points + 1 - node.point(axis)) <= node_width] = 1
    if not auto and not chosen.any():
        note("POLY has no baseline points (give -auto or -nl), so it changes nothing")
        return data, axis
    result = data.copy()
    for part in (result.real, result.imag)[: axis.components] if result.size else ():
        rows = part[..., span].reshape(-1, len(points)).astype(float)
        terms = _automatic_fit(rows, basis) if auto and not time else _fit(rows, basis, chosen)
        part[..., span] -= (terms @ basis.T).reshape(part[..., span].shape)
    return result, axis
