"""NMRView's tiled format, for pipe2xyz -nv."""

from __future__ import annotations

import math
import struct
from typing import BinaryIO

import numpy as np

from ..errors import InputError
from .header import Axis, Header
from .stream import Stream, batches

_MAGIC = 874032077
_HEADER_BYTES = 2048
_GENERAL_BYTES = 1024  # the header's first part; a section for each axis follows
_AXIS_BYTES = 128
_UNIT_PPM = 3
_TILE_SIDES = {1: 4096, 2: 64, 3: 16, 4: 8}  # by dimensions, for tiles of 4096 values


def write_nmrview(stream: Stream, file: BinaryIO) -> None:
    header = stream.header
    if any(axis.is_complex for axis in header.axes):
        raise InputError("-nv needs real data; drop the imaginaries with -di")
    side = _TILE_SIDES[header.ndim]
    file.write(_file_header(header, side))
    inner_shape = header.shape[1:]
    for values in batches((piece.ravel() for piece in stream.pieces), side * math.prod(inner_shape)):
        file.write(_tiles(values.reshape(-1, *inner_shape), side).astype(">f4").tobytes())


def _file_header(header: Header, side: int) -> bytes:
    tile_values = side**header.ndim
    tile_count = math.prod(math.ceil(length / side) for length in header.shape)
    general = struct.pack(">7i", _MAGIC, 0, 0, _HEADER_BYTES, 0, tile_values, header.ndim)
    sections = b"".join(_axis_section(axis, side, tile_count) for axis in header.axes)
    return (general.ljust(_GENERAL_BYTES, b"\0") + sections).ljust(_HEADER_BYTES, b"\0")


def _axis_section(axis: Axis, side: int, tile_count: int) -> bytes:
    reference_point = axis.size // 2
    reference_ppm = axis.ppm()[reference_point]
    sizes = struct.pack(">6i", axis.size, side, tile_count, 0, 0, 0)
    scale = struct.pack(">4fi2f", axis.obs, axis.sw, reference_point, reference_ppm, _UNIT_PPM, 0, 0)
    label = struct.pack(">16s", axis.label.encode("latin-1"))
    state = struct.pack(">2i2fi", 0, axis.is_frequency, axis.p0, axis.p1, axis.size)
    return (sizes + scale + label + state).ljust(_AXIS_BYTES, b"\0")


def _tiles(slab: np.ndarray, side: int) -> np.ndarray:
    """The slab, padded with zeros, with the axes that choose a tile before those that run within one."""
    padded = np.pad(slab, [(0, -length % side) for length in slab.shape])
    split = padded.reshape([count for length in padded.shape for count in (length // side, side)])
    between_tiles = range(0, split.ndim, 2)
    within_tile = range(1, split.ndim, 2)
    return split.transpose(*between_tiles, *within_tile)
