"""Stand-ins for nmrPipe, xyz2pipe, pipe2xyz and showhdr."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import replace

from ...errors import InputError, note
from ...filters import moves
from ...filters.rance_kay import axis_distance, rance_kay
from ...filters.vectors import process
from ...formats import series
from ...formats.header import AXIS_NAMES, Mode
from ...formats.nmrview import write_nmrview
from ...formats.reading import read, read_header
from ...formats.staging import Staging
from ...formats.stream import Stream
from ...formats.writing import write
from ...options.common import MAX_MEMORY
from ...options.flags import Flags
from ...options.kinds import FILE, INTEGER, TEXT
from ...options.option import Option
from ...process.editing import unchanged
from ...process.functions import DROP_IMAGINARIES, FUNCTIONS, function_named
from ...process.steps import Step
from ..command import Command, lacks_out, value_after
from ..flags.streams import IN, OUT, OVERWRITE, outputs, resources, source, target

_SWAPS = {"TP": 1, "YTP": 1, "XY2YX": 1, "ZTP": 2, "XYZ2ZYX": 2, "ATP": 3}
_TRANSPOSE = (
    Option("-auto", "Transpose hypercomplex data as such, as is the default.", aliases=("-hyper",)),
    Option("-nohdr", "Leave the header's transposed flag."),
)
_MACRO = (
    Option("-macro", "A Rance-Kay macro, known by its name alone.", FILE, required=True),
    Option("-var", "nShuf and its value.", TEXT, many=True),
    Option("-noRd", "The macro reads for itself."),
    Option("-noWr", "The macro writes for itself."),
)
_QUIET = Option("-verb", "Accepted; there is no progress to show.", INTEGER, optional=True, opposites=("-noverb",))
_IN_PLACE = Option("-inPlace", "The output may replace the input.")
_COMMON = (IN, OUT, OVERWRITE, _IN_PLACE, _QUIET, MAX_MEMORY)


def _macro(stream: Stream, flags: Flags) -> Stream:
    name = os.path.basename(flags["-macro"])
    known = re.fullmatch(r"(?:NESTA_|nus_)?(bruk_|var_)?rance([YZAN])\.M", name)
    if not known:
        raise InputError(f"the macro {name} is not supported; only Rance-Kay macros such as bruk_ranceY.M are")
    variables = flags.get("-var", ["nShuf", "1"])
    if variables not in [["nShuf", count] for count in "123"] or (known[2] != "N" and variables[1] != "1"):
        raise InputError(f"-var {' '.join(variables)} is not supported; a ranceN macro takes nShuf 1, 2 or 3")
    distance = axis_distance(stream.header, known[2].lower()) if known[2] in "ZA" else 2 ** (int(variables[1]) - 1)
    return rance_kay(stream, distance, is_varian=known[1] != "bruk_")


def _function_options(words: Sequence[str]) -> Sequence[Option]:
    name = (value_after("-fn", words) or "NULL").upper()
    return _TRANSPOSE if name in _SWAPS else _MACRO if name == "MAC" else function_named(name, list(_SWAPS)).options


def _staging(flags: Flags, out: str | None, overwrite: bool) -> Staging:
    return Staging() if flags["-inPlace"] else outputs(flags, out, overwrite=overwrite)


def _nmrpipe(flags: Flags) -> None:
    name, path, out = flags["-fn"].upper(), source(flags), target(flags)
    with _staging(flags, out, overwrite=False) as staging:
        stream, step = read(path), Step(unchanged, drops_imaginaries=flags["-di"])
        if name in _SWAPS:
            flag = stream.header.transposed
            stream = moves.swap(stream, _SWAPS[name], resources(flags).spare)
            stream = replace(stream, header=stream.header.but(transposed=flag)) if flags["-nohdr"] else stream
        elif name == "MAC":
            stream = _macro(stream, flags)
        else:
            step = function_named(name).step(flags)
            if name == "EXT" and stream.header.axes[0].is_frequency and not flags["-sw"]:
                note("EXT without -sw leaves the ppm scale wrong")
        write(process(stream, [step] if step.function is not unchanged or flags["-di"] else []), out, staging)


NMRPIPE = Command(
    "Apply one processing function to the X vectors of a stream.",
    "nmrPipe -in test.fid -fn SP -off 0.5 -end 0.98 -c 0.5 | nmrPipe -fn FT -out test.ft1 -ov",
    (Option("-fn", "The function.", TEXT, "NULL"), DROP_IMAGINARIES, *_COMMON),
    _nmrpipe,
    pipes_out=lacks_out,
    more_options=_function_options,
    appendix=lambda: (
        {f"-fn {name}: {function.summary}": function.options for name, function in FUNCTIONS.items()}
        | {"-fn TP, ZTP, ATP: Exchange X with Y, Z or A": _TRANSPOSE, "-fn MAC: Rance-Kay shuffling": _MACRO}
    ),
)


def _chosen_axis(flags: Flags) -> int:
    chosen = [position for position, name in enumerate(AXIS_NAMES) if flags[f"-{name}"]]
    if len(chosen) > 1:
        raise InputError("give only one of -x, -y, -z and -a")
    return chosen[0] if chosen else 0


def _xyz2pipe(flags: Flags) -> None:
    out = target(flags)
    with outputs(flags, out, overwrite=True) as staging:
        stream = moves.bring_first(read(source(flags)), _chosen_axis(flags), resources(flags).spare)
        write(Stream(stream.header, ()) if flags["-noWr"] else stream, out, staging)


XYZ2PIPE = Command(
    "Send a file or series down a pipe, with the chosen axis first.",
    "xyz2pipe -in ft/test%03d.ft2 -z | ...",
    (
        Option("-?", "The axis to put first. Default: -x.", axes="xyza"),
        Option("-noWr", "Send only the header."),
        *_COMMON,
    ),
    _xyz2pipe,
    pipes_out=lacks_out,
)


def _pipe2xyz(flags: Flags) -> None:
    path, out = source(flags), flags["-out"]
    with _staging(flags, out, overwrite=True) as staging:
        stream = moves.send_back(read(path), _chosen_axis(flags), resources(flags).spare)
        if flags["-nv"]:
            with staging.open(series.first(out)) as file:
                write_nmrview(stream, file)
        else:
            write(stream, out, staging, cubes=True)


PIPE2XYZ = Command(
    "Write a stream as a file or series, with X moved to the chosen axis. It overwrites, as the original does.",
    "... | pipe2xyz -out ft/test%03d.ft3 -z",
    (
        Option("-?", "Where X goes. Default: -x.", axes="xyza"),
        Option("-nv", "Write one NMRView file."),
        Option("-to", "A time-out, which is not needed here.", INTEGER),
        *(replace(option, required=True) if option is OUT else option for option in _COMMON),
    ),
    _pipe2xyz,
)


def _showhdr(flags: Flags) -> None:
    path = flags.arguments[0] if flags.arguments else source(flags)
    header = read_header(path).whole()
    mode = Mode(header.mode).name.title() if header.mode in tuple(Mode) else header.mode
    print(
        f"FILE: {path or 'stdin'} DIM: {header.ndim} QUAD: {'Complex' if header.axes[0].is_complex else 'Real'}", end=""
    )
    print(f" 2DMODE: {mode} {'Transposed' if header.transposed else 'Not Transposed'}")
    print(f"ORDER: {' '.join(str((2, 1, 3, 4)[axis.order]) for axis in header.axes)}")
    for heading, text in (("TITLE", header.title), ("COMMENT", header.comment)):
        if text:
            print(f"{heading}: {text!r}")
    rows = {
        "": [f"{name.upper()}-Axis" for name in AXIS_NAMES[: header.ndim]],
        "DATA SIZE:": [axis.size if position == 0 else axis.length for position, axis in enumerate(header.axes)],
        "APOD SIZE:": [axis.valid for axis in header.axes],
        "SW Hz:": [f"{axis.sw:.6f}" for axis in header.axes],
        "OBS MHz:": [f"{axis.obs:.6f}" for axis in header.axes],
        "ORIG Hz:": [f"{axis.orig:.6f}" for axis in header.axes],
        "CAR PPM:": [f"{axis.car:.6f}" for axis in header.axes],
        "DOMAIN:": ["Freq" if axis.is_frequency else "Time" for axis in header.axes],
        "MODE:": ["Complex" if axis.is_complex else "Real" for axis in header.axes],
        "NAME:": [axis.label for axis in header.axes],
    }
    for heading, values in rows.items():
        print(heading.ljust(11) + "".join(f"{value:>16}" for value in values))  # type: ignore[attr-defined]


SHOWHDR = Command("Print a header.", "showhdr test.ft2", (IN, _QUIET), _showhdr, arguments=1)
