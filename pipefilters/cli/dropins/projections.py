"""proj3D.tcl."""

from __future__ import annotations

import os

from ...errors import InputError
from ...filters.projections import projection_names, projections
from ...formats.reading import read
from ...formats.writing import write
from ...options.flags import Flags
from ...options.kinds import FILE
from ...options.option import Option
from ..command import Command
from ..flags.streams import VERBOSE, outputs, source, tell


def _project(flags: Flags) -> None:
    if flags["-abs"] and flags["-sum"]:
        raise InputError("give -abs or -sum, not both")
    stream = read(source(flags, flags["-in"]))
    if stream.header.ndim < 3:
        raise InputError(f"{flags['-in']} is {stream.header.ndim}D; projections need 3D or 4D data")
    names = projection_names(stream.header, flags["-axis"])
    with outputs(flags, overwrite=True) as staging:
        for (x, y), plane in projections(
            stream, "abs" if flags["-abs"] else "sum" if flags["-sum"] else "largest"
        ).items():
            path = os.path.join(flags["-outDir"], f"{names[x]}.{names[y]}.dat")
            write(plane, path, staging)
            tell(flags, f"wrote {path}")


PROJ_3D = Command(
    "Write the 2D projections of a 3D or 4D spectrum as LABEL1.LABEL2.dat.",
    "proj3D.tcl -in ft/test%03d.ft3 -abs",
    (
        Option("-in", "The spectrum.", FILE, "ft/test%03d.ft3"),
        Option("-outDir", "The folder to write to.", FILE, "."),
        Option("-skyline", "Take the value of largest magnitude, with its sign, as is the default."),
        Option("-abs", "Take the largest magnitude."),
        Option("-sum", "Take the sum."),
        Option("-axis", "Name the files by axis, as X.Y.dat."),
        VERBOSE,
    ),
    _project,
)
