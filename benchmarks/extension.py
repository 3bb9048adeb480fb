"""nusZF against linear prediction: the second half of each indirect axis of real data, from the first.

LP is shown at its best, since its order and mode are chosen by the very error that is reported.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pipefilters.formats.header import Axis
from pipefilters.process.functions import step
from pipefilters.process.steps import run_steps
from pipefilters.sampling.schedule import all_points
from pipefilters.solvers.methods.bayes import Bayes
from pipefilters.solvers.methods.nesta import Nesta
from pipefilters.solvers.problem import Phase

from .cases import VARIED, Case, acbp, hnco, run, simulated
from .score import print_table, score

Y, Z = 0, 1  # the indirect axes
PLAIN = ("-f", "-b", "-fb")
MIRROR = ("-ps0-0", "-ps0-0 -nofix")  # the forward and the backward fit of mirrored data are the same
ORDERS = (2, 4, 6, 8, 10, 12, 16, 20, 24, 28, 32, 40, 48, 56)
SEARCH_STRIDE = 4  # a 3D's flags are chosen on every so many direct points, which saves minutes

# The window of the axis that waits. Undoing one that ends nearer zero magnifies the errors of LP.
WINDOW = "SP -off 0.5 -end 0.85 -c 0.5"
TRANSFORM = (WINDOW, "ZF", "FT -di")
INVERSE = ("HT", "FT -inv", "ZF -inv", f"{WINDOW} -inv")


def halved(case: Case) -> Case:
    return replace(case, schedule=all_points([size // 2 for size in case.grid]))


def _vectors(data: np.ndarray, index: int) -> np.ndarray:
    """The complex vectors along an indirect axis."""
    return np.ascontiguousarray(np.moveaxis(data, -2 - index, -1)).view("c8")


def _stored(vectors: np.ndarray, index: int) -> np.ndarray:
    return np.moveaxis(np.ascontiguousarray(vectors).view("f4"), -1, -2 - index)


def _processed(vectors: np.ndarray, axis: Axis, functions: Sequence[str]) -> tuple[np.ndarray, Axis]:
    return run_steps([step(text) for text in functions], vectors, axis)


def _time_axis(vectors: np.ndarray) -> Axis:
    return Axis(1, is_complex=True).acquired(vectors.shape[-1])


def phased(case: Case) -> Case:
    """With the phases and signs taken out in the time domain, as a mirror image needs. The spectrum is the same."""
    full = case.full
    for index, phase in enumerate(case.phases):
        assert phase.p1 == 0
        fids = _vectors(full, index)
        fids = fids.conj() if phase.neg else fids.copy()
        if phase.alt:
            fids[..., 1::2] *= -1
        full = _stored(fids * np.complex64(np.exp(1j * np.radians(phase.p0))), index)
    return replace(case, full=full, truth=full, phases=(Phase(),) * len(case.phases))


def _first_half(data: np.ndarray, index: int) -> np.ndarray:
    fids = _vectors(data, index)
    return _stored(fids[..., : fids.shape[-1] // 2], index)


def _predicted(data: np.ndarray, index: int, size: int, flags: str) -> np.ndarray:
    fids = _vectors(data, index)
    longer, _ = _processed(fids, _time_axis(fids), [f"LP {flags} -pred {size - fids.shape[-1]}"])
    return _stored(longer, index)


def extended(data: np.ndarray, index: int, size: int, flags: str) -> np.ndarray:
    """In a 3D the other indirect axis is transformed meanwhile, so that each vector holds few signals."""
    if data.ndim == 2:
        return _predicted(data, index, size, flags)
    other = Z if index == Y else Y
    fids = _vectors(data, other)
    spectra, axis = _processed(fids, _time_axis(fids), TRANSFORM)
    longer = _predicted(_stored(spectra, other), index, size, flags)
    fids, _ = _processed(np.moveaxis(longer, -2 - other, -1), axis, INVERSE)
    return _stored(fids, other)


def _candidates(modes: Sequence[str], size: int) -> Iterator[str]:
    for mode in modes:
        highest = size - 1 if mode in MIRROR else size // 2
        yield from (f"{mode} -ord {order}" for order in ORDERS if order <= highest)


def best_prediction(case: Case, modes: Sequence[Sequence[str]], indices: Sequence[int]) -> tuple[np.ndarray, str]:
    """The phased case's first half, extended along these axes in turn, and the flags. `modes` has Y's first."""
    data = case.full
    for index in indices:
        data = _first_half(data, index)
    searched = np.s_[..., :: SEARCH_STRIDE if len(indices) > 1 else 1]
    chosen = []
    for turn, index in enumerate(indices):
        truth = case.full[searched]
        for later in indices[turn + 1 :]:
            truth = _first_half(truth, later)
        reference = replace(case, full=truth, truth=truth)
        size = case.grid[index]
        errors = {
            flags: score(extended(data[searched], index, size, flags), reference).shape
            for flags in _candidates(modes[index], size // 2)
        }
        flags = min(errors, key=errors.__getitem__)
        data = extended(data, index, size, flags)
        chosen.append(f"{'YZ'[index]}: `{flags}`" if len(indices) > 1 else f"`{flags}`")
    return data, ", then ".join(chosen)


def _prediction_row(name: str, case: Case, modes: Sequence[Sequence[str]]) -> list[object]:
    case = phased(case)
    sequences = [(Y,)] if len(modes) == 1 else [(Y, Z), (Z, Y)]
    results = [best_prediction(case, modes, indices) for indices in sequences]
    shape, flags = min((score(data, case).shape, flags) for data, flags in results)
    return [f"{name}, {flags}", shape]


def _rows(case: Case) -> Iterator[list[object]]:
    yield ["zero filling", score(case.expanded, case).shape]
    if len(case.grid) == 1:
        yield _prediction_row("LP", case, [PLAIN])
        yield _prediction_row("mirror-image LP", case, [MIRROR])
    else:
        yield _prediction_row("LP", case, [PLAIN, PLAIN])
        yield _prediction_row("mirror-image LP", case, [MIRROR, PLAIN + MIRROR])
    yield ["nusZF \\| nusNESTA", score(run(case, Nesta()).data, case).shape]
    yield ["nusZF \\| nusNESTA with phases", score(run(case, Nesta(), True).data, case).shape]
    yield ["nusZF \\| nusBayes", score(run(case, Bayes()).data, case).shape]


def extension() -> None:
    for name, case in {"acbp": acbp(), "methyl-ct": VARIED["methyl-ct-30"](), "hnco": hnco(1)}.items():
        sizes = " x ".join(str(size // 2) for size in case.grid), " x ".join(map(str, case.grid))
        print_table([f"`{name}`, from {sizes[0]} points to {sizes[1]}", "Shape error, %"], _rows(halved(case)))


def short_axes() -> None:
    def rows() -> Iterator[list[object]]:
        for grid, points in [((16, 24), 32), ((40, 40), 32), ((64, 64), 24), ((12, 12, 16), 12), ((20, 16, 20), 10)]:
            case = halved(simulated(grid, (Phase(),) * len(grid), points, 2 * points, 30, 0.003, 0.25, seed=7))
            errors = [score(run(case, method, True).data, case).shape for method in (Nesta(), Bayes())]
            yield [" x ".join(str(size // 2) for size in grid), *errors]

    print_table(["Simulated, and doubled from", "nusNESTA with phases", "nusBayes"], rows())
