"""Hypercomplex samples as ordinary complex numbers.

Putting +i or -i for each axis's imaginary unit turns a sample into complex values, one for each
orthant of signed time. The map is orthogonal: it keeps norms, and white noise stays white.
"""

from __future__ import annotations

import numpy as np

from ..problem import Phase, Problem


def orthant_signs(paired: tuple[bool, ...]) -> np.ndarray:
    """The direction of time on each axis, an orthant a row. Its mirror image would add nothing."""
    free = [axis for axis, has_pair in enumerate(paired) if has_pair][all(paired) :]
    signs = np.ones((2 ** len(free), len(paired)), int)
    for bit, axis in enumerate(free):
        signs[:, axis] -= 2 * (np.arange(len(signs)) >> bit & 1)
    return signs


class Quadrature:
    """Converts the samples at some indices, and takes known phases out of them."""

    def __init__(self, problem: Problem, indices: np.ndarray) -> None:
        phases = problem.phases or (Phase(),) * len(problem.sizes)
        signs = orthant_signs(problem.paired)
        units = [] if all(problem.paired) else [np.full(len(signs), 1j)]
        units += [(-1j if p.neg else 1j) * s for p, s, pair in zip(phases, signs.T, problem.paired) if pair]
        mix = np.ones((len(signs), 1), complex)
        for unit in units:
            mix = np.hstack([mix, mix * unit[:, None]])
        mix /= np.sqrt(len(signs))
        self._matrix = np.ascontiguousarray(mix.T, np.complex64).view(np.float32)
        alternation = 1 - 2 * (indices @ [int(p.alt) for p in phases] % 2)
        self._turn = (alternation[:, None] * np.exp(1j * signs @ [p.angle for p in phases])).astype(np.complex64)

    def to_orthants(self, samples: np.ndarray) -> np.ndarray:
        """(planes, samples, components) real, to (planes, samples x orthants) complex."""
        values = (samples @ self._matrix).view(np.complex64) * self._turn
        return values.reshape(len(samples), -1)

    def to_components(self, values: np.ndarray) -> np.ndarray:
        turned = values.reshape(len(values), *self._turn.shape) * self._turn.conj()
        return turned.view(np.float32) @ self._matrix.T
