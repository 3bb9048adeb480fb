"""Two data sets combined value by value, as addNMR does it."""

from __future__ import annotations

import numpy as np

from ..errors import InputError, note
from ..formats.header import Axis, Header
from ..formats.stream import Stream

_SCALE_TOLERANCE = 0.5  # points; within it, each point still meets its nearest fellow


def combine(
    first: Stream, second: Stream, operation: np.ufunc, factors: tuple[float, float], names: tuple[str, str]
) -> Stream:
    """The operation's result for each stored value of the two, times their factors, under the first one's header.

    So a product takes real with real and imaginary with imaginary, as a mask needs. `names` are for messages.
    """
    _check_alike(first.header, second.header, names)
    first_factor, second_factor = factors

    def combined(first_rows: np.ndarray, second_rows: np.ndarray) -> np.ndarray:
        exact = operation(first_factor * first_rows.astype(float), second_factor * second_rows.astype(float))
        if np.abs(exact).max() > np.finfo(np.float32).max:
            raise InputError("the result overflows 32-bit floats; scale it down with -c1 and -c2")
        return exact.astype(np.float32)

    pairs = zip(first.batches(), second.batches(), strict=True)
    return Stream(first.header, (combined(*pair) for pair in pairs))


def _check_alike(first: Header, second: Header, names: tuple[str, str]) -> None:
    first_name, second_name = names
    if first.shape != second.shape or first.axes[0].is_complex != second.axes[0].is_complex:
        raise InputError(
            f"the sizes differ: {first_name} has {_sizes(first)} points, and {second_name} {_sizes(second)}"
        )
    for letter, first_axis, second_axis in zip("XYZA", first.axes, second.axes):
        if difference := _difference(first_axis, second_axis):
            note(f"{first_name} and {second_name} differ in {difference} along {letter}; they are combined as stored")


def _sizes(header: Header) -> str:
    return " x ".join(f"{axis.size} complex" if axis.is_complex else str(axis.size) for axis in header.axes)


def _difference(first: Axis, second: Axis) -> str:
    """What two axes of one length differ in; empty if their points mean the same."""
    if first.order != second.order:
        return "the axis that lies"
    if (first.is_complex, first.is_frequency) != (second.is_complex, second.is_frequency):
        return "quadrature or domain"
    point_ppm = abs(first.sw) / first.size / (first.obs or 1)
    if first.is_frequency and np.abs(first.ppm() - second.ppm()).max() > _SCALE_TOLERANCE * point_ppm:
        return "the ppm scale"
    return ""
