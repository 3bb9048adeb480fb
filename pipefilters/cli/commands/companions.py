"""nusZF.com, specStat.com and proj3D.tcl."""

from __future__ import annotations

import os
import re

from ...errors import InputError
from ...filters.statistics import STATISTICS, projections, statistics
from ...formats import series
from ...formats.header import AXIS_NAMES, Header
from ...formats.reading import read, read_header
from ...formats.writing import write
from ...process.units import region
from ..command import Command
from ..functions import PLACE
from ..options import FILE, Flags, Option, choice, unless
from ..schedules import SIZES
from ..streams import VERBOSE, outputs, source, tell
from .light import DOUBLINGS, extend

_OPTIONAL_FILE = unless(FILE, "None")


def _usual_input(flags: Flags, *names: str) -> str:
    return flags["-in"] or next((name for name in names if os.path.exists(series.first(name))), names[0])


def _zero_fill(flags: Flags) -> None:
    path = _usual_input(flags, "test.fid", "fid/test%03d.fid")
    out, mask = ("nuszf.fid", "mask.fid") if read_header(path).ndim < 3 else ("nuszf/test%03d.fid", "mask/test%03d.fid")
    extend(flags, path, flags.get("-out", out), flags.given.get("-mask", mask), flags["-sample"], overwrite=True)


NUS_ZF = Command(
    "Zero fill the indirect axes of a conventional FID, and write the mask that ist3D.com needs to fill them.",
    "nusZF.com -in fid/test%03d.fid -out nuszf/test%03d.fid -mask mask/test%03d.fid",
    (
        Option("-in", "The FID. Default: test.fid or fid/test%03d.fid.", FILE),
        Option("-out", "The longer FID. Default: nuszf.fid or nuszf/test%03d.fid.", FILE),
        Option("-mask", "The mask. Default: mask.fid or mask/test%03d.fid.", _OPTIONAL_FILE),
        Option("-sample", "The schedule to write.", _OPTIONAL_FILE, "nuslist_zf"),
        DOUBLINGS,
        SIZES,
        VERBOSE,
    ),
    _zero_fill,
)


def _statistics(flags: Flags) -> None:
    stream = read(source(flags, _usual_input(flags, "test.ft2", "ft/test%03d.ft3")))
    beyond = [f"-{name}{end}" for name in AXIS_NAMES[stream.header.ndim :] for end in "1n"]
    flags.refuse(beyond, f"names an axis that {stream.header.ndim}D data does not have")
    regions = [
        region(axis, flags[f"-{name}1"], flags[f"-{name}n"]) for name, axis in zip(AXIS_NAMES, stream.header.axes)
    ]
    figures = statistics(stream, regions)
    for name in flags.get("-stat", STATISTICS):
        print(f"{figures[name]:.8g}" if flags["-brief"] else f"{name} {figures[name]:.8g}")


SPEC_STAT = Command(
    "Print figures of a spectrum's real part.",
    "specStat.com -in ft/test%03d.ft3 -stat istMaxRes",
    (
        Option("-in", "The spectrum. Default: test.ft2 or ft/test%03d.ft3.", FILE),
        Option("-stat", "The figures to print. Default: all.", choice(*STATISTICS), many=True),
        Option("-brief", "Print only the values."),
        Option("-?1", "The region's first point.", PLACE, axes="xyza"),
        Option("-?n", "Its last point.", PLACE, axes="xyza"),
    ),
    _statistics,
)


def projection_names(header: Header, by_axis: bool = False) -> list[str]:
    """What each axis is called in a projection's file name. Equal labels get their axis's letter."""
    labels = [re.sub(r"[^\w+-]", "_", axis.label, flags=re.ASCII) for axis in header.axes]
    return [
        name.upper() if by_axis or not label else label + name * (labels.count(label) > 1)
        for name, label in zip(AXIS_NAMES, labels)
    ]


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
