"""The figures of docs/speed.md.

python -m benchmarks.speed [planes|startup|scaling|noesy|cluster|4d|4d-tenth|4d-default|4d-bayes ...]

Without names, all but the last two, which take long. With `camera` on PATH it is timed too.
"""

from __future__ import annotations

import cProfile
import json
import os
import pickle
import pstats
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from pipefilters.formats.header import Axis, Header
from pipefilters.formats.reading import read
from pipefilters.formats.stream import Stream
from pipefilters.formats.writing import write
from pipefilters.process import fourier, windows
from pipefilters.recipes.simulation import Dimension, Peaks
from pipefilters.solvers.bayes import Bayes
from pipefilters.solvers.method import Method
from pipefilters.solvers.nesta import Nesta
from pipefilters.solvers.problem import Phase, Problem

from .cases import Case, draw_schedule, simulated
from .score import print_table, score

PHASES = "-yP0 0 -yP1 0 -zP0 0 -zP1 0"


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    gigabytes: float


def shell(line: str, repeats: int = 1) -> Cost:
    """The fastest of some runs. A fresh launcher, since a child starts with its parent's peak memory."""
    launcher = (
        "import resource as r, subprocess as s, sys, time; t = time.perf_counter(); "
        "s.run(sys.argv[1], shell=True, check=True, stdout=s.DEVNULL); u = r.getrusage(r.RUSAGE_CHILDREN); "
        "scale = 1e9 if sys.platform == 'darwin' else 1e9 / 1024; "
        "print(time.perf_counter() - t, u.ru_utime + u.ru_stime, u.ru_maxrss / scale)"
    )
    runs = (subprocess.check_output([sys.executable, "-c", launcher, line]).split() for _ in range(repeats))
    return min((Cost(*map(float, figures)) for figures in runs), key=lambda cost: cost.wall)


