"""Stand-ins for bruk2pipe and var2pipe."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...filters.convert import convert_bruker, convert_varian
from ...filters.vectors import process
from ...formats import bruker, varian
from ...formats.header import AXIS_NAMES, Axis, Header, Mode
from ...formats.raw import RawFile
from ...formats.stream import Stream
from ...formats.writing import write
from ...options.flags import Flags
from ...options.kinds import COUNT, FILE, INTEGER, NATURAL, NONNEGATIVE, NUMBER, TEXT, between, choice
from ...options.option import Option
from ...process.fourier import remove_group_delay
from ...process.steps import Step
from ..command import Command, lacks_out
from ..flags.streams import OUT, OVERWRITE, VERBOSE, outputs, target, tell

_ECHO_MODES = ("Echo-AntiEcho", "Rance-Kay")
_REAL_MODES = {"Real": 0, "TPPI": 0, "Sequential": 1, "Bruker": 1}
_AQ_SIGNS = {
    "Complex": 0,
    "States": 0,
    "DQD": 0,
    "States-TPPI": 2,
    "Complex-N": 16,
    "States-N": 16,
    "States-TPPI-N": 18,
}
_AQ_SIGNS |= _REAL_MODES | dict.fromkeys(_ECHO_MODES, 0)
_AQ_2D = {"Magnitude": 0, "Real": 1, "TPPI": 1, "Complex": 2, "States": 2, "Image": 3, "0": 0, "1": 1, "2": 2, "3": 3}
_MODE = replace(choice(*_AQ_SIGNS), placeholder="MODE")

_SHARED = (
    Option("-in", "The spectrometer's file.", FILE, required=True),
    Option("-ndim", "Dimensions.", between(INTEGER, 1, 4), 2),
    Option("-nusDim", "For unexpanded NUS data, the dimensions that it will have.", between(INTEGER, 0, 4), 0),
    Option("-?N", "Stored values, real and imaginary.", COUNT, axes="xyza"),
    Option("-?T", "Valid complex points.", COUNT, axes="xyza"),
    Option("-?MODE", f"One of {', '.join(_AQ_SIGNS)}.", _MODE, "Complex", axes="xyza"),
    Option("-?SW", "Spectral width, in Hz.", NUMBER, 0, axes="xyza"),
    Option("-?OBS", "Frequency, in MHz.", NUMBER, 0, axes="xyza"),
    Option("-?CAR", "Carrier, in ppm.", NUMBER, 0, axes="xyza"),
    Option("-?LAB", "Label.", TEXT, axes="xyza"),
    Option("-aq2D", "Magnitude, TPPI, States or Image.", replace(choice(*_AQ_2D), placeholder="MODE"), "States"),
    Option("-title", "A title for the header.", TEXT),
    Option(
        "-aswap", "The file is little-endian, not big-endian.", aliases=("-noswap",), opposites=("-noaswap", "-swap")
    ),
    OUT,
    OVERWRITE,
    VERBOSE,
)


def _axis(flags: Flags, order: int) -> Axis:
    stored, valid, mode, sw, obs, car, label = (
        flags[f"-{AXIS_NAMES[order]}{key}"] for key in ("N", "T", "MODE", "SW", "OBS", "CAR", "LAB")
    )
    name, is_complex = AXIS_NAMES[order], mode not in _REAL_MODES
    if order < flags["-ndim"] and not stored:
        raise InputError(f"-{name}N is required")
    if not (stored or valid or sw):
        return Axis(order, label=name.upper())
    if stored and stored % 2 and is_complex:
        raise InputError(f"-{name}N is {stored}, but a complex axis has an even number of values")
    axis = Axis(
        order, stored or 1, is_complex, label=label or name.upper(), sw=sw, obs=obs, car=car, aq_sign=_AQ_SIGNS[mode]
    )
    return axis.acquired(valid or max(1, axis.size)).but(length=axis.length)


def _header(flags: Flags) -> Header:
    axes = tuple(_axis(flags, order) for order in range(4))
    return Header(
        axes[: flags["-ndim"]],
        axes[flags["-ndim"] :],
        mode=Mode(_AQ_2D[flags["-aq2D"]]),
        nus_ndim=flags["-nusDim"],
        acquired_size=axes[0].valid,
        title=flags.get("-title", ""),
    ).checked()


def _echo_axes(flags: Flags) -> list[str]:
    return [name for name in AXIS_NAMES[1 : flags["-ndim"]] if flags[f"-{name}MODE"] in _ECHO_MODES]


def _from_bruker(flags: Flags, header: Header) -> Stream:
    x_axis = header.axes[0]
    if flags["-ws"] == 8 and not flags["-noi2f"]:
        raise InputError("-ws 8 means float64, and needs -noi2f")
    dtype = np.dtype(f"{'<' if flags['-aswap'] else '>'}{'f' if flags['-noi2f'] else 'i'}{flags['-ws']}")
    raw = RawFile(flags["-in"], dtype, bruker.padded(x_axis.length, dtype.itemsize), flags["-bo"])
    if os.path.getsize(raw.path) - raw.header_bytes == header.rows * x_axis.length * dtype.itemsize:
        raw = replace(raw, values=x_axis.length)  # no padding
    if flags["-ext"]:
        x_axis = x_axis.but(size=min(x_axis.size, x_axis.valid))
    if not flags["-AM"]:
        x_axis = x_axis.but(group_delay=bruker.group_delay(flags["-grpdly"], flags["-decim"], flags["-dspfvs"]))
    stream = convert_bruker(raw, header.with_axis(0, x_axis), _echo_axes(flags), flags["-bad"])
    return process(stream, [Step(remove_group_delay)] if flags["-DMX"] and x_axis.group_delay else [])


def _from_varian(flags: Flags, header: Header) -> Stream:
    raw = varian.open_fid(flags["-in"])
    if flags["-aswap"]:
        raise InputError("a Varian file is big-endian; use -noaswap")
    if raw.values != header.axes[0].length:
        raise InputError(f"-xN is {header.axes[0].length}, but the rows of {raw.path} have {raw.values} values")
    return convert_varian(raw, header, _echo_axes(flags), flags["-aqORD"] == 1)


def _converter(convert: Callable[[Flags, Header], Stream]) -> Callable[[Flags], None]:
    def run(flags: Flags) -> None:
        out = target(flags)
        with outputs(flags, out) as staging:
            stream = convert(flags, _header(flags))
            write(stream, out, staging, cubes=True)
        tell(flags, f"converted {stream.header.rows} rows")

    return run


BRUK2PIPE = Command(
    "Convert a Bruker ser file.",
    "bruk2pipe -in ser -aswap -AMX -grpdly 68 -xN 1024 -xT 512 -yN 256 -yT 128 ... -out test.fid -ov",
    (
        Option("-DMX", "Remove the group delay now, not in the FT.", opposites=("-AMX",)),
        Option("-AM", "The data has no group delay."),
        Option("-grpdly", "The group delay, in points.", NUMBER, 0),
        Option("-decim", "DECIM, which with -dspfvs gives the delay of older data.", NUMBER, 0),
        Option("-dspfvs", "DSPFVS.", INTEGER, 0),
        Option("-ext", "Cut each row to -xT points.", opposites=("-noext",)),
        Option(
            "-ws", "Bytes in a value.", replace(choice("4", "8"), parse=lambda text: (4, 8)[["4", "8"].index(text)]), 4
        ),
        Option("-noi2f", "The values are floats, not integers.", opposites=("-i2f",)),
        Option("-bo", "Bytes to skip at the start.", NATURAL, 0),
        Option("-bad", "Set values beyond this to zero; 0 keeps all.", NONNEGATIVE, 0),
        *_SHARED,
    ),
    _converter(_from_bruker),
    pipes_out=lacks_out,
)
VAR2PIPE = Command(
    "Convert a Varian fid file. The type of its values comes from its own header.",
    "var2pipe -in fid -noaswap -xN 1024 -xT 512 -yN 256 -yT 128 ... -out test.fid -ov",
    (
        Option("-aqORD", "The order of a point's components: 0 Y fastest, 1 Y slowest.", between(INTEGER, 0, 1), 0),
        *_SHARED,
    ),
    _converter(_from_varian),
    pipes_out=lacks_out,
)
