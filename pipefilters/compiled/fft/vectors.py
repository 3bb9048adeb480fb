"""Arithmetic on vectors of complex numbers that, in place of computing, writes LLVM instructions."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from llvmlite import ir

from .stages import LANES

_WORD, _LANE = ir.IntType(64), ir.IntType(32)
FUSED = ("contract",)  # a product and a sum may become one instruction


class Writer:
    """Writes a function `routine` of two words. Addresses are words too."""

    def __init__(self, itemsize: int) -> None:
        self.module, self.itemsize = ir.Module(), itemsize
        function = ir.Function(self.module, ir.FunctionType(ir.VoidType(), [_WORD] * 2), "routine")
        self.arguments, self.builder = function.args, ir.IRBuilder(function.append_basic_block())
        self._number = ir.FloatType() if itemsize == 4 else ir.DoubleType()
        self._vector = ir.VectorType(self._number, LANES)

    def finish(self) -> tuple[str, str]:
        self.builder.ret_void()
        return str(self.module), "routine"

    def at(self, base: Any, count: Any, stride: Any = 1) -> Any:
        """base + count x stride."""
        count, stride = (_WORD(value) if isinstance(value, int) else value for value in (count, stride))
        return self.builder.add(base, self.builder.mul(count, stride))

    @contextmanager
    def loop(self, count: Any) -> Iterator[Any]:
        """It runs at least once."""
        builder = self.builder
        before, body, after = builder.block, builder.append_basic_block(), builder.append_basic_block()
        builder.branch(body)
        builder.position_at_end(body)
        index = builder.phi(_WORD)
        index.add_incoming(_WORD(0), before)
        yield index
        following = self.at(index, 1)
        index.add_incoming(following, builder.block)
        builder.cbranch(builder.icmp_signed("<", following, count), body, after)
        builder.position_at_end(after)

    def _load(self, kind: Any, address: Any) -> Any:
        return self.builder.load(self.builder.inttoptr(address, ir.PointerType(kind)), align=4)

    def store_real(self, value: Any, address: Any) -> None:
        self.builder.store(value, self.builder.inttoptr(address, ir.PointerType(value.type)), align=4)

    def _shuffled(self, vector: Any, lanes: list[int]) -> Any:
        return self.builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_LANE, len(lanes)), lanes))

    def word(self, table: Any, index: Any) -> Any:
        return self._load(_WORD, self.at(table, index, 8))

    def constant(self, value: float) -> Any:
        return ir.Constant(self._vector, [value] * LANES)

    def variable(self, value: Any) -> Any:
        """A place for a value that changes in a loop. It ends up in a register."""
        place = self.builder.alloca(value.type)
        self.builder.store(value, place)
        return place

    def load_real(self, address: Any) -> Any:
        return self._load(self._vector, address)

    def load(self, real: Any, imag: Any) -> Vector:
        return Vector(self, self.load_real(real), self.load_real(imag))

    def store(self, value: Vector, real: Any, imag: Any) -> None:
        self.store_real(value.real, real)
        self.store_real(value.imag, imag)

    def repeated_real(self, table: Any, index: Any) -> Any:
        """One number of a table, in every lane."""
        number = self._load(self._number, self.at(table, index, self.itemsize))
        return self._shuffled(self.builder.insert_element(self.constant(0), number, _LANE(0)), [0] * LANES)

    def repeated(self, table: Any, index: Any) -> Vector:
        pair = self.at(table, index, 2 * self.itemsize)
        return Vector(self, self.repeated_real(pair, 0), self.repeated_real(pair, 1))

    def store_sum(self, value: Vector, table: Any, index: Any) -> None:
        """The sum of the lanes, as one complex number of a table."""
        order = [lane + part * LANES for lane in range(LANES) for part in (0, 1)]
        pairs = self.builder.shuffle_vector(value.real, value.imag, ir.VectorType(_LANE, len(order))(order))
        while (count := pairs.type.count) > 2:
            halves = (self._shuffled(pairs, list(range(start, start + count // 2))) for start in (0, count // 2))
            pairs = self.builder.fadd(*halves)
        self.store_real(pairs, self.at(table, index, 2 * self.itemsize))


@dataclass(frozen=True)
class Vector:
    writer: Writer
    real: Any
    imag: Any

    def __add__(self, other: Vector) -> Vector:
        add = self.writer.builder.fadd
        return Vector(self.writer, add(self.real, other.real, flags=FUSED), add(self.imag, other.imag, flags=FUSED))

    def __sub__(self, other: Vector) -> Vector:
        sub = self.writer.builder.fsub
        return Vector(self.writer, sub(self.real, other.real, flags=FUSED), sub(self.imag, other.imag, flags=FUSED))

    def __mul__(self, other: Vector | complex) -> Vector:
        if isinstance(other, Vector):
            return self.scaled(other.real) + (self * 1j).scaled(other.imag)
        real, imag = (round(part, 15) for part in (other.real, other.imag))
        if real and imag:
            return self * real + self * 1j * imag
        if imag:
            return (self * imag).conjugate()._swapped() if imag != -1 else self._swapped().conjugate()
        return self if real == 1 else self.scaled(self.writer.constant(float(real)))

    def scaled(self, factor: Any) -> Vector:
        return Vector(self.writer, *(self.writer.builder.fmul(p, factor, flags=FUSED) for p in (self.real, self.imag)))

    def _swapped(self) -> Vector:
        return Vector(self.writer, self.imag, self.real)

    def conjugate(self) -> Vector:
        return Vector(self.writer, self.real, self.writer.builder.fneg(self.imag))
