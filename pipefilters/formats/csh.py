"""Text for csh scripts."""

from __future__ import annotations

import re
from collections.abc import Sequence


def quoted(word: str) -> str:
    """Safe in csh, where even single quotes leave ! and a newline special."""
    if re.fullmatch(r"[\w%+,./:=-]+", word, re.ASCII):
        return word
    return "'" + word.replace("'", "'\\''").replace("!", "\\!").replace("\n", "\\\n") + "'"


def pipeline(stages: Sequence[str]) -> str:
    return " \\\n| ".join(stages) + "\n"
