"""Arithmetic on vectors of complex numbers that, in place of computing, writes LLVM instructions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from llvmlite import ir

from .stages import LANES

WORD_BYTES = 8

_FUSED = ("contract",)  # a product and a sum may become one instruction
_WORD = ir.IntType(64)
_LANE_NUMBER = ir.IntType(32)
_ALIGNMENT = 4  # bytes; no more is promised of any address
_ROOT_DIGITS = 15  # a root of unity is rounded to these, so that parts that should be 0 or 1 are exactly that


class Writer:
    """Writes a function `routine` of two words, for numbers of `itemsize` bytes. Addresses are words too."""

    def __init__(self, itemsize: int) -> None:
        self.itemsize = itemsize
        self.module = ir.Module()
        function = ir.Function(self.module, ir.FunctionType(ir.VoidType(), [_WORD, _WORD]), "routine")
        self.arguments = function.args
        self.builder = ir.IRBuilder(function.append_basic_block())
        self._number = ir.FloatType() if itemsize == 4 else ir.DoubleType()
        self._vector = ir.VectorType(self._number, LANES)

    def finish(self) -> tuple[str, str]:
        """The module's text and the function's name, as `address_of` takes them."""
        self.builder.ret_void()
        return str(self.module), "routine"

    def at(self, base: Any, count: Any, stride: Any = 1) -> Any:
        """base + count x stride."""
        return self.builder.add(base, self.builder.mul(_as_word(count), _as_word(stride)))

    @contextmanager
    def loop(self, count: Any) -> Iterator[Any]:
        """Repeat what is written within the context, for an index from 0 up to `count`. It runs at least once."""
        builder = self.builder
        before = builder.block
        body = builder.append_basic_block()
        after = builder.append_basic_block()
        builder.branch(body)
        builder.position_at_end(body)
        index = builder.phi(_WORD)
        index.add_incoming(_WORD(0), before)
        yield index
        next_index = self.at(index, 1)
        index.add_incoming(next_index, builder.block)
        builder.cbranch(builder.icmp_signed("<", next_index, count), body, after)
        builder.position_at_end(after)

    def word(self, table: Any, index: Any) -> Any:
        """One word of a table."""
        return self._load(_WORD, self.at(table, index, WORD_BYTES))

    def constant(self, value: float) -> Any:
        return ir.Constant(self._vector, [value] * LANES)

    def variable(self, value: Any) -> Any:
        """A place for a value that changes in a loop. It ends up in a register."""
        place = self.builder.alloca(value.type)
        self.builder.store(value, place)
        return place

    def load_real(self, address: Any) -> Any:
        return self._load(self._vector, address)

    def store_real(self, value: Any, address: Any) -> None:
        pointer = self.builder.inttoptr(address, ir.PointerType(value.type))
        self.builder.store(value, pointer, align=_ALIGNMENT)

    def load(self, real_address: Any, imag_address: Any) -> Vector:
        return Vector(self, self.load_real(real_address), self.load_real(imag_address))

    def store(self, value: Vector, real_address: Any, imag_address: Any) -> None:
        self.store_real(value.real, real_address)
        self.store_real(value.imag, imag_address)

    def repeated_real(self, table: Any, index: Any) -> Any:
        """One real number of a table, in every lane."""
        number = self._load(self._number, self.at(table, index, self.itemsize))
        in_first_lane = self.builder.insert_element(self.constant(0), number, _LANE_NUMBER(0))
        return self._pick_lanes(in_first_lane, [0] * LANES)

    def repeated(self, table: Any, index: Any) -> Vector:
        """One complex number of a table, in every lane."""
        pair = self.at(table, index, 2 * self.itemsize)
        return Vector(self, self.repeated_real(pair, 0), self.repeated_real(pair, 1))

    def minus_product(self, total: Any, first: Any, second: Any) -> Any:
        """total - first x second, for real vectors."""
        return self.builder.fsub(total, self.builder.fmul(first, second, flags=_FUSED), flags=_FUSED)

    def pairs_times_i(self, pairs: Any) -> Any:
        """A real vector's lanes (a, b) become (-b, a)."""
        lanes = [lane for even in range(0, LANES, 2) for lane in (LANES + even + 1, even)]
        return self.builder.shuffle_vector(pairs, self.builder.fneg(pairs), _lane_numbers(lanes))

    def store_sum(self, value: Vector, table: Any, index: Any) -> None:
        """Store the sum of the lanes as one complex number of a table."""
        interleaved = [lane + part * LANES for lane in range(LANES) for part in (0, 1)]
        pairs = self.builder.shuffle_vector(value.real, value.imag, _lane_numbers(interleaved))
        while pairs.type.count > 2:
            half = pairs.type.count // 2
            low = self._pick_lanes(pairs, list(range(half)))
            high = self._pick_lanes(pairs, list(range(half, 2 * half)))
            pairs = self.builder.fadd(low, high)
        self.store_real(pairs, self.at(table, index, 2 * self.itemsize))

    def _load(self, value_type: Any, address: Any) -> Any:
        pointer = self.builder.inttoptr(address, ir.PointerType(value_type))
        return self.builder.load(pointer, align=_ALIGNMENT)

    def _pick_lanes(self, vector: Any, lanes: list[int]) -> Any:
        return self.builder.shuffle_vector(vector, vector, _lane_numbers(lanes))


def _as_word(value: Any) -> Any:
    return _WORD(value) if isinstance(value, int) else value


def _lane_numbers(lanes: list[int]) -> Any:
    return ir.Constant(ir.VectorType(_LANE_NUMBER, len(lanes)), lanes)


@dataclass(frozen=True)
class Vector:
    """LANES complex numbers, as two LLVM vectors."""

    writer: Writer
    real: Any
    imag: Any

    def __add__(self, other: Vector) -> Vector:
        real = self.writer.builder.fadd(self.real, other.real, flags=_FUSED)
        imag = self.writer.builder.fadd(self.imag, other.imag, flags=_FUSED)
        return Vector(self.writer, real, imag)

    def __sub__(self, other: Vector) -> Vector:
        real = self.writer.builder.fsub(self.real, other.real, flags=_FUSED)
        imag = self.writer.builder.fsub(self.imag, other.imag, flags=_FUSED)
        return Vector(self.writer, real, imag)

    def __mul__(self, other: Vector | complex) -> Vector:
        """A constant factor of 1, i or -i costs no multiplication."""
        if isinstance(other, Vector):
            return self.scaled(other.real) + (self * 1j).scaled(other.imag)
        real, imag = round(other.real, _ROOT_DIGITS), round(other.imag, _ROOT_DIGITS)
        if real and imag:
            return self * real + self * 1j * imag
        if imag == -1:
            return self._swapped().conjugate()
        if imag:
            return (self * imag).conjugate()._swapped()
        if real == 1:
            return self
        return self.scaled(self.writer.constant(float(real)))

    def scaled(self, factor: Any) -> Vector:
        """Times a real vector."""
        real = self.writer.builder.fmul(self.real, factor, flags=_FUSED)
        imag = self.writer.builder.fmul(self.imag, factor, flags=_FUSED)
        return Vector(self.writer, real, imag)

    def conjugate(self) -> Vector:
        return Vector(self.writer, self.real, self.writer.builder.fneg(self.imag))

    def _swapped(self) -> Vector:
        return Vector(self.writer, self.imag, self.real)
