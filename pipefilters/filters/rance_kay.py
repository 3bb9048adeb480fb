"""Echo and anti-echo rows A and B to cosine and sine rows: A - B, and i(A + B) or, for Varian, -i(A + B)."""

from __future__ import annotations

import math

import numpy as np

from ..errors import InputError
from ..formats.header import AXIS_NAMES, Header
from ..formats.stream import Stream


def axis_distance(header: Header, name: str) -> int:
    """Rows between A and B on an expanded axis, which is named in acquisition order."""
    order = AXIS_NAMES.index(name)
    if order >= header.ndim:
        raise InputError(f"{header.ndim}D data has no {name.upper()} axis; for compact data use -nShuf")
    position = header.indirect[order - 1]
    if header.axes[position].is_frequency or header.axes[position].length % 2:
        raise InputError(f"the {name.upper()} axis is transformed or has an odd length, so it holds no echo pairs")
    return math.prod(axis.length for axis in header.axes[1:position])


def rance_kay(stream: Stream, distance: int, is_varian: bool = False) -> Stream:
    """Combine rows that are `distance` apart."""
    header = stream.header
    if header.direct != 0 or not header.axes[0].is_complex:
        raise InputError("Rance-Kay shuffling needs the direct axis first and complex; put it before -di and TP")
    if header.rows % (2 * distance):
        raise InputError(f"{header.rows} rows do not make whole groups of {2 * distance}; check -nShuf")
    sign = np.float32(-1 if is_varian else 1)

    def shuffle(rows: np.ndarray) -> np.ndarray:
        # The axes: groups, A or B, rows within a group, real or imaginary, points.
        pairs = rows.reshape(-1, 2, distance, 2, header.axes[0].size)
        echo, anti_echo = pairs[:, 0], pairs[:, 1]
        out = np.empty_like(pairs)
        cosine, sine = out[:, 0], out[:, 1]
        np.subtract(echo, anti_echo, out=cosine)
        total = echo + anti_echo
        np.multiply(total[:, :, 1], -sign, out=sine[:, :, 0])  # i (x + iy) = -y + ix
        np.multiply(total[:, :, 0], sign, out=sine[:, :, 1])
        return out.reshape(rows.shape)

    return stream.map(shuffle, header, 2 * distance)


def pair_distance(header: Header, axis: str | int) -> int:
    """The rows between the two. A letter names an axis of a grid; a number from 1, a sampled axis of compact data."""
    if isinstance(axis, str):
        return axis_distance(header, axis)
    return 2 ** (axis - 1)  # each faster axis doubles the rows of a sample
