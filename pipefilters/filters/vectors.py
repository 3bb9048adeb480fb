"""Processing functions applied to a stream's X vectors."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..formats.stream import Stream, as_rows, as_vectors, batches, piece_rows
from ..process import editing
from ..process.steps import Step, axis_after, run_steps
from .moves import swap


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


def along(stream: Stream, position: int, steps: Sequence[Step], memory: int) -> Stream:
    return swap(process(swap(stream, position, memory), steps), position, memory) if steps else stream


def along_indirect(stream: Stream, steps: Sequence[Sequence[Step]], memory: int) -> Stream:
    """Of a stream with the direct axis last, with a list of steps for each other axis."""
    for position, own in enumerate(steps):
        stream = along(stream, position, own, memory)
    return stream
