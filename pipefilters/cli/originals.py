"""The original of a drop-in or stand-in: found further along PATH, and given a command line that we cannot take.

It must never be ourselves. Our launchers are known by their content. A wrapper that hides its call of one is
found out when the line comes back, by a record in the environment, and the next command on PATH is tried.
"""

from __future__ import annotations

import errno
import json
import os
import re
import signal
from collections.abc import Mapping, Sequence
from typing import NoReturn

_RECORD = "PIPEFILTERS_HANDED_ON"  # JSON: each command that led to this process, as its path and then its words
_MOST_NESTED_CALLS = 3  # of one command; a script may call itself, but a wrapper that rewrites its line must end
_SCRIPT_BYTES = 2**16  # no launcher or wrapper is longer
# A line with one of these was written for us. The original may pass over the flag, and quietly do something else.
_OUR_FLAGS = {"-method", "-threads", "-checkpoint", "-cluster", "-dmxRule"}


def find_original(name: str, words: Sequence[str], environment: Mapping[str, str]) -> str | None:
    """The path of the command to hand this line to, if there is one."""
    if _OUR_FLAGS & set(words):
        return None
    # The name itself runs the first: ours, a wrapper of ours, or else an original that we do not shadow.
    shadowed = _commands_on_path(name, environment)[1:]
    record = _read_record(environment)
    for path in shadowed:
        if not _is_ours(path, name) and not _has_come_back(path, words, record):
            return path
    return None


def hand_on(path: str, words: Sequence[str], environment: Mapping[str, str]) -> NoReturn:
    """Become that command, so that the streams, the signals and the exit status are its own."""
    record = [*_read_record(environment), [os.path.realpath(path), *words]]
    environment = {**environment, _RECORD: json.dumps(record)}
    for number in (signal.SIGPIPE, signal.SIGXFSZ):  # Python ignores these, and that would be inherited
        signal.signal(number, signal.SIG_DFL)
    try:
        os.execve(path, [path, *words], environment)
    except OSError as error:
        if error.errno != errno.ENOEXEC:
            raise OSError(error.errno, error.strerror, path) from None
    os.execve("/bin/sh", ["sh", path, *words], environment)  # as a shell treats a script without a #! line


def _commands_on_path(name: str, environment: Mapping[str, str]) -> list[str]:
    """In order, and each file once, whatever links lead to it."""
    by_file: dict[str, str] = {}
    for folder in os.get_exec_path(environment):
        path = os.path.join(folder or os.curdir, name)
        if os.path.isfile(path) and os.access(path, os.X_OK):
            by_file.setdefault(os.path.realpath(path), path)
    return list(by_file.values())


def _is_ours(path: str, name: str) -> bool:
    """Whether it is a launcher of ours, or a script that calls one by its full path."""
    called = re.findall(rf"""(/[^\s"']*/{re.escape(name)})(?![^\s"'])""", _script_text(path))
    return any(_is_launcher(each, name) for each in [path, *called])


def _is_launcher(path: str, name: str) -> bool:
    """Ours import pipefilters.cli, those of setuptools require pipefilters==VERSION, and users' run it by name."""
    return bool(re.search(rf"""pipefilters(\.cli|==|["']?[ \t]+["']?{re.escape(name)})""", _script_text(path)))


def _script_text(path: str) -> str:
    """Without its comment lines. Empty for a compiled program, and for what cannot be read."""
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return ""
    with open(path, "rb") as file:
        start = file.read(_SCRIPT_BYTES)
    return "" if b"\0" in start else re.sub(r"(?m)^[ \t]*#.*", "", os.fsdecode(start))


def _read_record(environment: Mapping[str, str]) -> list[list[str]]:
    try:
        return [[str(word) for word in call] for call in json.loads(environment.get(_RECORD, "[]")) if call]
    except (ValueError, TypeError):  # it is not ours
        return []


def _has_come_back(path: str, words: Sequence[str], record: list[list[str]]) -> bool:
    """Whether this command was handed the same line before, which it may have added to."""
    earlier_lines = [line for called, *line in record if called == os.path.realpath(path)]
    return len(earlier_lines) >= _MOST_NESTED_CALLS or any(set(line) <= set(words) for line in earlier_lines)
