"""The entry point of every command, and the one place where faults become messages."""

from __future__ import annotations

import fcntl
import gc
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from ..errors import InputError, InputNote
from ..options.flags import nearest
from ..version import VERSION
from . import catalog
from .command import Command, TerminalError

_HELP = {"-help", "--help", "-h"}


def main(name: str) -> NoReturn:
    _start_lean()
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, lambda number, _: sys.exit(128 + number))
    status = run(name, sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, AttributeError):
            stream.flush()
    os._exit(status)  # without waiting for threads that are in the middle of a block


def _start_lean() -> None:
    """Every stage of a pipeline pays its own start-up, so it is kept short."""
    for variable in ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ[variable] = "1"  # the threads are ours
    gc.set_threshold(200_000)
    for descriptor in (0, 1):  # Linux's usual 64 kB would make the stages wait on each other
        with suppress(OSError, AttributeError):
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, 2**20)


def run(name: str, words: Sequence[str]) -> int:
    if name == "pipefilters":
        if words and words[0] in catalog.ALL:
            return run(words[0], words[1:])
        return _overview(words)
    command = None
    try:
        command = catalog.load(name)
        if _HELP & set(words):
            from .help import help_text

            print(help_text(name, command), flush=True)
            return 0
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("default", InputNote)
            warnings.showwarning = lambda message, *_, **__: _say(name, f"note: {message}")
            return command(words)
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 1
    except Exception as error:
        _report(name, command, error)
        if command and command.pipes_out(words):
            from ..formats.writing import signal_failure

            signal_failure()
        return 1


def _report(name: str, command: Command | None, error: Exception) -> None:
    if isinstance(error, TerminalError) and command:
        _say(name, f"{error}. Usage: {command.example}")
    elif isinstance(error, InputError):
        _say(name, str(error))
    elif isinstance(error, OSError):
        _say(name, f"{error.filename}: {error.strerror}" if error.filename else error.strerror or str(error))
    elif isinstance(error, MemoryError):
        _say(name, "out of memory; lower -maxMem or -threads")
    else:
        sys.excepthook(type(error), error, error.__traceback__)


def _say(name: str, message: str) -> None:
    line = "".join(char if char.isprintable() else repr(char)[1:-1] for char in message)
    with suppress(OSError):
        sys.stderr.write(f"{name}: {line}\n")


def _overview(words: Sequence[str]) -> int:
    if words and words[0] in ("-version", "--version"):
        print(f"pipefilters {VERSION}")
    elif words and words[0] not in _HELP:
        _say("pipefilters", f"unknown command {words[0]}{nearest(words[0], catalog.ALL)}")
        return 1
    else:
        print(f"pipefilters {VERSION}. Usage: pipefilters COMMAND [flags], or the command alone; each takes -help.\n")
        for name, (_, job) in catalog.ALL.items():
            print(f"  {name:18}{job}")
    return 0
