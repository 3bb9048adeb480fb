"""The stand-in for nmrPipe."""

from __future__ import annotations

from collections.abc import Sequence

from ...filters.nmrpipe import TRANSPOSITIONS, apply_step, drop_imaginaries, run_macro, transpose
from ...formats.reading import read
from ...formats.stream import Stream
from ...formats.writing import write
from ...options.flags import Flags
from ...options.kinds import FILE, TEXT
from ...options.option import Option
from ...process.functions import DROP_IMAGINARIES, FUNCTIONS, function_named
from ..command import Command, lacks_out, value_after
from ..flags.streams import resources, source, target
from .common import COMMON, outputs_or_in_place

_TRANSPOSE_OPTIONS = (
    Option("-auto", "Transpose hypercomplex data as such, as is the default.", aliases=("-hyper",)),
    Option("-nohdr", "Leave the header's transposed flag."),
)
_MACRO_OPTIONS = (
    Option("-macro", "A Rance-Kay macro, known by its name alone.", FILE, required=True),
    Option("-var", "nShuf and its value.", TEXT, many=True),
    Option("-noRd", "The macro reads for itself."),
    Option("-noWr", "The macro writes for itself."),
)


def _function_options(words: Sequence[str]) -> Sequence[Option]:
    name = (value_after("-fn", words) or "NULL").upper()
    if name in TRANSPOSITIONS:
        return _TRANSPOSE_OPTIONS
    if name == "MAC":
        return _MACRO_OPTIONS
    return function_named(name, list(TRANSPOSITIONS)).options


def _function_tables() -> dict[str, Sequence[Option]]:
    return {
        **{f"-fn {name}: {function.summary}": function.options for name, function in FUNCTIONS.items()},
        "-fn TP, ZTP, ATP: Exchange X with Y, Z or A": _TRANSPOSE_OPTIONS,
        "-fn MAC: Rance-Kay shuffling": _MACRO_OPTIONS,
    }


def _apply_function(flags: Flags, stream: Stream) -> Stream:
    name = flags["-fn"].upper()
    if name in TRANSPOSITIONS:
        stream = transpose(stream, name, resources(flags).spare, keeps_flag=bool(flags["-nohdr"]))
    elif name == "MAC":
        stream = run_macro(stream, flags["-macro"], flags.get("-var", ()))
    else:
        return apply_step(stream, function_named(name).step(flags))  # the step includes -di
    return drop_imaginaries(stream) if flags["-di"] else stream


def _run(flags: Flags) -> None:
    path = source(flags)
    out = target(flags)
    with outputs_or_in_place(flags, out) as staging:
        write(_apply_function(flags, read(path)), out, staging)


NMRPIPE = Command(
    description="Apply one processing function to the X vectors of a stream.",
    example="nmrPipe -in test.fid -fn SP -off 0.5 -end 0.98 -c 0.5 | nmrPipe -fn FT -out test.ft1 -ov",
    options=(Option("-fn", "The function.", TEXT, "NULL"), DROP_IMAGINARIES, *COMMON),
    run=_run,
    pipes_out=lacks_out,
    more_options=_function_options,
    appendix=_function_tables,
)
