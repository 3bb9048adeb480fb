"""Prints docs/commands.md from the option tables; `make docs` runs it."""

from __future__ import annotations

from ..options.option import Option
from . import catalog
from .help import markdown_table


def reference() -> str:
    commands = {name: catalog.load(name) for name in catalog.ALL}
    lines = [
        "# Commands",
        "",
        "`make docs` writes this page from the option tables, which also give each command's `-help`.",
        "",
    ]
    lines += ["| Command | Job |", "|---|---|"]
    lines += [f"| [`{name}`](#{name.lower().replace('.', '')}) | {job} |" for name, (_, job) in catalog.ALL.items()]
    first_with: dict[Option, str] = {}
    for name, command in commands.items():
        lines += ["", f"## {name}", "", command.description, "", f"    {command.example}", ""]
        repeated: dict[str, list[str]] = {}
        for option in command.options:
            if option in first_with:
                repeated.setdefault(first_with[option], []).extend(option.flags)
        lines += markdown_table([option for option in command.options if option not in first_with])
        lines += [f"As in `{other}`: `{' '.join(flags)}`.\n" for other, flags in repeated.items()]
        for heading, options in command.appendix().items():
            lines += [f"### {heading}", "", *markdown_table(options)]
        first_with = dict.fromkeys(command.options, name) | first_with
    return "\n".join(lines).replace("\n\n\n", "\n\n").strip() + "\n"


if __name__ == "__main__":
    print(reference(), end="")
