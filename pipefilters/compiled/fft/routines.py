"""The inner loops of the FFT. Each function writes one in LLVM, to be called with a Stage's address and an index."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from .dft import dft
from .stages import LANES, STAGE_WORDS, Side, Stage
from .vectors import WORD_BYTES, Vector, Writer


def butterflies(radix: int, is_forward: bool, has_twiddles: bool, itemsize: int) -> tuple[str, str]:
    """A butterfly has `radix` legs. Each has a place in the source, one in the target, and a twiddle factor.

    Backward is a DFT and then the factors; forward is its adjoint, given their conjugates.
    """
    writer = Writer(itemsize)
    stage = _load_stage(writer)
    with writer.loop(stage.items) as butterfly, writer.loop(stage.columns) as column:
        places = writer.at(stage.places, butterfly, 2 * radix * WORD_BYTES)
        twiddles = writer.at(stage.factors, butterfly, 2 * radix * itemsize)

        def addresses(side: Side, place: int) -> tuple[Any, Any]:
            """Of a leg's real and imaginary parts."""
            start = writer.at(side.address, column, side.column_stride)
            offset = writer.word(places, place)
            real = writer.at(start, offset)
            imag = writer.at(writer.at(start, side.imag_offset), offset)
            return real, imag

        def twiddled(value: Vector, leg: int) -> Vector:
            if leg == 0 or not has_twiddles:  # the factor is 1
                return value
            return value * writer.repeated(twiddles, leg)

        values = [writer.load(*addresses(stage.source, leg)) for leg in range(radix)]
        if is_forward:
            values = [twiddled(value, leg) for leg, value in enumerate(values)]
            for leg, value in enumerate(dft(values, -1)):
                writer.store(value, *addresses(stage.target, radix + leg))
        else:
            for leg, value in enumerate(dft(values, 1)):
                writer.store(twiddled(value, leg), *addresses(stage.target, radix + leg))
    return writer.finish()


def gather(tap_count: int, itemsize: int) -> tuple[str, str]:
    """Each sample of the target from its taps in the source, as `Taps` defines it."""
    writer = Writer(itemsize)
    stage = _load_stage(writer)
    with writer.loop(stage.items) as sample:
        taps = _taps(writer, stage, stage.source, sample, tap_count)
        terms = [writer.load(real, imag) * wave for real, imag, wave in taps]
        total = terms[0] + terms[1].conjugate() if tap_count > 1 else terms[0]
        factor = writer.repeated_real(stage.factors, sample)
        writer.store_sum(total.scaled(factor), stage.target.address, sample)
    return writer.finish()


def scatter(tap_count: int, itemsize: int) -> tuple[str, str]:
    """The adjoint of `gather`, added to the target."""
    writer = Writer(itemsize)
    stage = _load_stage(writer)
    with writer.loop(stage.items) as sample:
        value = writer.repeated(stage.source.address, sample)
        value = value.scaled(writer.repeated_real(stage.factors, sample))
        for real, imag, wave in _taps(writer, stage, stage.target, sample, tap_count):
            writer.store(writer.load(real, imag) + value * wave.conjugate(), real, imag)
            value = value.conjugate()  # for the second tap
    return writer.finish()


def ramps(channel_count: int, is_forward: bool, itemsize: int) -> tuple[str, str]:
    """Forward, each channel of the target becomes the first one times its own phase ramp, from the source.

    Backward is the adjoint: it undoes each channel's ramp, and sums them into the first.
    """
    writer = Writer(itemsize)
    stage = _load_stage(writer)
    with writer.loop(stage.items) as vector:

        def addresses(side: Side, channel: int) -> tuple[Any, Any]:
            real = writer.at(writer.at(side.address, channel, side.column_stride), vector, LANES * itemsize)
            return real, writer.at(real, side.imag_offset)

        factors = [writer.load(*addresses(stage.source, channel)) for channel in range(channel_count)]
        channels = [addresses(stage.target, channel) for channel in range(channel_count)]
        if is_forward:
            first = writer.load(*channels[0])
            for channel, factor in zip(channels, factors):
                writer.store(first * factor, *channel)
        else:
            terms = [writer.load(*channel) * factor.conjugate() for channel, factor in zip(channels, factors)]
            writer.store(sum(terms[1:], terms[0]), *channels[0])
    return writer.finish()


WRITERS: dict[str, Callable[..., tuple[str, str]]] = {
    each.__name__: each for each in (butterflies, gather, scatter, ramps)
}


def _load_stage(writer: Writer) -> Stage:
    """The routine's stage, as LLVM values, with both sides moved on by the routine's index."""
    address, index = writer.arguments
    stage = Stage.from_words([writer.word(address, place) for place in range(STAGE_WORDS)])

    def moved_on(side: Side) -> Side:
        return side._replace(address=writer.at(side.address, index, side.index_stride))

    return stage._replace(source=moved_on(stage.source), target=moved_on(stage.target))


def _taps(writer: Writer, stage: Stage, grid: Side, sample: Any, tap_count: int) -> Iterator[tuple[Any, Any, Vector]]:
    """For each tap of a sample: the addresses of its two parts in the grid, and its wave across the lanes.

    A sample's row of places has its taps' offsets, and then the address of their waves.
    """
    vector_bytes = LANES * writer.itemsize
    places = writer.at(stage.places, sample, (tap_count + 1) * WORD_BYTES)
    waves = writer.word(places, tap_count)
    for tap in range(tap_count):
        real = writer.at(grid.address, writer.word(places, tap))
        imag = writer.at(real, vector_bytes)
        wave_real = writer.at(waves, 2 * tap, vector_bytes)
        wave_imag = writer.at(waves, 2 * tap + 1, vector_bytes)
        yield real, imag, writer.load(wave_real, wave_imag)
