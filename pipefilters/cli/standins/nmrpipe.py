"""The stand-ins for nmrPipe and nusPipe."""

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
from .stream_functions import STREAM_FUNCTIONS, StreamFunction

_BY_NAME = {name: function for names, function in STREAM_FUNCTIONS.items() for name in names}
_SMILE = "SMILE"


def _smile() -> StreamFunction:
    """It needs the solvers, which no other function should wait for."""
    from .smile import SMILE

    return SMILE


def _stream_function(name: str) -> StreamFunction | None:
    return _smile() if name == _SMILE else _BY_NAME.get(name)


def _function_options(words: Sequence[str]) -> Sequence[Option]:
    name = (value_after("-fn", words) or "NULL").upper()
    return (_stream_function(name) or function_named(name, [*_BY_NAME, _SMILE])).options


def _function_tables() -> dict[str, Sequence[Option]]:
    return {
        **{f"-fn {name}: {each.summary}": each.options for name, each in FUNCTIONS.items()},
        **{f"-fn {', '.join(names)}: {each.summary}": each.options for names, each in STREAM_FUNCTIONS.items()},
        f"-fn {_SMILE}: see `pipefilters nusPipe -help`": (),
    }


def _apply_function(flags: Flags, stream: Stream) -> Stream:
    name = flags["-fn"].upper()
    function = _stream_function(name)
    if function is None:
        return apply_step(stream, function_named(name).step(flags))  # the step includes -di
    result = function.run(stream, flags)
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
NUSPIPE = NMRPIPE._replace(
    description="Run a line written for SMILE, with nusBayes inside. The other functions are those of nmrPipe.",
    example="... | nmrPipe -fn TP | pipefilters nusPipe -fn SMILE -nDim 2 -sample nuslist | nmrPipe -fn ZF -auto | ...",
    appendix=lambda: {f"-fn {_SMILE}: {_smile().summary}": _smile().options},
)
