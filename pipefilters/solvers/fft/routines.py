"""The inner loops of the FFT. Each function writes one, to be called with a Step's address and an index."""

from __future__ import annotations

import cmath
import math
from functools import reduce
from operator import add
from typing import Any

from .steps import LANES, Side, Step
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
    return writer, Step(*words[:5], *sides)  # type: ignore[call-arg]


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


def _tap(writer: Writer, step: Any, grid: Any, sample: Any, tap: int, taps: int) -> tuple[Any, Vector, Vector]:
    """Its addresses in the grid, its wave across the lanes, and its weight.

    A tap has two places: an offset in the grid, and its wave's address.
    """
    places, imag = writer.at(step.places, sample, 16 * taps), LANES * writer.itemsize
    real, wave = writer.at(grid.address, writer.word(places, 2 * tap)), writer.word(places, 2 * tap + 1)
    weight = writer.repeated(writer.at(step.factors, sample, 2 * writer.itemsize * taps), tap)
    return (real, writer.at(real, imag)), writer.load(wave, writer.at(wave, imag)), weight


def gather(taps: int, itemsize: int) -> tuple[str, str]:
    """Each sample of the target from one tap of the source, plus the conjugate of a second."""
    writer, step = _start(itemsize)
    with writer.loop(step.items) as sample:
        terms = []
        for tap in range(taps):
            addresses, wave, weight = _tap(writer, step, step.source, sample, tap, taps)
            value = writer.load(*addresses) * wave
            terms.append((value.conjugate() if tap else value) * weight)
        writer.store_sum(reduce(add, terms), step.target.address, sample)
    return writer.finish()


def scatter(taps: int, itemsize: int) -> tuple[str, str]:
    """The adjoint of `gather`, added to the target."""
    writer, step = _start(itemsize)
    with writer.loop(step.items) as sample:
        value = writer.repeated(step.source.address, sample)
        for tap in range(taps):
            addresses, wave, weight = _tap(writer, step, step.target, sample, tap, taps)
            term = value * weight.conjugate()
            writer.store(writer.load(*addresses) + (term.conjugate() if tap else term) * wave.conjugate(), *addresses)
    return writer.finish()
