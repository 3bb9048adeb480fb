"""The kinds of atom among which the data chooses.

Each family has a damped sinusoid at every frequency of its grid, with its own variance. A peak that suits one family
is explained by it alone, and the others' variances go to zero there. So no peak is forced to one phase or width.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..problem import Problem


class Family(NamedTuple):
    """Its atoms fall over an axis by `damping` times the signals' usual decay, plus `broadening`, in factors of e."""

    is_phased: bool  # with the axes' common phases; otherwise each atom finds its own
    damping: float
    broadening: float = 0.0
    grid_share: float = 1.0  # of the solver's grid: broad atoms need fewer frequencies

    def problem(self, whole: Problem) -> Problem:
        """The problem whose operator has this family's phases and frequencies."""
        oversampling = max(1.0, self.grid_share * whole.oversampling)
        return replace(whole, phases=whole.phases if self.is_phased else None, oversampling=oversampling)

    def rates(self, problem: Problem, decays: Sequence[float]) -> np.ndarray:
        """The atoms' decay per point on each axis."""
        lengths = problem.indices.max(0) + 1
        return (self.damping * np.array(decays[: len(lengths)]) + self.broadening) / lengths


# For the few lines that are several times as broad as the others, and for what strong peaks leave near time zero.
BROAD = Family(is_phased=False, damping=2.0, broadening=1.5, grid_share=0.5)


def distinct(families: Sequence[Family], problem: Problem) -> list[Family]:
    """Without common phases, a phased family is the same as its free fellow."""
    if problem.phases:
        return list(families)
    return list(dict.fromkeys(family._replace(is_phased=False) for family in families))
