"""What was found out about a data set, in plain words."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

from .errors import InputNote, printable

Level = Literal["ok", "assumed", "warning", "fault"]


@dataclass(frozen=True)
class Finding:
    """A warning has been dealt with, or may be harmless; a fault would give a wrong spectrum."""

    level: Level
    topic: str
    text: str
    remedy: str = ""  # the flags that mend or override it

    @property
    def sentence(self) -> str:
        return self.text + (f" [{self.remedy}]" if self.remedy else "")

    @property
    def line(self) -> str:
        return printable(f"{self.level:8} {self.topic:12} {self.sentence}")


def faults(findings: Iterable[Finding]) -> list[Finding]:
    return [finding for finding in findings if finding.level == "fault"]


@contextmanager
def collected_notes(shown: bool = True) -> Iterator[list[Finding]]:
    """The notes that are issued meanwhile, each once, as warnings."""
    found: list[Finding] = []
    show = warnings.showwarning

    def collect(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        finding = Finding("warning", "input", str(message))
        if category is not InputNote:
            show(message, category, *place, **more)
        elif finding not in found:
            found.append(finding)
            if shown:
                show(message, category, *place, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputNote)
        warnings.showwarning = collect
        yield found
