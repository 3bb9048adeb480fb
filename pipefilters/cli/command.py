"""A command: its options, and what it does with them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..errors import InputError
from ..options.flags import Flags, parse
from ..options.option import Option


@dataclass(frozen=True)
class Command:
    description: str
    example: str
    options: Sequence[Option]
    run: Callable[[Flags], int | None]
    arguments: int = 0
    pipes_out: Callable[[Sequence[str]], bool] = lambda words: False  # whether these words send data to stdout
    more_options: Callable[[Sequence[str]], Sequence[Option]] = lambda words: ()  # those that depend on a flag
    appendix: Callable[[], dict[str, Sequence[Option]]] = dict  # further tables for the help, by heading

    def __call__(self, words: Sequence[str]) -> int:
        return self.run(parse([*self.options, *self.more_options(words)], words, self.arguments)) or 0


def value_after(flag: str, words: Sequence[str]) -> str | None:
    """A look at one flag before parsing."""
    values = [value for word, value in pairwise(words) if word == flag]
    return values[-1] if values else None


def lacks_out(words: Sequence[str]) -> bool:
    return value_after("-out", words) in (None, "stdout", "-")


class TerminalError(InputError):
    """Data would come from the keyboard or go to the screen."""
