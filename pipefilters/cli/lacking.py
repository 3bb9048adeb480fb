"""What a command line asks for that we lack, as far as that shows before any input is read."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence

from ..errors import InputError
from ..formats.header import Axis, Header
from ..formats.stream import Stream
from ..options.flags import Flags
from .command import Command

# The flags of basicFT and the ist commands whose values are in comma syntax, and are parsed only with the header.
_NAMES_FUNCTION = re.compile(r"-[xyza](SOL|BASEARG\w*)")
_FUNCTIONS_BY_ENDING = {"ZFARG": "ZF", "NUSZF": "ZF", "FTARG": "FT", "LP": "LP"}
_TAKES_AUTO = re.compile(r"-[xyza]BASEARG(_FINAL)?")
_NO_FUNCTION = ("null", "none", "")
_ROWS_OF_ANY_MACRO = 8  # nShuf 3 pairs rows within groups of eight


def what_we_lack(command: Command, words: Sequence[str]) -> str | None:
    """The first flag, function or value that the command cannot take, in the words of its error."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # notes come when the command runs
        try:
            flags = command.parse(words)
            _check_functions(flags)
            _check_macro(flags)
        except InputError as error:
            return str(error)
    return None


def _check_functions(flags: Flags) -> None:
    for flag, value in flags.given.items():
        if not isinstance(value, str) or (_TAKES_AUTO.fullmatch(flag) and value.lower() == "auto"):
            continue
        if _NAMES_FUNCTION.fullmatch(flag):
            name, _, arguments = value.partition(",")
        else:
            name = _FUNCTIONS_BY_ENDING.get(flag[len("-x") :], "")
            arguments = value
        if name.strip().lower() not in _NO_FUNCTION:
            from ..process.functions import comma_words, step  # late, since light commands have no such flag

            step(f"{name} {comma_words(arguments)}")


def _check_macro(flags: Flags) -> None:
    """A filter raises its errors when it is called, so a header that suits every macro is all that it takes."""
    if flags.get("-macro"):
        from ..filters.nmrpipe import run_macro

        header = Header.new([Axis(order, _ROWS_OF_ANY_MACRO, is_complex=True) for order in range(4)])
        run_macro(Stream(header, pieces=()), flags["-macro"], flags.get("-var", ()))
