"""Stand-ins for bruk2pipe and var2pipe."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ...errors import InputError
from ...formats.description import AXIS_MODES, PLANE_MODES, AxisDescription, Description
from ...formats.header import AXIS_NAMES
from ...formats.stream import Stream
from ...formats.writing import write
from ...options.flags import Flags
from ...options.kinds import COUNT, FILE, INTEGER, NATURAL, NONNEGATIVE, NUMBER, TEXT, between, choice
from ...options.option import Option
from ...workflows.converters import DigitalFilter, SerFile, SerTreatment, read_ser, read_varian_fid
from ..command import Command, lacks_out
from ..flags.streams import OUT, OVERWRITE, VERBOSE, outputs, target, tell

_AXIS_MODE = choice(*AXIS_MODES)._replace(placeholder="MODE")
_PLANE_MODE = choice(*PLANE_MODES)._replace(placeholder="MODE")

_SHARED = (
    Option("-in", "The spectrometer's file.", FILE, required=True),
    Option("-ndim", "Dimensions.", between(INTEGER, 1, 4), 2),
    Option("-nusDim", "For unexpanded NUS data, the dimensions that it will have.", between(INTEGER, 0, 4), 0),
    Option("-?N", "Stored values, real and imaginary.", COUNT, axes="xyza"),
    Option("-?T", "Valid complex points.", COUNT, axes="xyza"),
    Option("-?MODE", f"One of {', '.join(AXIS_MODES)}.", _AXIS_MODE, "Complex", axes="xyza"),
    Option("-?SW", "Spectral width, in Hz.", NUMBER, 0, axes="xyza"),
    Option("-?OBS", "Frequency, in MHz.", NUMBER, 0, axes="xyza"),
    Option("-?CAR", "Carrier, in ppm.", NUMBER, 0, axes="xyza"),
    Option("-?LAB", "Label.", TEXT, axes="xyza"),
    Option("-aq2D", "Magnitude, TPPI, States or Image.", _PLANE_MODE, "States"),
    Option("-title", "A title for the header.", TEXT),
    Option(
        "-aswap", "The file is little-endian, not big-endian.", aliases=("-noswap",), opposites=("-noaswap", "-swap")
    ),
    OUT,
    OVERWRITE,
    VERBOSE,
)


def _axis_description(flags: Flags, letter: str) -> AxisDescription:
    return AxisDescription(
        stored=flags[f"-{letter}N"],
        valid=flags[f"-{letter}T"],
        quadrature=AXIS_MODES[flags[f"-{letter}MODE"]],
        sw=flags[f"-{letter}SW"],
        obs=flags[f"-{letter}OBS"],
        car=flags[f"-{letter}CAR"],
        label=flags[f"-{letter}LAB"],
    )


def _description(flags: Flags) -> Description:
    return Description(
        axes=[_axis_description(flags, letter) for letter in AXIS_NAMES],
        ndim=flags["-ndim"],
        nus_ndim=flags["-nusDim"],
        mode=PLANE_MODES[flags["-aq2D"]],
        title=flags.get("-title", ""),
    )


def _read_bruker(flags: Flags) -> Stream:
    if flags["-ws"] == "8" and not flags["-noi2f"]:
        raise InputError("-ws 8 means float64, and needs -noi2f")
    ser = SerFile(
        path=flags["-in"],
        is_little_endian=bool(flags["-aswap"]),
        holds_floats=bool(flags["-noi2f"]),
        value_bytes=int(flags["-ws"]),
        skipped_bytes=flags["-bo"],
    )
    digital_filter = DigitalFilter(grpdly=flags["-grpdly"], decim=flags["-decim"], dspfvs=flags["-dspfvs"])
    treatment = SerTreatment(
        digital_filter=None if flags["-AM"] else digital_filter,
        removes_group_delay=bool(flags["-DMX"]),
        cuts_to_valid=bool(flags["-ext"]),
        largest_good_value=flags["-bad"],
    )
    return read_ser(ser, _description(flags), treatment)


def _read_varian(flags: Flags) -> Stream:
    if flags["-aswap"]:
        raise InputError("a Varian file is big-endian; use -noaswap")
    return read_varian_fid(flags["-in"], _description(flags), y_is_slowest=flags["-aqORD"] == 1)


def _convert(read_raw: Callable[[Flags], Stream], flags: Flags) -> None:
    out = target(flags)
    with outputs(flags, out) as staging:
        stream = read_raw(flags)
        write(stream, out, staging, cubes=True)
    tell(flags, f"converted {stream.header.rows} rows")


BRUK2PIPE = Command(
    description="Convert a Bruker ser file.",
    example="bruk2pipe -in ser -aswap -AMX -grpdly 68 -xN 1024 -xT 512 -yN 256 -yT 128 ... -out test.fid -ov",
    options=(
        Option("-DMX", "Remove the group delay now, not in the FT.", opposites=("-AMX",)),
        Option("-AM", "The data has no group delay."),
        Option("-grpdly", "The group delay, in points.", NUMBER, 0),
        Option("-decim", "DECIM, which with -dspfvs gives the delay of older data.", NUMBER, 0),
        Option("-dspfvs", "DSPFVS.", INTEGER, 0),
        Option("-ext", "Cut each row to -xT points.", opposites=("-noext",)),
        Option("-ws", "Bytes in a value.", choice("4", "8"), "4"),
        Option("-noi2f", "The values are floats, not integers.", opposites=("-i2f",)),
        Option("-bo", "Bytes to skip at the start.", NATURAL, 0),
        Option("-bad", "Set values beyond this to zero; 0 keeps all.", NONNEGATIVE, 0),
        *_SHARED,
    ),
    run=partial(_convert, _read_bruker),
    pipes_out=lacks_out,
)
VAR2PIPE = Command(
    description="Convert a Varian fid file. The type of its values comes from its own header.",
    example="var2pipe -in fid -noaswap -xN 1024 -xT 512 -yN 256 -yT 128 ... -out test.fid -ov",
    options=(
        Option("-aqORD", "The order of a point's components: 0 Y fastest, 1 Y slowest.", between(INTEGER, 0, 1), 0),
        *_SHARED,
    ),
    run=partial(_convert, _read_varian),
    pipes_out=lacks_out,
)
