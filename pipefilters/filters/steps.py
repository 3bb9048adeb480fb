"""Processing functions applied to a stream's X vectors."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..formats.header import Axis
from ..formats.stream import Stream, as_rows, as_vectors, batches, piece_rows
from ..process import editing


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


def process(stream: Stream, steps: Sequence[Step]) -> Stream:
    if not steps:
        return stream
    before = stream.header.axes[0]
    after = axis_after(steps, before)
    header = stream.header.with_axis(0, after).checked()
    for step in steps:
        if step.function is editing.mc:
            header = header.but(magnitude=1 + step.parameters.get("power", False))

    def processed(rows: np.ndarray) -> np.ndarray:
        filled = rows.any(1)  # zeros stay zeros, and most rows of NUS data are
        if filled.all():
            result = as_rows(run_steps(steps, as_vectors(rows, before.is_complex), before)[0])
            if not np.isfinite(result).all():
                raise InputError("the result overflows 32-bit floats; scale the data down with MULT")
            return result
        result = np.zeros((len(rows), after.length), np.float32)
        if filled.any():
            result[filled] = processed(rows[filled])
        return result

    return Stream(header, map(processed, batches(stream.pieces, piece_rows(max(before.length, after.length)))))
