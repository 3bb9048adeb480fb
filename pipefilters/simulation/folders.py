"""A simulated experiment, as a Bruker or Varian spectrometer would have left it."""

from __future__ import annotations

import os
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..formats import bruker, varian
from ..formats.header import Axis
from ..formats.staging import Staging
from .signal import Simulation

_FN_MODES = {"magnitude": 1, "states": 4, "states-tppi": 5, "echo-antiecho": 6}
_VARIAN_WEIGHTS = {"magnitude": "1 0 0 1", "states": "1 0 0 0 0 0 -1 0", "echo-antiecho": "1 0 -1 0 0 -1 0 -1"}
_VARIAN_NUCLEI = {"1H": "H1", "15N": "N15", "13C": "C13"}


def _nucleus(axis: Axis) -> str:
    return "1H" if axis.label.startswith("H") else axis.label


def _bruker_axis(axis: Axis) -> dict[str, object]:
    base = axis.obs / (1 + 1e-6 * axis.car)
    frequencies = {"BF1": base, "SFO1": axis.obs, "O1": axis.car * base, "SW_h": axis.sw, "SW": axis.sw / axis.obs}
    return {**frequencies, "NUC1": _nucleus(axis)}


def write_bruker(experiment: Simulation, folder: str, staging: Staging) -> None:
    axes, schedule = experiment.grid.header.axes, experiment.schedule
    delay = 2 * min(34, axes[0].size // 8)
    with staging.open(os.path.join(folder, "ser")) as file:
        for fids in experiment.rows(by_sample=schedule is not None, echo_unit=1j, group_delay=delay):
            values = fids.view(np.float32)
            if np.abs(values).max() >= 2**31:
                raise InputError("the simulated signal is too large for a ser file's 32-bit integers")
            padding = bruker.padded(axes[0].length, 4) - axes[0].length
            file.write(np.pad(np.rint(values).astype("<i4"), [(0, 0), (0, padding)]).data)

    direct = {"TD": axes[0].length, "AQ_mod": 3, "AQSEQ": 0, "BYTORDA": 0, "DTYPA": 0, "PARMODE": len(axes) - 1}
    direct |= {"DECIM": 2000, "DSPFVS": 20, "GRPDLY": delay, "FnTYPE": 0 if schedule is None else 2}
    parameters = [_bruker_axis(axes[0]) | direct]
    for order, axis in enumerate(axes[1:], 1):
        mode = experiment.dimensions[order].mode if order < len(experiment.dimensions) else "magnitude"
        count = axis.length
        if schedule is not None and order < len(experiment.dimensions):
            count = experiment.header().axes[1].length if order == 1 else 1
        parameters.append(_bruker_axis(axis) | {"TD": count, "NusTD": axis.length, "FnMODE": _FN_MODES[mode]})
    for name, values_of_axis in zip(bruker.PARAMETER_FILES, parameters):
        staging.write_text(os.path.join(folder, name), bruker.format_parameters(values_of_axis))
    if schedule is not None:
        staging.write_text(os.path.join(folder, "nuslist"), schedule.text())
    if experiment.delays:
        staging.write_text(os.path.join(folder, "vdlist"), "".join(f"{delay:g}\n" for delay in experiment.delays))


def write_varian(experiment: Simulation, folder: str, staging: Staging) -> None:
    """The rows are those that var2pipe, with -aqORD 0, turns into the simulated FID.

    For States-TPPI a Varian inverts a pulse and the receiver together, so its rows are those of States.
    """
    dimensions = [replace(d, mode="states") if d.mode == "states-tppi" else d for d in experiment.dimensions]
    experiment = replace(experiment, dimensions=dimensions)
    grid, schedule = experiment.grid, experiment.schedule
    if experiment.delays:
        raise InputError("a series can be simulated as a stream or a Bruker folder, not as a Varian one")
    direct, components = grid.header.axes[0], 2 ** sum(grid.paired)
    signs = np.ones(1)
    for dimension in experiment.dimensions[1:]:
        if dimension.mode != "magnitude":
            signs = np.r_[signs, signs if dimension.mode == "echo-antiecho" else -signs]
    with staging.open(os.path.join(folder, "fid")) as file:
        file.write(varian.file_header(experiment.header().rows, direct.length))
        fids = (fid for piece in experiment.rows(by_sample=True, echo_unit=-1j) for fid in piece)
        for row, fid in enumerate(fids):
            file.write(varian.block(row, signs[row % components] * fid.conj().view(np.float32)))

    values: dict[str, object] = {"np": direct.length, "arraydim": experiment.header().rows}
    array: list[str] = []
    for order, dimension in enumerate(experiment.dimensions):
        axis, (sw, rf, channel, increment) = dimension.axis, varian.AXIS_PARAMETERS[order]
        values |= {sw: axis.sw, channel[0]: axis.obs, channel[1]: _VARIAN_NUCLEI.get(_nucleus(axis), axis.label)}
        values |= {f"rfl{rf}": axis.sw / 2, f"rfp{rf}": axis.car * axis.obs, f"reffrq{rf}": axis.obs}
        if order:
            values[f"ni{increment}"] = axis.size
            values[f"f{order}coef"] = _VARIAN_WEIGHTS[dimension.mode]
        if order and dimension.mode != "magnitude":
            values[f"phase{increment}"] = (1, 2)
            array.insert(0, f"phase{increment}")
    values |= {"array": ",".join(array), "sampling": "linear" if schedule is None else "sparse"}
    staging.write_text(os.path.join(folder, "procpar"), varian.format_parameters(values))
    if schedule is not None:
        staging.write_text(os.path.join(folder, "sampling.sch"), schedule.text())
