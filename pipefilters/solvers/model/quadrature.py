"""Hypercomplex samples as ordinary complex numbers.

Putting +i or -i for each axis's imaginary unit turns a sample into complex values, one for each
orthant of signed time. The map is orthogonal: it keeps norms, and white noise stays white.
"""

from __future__ import annotations

import numpy as np

from ..problem import Phase, Problem


def orthant_signs(paired: tuple[bool, ...]) -> np.ndarray:
    """The direction of time on each axis, an orthant a row.

    An orthant's mirror image would add nothing, so one axis always runs forward: any without a pair, else the first.
    """
    reversible = [axis for axis, has_pair in enumerate(paired) if has_pair]
    if all(paired):
        reversible = reversible[1:]
    orthants = np.arange(2 ** len(reversible))
    signs = np.ones((len(orthants), len(paired)), int)
    for bit, axis in enumerate(reversible):
        is_reversed = (orthants >> bit) % 2 == 1
        signs[is_reversed, axis] = -1
    return signs


class Quadrature:
    """Converts the samples at some indices, and takes known phases out of them."""

    def __init__(self, problem: Problem, indices: np.ndarray) -> None:
        phases = problem.phases or (Phase(),) * len(problem.sizes)
        signs = orthant_signs(problem.paired)
        self._matrix = _mixing_matrix(problem.paired, phases, signs)
        self._phase_factors = _phase_factors(indices, phases, signs)

    def to_orthants(self, samples: np.ndarray) -> np.ndarray:
        """(planes, samples, components) real, to (planes, samples x orthants) complex."""
        values = (samples @ self._matrix).view(np.complex64) * self._phase_factors
        return values.reshape(len(samples), -1)

    def to_components(self, values: np.ndarray) -> np.ndarray:
        """The inverse of `to_orthants`."""
        unphased = values.reshape(len(values), *self._phase_factors.shape) * self._phase_factors.conj()
        return unphased.view(np.float32) @ self._matrix.T


def _mixing_matrix(paired: tuple[bool, ...], phases: tuple[Phase, ...], signs: np.ndarray) -> np.ndarray:
    """From a sample's components, a row each, to the real and imaginary parts of its orthants."""
    units = []  # for each pair of components, fastest first: its imaginary unit in each orthant
    if not all(paired):
        units.append(np.full(len(signs), 1j))  # the direct axis's
    for has_pair, phase, axis_signs in zip(paired, phases, signs.T):
        if has_pair:
            units.append((-1j if phase.neg else 1j) * axis_signs)
    matrix = np.ones((len(signs), 1), complex)
    for unit in units:
        matrix = np.hstack([matrix, matrix * unit[:, None]])
    matrix /= np.sqrt(len(signs))
    return np.ascontiguousarray(matrix.T, np.complex64).view(np.float32)


def _phase_factors(indices: np.ndarray, phases: tuple[Phase, ...], signs: np.ndarray) -> np.ndarray:
    """What undoes the sign alternation and the constant phase, as (samples, orthants)."""
    alternating_axes = [axis for axis, phase in enumerate(phases) if phase.alt]
    sign_changes = indices[:, alternating_axes].sum(1)
    alternation = np.where(sign_changes % 2, -1, 1)
    rotations = np.exp(1j * signs @ [phase.angle for phase in phases])
    return (alternation[:, None] * rotations).astype(np.complex64)
