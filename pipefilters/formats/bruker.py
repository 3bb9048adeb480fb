"""Bruker parameter files, and the layout of a ser file."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from .. import limits
from ..errors import InputError
from .parameters import Parameters
from .raw import RawFile
from .text import read_lines

PARAMETER_FILES = ("acqus", "acqu2s", "acqu3s", "acqu4s")
FN_MODES = {1: "real", 2: "sequential", 3: "tppi", 4: "states", 5: "states-tppi", 6: "echo-antiecho"}
_TYPES = {0: "i4", 1: "f4", 2: "f8"}
_ROW_BLOCK = 1024


def read_parameters(path: str) -> Parameters:
    """The one-line values of a JCAMP-DX file such as acqus."""
    found = (re.match(r"\s*##\$([^=\s]+)\s*=(.*)", line) for line in read_lines(path))
    return Parameters(path, {match[1]: match[2].split("$$")[0].strip().strip("<>") for match in found if match})


def format_parameters(values: Mapping[str, object]) -> str:
    lines = ["##TITLE= Parameter file, pipefilters", "##JCAMPDX= 5.0", "##DATATYPE= Parameter Values"]
    lines += [f"##${name}= " + (f"<{v}>" if isinstance(v, str) else f"{v}") for name, v in sorted(values.items())]
    return "\n".join([*lines, "##END=", ""])


def padded(values: int, item_bytes: int) -> int:
    """A row fills whole blocks of 1024 bytes."""
    return values + -values % (_ROW_BLOCK // item_bytes)


def open_ser(path: str, acqus: Parameters) -> RawFile:
    code = acqus.integer("DTYPA", 0)
    if code not in _TYPES:
        raise InputError(f"{acqus.path}: DTYPA is {code}, not 0, 1 or 2")
    dtype = np.dtype((">" if acqus.integer("BYTORDA", 0) else "<") + _TYPES[code])
    values = acqus.count("TD", 2 * limits.AXIS_POINTS)
    return RawFile(path, dtype, padded(values, dtype.itemsize))
