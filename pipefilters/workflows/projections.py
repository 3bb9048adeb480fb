"""Write the 2D projections of a spectrum, as proj3D.tcl and proj4D.tcl do."""

from __future__ import annotations

import os

from ..errors import InputError
from ..filters.projections import projection_names, projections
from ..formats.staging import Staging
from ..formats.stream import Stream
from ..formats.writing import write


def write_projections(
    spectrum: Stream, name: str, folder: str, staging: Staging, how: str = "largest", by_axis: bool = False
) -> list[str]:
    """Returns the files, which are named by their axes' labels, or `by_axis` by their letters.

    `name` is what a message calls the spectrum, and `how` is as in `projections`.
    """
    if spectrum.header.ndim < 3:
        raise InputError(f"{name} is {spectrum.header.ndim}D; projections need 3D or 4D data")
    labels = projection_names(spectrum.header, by_axis)
    paths = []
    for (across, down), plane in projections(spectrum, how).items():
        path = os.path.join(folder, f"{labels[across]}.{labels[down]}.dat")
        write(plane, path, staging)
        paths.append(path)
    return paths
