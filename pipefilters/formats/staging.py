"""Outputs appear under their final names only when all of them are whole."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable
from contextlib import suppress
from types import TracebackType
from typing import BinaryIO

from ..errors import InputError
from . import series

_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class Staging:
    """A context in which files are written under hidden names, and renamed if it ends well."""

    def __init__(self, overwrite: bool = True, inputs: Iterable[str | None] = ()) -> None:
        self._overwrite = overwrite
        self._inputs = [series.first(path) for path in inputs if path]
        self._staged: dict[str, str] = {}
        self._folders: list[str] = []
        self._last = "stdout"

    def check(self, *paths: str | None, overwrite: bool = False) -> None:
        """Refuse names that must not be written; call it before long work."""
        for path in (series.first(path) for path in paths if path):
            if os.path.isdir(path):
                raise InputError(f"{path} is a folder; name a file")
            if os.path.realpath(path) in self._staged:
                raise InputError(f"{path} is named for two outputs")
            if os.path.isfile(path):
                if any(os.path.exists(source) and os.path.samefile(source, path) for source in self._inputs):
                    raise InputError(f"{path} is an input too; give the output another name")
                if not (overwrite or self._overwrite):
                    raise InputError(f"{path} exists; add -ov to overwrite it")
            folder = os.path.dirname(os.path.realpath(path))
            while not os.path.exists(folder):
                folder = os.path.dirname(folder)
            if not _is_device(path) and not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
                raise InputError(f"{path} cannot be written: {folder} is not a writable folder")

    def open(self, path: str, overwrite: bool = False) -> BinaryIO:
        self.check(path, overwrite=overwrite)
        self._last = path
        if _is_device(path):
            return open(path, "wb")
        final = os.path.realpath(path)
        folder, name = os.path.split(final)
        self._make(folder)
        self._staged[final] = os.path.join(folder, f".{name[:200]}.{os.getpid()}.part")
        return open(self._staged[final], "wb")

    def write_text(self, path: str, text: str, executable: bool = False, overwrite: bool = False) -> None:
        with self.open(path, overwrite) as file:
            file.write(text.encode(errors="surrogateescape"))
            if executable:
                mode = os.fstat(file.fileno()).st_mode
                os.fchmod(file.fileno(), mode | (mode & 0o444) >> 2)

    def _make(self, folder: str) -> None:
        if not os.path.isdir(folder):
            self._make(os.path.dirname(folder))
            os.makedirs(folder, exist_ok=True)
            self._folders.append(folder)

    def __enter__(self) -> Staging:
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        if kind is None:
            try:
                self._commit()
            except (KeyboardInterrupt, SystemExit):
                self._commit()  # half of a new series over half of an old one is the worst outcome
                raise
            return
        if isinstance(error, OSError) and error.errno in _FULL and not error.filename:
            error.filename = self._last
        for hidden in self._staged.values():
            with suppress(OSError):
                os.remove(hidden)
        for folder in reversed(self._folders):
            with suppress(OSError):
                os.rmdir(folder)

    def _commit(self) -> None:
        for final, hidden in self._staged.items():
            if os.path.exists(hidden):
                os.replace(hidden, final)


def _is_device(path: str) -> bool:
    """Such as /dev/null or a named pipe, which a rename would destroy."""
    return os.path.exists(path) and not os.path.isfile(path)
