"""Option tables as -help text and as the reference page."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from ..options.option import Option
from .command import Command

_LINE_WIDTH = 100
_FLAG_WIDTH = 26  # of the column of flags, with the gap after it
_GAP = "  "


def help_text(name: str, command: Command) -> str:
    lines = textwrap.wrap(f"{name}: {command.description}", _LINE_WIDTH)
    lines += ["", f"Usage: {command.example}", ""]
    lines += _text_table(command.options)
    for heading, options in command.appendix().items():
        lines += ["", heading, *_text_table(options)]
    return "\n".join(lines)


def markdown_table(options: Sequence[Option]) -> list[str]:
    if not options:
        return []
    rows = [f"| `{_escaped(_spelling(option))}` | {_escaped(option.meaning)} |" for option in options]
    return ["| Flag | Meaning |", "|---|---|", *rows, ""]


def _text_table(options: Sequence[Option]) -> list[str]:
    """A flag that is too long for its column gets a line of its own."""
    lines = []
    for option in options:
        spelling = _GAP + _spelling(option)
        meaning = textwrap.wrap(option.meaning, _LINE_WIDTH - _FLAG_WIDTH)
        if len(spelling + _GAP) > _FLAG_WIDTH:
            lines.append(spelling)
        else:
            lines.append(spelling.ljust(_FLAG_WIDTH) + meaning.pop(0))
        lines += [" " * _FLAG_WIDTH + line for line in meaning]
    return lines


def _spelling(option: Option) -> str:
    """All names of the flag, and a placeholder for its value."""
    names = ", ".join([*option.flags, *option.aliases, *option.opposites])
    if not option.kind:
        return names
    spelling = f"{names} {option.kind.placeholder}"
    return f"{spelling} ..." if option.many else spelling


def _escaped(cell: str) -> str:
    return cell.replace("|", "\\|")
