"""Finished blocks on disk, so that a killed run need not repeat them."""

from __future__ import annotations

import json
import os
import zipfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from ..errors import InputError, note
from ..formats.staging import Staging
from .blocks import Block

FORMAT_VERSION = 1
_MOST_MANIFEST_BYTES = 2**16  # far more than a true checkpoint.json has

Arrays = Mapping[str, np.ndarray]


class _Pending(NamedTuple):
    """A block that has been read, but whose result has not been passed on."""

    start: int
    is_on_disk: bool


class Checkpoint:
    """A folder with checkpoint.json and one .npz file a block. `identity` tells this run from any other."""

    def __init__(self, folder: str, identity: Mapping[str, str]) -> None:
        self._folder = folder
        self._manifest_path = os.path.join(folder, "checkpoint.json")
        manifest = {"format_version": FORMAT_VERSION, **identity}
        if os.path.exists(self._manifest_path):
            self._check_manifest(manifest)
        else:
            self._write_manifest(manifest)

    def _write_manifest(self, manifest: Mapping[str, object]) -> None:
        folder = self._folder
        if os.path.isdir(folder) and any(name.startswith("block-") for name in os.listdir(folder)):
            raise InputError(f"{folder} holds blocks but no checkpoint.json; give -checkpoint an empty folder")
        with Staging() as staging:
            staging.write_text(self._manifest_path, json.dumps(manifest, indent=2) + "\n")

    def _check_manifest(self, wanted: Mapping[str, object]) -> None:
        try:
            with open(self._manifest_path, "rb") as file:
                found = dict(json.loads(file.read(_MOST_MANIFEST_BYTES)))
        except (ValueError, TypeError, RecursionError):
            raise InputError(f"{self._manifest_path} is damaged; give -checkpoint an empty folder") from None
        for name, value in wanted.items():
            if found.get(name) != value:
                raise InputError(f"{self._folder} is a checkpoint of other {name}; give -checkpoint an empty folder")

    def _path(self, start: int) -> str:
        return os.path.join(self._folder, f"block-{start:07d}.npz")

    def _is_done(self, start: int) -> bool:
        if not os.path.exists(self._path(start)):
            return False
        try:
            with zipfile.ZipFile(self._path(start)) as archive:
                if archive.testzip() is None and archive.comment == str(start).encode():
                    self._load(start)
                    return True
        except Exception:  # zipfile and numpy raise a dozen kinds on a damaged file
            pass
        note(f"{self._path(start)} is damaged, so that block is solved again")
        return False

    def _load(self, start: int) -> Arrays:
        with np.load(self._path(start), allow_pickle=False) as arrays:
            return dict(arrays)

    def _save(self, start: int, arrays: Arrays) -> None:
        with Staging() as staging, staging.open(self._path(start)) as file, zipfile.ZipFile(file, "w") as archive:
            archive.comment = str(start).encode()  # shows up a file that was renamed
            for name, array in arrays.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, array)

    def map(self, solve: Callable[[Iterable[Block]], Iterator[Arrays]], blocks: Iterable[Block]) -> Iterator[Arrays]:
        """Every block's result, in order; `solve` gets only the unfinished ones."""
        pending: deque[_Pending] = deque()

        def unfinished() -> Iterator[Block]:
            for block in blocks:
                is_on_disk = self._is_done(block.start)
                pending.append(_Pending(block.start, is_on_disk))
                if not is_on_disk:
                    yield block

        def next_from_disk() -> Iterator[Arrays]:
            while pending and pending[0].is_on_disk:
                yield self._load(pending.popleft().start)

        for arrays in solve(unfinished()):
            yield from next_from_disk()
            self._save(pending.popleft().start, arrays)
            yield arrays
        yield from next_from_disk()
