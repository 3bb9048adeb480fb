"""To and from nmrglue's `dic` and `data`. nmrglue takes a second to import, so that waits for a call."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..errors import InputError
from .header_words import decode, encode
from .reading import checked_finite
from .stream import Stream


def from_nmrglue(dic: dict[str, Any], data: np.ndarray) -> Stream:
    from nmrglue.fileio.pipe import dic2fdata

    header, data = decode(dic2fdata(dic).tobytes()), np.asarray(data)
    if data.ndim > header.ndim:
        header = header.whole()
    x_axis = header.axes[0]
    if data.shape != (*header.shape[:-1], x_axis.size) or np.iscomplexobj(data) != x_axis.is_complex:
        expected = f"{(*header.shape[:-1], x_axis.size)}, {'complex' if x_axis.is_complex else 'real'}"
        raise InputError(f"data is {data.shape}, {data.dtype}, but dic describes {expected}")
    return Stream(header, map(checked_finite, Stream.of(header, data).pieces))


def to_nmrglue(stream: Stream) -> tuple[dict[str, Any], np.ndarray]:
    from nmrglue.fileio.pipe import fdata2dic

    return fdata2dic(np.frombuffer(encode(stream.header), "<f4")), stream.array()
