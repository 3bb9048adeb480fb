"""A processing function with its parameters, and chains of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..formats.header import Axis


@dataclass(frozen=True)
class Step:
    function: Callable[..., tuple[np.ndarray, Axis]]
    parameters: Mapping[str, Any] = field(default_factory=dict)
    drops_imaginaries: bool = False
    text: str = ""  # as it would follow `nmrPipe -fn` in a script

    def __call__(self, data: np.ndarray, axis: Axis) -> tuple[np.ndarray, Axis]:
        data, axis = self.function(data, axis, **self.parameters)
        if self.drops_imaginaries:
            return data.real, axis.but(is_complex=False)
        return data, axis

    def but(self, **parameters: Any) -> Step:
        return replace(self, parameters={**self.parameters, **parameters})


def run_steps(steps: Sequence[Step], data: np.ndarray, axis: Axis) -> tuple[np.ndarray, Axis]:
    for step in steps:
        data, axis = step(data, axis)
    return data, axis


def axis_after(steps: Sequence[Step], axis: Axis) -> Axis:
    """What the steps make of an axis, found without any data."""
    no_vectors = np.zeros((0, axis.size), np.complex64 if axis.is_complex else np.float32)
    _, axis = run_steps(steps, no_vectors, axis)
    return axis
