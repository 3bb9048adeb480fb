"""Extend conventional data with zeros, and write what tells a reconstruction which points were measured."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..filters.mask import make_mask
from ..filters.zero_fill import extension, zero_fill
from ..formats.reading import read, read_header
from ..formats.staging import Staging
from ..formats.writing import write
from ..layout.arrangement import Layout


class ZeroFillOutputs(NamedTuple):
    data: str | None  # None: standard output
    mask: str | None = None  # None: not written
    schedule: str | None = None  # None: not written


def usual_outputs(path: str) -> ZeroFillOutputs:
    """The names that nusZF.com gives the data and the mask: a file each for a 2D, and otherwise a series."""
    if read_header(path).ndim < 3:
        return ZeroFillOutputs(data="nuszf.fid", mask="mask.fid")
    return ZeroFillOutputs(data="nuszf/test%03d.fid", mask="mask/test%03d.fid")


def write_zero_filled(
    path: str | None, names: ZeroFillOutputs, staging: Staging, sizes: Sequence[int | None] = (), doublings: int = 1
) -> Layout:
    """An axis without a size is doubled so many times. Returns the longer grid, with the original points."""
    staging.check(names.data, names.mask, names.schedule)
    stream = read(path)
    layout = extension(stream.header, sizes, doublings)
    if names.mask:
        write(make_mask(layout), names.mask, staging)
    if names.schedule:
        staging.write_text(names.schedule, layout.schedule.text())
    write(zero_fill(stream, layout.grid.header), names.data, staging)
    return layout
