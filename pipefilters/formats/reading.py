"""NMRPipe data from a pipe, a file or a series."""

from __future__ import annotations

import math
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

import numpy as np

from ..errors import InputError
from . import series
from .header import Header
from .header_words import HEADER_BYTES, byte_order, decode
from .stream import VALUE_BYTES, Stream, piece_rows


def read(source: str | None = None) -> Stream:
    """Open a file, a series, or standard input. The header is read now and the data on demand."""
    if source is not None and series.fields(source):
        return _read_series(source)
    contents = _read_file(source)
    header = next(contents)
    return Stream(header, pieces=contents)


def read_header(source: str | None = None) -> Header:
    """The header alone; it is no fault if no data follows it."""
    is_series = source is not None and series.fields(source) > 0
    path = None if source is None else series.first(source)
    with _opened(path) as file:
        header, _ = _header_and_byte_order(file)
        return header.whole() if is_series else header


@contextmanager
def _opened(path: str | None) -> Iterator[BinaryIO]:
    """The file, whose name starts the message of every InputError raised meanwhile."""
    with open(sys.stdin.fileno() if path is None else path, "rb", closefd=path is not None) as file:
        try:
            yield file
        except InputError as error:
            raise InputError(f"{path or 'stdin'}: {error}") from None


def _header_and_byte_order(file: BinaryIO) -> tuple[Header, str]:
    raw = file.read(HEADER_BYTES)
    if not raw:
        raise InputError("it is empty; did an earlier stage fail?")
    if len(raw) < HEADER_BYTES:
        raise InputError(f"cut short after {len(raw)} bytes, inside the NMRPipe header")
    return decode(raw), byte_order(raw)


def _check_size(actual: int, header: Header) -> None:
    expected = VALUE_BYTES * math.prod(header.shape)
    if actual < expected:
        raise InputError(f"cut short: {actual:,} of the {expected:,} bytes of data that the header announces")
    if actual > expected:
        raise InputError(f"more data than the {expected:,} bytes that the header announces")


def _read_file(path: str | None) -> Iterator[Any]:
    """The header, then the pieces: a generator, so that the file is closed however reading ends."""
    with _opened(path) as file:
        header, order = _header_and_byte_order(file)
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode):
            _check_size(status.st_size - file.tell(), header)
        yield header

        width = header.shape[-1]
        step = piece_rows(width)
        for start in range(0, header.rows, step):
            piece = np.empty((min(step, header.rows - start), width), order + "f4")
            count = file.readinto(piece.data)  # type: ignore[attr-defined]
            is_last = count < piece.nbytes or start + step >= header.rows
            if is_last:  # a pipe's size shows only now
                surplus = len(file.read(1))
                _check_size(VALUE_BYTES * start * width + count + surplus, header)
            yield checked_finite(piece.astype(np.float32, copy=False), start)


def checked_finite(rows: np.ndarray, start: int = 0) -> np.ndarray:
    """The rows, unless one holds NaN or Inf. `start` rows of the data came before them."""
    if not np.isfinite(rows).all():
        row = start + int(np.argmin(np.isfinite(rows).all(1))) + 1
        raise InputError(f"row {row} holds NaN or Inf")
    return rows


def _read_series(template: str) -> Stream:
    first_path = series.first(template)
    part = read_header(first_path)
    header = part.whole()
    if part.ndim == header.ndim:
        return read(first_path)
    paths = []
    for path in series.names(template, header, cubes=part.ndim == 3):
        if not os.path.exists(path):
            raise InputError(f"{path} is missing from a series of {header.rows // part.rows} files")
        paths.append(path)

    def pieces() -> Iterator[np.ndarray]:
        for path in paths:
            stream = read(path)
            if stream.header.whole().shape != header.shape or stream.header.shape != part.shape:
                raise InputError(f"{path} has other sizes than {paths[0]}; is it left over from another run?")
            yield from stream.pieces

    return Stream(header, pieces())
