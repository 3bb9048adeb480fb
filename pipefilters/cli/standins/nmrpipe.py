"""The stand-in for nmrPipe."""

from __future__ import annotations

from collections.abc import Sequence

from ...filters.nmrpipe import apply_step, drop_imaginaries
from ...formats.reading import read
from ...formats.stream import Stream
from ...formats.writing import write
from ...options.flags import Flags
from ...options.kinds import TEXT
from ...options.option import Option
from ...process.functions import DROP_IMAGINARIES, FUNCTIONS, function_named
from ..command import Command, lacks_out, value_after
from ..flags.streams import source, target
from .common import COMMON, outputs_or_in_place
from .stream_functions import STREAM_FUNCTIONS

_BY_NAME = {name: function for names, function in STREAM_FUNCTIONS.items() for name in names}


def _function_options(words: Sequence[str]) -> Sequence[Option]:
    name = (value_after("-fn", words) or "NULL").upper()
    return _BY_NAME[name].options if name in _BY_NAME else function_named(name, list(_BY_NAME)).options


def _function_tables() -> dict[str, Sequence[Option]]:
    return {
        **{f"-fn {name}: {each.summary}": each.options for name, each in FUNCTIONS.items()},
        **{f"-fn {', '.join(names)}: {each.summary}": each.options for names, each in STREAM_FUNCTIONS.items()},
    }


def _apply_function(flags: Flags, stream: Stream) -> Stream:
    name = flags["-fn"].upper()
    if name not in _BY_NAME:
        return apply_step(stream, function_named(name).step(flags))  # the step includes -di
    result = _BY_NAME[name].run(stream, flags)
    return drop_imaginaries(result) if flags["-di"] else result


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
