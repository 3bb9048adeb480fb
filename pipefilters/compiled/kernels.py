"""Python functions that run as machine code."""

from __future__ import annotations

import ctypes
import math
import struct
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .store import address_of

# As numba has it: a status, from the places for the result and for an exception, and then the arguments.
_Entry, _Result = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_void_p] * 4), ctypes.c_double * 1
_FLOAT, _WORDS = struct.Struct("d"), [struct.Struct(f"{count}q") for count in range(8)]
REALS = float, np.floating


@dataclass(slots=True)
class Packed:
    """An argument as 64-bit words. An array's are its address and its shape."""

    kind: str  # arguments of one kind share their code
    words: bytes
    value: Any


def pack(value: Any) -> Any:
    """A kernel packs its arguments itself; this is for a large one that is passed many times."""
    return Packed(*_kind_and_words((value,)), value)


def _kind_and_words(values: tuple[Any, ...]) -> tuple[str, bytes]:
    kind, words = "", b""
    for value in values:
        if isinstance(value, np.ndarray):
            if not value.flags.c_contiguous:
                raise TypeError("a kernel takes only contiguous arrays")
            kind += f"{value.dtype.char}{value.ndim}"
            words += _WORDS[1 + value.ndim].pack(value.ctypes.data, *value.shape)
        elif isinstance(value, Packed):
            kind, words = kind + value.kind, words + value.words
        elif isinstance(value, REALS):
            kind, words = kind + ".", words + _FLOAT.pack(value)
        elif isinstance(value, Kernel):
            kind += f"<{value.name}>"
        elif isinstance(value, tuple):
            inner, more = _kind_and_words(value)
            kind, words = f"{kind}({inner})", words + more
        else:
            kind, words = kind + "#", words + _WORDS[1].pack(int(value))
    return kind, words


class Kernel:
    """It takes contiguous arrays, numbers, named tuples of these, and kernels. It may call kernels, but not allocate.

    To Python it returns a float, or nothing.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.name = function, f"{function.__module__}.{function.__name__}"
        self._entries: dict[str, Callable[..., int]] = {}

    def __call__(self, *arguments: Any) -> Any:
        (kind, words), result = _kind_and_words(arguments), _Result()
        entry = self._entries.get(kind) or self._load(kind, arguments)
        if entry(result, _Result(), words, words):
            raise RuntimeError(f"the kernel {self.name} raised an exception")
        return result[0]

    def _load(self, kind: str, arguments: tuple[Any, ...]) -> Callable[..., int]:
        def compile_kernel() -> tuple[str, str]:
            from .compiler import compiled

            return compiled(self, arguments)

        self._entries[kind] = entry = _Entry(address_of(self.name, kind, compile_kernel))
        return entry


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    return Kernel(function)


def call(routine: int, first: int, second: int) -> None:
    """In a kernel: run the code at an address, with two 64-bit arguments."""
    raise NotImplementedError("only a kernel can call an address")


def aligned(shape: tuple[int, ...], dtype: Any = np.float32) -> np.ndarray:
    """Zeros that start on a cache line. Pages that are never touched take no memory."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, np.uint8)
    return raw[-raw.ctypes.data % 64 :][:size].view(dtype).reshape(shape)
