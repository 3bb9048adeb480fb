"""proj3D.tcl."""

from __future__ import annotations

from ...errors import InputError
from ...formats.reading import read
from ...options.flags import Flags
from ...options.kinds import FILE
from ...options.option import Option
from ...workflows.projections import write_projections
from ..command import Command
from ..flags.streams import VERBOSE, outputs, source, tell


def _how_to_project(flags: Flags) -> str:
    if flags["-abs"] and flags["-sum"]:
        raise InputError("give -abs or -sum, not both")
    if flags["-abs"]:
        return "abs"
    return "sum" if flags["-sum"] else "largest"


def _run(flags: Flags) -> None:
    how = _how_to_project(flags)
    name = flags["-in"]
    spectrum = read(source(flags, name))
    with outputs(flags, overwrite=True) as staging:
        paths = write_projections(spectrum, name, flags["-outDir"], staging, how=how, by_axis=bool(flags["-axis"]))
    tell(flags, *(f"wrote {path}" for path in paths))


PROJ_3D = Command(
    description="Write the 2D projections of a 3D or 4D spectrum as LABEL1.LABEL2.dat.",
    example="proj3D.tcl -in ft/test%03d.ft3 -abs",
    options=(
        Option("-in", "The spectrum.", FILE, "ft/test%03d.ft3"),
        Option("-outDir", "The folder to write to.", FILE, "."),
        Option("-skyline", "Take the value of largest magnitude, with its sign, as is the default."),
        Option("-abs", "Take the largest magnitude."),
        Option("-sum", "Take the sum."),
        Option("-axis", "Name the files by axis, as X.Y.dat."),
        VERBOSE,
    ),
    run=_run,
)
