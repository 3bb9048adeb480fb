"""The figures of docs/accuracy.md.

python -m benchmarks.accuracy [errors|validation|extension|short_axes|series ...]
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator

import numpy as np

from pipefilters.solvers.methods.bayes import Bayes
from pipefilters.solvers.methods.nesta import Nesta

from . import relaxation
from .cases import CASES, DATA, HELD_BACK, VARIED, run
from .extension import extension, short_axes
from .score import print_table, score


def errors() -> None:
    def rows() -> Iterator[list[object]]:
        for name, make in (CASES | VARIED | HELD_BACK if DATA else CASES).items():
            case = make()
            runs = run(case, Nesta()), run(case, Nesta(), True), run(case, Bayes())
            scores = [score(result.data, case) for result in runs]
            biases = (f"{scores[-1].errors(strong).mean():+.1f}" for strong in (True, False))
            yield [name, *(f"{s.shape:.2f} / {s.weak:.2f}" for s in scores), " / ".join(biases)]

    print_table(["Case", "nusNESTA", "with phases", "nusBayes", "Its bias, strong / weak"], rows())


def validation() -> None:
    def rows() -> Iterator[list[object]]:
        for name in ("hnco-20", "acbp-25", "sofast-35", "sim-noesy-20"):
            if name not in CASES:
                continue
            whole = CASES[name]()
            density = len(whole.schedule) / np.prod(whole.grid)
            cells = []
            for case in (whole.thinned(factor * density) for factor in (0.3, 0.5, 1)):
                for method in (Nesta(), Bayes()):
                    result = run(case, method, True, validates=True)
                    assert result.summary.validation
                    bounds = (f"{100 * result.summary.validation[key]:.0f}" for key in ("least_missed", "missed"))
                    cells.append(f"{'-'.join(dict.fromkeys(bounds))} / {score(result.data, case).shape:.0f}")
            yield [name, *cells]

    shares = ("at 0.3 of the samples", "at 0.5", "at 1")
    print_table(["Case", *(head for share in shares for head in (f"nusNESTA {share}", "nusBayes"))], rows())


def series() -> None:
    def rows() -> Iterator[list[object]]:
        for samples in (32, 16):
            made = [relaxation.series(samples, seed) for seed in (1, 2, 3)]
            figures = [
                [s.noise_limit, s.error(run(s.case, Bayes()).data), s.error(run(s.case, Nesta(), True).data)]
                for s in made
            ]
            yield [f"{samples} of 512", *np.sqrt(np.mean(np.square(figures), 0))]

    print_table(["Samples", "Noise alone, %", "nusBayes", "nusNESTA with phases"], rows())


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    parts = {part.__name__: part for part in (errors, validation, *[extension] * bool(DATA), short_axes, series)}
    for name in sys.argv[1:] or parts:
        parts[name]()
