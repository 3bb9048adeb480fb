"""Option tables as -help text and as the reference page."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from ..options.option import Option
from .command import Command


def _spelling(option: Option) -> str:
    value = f" {option.kind.placeholder}{' ...' if option.many else ''}" if option.kind else ""
    return ", ".join([*option.flags, *option.aliases, *option.opposites]) + value


def _text_table(options: Sequence[Option]) -> list[str]:
    lines = []
    for option in options:
        spelling, meaning = f"  {_spelling(option)}", textwrap.wrap(option.meaning, 74)
        lines += [spelling] if len(spelling) > 24 else [spelling.ljust(26) + meaning.pop(0)]
        lines += [" " * 26 + line for line in meaning]
    return lines


def help_text(name: str, command: Command) -> str:
    lines = [*textwrap.wrap(f"{name}: {command.description}", 100), "", f"Usage: {command.example}", ""]
    lines += _text_table(command.options)
    for heading, options in command.appendix().items():
        lines += ["", heading, *_text_table(options)]
    return "\n".join(lines)


def markdown_table(options: Sequence[Option]) -> list[str]:
    rows = [f"| `{_spelling(option)}` | {option.meaning} |" for option in options]
    escaped = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row[2:-2].split(" | ")) + " |" for row in rows]
    return ["| Flag | Meaning |", "|---|---|", *escaped, ""] if rows else []
