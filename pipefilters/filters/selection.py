"""One plane of a 3D or 4D data set."""

from __future__ import annotations

import itertools

from ..errors import InputError
from ..formats.stream import Stream


def plane_of(stream: Stream, use_z: bool, number: int = 1) -> Stream:
    """An XY plane (from 1), or the XZ plane of the first Y row."""
    header = stream.header
    if header.ndim < 3:
        if use_z:
            raise InputError("-xz needs 3D data")
        return stream
    if number > header.plane_count:
        raise InputError(f"there is no plane {number}; the data has {header.plane_count}")
    if use_z:
        z_axis = header.axes[2]
        first_rows = (plane[:1] for plane in itertools.islice(stream.planes(), z_axis.length))
        return Stream(header.with_axes([header.axes[0], z_axis]), first_rows)
    chosen = itertools.islice(stream.planes(), number - 1, number)
    return Stream(header.with_axes(header.axes[:2]).but(cut_from=header.ndim), chosen)
