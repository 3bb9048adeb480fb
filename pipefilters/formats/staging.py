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

_DISK_FULL = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_KEPT_NAME_LENGTH = 200  # so that a hidden name, which is longer, stays within the usual limit of 255
_READ_PERMISSIONS = 0o444


class Staging:
    """A context in which files are written under hidden names, and renamed if it ends well."""

    def __init__(self, overwrite: bool = True, inputs: Iterable[str | None] = ()) -> None:
        self._overwrite = overwrite
        self._inputs = [series.first(path) for path in inputs if path]
        self._hidden_names: dict[str, str] = {}  # by final name
        self._new_folders: list[str] = []
        self._last_opened = "stdout"

    def check(self, *paths: str | None, overwrite: bool = False) -> None:
        """Refuse names that must not be written; call it before long work."""
        for path in paths:
            if path:
                self._check_name(series.first(path), may_overwrite=overwrite or self._overwrite)

    def _check_name(self, path: str, may_overwrite: bool) -> None:
        if os.path.isdir(path):
            raise InputError(f"{path} is a folder; name a file")
        if os.path.realpath(path) in self._hidden_names:
            raise InputError(f"{path} is named for two outputs")
        if os.path.isfile(path):
            if any(os.path.exists(source) and os.path.samefile(source, path) for source in self._inputs):
                raise InputError(f"{path} is an input too; give the output another name")
            if not may_overwrite:
                raise InputError(f"{path} exists; add -ov to overwrite it")
        folder = _nearest_existing_parent(path)
        is_writable = os.path.isdir(folder) and os.access(folder, os.W_OK)
        if not is_writable and not _is_device(path):
            raise InputError(f"{path} cannot be written: {folder} is not a writable folder")

    def open(self, path: str, overwrite: bool = False) -> BinaryIO:
        self.check(path, overwrite=overwrite)
        self._last_opened = path
        if _is_device(path):
            return open(path, "wb")
        final = os.path.realpath(path)
        folder, name = os.path.split(final)
        self._make_folder(folder)
        self._hidden_names[final] = os.path.join(folder, f".{name[:_KEPT_NAME_LENGTH]}.{os.getpid()}.part")
        return open(self._hidden_names[final], "wb")

    def write_text(self, path: str, text: str, executable: bool = False, overwrite: bool = False) -> None:
        with self.open(path, overwrite) as file:
            file.write(text.encode(errors="surrogateescape"))
            if executable:
                mode = os.fstat(file.fileno()).st_mode
                execute_permissions = (mode & _READ_PERMISSIONS) >> 2  # whoever may read it may run it
                os.fchmod(file.fileno(), mode | execute_permissions)

    def _make_folder(self, folder: str) -> None:
        if not os.path.isdir(folder):
            self._make_folder(os.path.dirname(folder))
            os.makedirs(folder, exist_ok=True)
            self._new_folders.append(folder)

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
        if isinstance(error, OSError) and error.errno in _DISK_FULL and not error.filename:
            error.filename = self._last_opened
        self._discard()

    def _discard(self) -> None:
        for hidden in self._hidden_names.values():
            with suppress(OSError):
                os.remove(hidden)
        for folder in reversed(self._new_folders):
            with suppress(OSError):
                os.rmdir(folder)

    def _commit(self) -> None:
        for final, hidden in self._hidden_names.items():
            if os.path.exists(hidden):
                os.replace(hidden, final)


def _nearest_existing_parent(path: str) -> str:
    parent = os.path.dirname(os.path.realpath(path))
    while not os.path.exists(parent):
        parent = os.path.dirname(parent)
    return parent


def _is_device(path: str) -> bool:
    """Such as /dev/null or a named pipe, which a rename would destroy."""
    return os.path.exists(path) and not os.path.isfile(path)
