"""The inner loops of the FFT. Each function writes one, to be called with a Stage's address and an index."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from functools import reduce
from operator import add
from typing import Any

from .stages import LANES, Side, Stage
from .vectors import Vector, Writer


def dft(values: list[Any], sign: int) -> list[Any]:
    """The sums of values[t] exp(sign 2 pi i f t / n), in few operations, on numbers or on vectors."""
    size = len(values)
    roots = [cmath.exp(sign * 2j * math.pi * power / size) for power in range(size)]
    if size == 2:
        return [values[0] + values[1], values[0] - values[1]]
    factor = next((factor for factor in (4, 2, 3) if factor < size and size % factor == 0), None)
    if factor:
        parts = [dft(values[start::factor], sign) for start in range(factor)]
        rows = [dft([part[f] * roots[f * t] for t, part in enumerate(parts)], sign) for f in range(size // factor)]
        return [row[f] for f in range(factor) for row in rows]
    half = range(1, size // 2 + 1)
    sums, differences = [values[t] + values[-t] for t in half], [values[t] - values[-t] for t in half]
    result = [sum(sums, values[0])] * size
    for f in half:
        even = sum((value * roots[f * t % size].real for t, value in zip(half, sums)), values[0])
        odd = reduce(add, (value * roots[f * t % size].imag for t, value in zip(half, differences))) * 1j
        result[f], result[-f] = even + odd, even - odd
    return result


def _start(itemsize: int) -> tuple[Writer, Any]:
    """With the step's words loaded, and its sides shifted by the index."""
    writer = Writer(itemsize)
    address, index = writer.arguments
    words = [writer.word(address, place) for place in range(13)]
    sides = (Side(writer.at(side[0], index, side[1]), *side[1:]) for side in (words[5:9], words[9:]))
    return writer, Stage(*words[:5], *sides)  # type: ignore[call-arg]


def butterflies(radix: int, is_forward: bool, has_twiddles: bool, itemsize: int) -> tuple[str, str]:
    """A butterfly has `radix` places in the source, as many in the target, and a factor for each.

    Backward is a DFT and then the factors; forward is its adjoint, given their conjugates.
    """
    writer, step = _start(itemsize)
    with writer.loop(step.items) as butterfly, writer.loop(step.columns) as column:
        places = writer.at(step.places, butterfly, 16 * radix)
        factors = writer.at(step.factors, butterfly, 2 * itemsize * radix)

        def addresses(side: Any, place: int) -> tuple[Any, Any]:
            real, offset = writer.at(side.address, column, side.column), writer.word(places, place)
            return writer.at(real, offset), writer.at(writer.at(real, side.imag), offset)

        def twiddled(value: Vector, leg: int) -> Vector:
            return value * writer.repeated(factors, leg) if has_twiddles and leg else value

        values = [writer.load(*addresses(step.source, leg)) for leg in range(radix)]
        values = dft([twiddled(value, leg) for leg, value in enumerate(values)], -1) if is_forward else dft(values, 1)
        for leg, value in enumerate(values):
            writer.store(value if is_forward else twiddled(value, leg), *addresses(step.target, radix + leg))
    return writer.finish()


def _taps(writer: Writer, step: Any, grid: Any, sample: Any, taps: int) -> Iterator[tuple[Any, Any, Vector]]:
    """Of each: its two addresses in the grid, and its wave across the lanes.

    A sample's places are its taps' offsets, and then the address of their waves.
    """
    places, size = writer.at(step.places, sample, 8 * (taps + 1)), LANES * writer.itemsize
    waves = writer.word(places, taps)
    for tap in range(taps):
        real = writer.at(grid.address, writer.word(places, tap))
        yield real, writer.at(real, size), writer.load(*(writer.at(waves, 2 * tap + part, size) for part in range(2)))


def gather(taps: int, itemsize: int) -> tuple[str, str]:
    """Each sample of the target from its taps in the source."""
    writer, step = _start(itemsize)
    with writer.loop(step.items) as sample:
        terms = []
        for real, imag, wave in _taps(writer, step, step.source, sample, taps):
            terms.append(writer.load(real, imag) * wave)
        total = terms[0] + terms[1].conjugate() if taps > 1 else terms[0]
        writer.store_sum(total.scaled(writer.repeated_real(step.factors, sample)), step.target.address, sample)
    return writer.finish()


def scatter(taps: int, itemsize: int) -> tuple[str, str]:
    """The adjoint of `gather`, added to the target."""
    writer, step = _start(itemsize)
    with writer.loop(step.items) as sample:
        value = writer.repeated(step.source.address, sample).scaled(writer.repeated_real(step.factors, sample))
        for real, imag, wave in _taps(writer, step, step.target, sample, taps):
            writer.store(writer.load(real, imag) + value * wave.conjugate(), real, imag)
            value = value.conjugate()
    return writer.finish()
