"""LP: forward and forward-backward linear prediction (Zhu and Bax, J. Magn. Reson. 100, 202, 1992)."""

from __future__ import annotations

import numpy as np

from .. import limits
from ..errors import InputError
from ..formats.header import Axis
from ..options.kinds import INTEGER, NATURAL, between
from ..options.option import Option
from .declaration import REGION, Function, flag
from .units import Quantity, region

# A ridge keeps the normal equations solvable where the order exceeds the number of signals, or the data is all zeros.
_RELATIVE_RIDGE = 1e-11  # of their trace
_LEAST_RIDGE = 1e-300


def _coefficients(rows: np.ndarray, order: int) -> np.ndarray:
    """For each row, the weights that best predict a point from those before it, the nearest first."""
    windows = np.lib.stride_tricks.sliding_window_view(rows, order + 1, -1)
    past = windows[..., -2::-1]
    adjoint = past.conj().swapaxes(1, 2)
    normal = adjoint @ past
    ridge = _RELATIVE_RIDGE * np.trace(normal, axis1=1, axis2=2).real + _LEAST_RIDGE
    return np.linalg.solve(normal + ridge[:, None, None] * np.eye(order), adjoint @ windows[..., -1:])[..., 0]


def _stabilised(coefficients: np.ndarray) -> np.ndarray:
    """With the roots outside the unit circle reflected into it, so that no predicted signal grows."""
    order = coefficients.shape[1]
    companion = np.tile(np.eye(order, k=-1, dtype=complex), (len(coefficients), 1, 1))
    companion[:, 0] = coefficients
    roots = np.linalg.eigvals(companion)
    roots /= np.maximum(1, np.abs(roots) ** 2)
    # Multiply the polynomial out again, one root at a time.
    polynomial = np.zeros((len(roots), order + 1), complex)
    polynomial[:, 0] = 1
    for root in roots.T:
        polynomial[:, 1:] -= root[:, None] * polynomial[:, :-1]
    return -polynomial[:, 1:]


def lp(
    data: np.ndarray,
    axis: Axis,
    *,
    order: int = 8,
    pred: int | None = None,
    fb: bool = False,
    x1: Quantity | None = None,
    xn: Quantity | None = None,
) -> tuple[np.ndarray, Axis]:
    """Append `pred` points, by default as many as are used for the fit."""
    used = region(axis, x1, xn)
    count = used.stop - used.start
    if 2 * order > count:
        raise InputError(f"LP of order {order} needs at least {2 * order} points, not {count}")
    size = used.stop + (count if pred is None else pred)
    limits.check("the predicted size", size, limits.AXIS_POINTS)
    rows = np.zeros((data.size // axis.size, size), complex)
    rows[:, : used.stop] = data.reshape(-1, axis.size)[:, : used.stop]
    coefficients = _stabilised(_coefficients(rows[:, used], order))
    if fb:
        backward = _stabilised(_coefficients(rows[:, used][:, ::-1].conj(), order))
        coefficients = _stabilised((coefficients + backward) / 2)
    for point in range(used.stop, size):
        rows[:, point] = (rows[:, point - order : point] * coefficients[:, ::-1]).sum(1)
    result = rows if axis.is_complex else rows.real
    return result.astype(data.dtype).reshape(*data.shape[:-1], size), axis.acquired(size)


LP = Function(
    "Linear prediction",
    lp,
    (
        flag("-fb", "Forward-backward, not forward alone.", opposites=("-f",)),
        flag("-ord", "The order. Default: 8.", between(INTEGER, 1, 256), keyword="order"),
        flag("-pred", "Points to add. Default: as many as there are.", NATURAL),
        Option("-after", "Predict after the data, as is the default."),  # accepted, but sets no keyword
        *REGION,
    ),
)
