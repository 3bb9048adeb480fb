"""Measured values in the order that the solvers take them."""

from __future__ import annotations

import numpy as np


def as_samples(values: np.ndarray, paired: tuple[bool, ...]) -> np.ndarray:
    """From (points, parts, samples, series, components) to a solver's (points, members, samples, components).

    Members are signals that share a schedule. With phase-sensitive axes, the real and the imaginary part of a direct
    point are members, like the planes of a series. In magnitude data those parts are the components.
    """
    points, parts, samples, series, _ = values.shape
    if all(paired):
        return values.transpose(0, 1, 3, 2, 4).reshape(points, parts * series, samples, -1)
    if parts == 1:  # TPPI: a real signal is a complex one with a symmetric spectrum
        values = np.concatenate([values, np.zeros_like(values)], 1)
    return values.transpose(0, 3, 2, 4, 1).reshape(points, series, samples, -1)


class Repeats:
    """Sorts entries by index, so that their order has no effect, and averages repeated ones."""

    def __init__(self, indices: np.ndarray) -> None:
        self.order = np.lexsort(indices.T)
        ordered = indices[self.order]
        differs_from_previous = np.r_[True, (ordered[1:] != ordered[:-1]).any(1)]
        self._starts = np.flatnonzero(differs_from_previous)
        self._counts = np.diff(np.r_[self._starts, len(indices)])
        self.indices = ordered[self._starts]

    def average(self, samples: np.ndarray) -> np.ndarray:
        """One sample for each of `indices`, from samples that are already in `order`."""
        if len(self._starts) == len(self.order):
            return samples
        return (np.add.reduceat(samples, self._starts, axis=2, dtype=float) / self._counts[:, None]).astype(np.float32)
