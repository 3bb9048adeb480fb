"""What an installation does not put on PATH: the launchers of the stand-ins, and the macros."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError
from ..formats.staging import Staging

_MARK = "pipefilters stand-in"
_MARKED_BYTES = 64  # a launcher has the mark within so many bytes of its start


def write_launchers(names: Iterable[str], folder: str) -> None:
    """Earlier launchers are replaced, but no other file is: it might be one of NMRPipe's own programs."""
    with Staging() as staging:
        for name in names:
            path = Path(folder, name)
            if _is_foreign(path):
                raise InputError(f"{path} exists and is not one of ours; choose another folder")
            staging.write_text(str(path), _launcher(name), executable=True)


def _is_foreign(path: Path) -> bool:
    if path.is_symlink():
        return True
    return path.exists() and _MARK.encode() not in path.read_bytes()[:_MARKED_BYTES]


def _launcher(name: str) -> str:
    """A shell script, since a #! line cannot hold every path to Python. It imports nothing from the working folder."""
    code = f"import sys; sys.path = [p for p in sys.path if p]; from pipefilters.cli.main import main; main({name!r})"
    return f'#!/bin/sh\n# {_MARK}\nexec {shlex.quote(sys.executable)} -c "{code}" "$@"\n'


def macros_folder() -> Path:
    """It lies inside an installed package, and beside the package in a checkout."""
    package = Path(__file__).parents[1]
    installed = package / "macros"
    return installed if installed.is_dir() else package.parent / "macros"
