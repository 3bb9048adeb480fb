"""What a Bruker folder says of its experiment."""

from __future__ import annotations

import os
from dataclasses import replace

from .. import limits
from ..errors import InputError
from ..findings import Finding
from ..formats import bruker
from ..formats.header import Axis
from ..formats.parameters import Parameters
from ..formats.raw import RawFile
from .acquisition import PAIRED_MODES, Acquisition, Dimension, series
from .referencing import referenced

_PROCESSING_FILES = ("procs", "proc2s", "proc3s", "proc4s")
_DELAY_LISTS = ("vdlist", "vplist", "valist")


def _calibrated_zero(folder: str, number: int, base: float) -> float | None:
    """The frequency of 0 ppm, if someone has calibrated this axis in TopSpin."""
    path = os.path.join(folder, "pdata", "1", _PROCESSING_FILES[number])
    zero = bruker.read_parameters(path).number("SF", base) if os.path.isfile(path) else base
    return zero if 1e-9 < abs(zero / base - 1) < 1e-4 else None


def _axis(folder: str, file: Parameters, number: int, order: int, size: int) -> Axis:
    obs, base = file.number("SFO1"), file.number("BF1")
    if not 0 < base / 2 < obs < 2 * base:
        raise InputError(f"{file.path}: SFO1 and BF1 must be above 0, and near each other")
    zero = _calibrated_zero(folder, number, base) or base
    # On an indirect axis SW_h can be left over from another experiment; SW is kept up to date.
    sw = file.number("SW", 0) * obs or file.number("SW_h")
    return Axis(order, size, label=file.text("NUC1"), sw=sw, obs=obs, car=round(1e6 * (obs / zero - 1), 4))


def _modes(folder: str, files: list[Parameters]) -> list[str]:
    """Of the indirect axes; empty where none is on record."""
    modes = [bruker.FN_MODES.get(file.integer("FnMODE", 0), "") for file in files]
    for file, mode in zip(files, modes):
        if mode in ("tppi", "sequential"):
            raise InputError(f"{file.path}: {mode.upper()} data is not supported here; convert it with bruk2pipe")
    is_phased = any(mode in PAIRED_MODES for mode in modes)
    modes = [("series" if is_phased else "magnitude") if mode == "real" else mode for mode in modes]
    if "series" not in modes and any(os.path.exists(os.path.join(folder, name)) for name in _DELAY_LISTS):
        unpaired = [at for at, mode in enumerate(modes) if mode not in PAIRED_MODES]
        if unpaired:
            modes[unpaired[-1]] = "series"
    return modes


def _open(path: str, acqus: Parameters) -> RawFile | None:
    if not os.path.isfile(path):
        return None
    raw = bruker.open_ser(path, acqus)
    unpadded, size = replace(raw, values=acqus.integer("TD")), os.path.getsize(path)
    return unpadded if size % raw.row_bytes and not size % unpadded.row_bytes else raw


def read_bruker(folder: str) -> Acquisition:
    acqus = bruker.read_parameters(os.path.join(folder, "acqus"))
    paths = [os.path.join(folder, name) for name in bruker.PARAMETER_FILES[1:]]
    count = acqus.integer("PARMODE", sum(map(os.path.exists, paths)))
    if not 1 <= count <= 3:
        raise InputError(f"{acqus.path} describes a {count + 1}D experiment; 2D to 4D are supported")
    if acqus.integer("AQ_mod", 3) not in (1, 3):
        raise InputError(f"{acqus.path}: the direct axis is not complex (AQ_mod); convert it with bruk2pipe")
    files = [bruker.read_parameters(path) for path in paths[:count]]
    is_nus, nuslist = acqus.integer("FnTYPE", 0) == 2, os.path.join(folder, "nuslist")

    delay = 0.0
    if acqus.integer("DIGMOD", 1):
        delay = bruker.group_delay(acqus.number("GRPDLY", 0), acqus.number("DECIM", 0), acqus.integer("DSPFVS", 0))
    direct = _axis(folder, acqus, 0, 0, acqus.count("TD", 2 * limits.AXIS_POINTS) // 2)
    dimensions, findings = [Dimension(direct.but(group_delay=delay))], []
    loops = list(zip(range(1, 4), files, _modes(folder, files)))
    if count == 2 and acqus.integer("AQSEQ", 0) == 1:
        loops.reverse()
        findings.append(Finding("ok", "axes", "AQSEQ is 312, so Y is the axis of acqu3s and Z that of acqu2s"))
    for order, (number, file, mode) in enumerate(loops, 1):
        has_grid = is_nus and mode != "series" and file.integer("NusTD", 0) > 0
        rows = file.count("NusTD" if has_grid else "TD", 2 * limits.AXIS_POINTS)
        if mode == "series":
            dimensions.append(series(order, rows))
        else:
            axis = _axis(folder, file, number, order, rows if mode == "magnitude" else max(1, rows // 2))
            dimensions.append(Dimension(axis, mode or "states-tppi", mode == "magnitude", bool(mode)))

    if not is_nus and os.path.exists(nuslist):
        text = "acqus says that sampling was uniform, so the folder's nuslist is not used"
        findings.append(Finding("warning", "schedule", text, "-sample"))
    path = os.path.join(folder, "ser")
    acquisition = Acquisition("Bruker", path, _open(path, acqus), tuple(dimensions), nuslist if is_nus else None)
    is_calibrated = _calibrated_zero(folder, 0, acqus.number("BF1")) is not None
    uncalibrated = [
        order
        for order, (number, file, mode) in enumerate(loops, 1)
        if is_calibrated and mode != "series" and not _calibrated_zero(folder, number, file.number("BF1"))
    ]
    solvent, kelvin = acqus.text("SOLVENT"), acqus.number("TE", 0)
    return referenced(acquisition.noting(*findings), solvent, kelvin, uncalibrated, is_calibrated)
