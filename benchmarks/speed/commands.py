"""Whole commands, timed."""

from __future__ import annotations

import shutil
from pathlib import Path

import numpy as np

from pipefilters.formats.header import Axis, Header
from pipefilters.formats.reading import read
from pipefilters.formats.stream import Stream
from pipefilters.formats.writing import write
from pipefilters.solvers.problem import Phase

from ..cases import DATA, Case, acbp, draw_schedule, simulated
from ..score import score
from .page import Table
from .processes import shell

_RUNS = 5


def dense_3d(points: int) -> Case:
    """64 x 64 at 25 %, with about eight peaks at every direct point."""
    return simulated((64, 64), (Phase(),) * 2, points, points * 5 // 4, 100, 2e-3, 0.25)


def _stored_3d(points: int) -> Case:
    case = dense_3d(points)
    write(case.stream(), "data")
    np.savetxt("nuslist", case.schedule, "%d")
    return case


def planes() -> Table:
    """Each ratio is the median over runs in which its two sides took turns, since the machine's pace drifts."""
    case, rows = _stored_3d(512), []
    axes = [Axis(1, 4), Axis(2, len(case.schedule)), Axis(0, 64, is_frequency=True, x1=1, xn=64)]
    write(Stream.of(Header(tuple(axes), (Axis(3),)), case.samples()[:64]), "compact")
    camera = "camera -sched nuslist -dims 2 -xN 64 -yN 64 -threads 1 < compact"
    for command in ("nusNESTA", "nusBayes -yP0 0 -yP1 0 -zP0 0 -zP1 0"):
        shell(f"{command} -in data -out rec -ov")
        runs = []
        for _ in range(_RUNS):
            peer = shell(camera).cpu / 64 if shutil.which("camera") else np.nan
            one, two = (shell(f"{command} -threads {threads} < data") for threads in (1, 2))
            runs.append([1e3 * one.cpu / 512, 512 * peer / one.cpu, one.wall / two.wall])
        error = score(read("rec").array()[..., :64], case.points(0, 64)).shape
        rows.append([f"`{command.split()[0]}`", *np.median(runs, 0), error])
    return ["Filter", "ms a direct point", "Times as fast as CAMERA", "Gain of two threads", "Shape error, %"], rows


def backends() -> Table:
    """Whole commands on one thread, with their estimates. The 2D needs PIPEFILTERS_DATA."""
    rows: list[list[object]] = []
    cases = {"3D": dense_3d(64)} | ({"2D": acbp()} if DATA else {})
    for name, case in cases.items():
        write(case.stream(), "data")
        for command in ("nusNESTA", "nusIST", "nusIST -method pipe", "nusBayes"):
            line = f"{command} -threads 1 -in data -ov"
            compiled = shell(f"PIPEFILTERS_BACKEND=compiled {line} -out compiled", repeats=2).cpu
            plain = shell(f"PIPEFILTERS_BACKEND=plain {line} -out plain").cpu
            want, got = read("compiled").array(), read("plain").array()
            difference = np.linalg.norm(got - want) / np.linalg.norm(want)
            rows.append([f"{name}, `{command}`", compiled, plain, plain / compiled, f"{difference:.0e}"])
    return ["Job", "Compiled, CPU s", "Plain, CPU s", "Ratio", "Relative difference"], rows


def startup() -> Table:
    rows: list[list[object]] = []
    every = ["nusNESTA", "nusBayes", "nusIST", "nusIST -method pipe", "nusIHT", "nusIRLS"]
    slowest = ["nusBayes", "nusBayes -nove", "nusIRLS"]
    for count, size, names in ((32, 128, every), (256, 1024, slowest), (128, 256, slowest)):
        shell(f"nusSchedule -yT {size} -sampleCount {count} -out 2d.list -ov 2>/dev/null")
        shell("nusSimulate -sample 2d.list -out 2d -ov")
        for name in names:
            seconds = shell(f"{name} -sample 2d.list < 2d", _RUNS).wall
            rows.append([f"`{name}`, {count} of {size} samples", seconds])
    rows.append(["`nusExpand`, 128 of 256 samples", shell("nusExpand -sample 2d.list < 2d", _RUNS).wall])
    np.savetxt("3d.list", draw_schedule((128, 128), 0.25, 1), "%d")
    shell("nusSimulate -xT 1024 -yT 128 -zT 128 -format fid -out big")
    for name in ("nusRanceKay", "nusMask -apply -sample 3d.list", "nusZF -zf 0"):
        rows.append([f"`{name.split()[0]}`, 537 MB", shell(f"cat big | {name} | cat", _RUNS).wall])
    return ["Run", "Seconds"], rows


def scaling() -> Table:
    rows: list[list[object]] = []
    for points in (512, 5120):
        _stored_3d(points)
        cost = shell("nusNESTA -maxMem 0.4 < data", 2)
        rows.append([points, cost.wall, cost.gigabytes])
    return ["Direct points, `-maxMem 0.4`", "Seconds", "Peak GB"], rows


def noesy() -> Table:
    """The size of the 15N NOESY for which NMRPipe's manual gives 9 min 50 s, on other hardware."""
    np.savetxt("noesy.list", draw_schedule((70, 26), 0.25, 1), "%d")
    shell(
        "nusSimulate -xT 1202 -xSW 12019 -peaks 1200 -range 100 -noise 0.02 -sample noesy.list -format fid -out noesy"
    )
    shell("nusExpand.tcl -in noesy -sample noesy.list -out fid/test%03d.fid")
    shell("nusExpand.tcl -in noesy -sample noesy.list -mask -out mask/test%03d.fid")
    rows: list[list[object]] = []
    for flags in ("-nonusZF", "", "-method bayes -nonusZF"):
        cost = shell(f"ist3D.com -xEXTX1 10ppm -xEXTXN 5.5ppm {flags}", 2)
        rows.append([f"`ist3D.com {flags}`".replace(" `", "`"), cost.wall, 590 / cost.wall])
    return ["1202 x 70 x 26 at 25 %", "Seconds", "Times as fast as 9 min 50 s"], rows


def auto() -> Table:
    """On all cores, from a folder to the report. Each case gives the flags of its schedule and of its data."""
    plane = "-yT 256 -sampleCount 64"
    cases = {
        "2D, amides, 100 peaks": (plane, "-xT 2000 -peaks 100"),
        "2D, 40 peaks in noise, over the whole direct axis": (plane, "-xT 2000 -xLAB 1H -peaks 40 -noise 0.2"),
        "2D, 100 intense peaks over the whole direct axis": (plane, "-xT 2000 -xLAB 1H -peaks 100"),
        "3D, amides, 100 peaks": ("-yT 64 -zT 64 -sampleCount 410", "-xT 512 -peaks 100"),
    }
    rows: list[list[object]] = []
    for name, (schedule, data) in cases.items():
        shell(f"nusSchedule {schedule} -out auto.list -ov 2>/dev/null")
        shell(f"rm -rf folder processed; nusSimulate -format bruker {data} -sample auto.list -out folder")
        cost = shell("nusAuto folder -out processed -ov 2>/dev/null", _RUNS)
        [spectrum] = Path("processed").glob("spectrum.ft?")
        rows.append([name, read(str(spectrum)).header.axes[0].size, cost.wall, cost.cpu])
    return ["Simulated folder", "Direct points kept", "Seconds", "CPU seconds"], rows


def first_run() -> Table:
    """With an empty folder for the compiled code."""
    write(simulated((32, 32), (Phase(),) * 2, 64, 20, 10, 0.01, 0.2).stream(), "data")
    rows: list[list[object]] = []
    for command in ("nusNESTA", "nusBayes"):
        line = f"NUMBA_CACHE_DIR=code {command} < data 2>/dev/null"
        rows.append([f"`{command}`", shell(f"rm -rf code; {line}", _RUNS).wall, shell(line, _RUNS).wall])
    return ["64 x 32 x 32 at 20 %", "First run, s", "Later runs, s"], rows
