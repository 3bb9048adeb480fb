"""A processing function with its parameters, and chains of them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..formats.header import Axis
from . import editing


@dataclass(frozen=True)
class Step:
    function: Callable[..., tuple[np.ndarray, Axis]]
    parameters: Mapping[str, Any] = field(default_factory=dict)
    drops_imaginaries: bool = False
    text: str = ""  # as it would follow `nmrPipe -fn` in a script

    def __call__(self, data: np.ndarray, axis: Axis) -> tuple[np.ndarray, Axis]:
        data, axis = self.function(data, axis, **self.parameters)
        return editing.drop_imaginaries(data, axis) if self.drops_imaginaries else (data, axis)

    def but(self, **parameters: Any) -> Step:
        return replace(self, parameters={**self.parameters, **parameters})


def run_steps(steps: Sequence[Step], data: np.ndarray, axis: Axis) -> tuple[np.ndarray, Axis]:
    for step in steps:
        data, axis = step(data, axis)
    return data, axis


def axis_after(steps: Sequence[Step], axis: Axis) -> Axis:
    return run_steps(steps, np.zeros((0, axis.size), np.complex64 if axis.is_complex else np.float32), axis)[1]
