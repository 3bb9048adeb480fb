"""NMRView's tiled format, for pipe2xyz -nv."""

from __future__ import annotations

import math
import struct
from typing import BinaryIO

import numpy as np

from ..errors import InputError
from .stream import Stream, batches

_MAGIC, _HEADER_BYTES, _PPM = 874032077, 2048, 3
_TILE_SIDES = {1: 4096, 2: 64, 3: 16, 4: 8}


def write_nmrview(stream: Stream, file: BinaryIO) -> None:
    header = stream.header
    if any(axis.is_complex for axis in header.axes):
        raise InputError("-nv needs real data; drop the imaginaries with -di")
    side = _TILE_SIDES[header.ndim]
    tiles = [-(-length // side) for length in header.shape]
    raw = struct.pack(">7i", _MAGIC, 0, 0, _HEADER_BYTES, 0, side**header.ndim, header.ndim).ljust(1024, b"\0")
    for axis in header.axes:
        sizes, middle = (axis.size, side, math.prod(tiles), 0, 0, 0), axis.size // 2
        scale = axis.obs, axis.sw, middle, axis.ppm()[middle], _PPM, 0, 0
        state = axis.label.encode("latin-1"), 0, axis.is_frequency, axis.p0, axis.p1, axis.size
        raw += struct.pack(">6i4fi2f16s2i2fi", *sizes, *scale, *state).ljust(128, b"\0")
    file.write(raw.ljust(_HEADER_BYTES, b"\0"))

    for values in batches((piece.ravel() for piece in stream.pieces), side * math.prod(header.shape[1:])):
        slab = values.reshape(-1, *header.shape[1:])
        slab = np.pad(slab, [(0, -length % side) for length in slab.shape])
        split = slab.reshape([count for length in slab.shape for count in (length // side, side)])
        file.write(split.transpose(*range(0, split.ndim, 2), *range(1, split.ndim, 2)).astype(">f4").tobytes())
