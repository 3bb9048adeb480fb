"""pipefilters standins and pipefilters macros."""

from __future__ import annotations

import os

from ...errors import InputError
from ...options.flags import Flags
from ...workflows.installation import macros_folder, write_launchers
from ..catalog import STAND_INS
from ..command import Command


def _write_stand_ins(flags: Flags) -> None:
    if not flags.arguments:
        raise InputError("name a folder: pipefilters standins DIR")
    folder = flags.arguments[0]
    write_launchers(STAND_INS, folder)
    print(f"Wrote {', '.join(STAND_INS)}. Where NMRPipe is missing, put {os.path.abspath(folder)} on PATH.")


STANDINS = Command(
    description="Write launchers for the NMRPipe stand-ins into a folder. Installing never puts them on PATH.",
    example="pipefilters standins DIR",
    options=(),
    run=_write_stand_ins,
    arguments=1,
)


def _print_macros(_: Flags) -> None:
    print(macros_folder())


MACROS = Command(
    description="Print the folder of the NMRPipe macros and script templates.",
    example="ls `pipefilters macros`",
    options=(),
    run=_print_macros,
)
