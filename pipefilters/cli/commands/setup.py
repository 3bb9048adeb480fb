"""pipefilters standins and pipefilters macros."""

from __future__ import annotations

import os
import shlex
import sys
from pathlib import Path

from ...errors import InputError
from ...formats.staging import Staging
from ...options.flags import Flags
from ..catalog import STAND_INS
from ..command import Command

_MARK = "pipefilters stand-in"
_CODE = "import sys; sys.path = [p for p in sys.path if p]; from pipefilters.cli.main import main; main({!r})"


def _launcher(name: str) -> str:
    """A shell's exec, since a #! line cannot hold every path. Nothing is imported from the working folder."""
    return f'#!/bin/sh\n# {_MARK}\nexec {shlex.quote(sys.executable)} -c "{_CODE.format(name)}" "$@"\n'


def _write_stand_ins(flags: Flags) -> None:
    if not flags.arguments:
        raise InputError("name a folder: pipefilters standins DIR")
    folder = flags.arguments[0]
    with Staging() as staging:
        for name in STAND_INS:
            path = Path(folder, name)
            if path.is_symlink() or (path.exists() and _MARK.encode() not in path.read_bytes()[:64]):
                raise InputError(f"{path} exists and is not one of ours; choose another folder")
            staging.write_text(str(path), _launcher(name), executable=True)
    print(f"Wrote {', '.join(STAND_INS)}. Where NMRPipe is missing, put {os.path.abspath(folder)} on PATH.")


STANDINS = Command(
    "Write launchers for the NMRPipe stand-ins into a folder. Installing never puts them on PATH.",
    "pipefilters standins DIR",
    (),
    _write_stand_ins,
    arguments=1,
)


def _print_macros(_: Flags) -> None:
    package = Path(__file__).parents[2]
    print(package / "macros" if (package / "macros").is_dir() else package.parent / "macros")


MACROS = Command(
    "Print the folder of the NMRPipe macros and script templates.", "ls `pipefilters macros`", (), _print_macros
)
