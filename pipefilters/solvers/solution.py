"""What a solver returns for a block of direct points."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Solution:
    data: np.ndarray  # as the samples, but at every point of the grid, Y fastest
    iterations: np.ndarray  # of each plane
    residuals: list[np.ndarray]  # of each plane: the rms misfit of its samples, iteration by iteration
    points: list[np.ndarray] = field(default_factory=list)  # of a sparse spectrum's planes: indices, then the value
    held_out: np.ndarray | None = None  # sums over samples that a second solution did not see

    def as_arrays(self) -> dict[str, np.ndarray]:
        arrays = {"data": self.data, "iterations": self.iterations}
        arrays |= {} if self.held_out is None else {"held_out": self.held_out}
        for name, parts in (("residuals", self.residuals), ("points", self.points)):
            if parts:
                arrays |= {name: np.concatenate(parts), f"{name}_ends": np.cumsum([len(part) for part in parts])}
        return arrays

    @staticmethod
    def from_arrays(arrays: Mapping[str, np.ndarray]) -> Solution:
        residuals, points = (
            np.split(arrays[name], arrays[f"{name}_ends"][:-1]) if name in arrays else []
            for name in ("residuals", "points")
        )
        return Solution(arrays["data"], arrays["iterations"], residuals, points, arrays.get("held_out"))


Solver = Callable[[np.ndarray, slice], Solution]  # samples, and which of their direct points to solve
