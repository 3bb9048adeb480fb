"""The inner loops of `cholesky`, on tiles of LANES x LANES doubles. numba would not keep a tile in registers.

Each function writes one in LLVM, to be called with the address of a table of words, and a count.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .fft import LANES

if TYPE_CHECKING:
    from .fft.vectors import Writer

# The words: the addresses of three tiles, and the bytes from one row to the next.
TARGET, LEFT, RIGHT, ROW_STRIDE = WORDS = range(4)

_ITEM_BYTES = 8


def write_product(is_complex: bool) -> tuple[str, str]:
    """target -= left' right, where those two have `count` rows."""
    writer, count, (target, left, right, stride) = _start()
    rows = _computed_rows(is_complex)
    sums = [writer.variable(writer.load_real(writer.at(target, row, stride))) for row in rows]
    with writer.loop(count) as k:
        left_row = writer.at(left, k, stride)
        right_row = writer.load_real(writer.at(right, k, stride))
        for row, total in zip(rows, sums):
            factor = writer.repeated_real(left_row, row)
            writer.builder.store(writer.minus_product(writer.builder.load(total), factor, right_row), total)
    for row, total in zip(rows, map(writer.builder.load, sums)):
        writer.store_real(total, writer.at(target, row, stride))
        if is_complex:
            writer.store_real(writer.pairs_times_i(total), writer.at(target, row + 1, stride))
    return writer.finish()


def write_substitution(is_complex: bool) -> tuple[str, str]:
    """Multiply `count` tiles side by side, from target on, by U'^-1. Left is U, with reciprocals on its diagonal."""
    writer, count, (target, left, _, stride) = _start()
    with writer.loop(count) as number:
        tile = writer.at(target, number, LANES * _ITEM_BYTES)
        waiting = {row: writer.load_real(writer.at(tile, row, stride)) for row in _computed_rows(is_complex)}
        solved = None
        for row in range(LANES):
            factors = writer.at(left, row, stride)
            if row in waiting:
                solved = writer.builder.fmul(waiting.pop(row), writer.repeated_real(factors, row))
            else:
                solved = writer.pairs_times_i(solved)
            for below, values in waiting.items():
                waiting[below] = writer.minus_product(values, writer.repeated_real(factors, below), solved)
            writer.store_real(solved, writer.at(tile, row, stride))
    return writer.finish()


def _computed_rows(is_complex: bool) -> range:
    return range(0, LANES, 2 if is_complex else 1)


def _start() -> tuple[Writer, Any, list[Any]]:
    """A routine's writer, its count and its words."""
    from .fft.vectors import Writer  # late, since stored code needs none

    writer = Writer(_ITEM_BYTES)
    words, count = writer.arguments
    return writer, count, [writer.word(words, place) for place in WORDS]
