"""COADD: weighted sums of neighbouring points, rows or planes, which take interleaved experiments apart."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..formats.header import AXIS_NAMES, Axis
from ..formats.stream import Stream


def coadd(stream: Stream, position: int, weights: Sequence[float], divides_time: bool = False) -> Stream:
    """Along X a complex point counts once. Along the other axes each stored row or plane does, real or imaginary."""
    header = stream.header
    name = AXIS_NAMES[position].upper()
    if position >= header.ndim:
        raise InputError(f"{header.ndim}D data has no {name} axis")
    axis = header.axes[position]
    group = len(weights)
    if axis.size % group:
        kind = "complex points" if axis.is_complex else "points"
        raise InputError(f"COADD has {group} weights, which do not divide the {axis.size} {kind} along {name}")
    header = header.with_axis(position, _shortened(axis, group, divides_time))

    faster_axes = stream.header.axes[:position]
    stride = math.prod(each.length for each in faster_axes)  # values from one member of a group to the next
    group_rows = group * stride // stream.header.shape[-1] if position else 1

    def summed(rows: np.ndarray) -> np.ndarray:
        members = rows.reshape(-1, group, stride)
        with np.errstate(over="ignore"):
            sums = np.einsum("ijk,j->ik", members, np.array(weights, float)).astype(np.float32)
        if not np.isfinite(sums).all():
            raise InputError("the result overflows 32-bit floats; give COADD smaller weights")
        return sums.reshape(-1, header.shape[-1])

    return stream.map(summed, header, group_rows)


def _shortened(axis: Axis, group: int, divides_time: bool) -> Axis:
    axis = axis.but(size=axis.size // group)
    if divides_time:
        axis = axis.but(valid=axis.valid // group, td_size=axis.td_size // group)
    return axis if axis.is_frequency else axis.centered()
