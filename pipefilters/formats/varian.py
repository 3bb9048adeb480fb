"""Varian (Agilent) procpar files, and the layout of a fid file."""

from __future__ import annotations

import re
import struct
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from .. import limits
from ..errors import InputError
from .parameters import Parameters
from .raw import RawFile
from .text import read_lines

# For each axis: its width; the suffix of rfl, rfp and reffrq; its usual channel; the suffix of ni and phase.
AXIS_PARAMETERS = (
    ("sw", "", ("sfrq", "tn"), ""),
    ("sw1", "1", ("dfrq", "dn"), ""),
    ("sw2", "2", ("dfrq2", "dn2"), "2"),
    ("sw3", "3", ("dfrq3", "dn3"), "3"),
)
_FILE_HEADER = struct.Struct(
    ">6i2hi"
)  # blocks, traces, values, bytes a value, a trace, a block; version, status, heads
_BLOCK_HEADER = struct.Struct(">4hi4f")  # scale, status, index, mode, scans, four display values
_HAS_DATA, _IS_FLOAT, _IS_COMPLEX = 0x1, 0x8, 0x10
_STATUS = _HAS_DATA | _IS_FLOAT | _IS_COMPLEX


def read_parameters(path: str) -> Parameters:
    """Each parameter's first line of values; a string loses its quotes."""
    lines = [line.strip() for line in read_lines(path) if line.strip()]
    values = {}
    for line, following in pairwise(lines):
        if re.fullmatch(r"[A-Za-z_]\w*(\s+[-+.\deE]+){10}", line):
            values[line.split()[0]] = "".join(following.split(None, 1)[1:]).strip('"')
    return Parameters(path, values)


def format_parameters(values: Mapping[str, object]) -> str:
    lines = []
    for name, value in values.items():
        if isinstance(value, str):
            lines += [f"{name} 2 2 256 0 0 2 1 0 1 64", f'1 "{value}"', "0 "]
        else:
            items = value if isinstance(value, tuple) else (value,)
            lines += [f"{name} 1 1 1e+18 -1e+18 0 2 1 0 1 64", " ".join(map(str, (len(items), *items))) + " ", "0 "]
    return "\n".join([*lines, ""])


def open_fid(path: str) -> RawFile:
    """The header's block count is not trusted: it may claim more than the file holds."""
    with open(path, "rb") as file:
        raw = file.read(_FILE_HEADER.size).ljust(_FILE_HEADER.size, b"\0")
    _, traces, values, item_bytes, _, block_bytes, _, status, heads = _FILE_HEADER.unpack(raw)
    row_header = heads * _BLOCK_HEADER.size
    sane = item_bytes in (2, 4) and values > 0 and heads >= 0
    if not sane or block_bytes != row_header + traces * values * item_bytes:
        raise InputError(f"{path} is not a Varian fid file")
    if traces != 1:
        raise InputError(f"{path} has {traces} traces in a block; only one is supported")
    limits.check(f"{path}: the row length", values, 2 * limits.AXIS_POINTS)
    dtype = np.dtype(">f4" if status & _IS_FLOAT and item_bytes == 4 else f">i{item_bytes}")
    return RawFile(path, dtype, values, _FILE_HEADER.size, row_header)


def claimed_rows(header: bytes) -> int:
    return int.from_bytes(header[:4], "big")


def with_row_count(header: bytes, rows: int) -> bytes:
    return rows.to_bytes(4, "big") + header[4:]


def numbered_heads(head: np.ndarray, start: int, count: int) -> np.ndarray:
    """Copies of a row's header for the rows from `start` on."""
    heads = np.tile(head, (count, 1))
    heads[:, 4:6] = ((start + 1 + np.arange(count)) % 2**15).astype(">i2").view(np.uint8).reshape(-1, 2)
    return heads


def file_header(rows: int, values: int) -> bytes:
    """Of a file of float32 rows."""
    return _FILE_HEADER.pack(rows, 1, values, 4, 4 * values, 4 * values + _BLOCK_HEADER.size, 0, _STATUS, 1)


def block(index: int, values: np.ndarray) -> bytes:
    header = _BLOCK_HEADER.pack(0, _STATUS, (index + 1) % 2**15, 0, 1, 0, 0, 0, 0)
    return header + values.astype(">f4").tobytes()
