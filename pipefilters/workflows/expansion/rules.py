"""The order, signs and weights with which the rows of each sample go onto the grid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...filters.convert import last_axis_fastest
from ...filters.expand import Placement, averaging
from ...sampling.schedule import Schedule

# The axes whose imaginary rows nusExpand.tcl's -sign negates (0 is Y), by the number of complex sampled axes.
_NEGATED_IF_Y_FASTEST = {2: (1,), 3: (1, 2)}
_NEGATED_IF_Y_SLOWEST = {2: (0, 1), 3: (0,)}


@dataclass(frozen=True)
class Rules:
    """By default, repeated samples are averaged and all others are copied as they are."""

    skipped: Sequence[int] = ()  # entries of the schedule to leave out, from 0
    averages_repeats: bool = True  # or else they are added
    multiplies_by_weights: bool = False
    y_is_slowest: bool = False  # among the rows of a sample
    negates_imaginaries: bool = False
    sign: int = 1  # of every row

    def weights(self, schedule: Schedule) -> np.ndarray:
        """Each entry's weight, 0 where it is skipped."""
        is_skipped = np.isin(np.arange(len(schedule)), self.skipped)
        return np.where(is_skipped, 0, schedule.weights)

    def placement(
        self, schedule: Schedule, sources: np.ndarray, targets: np.ndarray, keeps_order: bool = False
    ) -> Placement:
        """`sources` and `targets` are row numbers, with the entries first and the components last.

        A sample's rows come out with Y fastest, unless `keeps_order` is set.
        """
        components = sources.shape[-1]
        complex_axes = components.bit_length() - 1  # each one doubles the components
        if self.y_is_slowest and not keeps_order:
            sources = sources[..., last_axis_fastest(complex_axes)]
        factors = np.expand_dims(self._factors(schedule), tuple(range(1, sources.ndim)))
        return Placement(sources, targets, factors * self._signs(complex_axes))

    def _factors(self, schedule: Schedule) -> np.ndarray:
        """One for each entry."""
        weights = self.weights(schedule)
        if self.averages_repeats:
            factors = averaging(replace(schedule, weights=weights))
        else:
            factors = np.where(weights != 0, 1.0, 0.0)
        return factors * weights if self.multiplies_by_weights else factors

    def _signs(self, complex_axes: int) -> np.ndarray:
        """One for each component. Bit k of a component's number tells whether it is imaginary on axis k."""
        components = np.arange(2**complex_axes)
        signs = np.full(len(components), self.sign)
        if self.negates_imaginaries:
            negated = _NEGATED_IF_Y_SLOWEST if self.y_is_slowest else _NEGATED_IF_Y_FASTEST
            for axis in negated.get(complex_axes, ()):
                is_imaginary = (components & 2**axis) != 0
                signs[is_imaginary] *= -1
        return signs
