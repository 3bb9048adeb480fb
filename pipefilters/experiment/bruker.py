"""What a Bruker folder says of its experiment."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import NamedTuple

from .. import limits
from ..errors import InputError
from ..findings import Finding
from ..formats import bruker
from ..formats.header import Axis
from ..formats.parameters import Parameters
from ..formats.raw import RawFile
from .acquisition import PAIRED_MODES, Acquisition, Dimension, series
from .referencing import CARRIER_DECIMALS, referenced, shift_of

_PROCESSING_FILES = ("procs", "proc2s", "proc3s", "proc4s")
_DELAY_LISTS = ("vdlist", "vplist", "valist")

# Bruker's codes.
_AQ_MOD_QSIM, _AQ_MOD_DQD = 1, 3  # the two complex modes of the direct axis
_FN_TYPE_NUS = 2
_AQSEQ_312 = 1  # the loop of acqu3s is the inner one

# How far SF may lie from BF1, as a share of it, to be a calibration.
_LEAST_CALIBRATION = 1e-9  # 0.001 ppm; less is taken for rounding
_LARGEST_CALIBRATION = 1e-4  # 100 ppm; more is taken to be left over from another experiment


class _Loop(NamedTuple):
    """An indirect axis."""

    number: int  # 1 for acqu2s, and so on; acqus would be 0
    parameters: Parameters
    mode: str  # empty if none is on record


def read_bruker(folder: str) -> Acquisition:
    acqus = bruker.read_parameters(os.path.join(folder, "acqus"))
    indirect_files = _indirect_files(folder, acqus)
    is_nus = acqus.integer("FnTYPE", 0) == _FN_TYPE_NUS
    findings = []

    direct = _direct_dimension(folder, acqus)
    loops = _loops(folder, indirect_files)
    if len(loops) == 2 and acqus.integer("AQSEQ", 0) == _AQSEQ_312:
        loops.reverse()
        findings.append(Finding("ok", "axes", "AQSEQ is 312, so Y is the axis of acqu3s and Z that of acqu2s"))
    indirect = [_indirect_dimension(folder, loop, order, is_nus) for order, loop in enumerate(loops, 1)]

    nuslist = os.path.join(folder, "nuslist")
    if not is_nus and os.path.exists(nuslist):
        text = "acqus says that sampling was uniform, so the folder's nuslist is not used"
        findings.append(Finding("warning", "schedule", text, "-sample"))

    path = os.path.join(folder, "ser")
    acquisition = Acquisition(
        vendor="Bruker",
        data_path=path,
        raw=_open_ser(path, acqus),
        dimensions=(direct, *indirect),
        schedule_path=nuslist if is_nus else None,
        findings=tuple(findings),
    )
    is_calibrated = _calibrated_zero(folder, acqus, 0) is not None
    unknown = _uncalibrated_orders(folder, loops) if is_calibrated else []
    return referenced(acquisition, acqus.text("SOLVENT"), acqus.number("TE", 0), unknown, is_calibrated)


def _indirect_files(folder: str, acqus: Parameters) -> list[Parameters]:
    """acqu2s and those after it, if the experiment is of a kind that can be converted."""
    paths = [os.path.join(folder, name) for name in bruker.PARAMETER_FILES[1:]]
    existing = [path for path in paths if os.path.exists(path)]
    count = acqus.integer("PARMODE", len(existing))
    if not 1 <= count <= 3:
        raise InputError(f"{acqus.path} describes a {count + 1}D experiment; 2D to 4D are supported")
    if acqus.integer("AQ_mod", _AQ_MOD_DQD) not in (_AQ_MOD_QSIM, _AQ_MOD_DQD):
        raise InputError(f"{acqus.path}: the direct axis is not complex (AQ_mod); convert it with bruk2pipe")
    return [bruker.read_parameters(path) for path in paths[:count]]


def _direct_dimension(folder: str, acqus: Parameters) -> Dimension:
    delay = 0.0
    if acqus.integer("DIGMOD", 1):  # 0 is an analogue filter, which has no group delay
        delay = bruker.group_delay(acqus.number("GRPDLY", 0), acqus.number("DECIM", 0), acqus.integer("DSPFVS", 0))
    size = acqus.count("TD", 2 * limits.AXIS_POINTS) // 2
    return Dimension(_axis(folder, acqus, number=0, order=0, size=size).but(group_delay=delay))


def _loops(folder: str, files: list[Parameters]) -> list[_Loop]:
    """In the order of the files."""
    modes = [bruker.FN_MODES.get(file.integer("FnMODE", 0), "") for file in files]
    for file, mode in zip(files, modes):
        if mode in ("tppi", "sequential"):
            raise InputError(f"{file.path}: {mode.upper()} data is not supported here; convert it with bruk2pipe")

    # A real axis beside a phase-sensitive one is a series.
    real_mode = "series" if any(mode in PAIRED_MODES for mode in modes) else "magnitude"
    modes = [real_mode if mode == "real" else mode for mode in modes]

    # A list of delays, pulses or powers shows that the last axis without pairs is a series.
    has_list = any(os.path.exists(os.path.join(folder, name)) for name in _DELAY_LISTS)
    unpaired = [at for at, mode in enumerate(modes) if mode not in PAIRED_MODES]
    if has_list and unpaired and "series" not in modes:
        modes[unpaired[-1]] = "series"
    return [_Loop(number, file, mode) for number, (file, mode) in enumerate(zip(files, modes), 1)]


def _indirect_dimension(folder: str, loop: _Loop, order: int, is_nus: bool) -> Dimension:
    """With NUS, TD counts only the rows that were measured, and NusTD those of the grid."""
    has_grid = is_nus and loop.mode != "series" and loop.parameters.integer("NusTD", 0) > 0
    rows = loop.parameters.count("NusTD" if has_grid else "TD", 2 * limits.AXIS_POINTS)
    if loop.mode == "series":
        return series(order, rows)
    is_magnitude = loop.mode == "magnitude"
    size = rows if is_magnitude else max(1, rows // 2)
    axis = _axis(folder, loop.parameters, loop.number, order, size)
    return Dimension(axis, loop.mode or "states-tppi", neg=is_magnitude, is_stated=bool(loop.mode))


def _axis(folder: str, file: Parameters, number: int, order: int, size: int) -> Axis:
    obs = file.number("SFO1")
    base = file.number("BF1")
    if not 0 < base / 2 < obs < 2 * base:
        raise InputError(f"{file.path}: SFO1 and BF1 must be above 0, and near each other")
    zero = _calibrated_zero(folder, file, number) or base
    # On an indirect axis SW_h can be left over from another experiment; SW is kept up to date.
    sw = file.number("SW", 0) * obs or file.number("SW_h")
    car = round(shift_of(obs, zero), CARRIER_DECIMALS)
    return Axis(order, size, label=file.text("NUC1"), sw=sw, obs=obs, car=car)


def _calibrated_zero(folder: str, file: Parameters, number: int) -> float | None:
    """The frequency of 0 ppm, if someone has calibrated this axis in TopSpin."""
    path = os.path.join(folder, "pdata", "1", _PROCESSING_FILES[number])
    if not os.path.isfile(path):
        return None
    base = file.number("BF1")
    zero = bruker.read_parameters(path).number("SF", base)
    return zero if _LEAST_CALIBRATION < abs(zero / base - 1) < _LARGEST_CALIBRATION else None


def _uncalibrated_orders(folder: str, loops: list[_Loop]) -> list[int]:
    """The indirect frequency axes that nobody has calibrated."""
    return [
        order
        for order, loop in enumerate(loops, 1)
        if loop.mode != "series" and _calibrated_zero(folder, loop.parameters, loop.number) is None
    ]


def _open_ser(path: str, acqus: Parameters) -> RawFile | None:
    """Its rows are padded to whole blocks, unless the file's size fits only rows without padding."""
    if not os.path.isfile(path):
        return None
    padded = bruker.open_ser(path, acqus)
    unpadded = replace(padded, values=acqus.integer("TD"))
    size = os.path.getsize(path)
    if size % padded.row_bytes != 0 and size % unpadded.row_bytes == 0:
        return unpadded
    return padded
