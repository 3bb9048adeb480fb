"""nusSimulate."""

from __future__ import annotations

import os

from ...errors import InputError
from ...formats import series
from ...formats.header import AXIS_NAMES, Axis
from ...formats.writing import write
from ...options.flags import Flags
from ...options.kinds import COUNT, FILE, INTEGER, NATURAL, NONNEGATIVE, NUMBER, POSITIVE, TEXT, between, choice
from ...options.option import Option
from ...sampling.reading import ScheduleFile
from ...sampling.schedule import describe
from ...simulation.folders import write_bruker, write_varian
from ...simulation.peaks import LARGEST, Peaks
from ...simulation.signal import MODES, NUCLEI, SimulatedAxis, Simulation
from ..command import Command, lacks_out
from ..flags.streams import OUT, OVERWRITE, VERBOSE, outputs, target, tell

_FOLDERS = {"bruker": write_bruker, "varian": write_varian}
_SIZES = {2: (512, 128), 3: (256, 32, 48), 4: (64, 16, 16, 16)}
_PER_AXIS = ("T", "SW", "OBS", "CAR", "LAB", "P0", "P1", "MODE")


def _dimension(flags: Flags, order: int, size: int) -> SimulatedAxis:
    name, (label, sw, obs, car) = AXIS_NAMES[order], NUCLEI[order]
    size, sw, obs, car, label, p0, p1, mode = (
        flags.get(f"-{name}{key}", default)
        for key, default in zip(_PER_AXIS, (size, sw, obs, car, label, 0, 0, "states"))
    )
    return SimulatedAxis(
        Axis(order, is_complex=True, label=label, sw=sw, obs=obs, car=car).acquired(size), mode, p0, p1
    )


def _experiment(flags: Flags) -> Simulation:
    schedule = ScheduleFile(flags["-sample"]).read() if flags["-sample"] else None
    named = [order + 1 for order, name in enumerate(AXIS_NAMES) if any(flags.per_axis(k, name)[0] for k in _PER_AXIS)]
    ndim = flags.get("-ndim", schedule.columns + 1 if schedule else max([2, *named]))
    flags.refuse([f"-{name}{key}" for name in AXIS_NAMES[ndim:] for key in _PER_AXIS], f"is beyond a {ndim}D")
    sizes = (_SIZES[ndim][0], *schedule.grid, 1, 1)[:ndim] if schedule else _SIZES[ndim]
    dimensions = [_dimension(flags, order, size) for order, size in enumerate(sizes)]
    if len({dimension.mode == "magnitude" for dimension in dimensions[1:]}) > 1:
        raise InputError("magnitude mode must be given for all indirect axes or for none")
    if flags["-peakList"]:
        peaks = Peaks.read(flags["-peakList"], ndim)
    else:
        axes = [dimension.axis for dimension in dimensions]
        peaks = Peaks.random(axes, flags["-peaks"], flags["-range"], flags["-decay"], flags["-seed"])
    noise = flags["-noise"] * max(map(abs, peaks.amplitudes), default=LARGEST)
    return Simulation(dimensions, peaks, noise, flags["-seed"], schedule, flags.get("-series", ()))


def _simulate(flags: Flags) -> None:
    experiment, kind, out = _experiment(flags), flags["-format"], target(flags)
    if kind in _FOLDERS and out is None:
        raise InputError(f"-format {kind} writes a folder; name it with -out")
    if out is None:
        peak_list = None
    elif kind in _FOLDERS or series.fields(out):
        peak_list = os.path.join(out if kind in _FOLDERS else os.path.dirname(out), "peaks.tab")
    else:
        peak_list = os.path.splitext(out)[0] + ".tab" if os.path.isfile(out) or not os.path.exists(out) else None
    peak_list = flags.get("-table", None if flags["-peakList"] and kind not in _FOLDERS else peak_list)
    with outputs(flags, peak_list) as staging:
        if out and kind in _FOLDERS:
            _FOLDERS[kind](experiment, out, staging)
        else:
            write(experiment.fid() if kind == "fid" else experiment.interferogram(), out, staging)
        if peak_list:
            staging.write_text(peak_list, experiment.peaks.text())
    tell(flags, f"{len(experiment.peaks.ppm)} peaks on a grid of {describe(experiment.grid.sizes)}")


SIMULATE = Command(
    "Make test data with known peaks. The same seed gives the same peaks, so -noise 0 gives the truth.",
    "nusSimulate -ndim 3 -sample nuslist -out test.ft1",
    (
        Option(
            "-format",
            "ft1: an interferogram. fid: a converted FID. bruker, varian: a spectrometer's folder, named by -out.",
            choice("ft1", "fid", *_FOLDERS),
            "ft1",
        ),
        Option("-ndim", "Dimensions. Default: as the schedule or the axis flags imply, or 2.", between(INTEGER, 2, 4)),
        Option("-sample", "Record only this schedule's samples, in compact form.", FILE, many=True),
        Option("-?T", "Complex points.", between(COUNT, 2, 2**22), axes="xyza"),
        Option("-?SW", "Spectral width, in Hz.", POSITIVE, axes="xyza"),
        Option("-?OBS", "Frequency, in MHz.", POSITIVE, axes="xyza"),
        Option("-?CAR", "Carrier, in ppm.", NUMBER, axes="xyza"),
        Option("-?LAB", "Label. Default: HN, 15N, 13C, 1H.", TEXT, axes="xyza"),
        Option("-?P0", "The zero-order phase that the axis will need.", NUMBER, axes="xyza"),
        Option("-?P1", "The first-order phase that it will need.", NUMBER, axes="xyza"),
        Option(
            "-?MODE",
            "Quadrature. states-tppi needs FT -alt, magnitude FT -neg; echo-antiecho stays raw only in a folder.",
            choice(*MODES),
            "states",
            axes="yza",
        ),
        Option(
            "-series", "Add a real axis, along which the peaks decay; its delays, in seconds.", NONNEGATIVE, many=True
        ),
        Option("-peaks", "How many random peaks.", between(NATURAL, 0, 100000), 20),
        Option("-range", "The strongest amplitude over the weakest.", between(NUMBER, 1, 1e9), 10),
        Option("-decay", "How far indirect signals typically fall over their axis, in factors of e.", NONNEGATIVE, 1),
        Option("-peakList", "Take the peaks from a table such as this command writes.", FILE),
        Option("-noise", "The FID's noise, over the strongest amplitude.", NONNEGATIVE, 0.01),
        Option("-seed", "Of the peaks and the noise.", NATURAL, 1),
        Option("-table", "Where to write the peak list. Default: beside the output, as .tab.", FILE),
        OUT,
        OVERWRITE,
        VERBOSE,
    ),
    _simulate,
    pipes_out=lacks_out,
)