def _samples(case: Case) -> np.ndarray:
    y, z = case.schedule.T
    return np.stack([case.full[2 * z + part // 2, 2 * y + part % 2].T for part in range(4)], -1)


def fft_share(method: Method, problem: Problem, samples: np.ndarray) -> float:
    solve, profile = method.solver(problem), cProfile.Profile()
    solve(samples[:1], slice(0, 1))
    profile.runcall(solve, samples, slice(0, len(samples)))
    times = {place[2]: figures[2] for place, figures in pstats.Stats(profile).stats.items()}  # type: ignore[attr-defined]
    return (times["forward"] + times["backward"]) / sum(times.values())


def _speed_case(points: int = 512) -> Case:
    case = simulated((64, 64), (Phase(),) * 2, points, points * 5 // 4, 100, 2e-3, 0.25)
    write(case.stream(), "data")
    np.savetxt("nuslist", case.schedule, "%d")
    return case


def planes() -> None:
    case, camera = _speed_case(), float("nan")
    samples = _samples(case)[:64]
    if shutil.which("camera"):
        axes = [Axis(1, 4), Axis(2, len(case.schedule)), Axis(0, 64, is_frequency=True, x1=1, xn=64)]
        write(Stream.of(Header(tuple(axes), (Axis(3),)), samples), "compact")
        camera = shell("camera -sched nuslist -dims 2 -xN 64 -yN 64 -threads 1 < compact").cpu / 64
    rows = []
    for command, method, phases in (
        ("nusNESTA", Nesta(), None),
        (f"nusBayes {PHASES}", Bayes(200, (1.2, 1.2), 1.8), case.phases),
    ):
        one, two = (shell(f"{command} -in data -out rec -ov -threads {threads}", 3) for threads in (1, 2))
        error = score(read("rec").array()[..., :64], case.points(0, 64)).shape
        share = fft_share(method, Problem(case.schedule, case.grid, (True, True), phases), samples[:, None])
        rows.append(
            [
                command.split()[0],
                1e3 * one.cpu / 512,
                camera * 512 / one.cpu,
                error,
                one.wall / two.wall,
                f"{share:.0%}",
            ]
        )
    print_table(["Filter", "ms a plane", "Times CAMERA", "Shape error, %", "Gain of two threads", "Time in FFTs"], rows)


def startup() -> None:
    python = f"{sys.executable} -c"
    shell("nusSchedule -yT 128 -fraction 0.25 -out 2d.list 2>/dev/null; nusSimulate -sample 2d.list -out 2d")
    numpy, solving = (shell(f"{python} 'import {names}'", 5).wall for names in ("numpy", "numpy, numba, pyfftw"))
    commands = ["nusNESTA", "nusBayes", "nusIST", "nusIST -method pipe", "nusIHT", "nusIRLS"]
    rows = [
        [
            f"`{name}`, a 2D of 512 x 128",
            shell(f"{name} -sample 2d.list < 2d", 3).wall,
            "2 x imports + 1 s",
            2 * solving + 1,
        ]
        for name in commands
    ]
    rows.append(
        ["`nusExpand`, the same", shell("nusExpand -sample 2d.list < 2d", 5).wall, "1.5 x `import numpy`", 1.5 * numpy]
    )
    np.savetxt("3d.list", draw_schedule((128, 128), 0.25, 1), "%d")
    shell("nusSimulate -xT 1024 -yT 128 -zT 128 -format fid -out big")
    plain = shell("cat big | cat | cat", 3).wall
    for name in ("nusRanceKay", "nusMask -apply -sample 3d.list", "nusZF -zf 0"):
        rows.append([f"`{name.split()[0]}`, 537 MB", shell(f"cat big | {name} | cat", 3).wall, "3 x `cat`", 3 * plain])
    print_table(["Run", "Seconds", "Bound", "Seconds"], rows)


def scaling() -> None:
    rows = []
    for points in (512, 5120):
        _speed_case(points)
        cost = shell("nusNESTA -maxMem 0.4 < data")
        rows.append([points, cost.wall, cost.gigabytes])
    print_table(["Direct points, `-maxMem 0.4`", "Seconds", "Peak GB"], rows)


def noesy() -> None:
    """The size of the 15N NOESY for which NMRPipe's manual gives 9 min 50 s, on other hardware."""
    np.savetxt("noesy.list", draw_schedule((70, 26), 0.25, 1), "%d")
    shell(
        "nusSimulate -xT 1202 -xSW 12019 -peaks 1200 -range 100 -noise 0.02 -sample noesy.list -format fid -out noesy"
    )
    shell("nusExpand.tcl -in noesy -sample noesy.list -out fid/test%03d.fid")
    shell("nusExpand.tcl -in noesy -sample noesy.list -mask -out mask/test%03d.fid")
    rows = []
    for flags in ("-nonusZF", "", "-method bayes -nonusZF"):
        cost = shell(f"ist3D.com -xEXTX1 10ppm -xEXTXN 5.5ppm {flags}")
        rows.append([f"`ist3D.com {flags}`".replace(" `", "`"), cost.wall, 590 / cost.wall])
    print_table(["1202 x 70 x 26 at 25 %", "Seconds", "590 s over that"], rows)


def cluster() -> None:
    """What 100 workers would gain, if the client's link carries 1 GB/s."""
    rows, rng = [], np.random.default_rng(0)
    for name, grid, fraction, points in (
        ("3D, 64 x 64", (64, 64), 0.25, 512),
        ("4D, 48 x 32 x 48", (48, 32, 48), 0.098, 909),
    ):
        problem = Problem(draw_schedule(grid, fraction, 1), grid, (True,) * len(grid))
        width = Nesta().block(problem)[0]
        samples, solve = (
            rng.standard_normal((width, 1, len(problem.indices), 2 ** len(grid)), "f4"),
            Nesta().solver(problem),
        )
        solve(samples, slice(0, 1))
        start = time.perf_counter()
        solution = solve(samples, slice(0, width))
        seconds, size, count = (
            time.perf_counter() - start,
            len(pickle.dumps((problem, samples, solution))),
            -(-points // width),
        )
        gain = count * seconds / max(-(-count // 100) * seconds, count * size / 1e9)
        rows.append([name, count, size / 1e6, seconds, round(gain)])
    print_table(["nusNESTA", "Blocks", "MB a block", "Seconds a block", "Gain of 100 workers"], rows)


def _truth_4d() -> np.ndarray:
    """Direct points 441 to 456, from the peaks near enough to show there."""
    peaks, dimensions = Peaks.read("4d.tab", 4), [Dimension(axis) for axis in read("rec").header.axes]
    direct = Dimension(read("4d").header.axes[0].but(is_complex=True, is_frequency=False))
    fids = direct.signals(peaks.ppm[:, 0], peaks.widths[:, 0]).T
    lines = fourier.ft(*windows.window(fids, direct.axis, q1=0.5, q2=0.95, q3=2, c=0.5))[0].real[:, 440:456]
    near = np.abs(lines).max(1) * peaks.amplitudes > 1e-4 * np.abs(lines).max() * peaks.amplitudes.max()
    y, z, a = (
        d.components(peaks.ppm[near, k], peaks.widths[near, k], 0).reshape(-1, near.sum())
        for k, d in enumerate(dimensions[1:], 1)
    )
    return np.stack([((z * row * peaks.amplitudes[near])[:, None] * y) @ lines[near] for row in a]).astype("f4")


def paper_4d(command: str, first: int = 1, last: int = 909) -> None:
    """The 4D of the NESTA-NMR paper. The error is that of the filled time points, over 16 direct points."""
    np.savetxt("4d.list", draw_schedule((48, 32, 48), 0.098, 1), "%d")
    simulation = "nusSimulate -xT 909 -xLAB 1H -peaks 3000 -range 100 -noise 0.02 -ov"
    shell(f"{simulation} -sample 4d.list -out 4d")
    shell(f"pipefilters nmrPipe -in 4d -fn EXT -x1 {first} -xn {last} -sw -out part -ov")
    kept = f"pipefilters nmrPipe -fn EXT -x1 {442 - first} -xn {457 - first} -sw -out rec -ov"
    cost, truth = shell(f"{command} -sample 4d.list -in part -maxMem 2 -report 4d.json | {kept}"), _truth_4d()
    error = 100 * np.linalg.norm(read("rec").array() - truth) / np.linalg.norm(truth)
    report = json.loads(Path("4d.json").read_text())
    figures = [
        cost.wall / 60,
        cost.cpu / 60,
        cost.gigabytes,
        report["threads"],
        round(report["iterations"]["mean"]),
        error,
    ]
    heads = [
        "48 x 32 x 48 at 9.8 %",
        "Direct points",
        "Minutes",
        "CPU minutes",
        "Peak GB",
        "Threads",
        "Iterations",
        "Error, %",
    ]
    print_table(heads, [[f"`{command}`", last - first + 1, *figures]])
    if "-grid 1" in command:
        problem = Problem(np.loadtxt("4d.list", int), (48, 32, 48), (True,) * 3, oversampling=1)
        samples = read("4d").array()[:, 441:449].T.reshape(8, 1, -1, 8)
        print(f"\nWith -grid 1, an iteration costs {1 / fft_share(Nesta(), problem, samples):.2f} times its FFTs.")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (planes, startup, scaling, noesy, cluster)}
    parts |= {
        "4d": partial(paper_4d, "nusNESTA -grid 1"),
        "4d-tenth": lambda: [paper_4d(name, 403, 493) for name in ("nusNESTA", "nusBayes")],
    }
    long = {"4d-default": partial(paper_4d, "nusNESTA"), "4d-bayes": partial(paper_4d, "nusBayes")}
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or parts:
            (parts | long)[name]()
