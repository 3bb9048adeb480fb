"""To and from nmrglue's `dic` and `data`. nmrglue takes a second to import, so that waits for a call."""

from __future__ import annotations

import traceback
from typing import Any

import numpy as np

from ..errors import InputError
from .header_words import decode, encode
from .reading import checked_finite
from .stream import Stream

_ONE_FILE = {"FDPIPEFLAG": 1.0, "FDFILECOUNT": 1.0}


class _SeriesDic(dict[str, Any]):
    """The dic of numbered plane files, which can also be written as one file.

    nmrglue stores a dic as it is, under either kind of name, and a reader goes by FDPIPEFLAG alone. No one value
    serves both kinds, so this dic gives the other while nmrglue writes all the planes into a single file.
    """

    def __getitem__(self, key: str) -> Any:
        return _ONE_FILE[key] if key in _ONE_FILE and _is_writing_one_file(self) else super().__getitem__(key)

    def copy(self) -> _SeriesDic:
        return _SeriesDic(self)


def _is_writing_one_file(dic: dict[str, Any]) -> bool:
    """Whether nmrglue's write_single is running, with more values than one plane has."""
    for frame, _ in traceback.walk_stack(None):
        if frame.f_code.co_name == "write_single" and frame.f_globals["__name__"] == "nmrglue.fileio.pipe":
            plane = dict(dic) | {"FDPIPEFLAG": 0}
            return bool(np.size(frame.f_locals["data"]) > np.prod(frame.f_globals["find_shape"](plane)))
    return False


def from_nmrglue(dic: dict[str, Any], data: np.ndarray) -> tuple[Stream, bool]:
    """The stream, and whether it was read from numbered plane files."""
    from nmrglue.fileio.pipe import dic2fdata

    header = decode(dic2fdata(dic).tobytes())
    data = np.asarray(data)
    is_numbered = data.ndim > header.ndim
    if is_numbered:
        header = header.whole()
    x_axis = header.axes[0]
    shape = (*header.shape[:-1], x_axis.size)
    if data.shape != shape or np.iscomplexobj(data) != x_axis.is_complex:
        expected = f"{shape}, {'complex' if x_axis.is_complex else 'real'}"
        raise InputError(f"data is {data.shape}, {data.dtype}, but dic describes {expected}")
    return Stream(header, map(checked_finite, Stream.of(header, data).pieces)), is_numbered


def to_nmrglue(stream: Stream, is_numbered: bool = False) -> tuple[dict[str, Any], np.ndarray]:
    from nmrglue.fileio.pipe import fdata2dic

    header = stream.header
    files = header.rows // header.plane_rows if is_numbered and header.ndim > 2 else 0
    dic = fdata2dic(np.frombuffer(encode(header, files), "<f4"))
    return _SeriesDic(dic) if files else dic, stream.array()
