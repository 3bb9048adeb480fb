"""How far a reconstruction's spectrum lies from the fully sampled one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter

from .cases import Case, transform


def spectrum(data: np.ndarray, case: Case) -> np.ndarray:
    for index, phase in enumerate(case.phases):
        rows = np.moveaxis(data, -2 - index, -1)
        data = np.moveaxis(transform(rows[..., 0::2] + 1j * rows[..., 1::2], phase), -1, -2 - index)
    return data


@dataclass(frozen=True)
class Score:
    shape: float  # percent l2 error wherever the reference stands 5 sigma above the noise
    got: np.ndarray  # heights at the reference's peaks of 20 sigma and more
    want: np.ndarray

    def errors(self, strong: bool = False) -> np.ndarray:
        """Relative, in percent, of the weaker or the stronger half of the peaks."""
        is_strong = np.abs(self.want) > np.median(np.abs(self.want))
        return 100 * (self.got / self.want - 1)[is_strong == strong]

    @property
    def weak(self) -> float:
        return float(np.sqrt(np.mean(self.errors() ** 2)))


def score(result: np.ndarray, case: Case) -> Score:
    got, want = spectrum(result, case), spectrum(case.truth, case)
    sigma = 1.4826 * np.median(np.abs(spectrum(case.full, case) - (0 if case.truth is case.full else want)))
    size = np.abs(want)
    signal, peaks = size > 5 * sigma, (size == maximum_filter(size, 5)) & (size > 20 * sigma)
    for axis in range(size.ndim):  # a maximum in line with one ten times higher is a truncation wiggle
        peaks &= size > 0.1 * size.max(axis, keepdims=True)
    return Score(
        100 * float(np.linalg.norm((got - want)[signal]) / np.linalg.norm(want[signal])), got[peaks], want[peaks]
    )


def table_lines(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    """As Markdown."""
    yield f"| {' | '.join(heads)} |"
    yield "|" + "---|" * len(heads)
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, (float, np.floating)) else str(cell) for cell in row)
        yield f"| {' | '.join(cells)} |"


def print_table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for line in table_lines(heads, rows):
        print(line, flush=True)
