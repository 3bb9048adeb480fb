"""The solvers alone, timed in this process."""

from __future__ import annotations

import pickle
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import pyfftw

from pipefilters.compiled import kernel
from pipefilters.compiled.fft import Plan, backward, forward
from pipefilters.solvers.methods.bayes import Bayes
from pipefilters.solvers.methods.nesta import Nesta
from pipefilters.solvers.model.operators import make_operator
from pipefilters.solvers.problem import Phase, Problem

from ..cases import draw_schedule, simulated
from .commands import dense_3d
from .page import Table


def _seconds(function: Callable[[], object], repeats: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(repeats):
        function()
    return (time.perf_counter() - start) / repeats


@kernel
def _bare_sweep(plan: Plan) -> None:
    for tile in range(plan.tiles):
        backward(plan, tile)
        forward(plan, tile)


def _fftw_pair(problem: Problem) -> Callable[[], object]:
    """A transform of the whole grid and its inverse, with measured plans."""
    sizes = make_operator(problem).sizes
    shapes = (1, *sizes), (1, *sizes[:-1], sizes[-1] // 2 + 1)
    if problem.phases:
        spectrum, signal = pyfftw.empty_aligned(shapes[0], "f4"), pyfftw.empty_aligned(shapes[1], "c8")
    else:
        spectrum, signal = (pyfftw.empty_aligned((problem.orthants, *sizes), "c8") for _ in range(2))
    axes = range(1, spectrum.ndim)
    plans = pyfftw.FFTW(spectrum, signal, axes), pyfftw.FFTW(signal, spectrum, axes, "FFTW_BACKWARD")
    spectrum[:] = 0
    return lambda: [plan.execute() for plan in plans]


def iterations() -> Table:
    three, four = dense_3d(32), simulated((48, 32, 48), (Phase(),) * 3, 8, 10, 50, 1e-2, 0.098)
    rows = []
    for name, case, method, grid in (
        ("3D, `nusNESTA`", three, Nesta(), 2),
        ("3D, `nusBayes`", three, Bayes(200, (1.2,) * 2, 1.8), 2),
        ("4D, `nusNESTA -grid 1`", four, Nesta(), 1),
        ("4D, `nusNESTA`", four, Nesta(), 2),
        ("4D, `nusBayes`", four, Bayes(1000, (1.2,) * 3, 1.8), 1.5),
    ):
        phases = case.phases if method.estimates_phases else None
        problem = Problem(case.schedule, case.grid, (True,) * len(case.grid), phases, grid)
        solve = partial(method.solver(problem), case.samples()[:, None], slice(0, case.full.shape[-1]))
        sampler, count = make_operator(problem).sampler(problem.indices), int(solve().iterations.sum())
        ours, theirs = partial(_bare_sweep, sampler.plan), _fftw_pair(problem)
        times = np.array(
            [[_seconds(solve) / count, *(_seconds(f, count // 8) for f in (ours, theirs))] for _ in range(9)]
        )
        whole, share, fftw = np.median(times[:, 0]), *np.median(times[:, 1:] / times[:, :1], 0)
        rows.append([name, 1e3 * whole, f"{share:.0%}", 1 / share, 1 / fftw])
    return ["An iteration", "ms", "Time in FFTs", "Over its bare FFTs", "Over FFTW's"], rows


def cluster() -> Table:
    """What 100 workers would gain, if the client's link carries 1 GB/s."""
    rows = []
    for name, grid, fraction, points in (
        ("3D, 512 x 64 x 64", (64, 64), 0.25, 512),
        ("4D, 909 x 48 x 32 x 48", (48, 32, 48), 0.098, 909),
    ):
        for command, method in (
            ("nusNESTA", Nesta()),
            ("nusBayes", Bayes(200, (1.2,) * len(grid), 1.0, direct_points=points)),
        ):
            phases = (Phase(),) * len(grid) if method.estimates_phases else None
            problem = Problem(draw_schedule(grid, fraction, 1), grid, (True,) * len(grid), phases)
            problem = replace(problem, oversampling=method.usual_grid(problem))
            width, margin = method.block(problem)
            case = simulated(grid, (Phase(),) * len(grid), width + 2 * margin + 4, 2 * width + 8, 100, 2e-3, fraction)
            samples = replace(case, schedule=problem.indices).samples()[: width + 2 * margin, None]
            solve = partial(method.solver(problem), samples, slice(margin, margin + width))
            size, seconds, count = len(pickle.dumps((problem, samples, solve()))), _seconds(solve), -(-points // width)
            gain = count * seconds / max(-(-count // 100) * seconds, count * size / 1e9)
            rows.append([f"{name}, `{command}`", count, size / 1e6, seconds, round(gain)])
    return ["Job", "Blocks", "MB a block", "Seconds a block", "Gain of 100 workers"], rows
