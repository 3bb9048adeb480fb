"""The job of sethdr: change the header of a file, or of every file of a series, in place."""

from __future__ import annotations

import math
import os
from contextlib import suppress
from typing import NamedTuple

from ..errors import InputError, note
from ..formats import series
from ..formats.header import Header
from ..formats.header_change import HeaderChange
from ..formats.header_words import HEADER_BYTES, decode, revised
from ..formats.stream import VALUE_BYTES


class _Edit(NamedTuple):
    path: str
    old: bytes
    new: bytes


def change_headers(name: str, change: HeaderChange) -> None:
    """All files change, or none does. No data is read or copied."""
    paths = series.existing(name) if series.fields(name) else [name]
    if not paths:
        raise InputError(f"there is no file of the series {name}")
    edits = []
    for path in paths:
        try:
            edits.append(_planned(path, change, name))
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    _carry_out(edits)


def _planned(path: str, change: HeaderChange, name: str) -> _Edit:
    """Notes speak of `name`, so that a series gets each of them once."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError("only a plain file can be changed in place")
    with open(path, "r+b") as file:  # which also shows that it may be written
        old = file.read(HEADER_BYTES)
    if len(old) < HEADER_BYTES:
        raise InputError(f"cut short after {len(old)} bytes, inside the NMRPipe header")
    data_bytes = os.path.getsize(path) - HEADER_BYTES
    before = decode(old)
    whole = change.applied(before.whole())
    new = revised(old, whole, _file_ndim(before, whole, data_bytes))
    after = decode(new)
    _check_sizes(before, after, data_bytes, name)
    if change.title is not None and after.title != change.title:
        note(f"the header holds the title only as {after.title!r}")
    return _Edit(path, old, new)


def _announced_bytes(shape: tuple[int, ...]) -> int:
    return VALUE_BYTES * math.prod(shape)


def _file_ndim(before: Header, whole: Header, data_bytes: int) -> int:
    """How many axes the file will hold. With another -ndim, its size tells a plane or a cube from the whole."""
    usual = min(before.ndim, whole.ndim)
    if whole.ndim == before.whole().ndim:
        return usual
    fewest = min(2, whole.ndim)  # a file holds a plane at least
    for ndim in range(fewest, whole.ndim + 1):
        if _announced_bytes(whole.shape[-ndim:]) == data_bytes:
            return ndim
    return max(fewest, usual)


def _check_sizes(before: Header, after: Header, data_bytes: int, name: str) -> None:
    """Refuse new sizes with which a reader would run out of data, or cut its rows or planes at the wrong places.

    A file may be faulty before, as when an experiment was stopped early: mending that is one of sethdr's uses.
    """
    announced = _announced_bytes(after.shape)
    if announced == data_bytes or after.shape == before.shape:
        return
    sizes = f"announce {announced:,} bytes of data, and the file holds {data_bytes:,}"
    faster_axes = after.shape[1:]
    keeps_faster_axes = before.shape[::-1][: len(faster_axes)] == faster_axes[::-1]
    if announced > data_bytes or not keeps_faster_axes:
        raise InputError(f"the header would {sizes}; give all new sizes in one call, counting real and imaginary")
    note(f"the new sizes of {name} {sizes}; the rest stays there, and our commands will refuse the file")


def _carry_out(edits: list[_Edit]) -> None:
    begun = []
    try:
        for edit in edits:
            begun.append(edit)
            _overwrite_header(edit.path, edit.new)
    except BaseException:  # a signal too: a series with two kinds of header is the worst outcome
        for edit in begun:
            with suppress(OSError):
                _overwrite_header(edit.path, edit.old)
        raise


def _overwrite_header(path: str, raw: bytes) -> None:
    with open(path, "r+b") as file:
        file.write(raw)
