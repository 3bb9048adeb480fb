"""Finished blocks on disk, so that a killed run need not repeat them."""

from __future__ import annotations

import json
import os
import zipfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from ..errors import InputError, note
from ..formats.staging import Staging
from .blocks import Block

FORMAT_VERSION = 1
Arrays = Mapping[str, np.ndarray]


class Checkpoint:
    """A folder with checkpoint.json and one .npz file a block. `identity` tells this run from any other."""

    def __init__(self, folder: str, identity: Mapping[str, str]) -> None:
        self._folder, path = folder, os.path.join(folder, "checkpoint.json")
        wanted = {"format_version": FORMAT_VERSION, **identity}
        if not os.path.exists(path):
            if os.path.isdir(folder) and any(name.startswith("block-") for name in os.listdir(folder)):
                raise InputError(f"{folder} holds blocks but no checkpoint.json; give -checkpoint an empty folder")
            with Staging() as staging:
                staging.write_text(path, json.dumps(wanted, indent=2) + "\n")
            return
        try:
            with open(path, "rb") as file:
                found = dict(json.loads(file.read(2**16)))
        except (ValueError, TypeError, RecursionError):
            raise InputError(f"{path} is damaged; give -checkpoint an empty folder") from None
        for name, value in wanted.items():
            if found.get(name) != value:
                raise InputError(f"{folder} is a checkpoint of other {name}; give -checkpoint an empty folder")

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
            archive.comment = str(start).encode()
            for name, array in arrays.items():
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, array)

    def map(self, solve: Callable[[Iterable[Block]], Iterator[Arrays]], blocks: Iterable[Block]) -> Iterator[Arrays]:
        """Every block's result, in order; `solve` gets only the unfinished ones."""
        waiting: deque[tuple[int, bool]] = deque()

        def unfinished() -> Iterator[Block]:
            for block in blocks:
                waiting.append((block.start, self._is_done(block.start)))
                if not waiting[-1][1]:
                    yield block

        def stored() -> Iterator[Arrays]:
            while waiting and waiting[0][1]:
                yield self._load(waiting.popleft()[0])

        for arrays in solve(unfinished()):
            yield from stored()
            self._save(waiting.popleft()[0], arrays)
            yield arrays
        yield from stored()
