"""nmrPipe's functions that need more of a stream than one X vector at a time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...filters.coadd import coadd
from ...filters.nmrpipe import TRANSPOSITIONS, run_macro, transpose
from ...formats.header import AXIS_NAMES
from ...formats.stream import Stream
from ...options.flags import Flags
from ...options.kinds import FILE, NUMBER, TEXT, choice
from ...options.option import Option
from ..flags.streams import resources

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
_COADD_OPTIONS = (
    Option("-cList", "A weight for each member of a group. Default: 1 1.", NUMBER, many=True, keeps_default=True),
    Option("-axis", "Add points (X), rows (Y) or planes (Z).", choice("X", "Y", "Z"), "X", keeps_default=True),
    Option("-time", "Divide the valid time points by the group's length."),
)


class StreamFunction(NamedTuple):
    summary: str
    options: Sequence[Option]
    run: Callable[[Stream, Flags], Stream]


def _transposition(stream: Stream, flags: Flags) -> Stream:
    return transpose(stream, flags["-fn"].upper(), resources(flags).spare, keeps_flag=bool(flags["-nohdr"]))


def _macro(stream: Stream, flags: Flags) -> Stream:
    return run_macro(stream, flags["-macro"], flags.get("-var", ()))


def _coaddition(stream: Stream, flags: Flags) -> Stream:
    position = AXIS_NAMES.index(flags["-axis"].lower())
    return coadd(stream, position, flags.get("-cList", (1, 1)), divides_time=bool(flags["-time"]))


# Names that do the same stand together.
STREAM_FUNCTIONS = {
    tuple(TRANSPOSITIONS): StreamFunction("Exchange X with Y, Z or A", _TRANSPOSE_OPTIONS, _transposition),
    ("COADD",): StreamFunction("Replace each group of neighbours by its weighted sum", _COADD_OPTIONS, _coaddition),
    ("MAC",): StreamFunction("Rance-Kay shuffling", _MACRO_OPTIONS, _macro),
}
