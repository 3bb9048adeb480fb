"""A spectrometer's data file: a header, then rows of one size."""

from __future__ import annotations

import os
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, note


@dataclass(frozen=True)
class RawFile:
    path: str
    dtype: np.dtype
    values: int  # in a row, real and imaginary alternating, padding included
    header_bytes: int = 0
    row_header_bytes: int = 0

    @property
    def row_bytes(self) -> int:
        return self.row_header_bytes + self.values * self.dtype.itemsize

    @property
    def data_bytes(self) -> int:
        return max(0, os.path.getsize(self.path) - self.header_bytes)

    @property
    def whole_rows(self) -> int:
        return self.data_bytes // self.row_bytes

    def count_rows(self) -> int:
        rows, rest = divmod(self.data_bytes, self.row_bytes)
        if not rows:
            raise InputError(f"{self.path} is shorter than one row of {self.row_bytes:,} bytes")
        if rest:
            note(f"{self.path} ends inside row {rows + 1} (rows have {self.row_bytes:,} bytes); that part is not used")
        return rows

    def count_recorded_rows(self) -> int:
        """A spectrometer may reserve the whole file, and leave zeros where it stopped."""
        rows = self.count_rows()
        while rows and not self.numbers(self.read_bytes(rows - 1, 1)).any():
            rows -= 1
        return rows

    def read_header(self) -> bytes:
        with open(self.path, "rb") as file:
            return file.read(self.header_bytes)

    def read_bytes(self, start: int, count: int) -> np.ndarray:
        """So many rows as they are stored, each with its own header."""
        offset = self.header_bytes + start * self.row_bytes
        return np.fromfile(self.path, np.uint8, count * self.row_bytes, offset=offset).reshape(-1, self.row_bytes)

    def read_rows(self, numbers: np.ndarray) -> np.ndarray:
        """These rows as they are stored. Each run of consecutive ones takes one read."""
        runs = np.split(numbers, 1 + np.flatnonzero(np.diff(numbers) != 1))
        return np.concatenate([self.read_bytes(int(run[0]), len(run)) for run in runs])

    def numbers(self, rows: np.ndarray) -> np.ndarray:
        """The values in stored rows, as a view."""
        return rows[:, self.row_header_bytes :].view(self.dtype)
