"""An option: its flag, its help, the kind of its value and its default."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..errors import InputError
from .kinds import SWITCH, Kind


class Option(NamedTuple):
    flag: str
    help: str
    kind: Kind | None = None  # None: a switch
    default: Any = None
    many: bool = False  # takes one value or more
    optional: bool = False  # its value may be left out, which gives True
    keeps_default: bool = False  # its value may be left out, which gives the default and a note
    needless_with: str = ""  # beside this flag a value that is left out is a common habit, and gets no note
    required: bool = False
    lacking: str = ""  # what this flag of an original asks for, if we lack it and so refuse the flag
    aliases: tuple[str, ...] = ()
    opposites: tuple[str, ...] = ()  # flags that turn a switch off
    cancels: tuple[str, ...] = ()  # switches that exclude this one; the last of them that is given wins
    axes: str = ""  # "yza" makes the flag -?T stand for -yT, -zT and -aT
    is_indirect: bool = False  # on a class that describes one axis: X has no such flag
    field: str = ""  # its keyword in Python

    @property
    def flags(self) -> list[str]:
        return [self.flag.replace("?", axis) for axis in self.axes] if self.axes else [self.flag]

    @property
    def shown_default(self) -> str:
        """Empty if there is nothing to show."""
        if self.default is True:
            return "on"
        if self.default is None or self.default is False or self.default == ():
            return ""
        return f"{self.default:g}" if isinstance(self.default, float) else str(self.default)

    @property
    def meaning(self) -> str:
        if self.required:
            return f"{self.help} Required."
        return f"{self.help} Default: {self.shown_default}." if self.shown_default else self.help

    def checked(self, value: Any) -> Any:
        """A Python value as the flag would give it. None, or one axis's None, stands for a flag that is not given."""
        if value is None:
            return self.default
        if not self.axes and not self.many:
            return self._checked_item(value)
        if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
            wanted = "a list with a value for each axis, Y first" if self.axes else "a list"
            raise InputError(f"{self.field} needs {wanted}, not {value!r}")
        items = tuple(None if item is None and self.axes else self._checked_item(item) for item in value)
        if self.axes and any(item is not None for item in items[len(self.axes) :]):
            raise InputError(f"{self.field} has {len(items)} values, but there are at most {len(self.axes)} such axes")
        return items

    def _checked_item(self, value: Any) -> Any:
        kind = self.kind or SWITCH
        try:
            is_default = not isinstance(self.default, tuple) and value == self.default  # it may lie outside the range
            return self.default if is_default else kind.parse(value)
        except (ValueError, TypeError, OverflowError):
            shown = " ".join(repr(value).split())[:60]
            raise InputError(f"{self.field} needs {kind.description}, not {shown}") from None
