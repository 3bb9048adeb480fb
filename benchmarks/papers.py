"""The tables of docs/methods.md.   python -m benchmarks.papers [claims|choice]"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.ndimage import maximum_filter

from pipefilters.sampling.lines import EchoGrid, line_schedule
from pipefilters.solvers.method import Method
from pipefilters.solvers.methods.bayes import Bayes
from pipefilters.solvers.methods.drori import Drori
from pipefilters.solvers.methods.iht import Iht
from pipefilters.solvers.methods.irls import Irls
from pipefilters.solvers.methods.nesta import Nesta
from pipefilters.solvers.methods.pipe import PipeIst
from pipefilters.solvers.methods.sfft import SparseFft
from pipefilters.solvers.methods.sl0 import SmoothedL0
from pipefilters.solvers.methods.stern import Stern
from pipefilters.solvers.model.operators import make_operator
from pipefilters.solvers.problem import Phase, Problem
from pipefilters.solvers.thresholding import continuation

from . import relaxation
from .cases import CASES, DATA, Case, hnco, run, signals, simulated, with_noise
from .score import print_table, score, spectrum

Row = tuple[str, str, str]  # the claim, the paper's figure, and ours


def _cases() -> dict[str, Case]:
    noesy = {"simulated": simulated((36, 90), (Phase(), Phase()), 24, 80, 300, 5e-4, 0.25)}
    return noesy | ({"HNCO": hnco(0.25).points(70, 130)} if DATA else {})


def _l1_norms(case: Case, method: Method) -> np.ndarray:
    """After each iteration, the L1 norm of the strongest plane with its measured points put back."""
    problem, iterate, norms = Problem(case.schedule, case.grid, (True, True), oversampling=1), continuation._iterate, []
    sampler = make_operator(problem).sampler(problem.indices)

    def measuring(plan: Any, packed: Any) -> int:
        spectrum = packed.value.spectra[packed.value.state["newest"][0]]
        whole = spectrum + sampler.adjoint(packed.value.data.view("c8") - sampler.apply(spectrum))
        norms.append(np.linalg.norm(whole, axis=1).sum())
        return iterate(plan, packed)

    with patch.multiple(continuation, _AT_A_TIME=1, _iterate=measuring):
        method.solver(problem)(case.samples()[np.square(case.full).sum((0, 1)).argmax(), None, None], slice(0, 1))
    return np.array(norms)


def convergence() -> Iterator[Row]:
    for name, case in _cases().items():
        ist, nesta = _l1_norms(case, Stern()), _l1_norms(case, Nesta(effort=2))
        counts = [int(np.argmax(norms <= 1.002 * ist[-1])) or "never" for norms in (nesta, ist)]
        yield (
            f"Iterations to IST-S's final L1 norm, {name}",
            "NESTA 100-150, IST-S 400-500",
            "NESTA {}, IST-S {}".format(*counts),
        )


def linearity() -> Iterator[Row]:
    for name, case in _cases().items():
        found = score(run(case, Nesta()).data, case)
        slope, r = np.polyfit(found.want, found.got, 1)[0], np.corrcoef(found.want, found.got)[0, 1]
        yield (
            f"Heights are linear, {name}, 25 %",
            "slope within 4 % of 1, R² ≥ 0.99",
            f"slope {slope:.3f}, R² {r**2:.4f}",
        )


def weak_peaks() -> Iterator[Row]:
    """Each plane of a 4D NOESY holds a diagonal peak and cross peaks of a thousandth of it."""
    rng, grid, planes = np.random.default_rng(1), (24, 16, 24), 4
    parts = [signals(grid, (Phase(),) * 3, 6, rng).reshape(6, *(2 * n for n in grid[::-1])) for _ in range(planes)]
    diagonal, cross = (np.stack(each, -1).astype("f4") for each in zip(*((p[0], 1e-3 * p[1:].sum(0)) for p in parts)))
    case = Case(with_noise(diagonal + cross, 1e-4, rng), diagonal + cross, (Phase(),) * 3, np.zeros(0)).thinned(0.1)
    want, under = spectrum(cross, case), spectrum(diagonal, case)
    peaks = (want == maximum_filter(want, (5, 5, 5, 1))) & (want > 0.3 * want.max()) & (np.abs(under) < 0.3 * want)
    figures = []
    for name, method in (("L1", Nesta()), ("IRL1", Nesta(reweightings=5)), ("SL0", SmoothedL0())):
        share = (spectrum(run(case, method).data, case) - under)[peaks] / want[peaks]
        figures.append(f"{name} {share.mean():.2f} ± {share.std():.2f}")
    yield (
        f"{peaks.sum()} peaks at 1/1000 of the diagonal, 4D, 10 %: height over the true one",
        "found; SL0 > IRL1 > L1 (1.54 : 1.32 : 1.16)",
        ", ".join(figures),
    )


def schedules() -> Iterator[Row]:
    for name, whole in _cases().items():
        figures = []
        for fraction in (0.46, 0.31, 0.15, 0.06):
            cases = [whole.thinned(fraction, seed) for seed in range(10)]
            errors = [score(run(case, Nesta()).data, case).shape for case in cases]
            figures.append(f"{np.mean(errors):.1f} ± {np.std(errors):.1f}")
        yield (
            f"Error over 10 schedules at 46, 31, 15 and 6 %, {name}",
            "grows with sparsity; varies little",
            ", ".join(figures) + " %",
        )


def virtual_echo() -> Iterator[Row]:
    made = [relaxation.series(32, seed) for seed in (1, 2, 3)]
    errors = [np.mean([s.error(run(s.case, Nesta(), phased).data) for s in made]) for phased in (True, False)]
    yield (
        "R2 from 32 of 512 points",
        "accurate with the virtual echo, worse without",
        "{:.1f} % error with, {:.1f} % without".format(*errors),
    )


def sparse_fft() -> Iterator[Row]:
    rng, grid, points, count = np.random.default_rng(1), (16, 16, 16), 174, 100
    centres, heights = rng.uniform(3, points - 3, (count, 1)), 20 ** -(rng.uniform(0, 1, (count, 1)) ** 2)
    lines = heights * np.exp(-0.5 * ((np.arange(points) - centres) / 0.8) ** 2)
    truth = (signals(grid, (Phase(),) * 3, count, rng).T @ lines).astype("f4").reshape(32, 32, 32, points)
    schedule = line_schedule(EchoGrid(grid, (False,) * 3), 262, rng)
    case = Case(with_noise(truth, 0.01, rng), truth, (Phase(),) * 3, schedule)
    want = spectrum(truth, case)
    level = 0.03 * want.max()
    peaks = (want == maximum_filter(want, 3, mode="wrap")) & (want > level)
    for values in ("lsq", "median"):
        result = run(case, SparseFft(values=values), True)
        got = spectrum(result.data, case)
        picked = (got == maximum_filter(got, 3, mode="wrap")) & (got > level)
        found, false = (
            (maximum_filter(got, 3)[peaks] > level / 2).sum(),
            (maximum_filter(want, 3, mode="wrap")[picked] < level / 2).sum(),
        )
        error = np.linalg.norm((got - want)[peaks]) / np.linalg.norm(want[peaks])
        stored = result.summary.sparse_points / want.size
        paper = "95 % found, none false, under 0.2 % stored" if values == "lsq" else "worse than least squares"
        ours = f"{found} of {peaks.sum()} found, {false} false, {stored:.2%} stored, heights {error:.1%} off"
        yield f"Sparse FFT, 16³ at {len(schedule) / 16**3:.1%}, {values}", paper, ours


def claims() -> None:
    parts = [convergence, linearity, weak_peaks, schedules, virtual_echo, sparse_fft]
    chosen = [part for part in parts if part.__name__ in sys.argv] or parts
    print_table(["Claim", "Paper", "Ours"], (row for part in chosen for row in part()))


def choice() -> None:
    cases = {name: CASES[name]() for name in ("acbp-25", "hnco-20", "sim-noesy-20") if name in CASES}
    cases = {name: case.points(70, 130) if name == "hnco-20" else case for name, case in cases.items()}
    methods = {
        "nusBayes": Bayes(),
        "nusNESTA": Nesta(),
        "nusNESTA -rwiter 4": Nesta(reweightings=4),
        "nusNESTA -method sl0": SmoothedL0(),
        "nusIST": Stern(),
        "nusIST -method drori": Drori(),
        "nusIST -method pipe": replace(PipeIst(), retain=True),
        "nusIHT": Iht(),
        "nusIRLS": Irls(),
    }

    seconds, errors = np.full((len(methods), len(cases)), np.inf), {}
    for _ in range(3):  # in turns, since the machine's pace drifts; the first compiles
        for least, (name, method) in zip(seconds, methods.items()):
            results = [run(case, method, True) for case in cases.values()]
            np.minimum(least, [result.seconds for result in results], out=least)
            scores = (score(result.data, case) for result, case in zip(results, cases.values()))
            errors[name] = [f"{each.shape:.1f} / {each.weak:.1f}" for each in scores]
    times = seconds.sum(1) / seconds[list(methods).index("nusNESTA")].sum()
    rows = ([f"`{name}`", *errors[name], f"{time:.1f}"] for name, time in zip(methods, times))
    print_table(["Method", *cases, "Time"], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for table in [table for table in (claims, choice) if table.__name__ in sys.argv] or (claims, choice):
        table()
