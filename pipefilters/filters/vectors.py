"""Processing functions applied to a stream's X vectors."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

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
            header = header.but(magnitude=2 if step.parameters.get("power") else 1)

    def processed(rows: np.ndarray) -> np.ndarray:
        vectors, _ = run_steps(steps, as_vectors(rows, before.is_complex), before)
        result = as_rows(vectors)
        if not np.isfinite(result).all():
            raise InputError("the result overflows 32-bit floats; scale the data down with MULT")
        return result

    @cache
    def processed_zeros() -> np.ndarray:
        """Not zeros again after SET."""
        return processed(np.zeros((1, before.length), np.float32))

    def processed_unless_zero(rows: np.ndarray) -> np.ndarray:
        """Most rows of expanded NUS data are zeros, and one of them is processed for all."""
        has_data = rows.any(1)
        if has_data.all():
            return processed(rows)
        result = np.zeros((len(rows), after.length), np.float32)
        if processed_zeros().any():
            result[:] = processed_zeros()
        if has_data.any():
            result[has_data] = processed(rows[has_data])
        return result

    batch_rows = piece_rows(max(before.length, after.length))
    return Stream(header, map(processed_unless_zero, batches(stream.pieces, batch_rows)))


def along(stream: Stream, position: int, steps: Sequence[Step], memory: int) -> Stream:
    """Process the axis at this position, and leave it there."""
    if not steps:
        return stream
    processed = process(swap(stream, position, memory), steps)
    return swap(processed, position, memory)


def along_indirect(stream: Stream, steps: Sequence[Sequence[Step]], memory: int) -> Stream:
    """Process a stream that has the direct axis last, with a list of steps for each other axis."""
    for position, axis_steps in enumerate(steps):
        stream = along(stream, position, axis_steps, memory)
    return stream
