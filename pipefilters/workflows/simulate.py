"""The job of nusSimulate: write simulated data, and the table of its peaks."""

from __future__ import annotations

import os

from ..errors import InputError
from ..formats import series
from ..formats.staging import Staging
from ..formats.writing import write
from ..simulation.bruker import write_bruker
from ..simulation.interferogram import interferogram
from ..simulation.signal import Simulation
from ..simulation.varian import write_varian

_STREAM_FORMATS = {"ft1": interferogram, "fid": Simulation.fid}
_FOLDER_FORMATS = {"bruker": write_bruker, "varian": write_varian}
FORMATS = (*_STREAM_FORMATS, *_FOLDER_FORMATS)


def write_simulation(
    simulation: Simulation, data_format: str, out: str | None, staging: Staging, table: str | None = None
) -> None:
    """`out` is a file, a series, a folder, or None for standard output. By default the `table` goes beside it."""
    if data_format in _FOLDER_FORMATS:
        if out is None:
            raise InputError(f"-format {data_format} writes a folder; name it with -out")
        table = table or os.path.join(out, "peaks.tab")
        staging.check(table)
        _FOLDER_FORMATS[data_format](simulation, out, staging)
    else:
        if table is None and simulation.peaks.path is None:  # peaks that were read have a table already
            table = _table_beside(out)
        staging.check(table)
        write(_STREAM_FORMATS[data_format](simulation), out, staging)
    if table:
        staging.write_text(table, simulation.peaks.text())


def _table_beside(out: str | None) -> str | None:
    """There is no place beside standard output or a device."""
    if out is None:
        return None
    if series.fields(out):
        return os.path.join(os.path.dirname(out), "peaks.tab")
    if os.path.exists(out) and not os.path.isfile(out):
        return None
    return os.path.splitext(out)[0] + ".tab"
