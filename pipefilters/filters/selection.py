"""One plane of a 3D or 4D data set."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..errors import InputError
from ..formats.stream import Stream


def plane_of(stream: Stream, use_z: bool, number: int = 1) -> Stream:
    """An XY plane (from 1), or the XZ plane of the first Y row."""
    header = stream.header
    if header.ndim < 3:
        if use_z:
            raise InputError("-xz needs 3D data")
        return stream
    if number > header.rows // header.plane_rows:
        raise InputError(f"there is no plane {number}; the data has {header.rows // header.plane_rows}")

    def rows() -> Iterator[np.ndarray]:
        for count, plane in enumerate(stream.planes(), 1):
            if use_z or count == number:
                yield plane[:1] if use_z else plane
            if count == (header.axes[2].length if use_z else number):
                return

    if use_z:
        return Stream(header.with_axes([header.axes[0], header.axes[2]]), rows())
    return Stream(header.with_axes(header.axes[:2]).but(cut_from=header.ndim), rows())
