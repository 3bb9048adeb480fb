"""The jobs of bruk2pipe and var2pipe: a spectrometer's file as a stream, by the user's description of it."""

from __future__ import annotations

import os
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..filters.convert import convert_bruker, convert_varian
from ..filters.vectors import process
from ..formats import bruker, varian
from ..formats.description import Description
from ..formats.header import Header
from ..formats.raw import RawFile, RawSource
from ..formats.stream import Stream
from ..process.group_delay import remove_group_delay
from ..process.steps import Step


class SerFile(NamedTuple):
    """A Bruker file says nothing about its own values, so the user must."""

    source: RawSource
    is_little_endian: bool = False
    holds_floats: bool = False
    value_bytes: int = 4
    skipped_bytes: int = 0  # at its start

    def open(self, header: Header) -> RawFile:
        """Rows are taken to be padded, as a spectrometer writes them, unless the file's size shows otherwise."""
        byte_order = "<" if self.is_little_endian else ">"
        kind = "f" if self.holds_floats else "i"
        dtype = np.dtype(f"{byte_order}{kind}{self.value_bytes}")
        row_values = header.axes[0].length
        data_bytes = os.path.getsize(self.source.path) - self.skipped_bytes
        if data_bytes != header.rows * row_values * self.value_bytes:
            row_values = bruker.padded(row_values, self.value_bytes)
        return RawFile(self.source.path, dtype, row_values, self.skipped_bytes, copy_of=self.source.copy_of)


class DigitalFilter(NamedTuple):
    """The Bruker parameters that give the group delay."""

    grpdly: float = 0
    decim: float = 0
    dspfvs: int = 0


class SerTreatment(NamedTuple):
    """What bruk2pipe does to the rows besides converting them."""

    digital_filter: DigitalFilter | None = None  # None: the data has no group delay
    removes_group_delay: bool = False  # or else the header leaves it to the FT
    folding_rule: str | None = None  # for its removal, one of FOLDING_RULES; None: by `cuts_to_valid`
    cuts_to_valid: bool = False
    largest_good_value: float = 0  # values beyond it become zero; 0 keeps all


def _with_bruk2pipe_centers(header: Header) -> Header:
    """With CENTER and ORIG as in NMRPipe's files. They may not suit the axis's size, but ZF or FT sets them anew."""
    header = header.with_axis(0, header.axes[0].centered())  # with the padding, even if -ext cuts that off
    if header.ndim == 1 or header.axes[1].is_complex:
        return header
    y_axis = header.axes[1]
    as_pairs = y_axis.but(size=max(1, y_axis.length // 2)).centered()  # as if the rows were complex
    return header.with_axis(1, y_axis.but(center=as_pairs.center, orig=as_pairs.orig))


def read_ser(ser: SerFile, description: Description, treatment: SerTreatment) -> Stream:
    header = _with_bruk2pipe_centers(description.header())
    raw = ser.open(header)
    direct = header.axes[0]
    if treatment.cuts_to_valid:
        direct = direct.but(size=min(direct.size, direct.valid))
    digital = treatment.digital_filter
    if digital:
        direct = direct.but(group_delay=bruker.group_delay(digital.grpdly, digital.decim, digital.dspfvs))
    stream = convert_bruker(raw, header.with_axis(0, direct), description.echo_axes, treatment.largest_good_value)
    if treatment.removes_group_delay and direct.group_delay:
        if not direct.is_complex:
            raise InputError("-DMX needs a complex X axis; check -xMODE")
        # Of the known conversions, only the one by the newer rule has -ext, as the scripts of later NMRPipes do.
        rule = treatment.folding_rule or ("newer" if treatment.cuts_to_valid else "older")
        return process(stream, [Step(remove_group_delay, {"rule": rule})])
    return stream


def read_varian_fid(source: RawSource, description: Description, y_is_slowest: bool = False) -> Stream:
    """`y_is_slowest` gives the order of the components of a grid point."""
    header = description.header()
    raw = varian.open_fid(source.path, source.copy_of)
    if raw.values != header.axes[0].length:
        raise InputError(f"-xN is {header.axes[0].length}, but the rows of {raw.name} have {raw.values} values")
    return convert_varian(raw, header, description.echo_axes, y_is_slowest)
