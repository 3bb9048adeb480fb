"""Where the echo and the anti-echo of a pair lie among the rows of a stream."""

from __future__ import annotations

from ..formats.header import Header
from .rance_kay import axis_distance


def pair_distance(header: Header, axis: str | int) -> int:
    """The rows between the two. A letter names an axis of a grid; a number from 1, a sampled axis of compact data."""
    if isinstance(axis, str):
        return axis_distance(header, axis)
    return 2 ** (axis - 1)  # each faster axis doubles the rows of a sample
