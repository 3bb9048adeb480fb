"""A kernel's arguments, packed into one run of 64-bit words. `compiler` writes the code that unpacks them.

a number         one word, a double or an integer
an array         its address, then its shape
a named tuple    the words of its items
a kernel         no word, since it is compiled into its caller
"""

from __future__ import annotations

import struct
from dataclasses import dataclass
from typing import Any

import numpy as np

from .source import KernelSource

REALS = float, np.floating  # the types that are packed as doubles

_MOST_ARRAY_WORDS = 7  # an address and six axes
_DOUBLE = struct.Struct("d")
_INTEGERS = [struct.Struct(f"{count}q") for count in range(_MOST_ARRAY_WORDS + 1)]


@dataclass(slots=True)
class Packed:
    """An argument with its words."""

    signature: str
    words: bytes
    value: Any  # held so that the addresses in the words stay valid


@dataclass(slots=True)
class Unpacker:
    """Stands for a kernel that rebuilds any of these items from its words. It has no word of its own."""

    signature: str  # of one item
    items: tuple[Any, ...]


def pack(value: Any) -> Any:
    """Pack a large argument once, if it is passed many times. Otherwise a kernel packs it at every call."""
    signature, words = signature_and_words((value,))
    return Packed(signature, words, value)


def signature_and_words(values: tuple[Any, ...]) -> tuple[str, bytes]:
    """The signature spells out the types. Calls with the same signature share their machine code."""
    signature = ""
    words = b""
    for value in values:
        if isinstance(value, np.ndarray):
            if not value.flags.c_contiguous:
                raise TypeError("a kernel takes only contiguous arrays")
            signature += f"{value.dtype.char}{value.ndim}"
            words += _INTEGERS[1 + value.ndim].pack(value.ctypes.data, *value.shape)
        elif isinstance(value, Packed):
            signature += value.signature
            words += value.words
        elif isinstance(value, REALS):
            signature += "."
            words += _DOUBLE.pack(value)
        elif isinstance(value, KernelSource):
            signature += f"<{value.name}>"
        elif isinstance(value, Unpacker):
            signature += f"[{value.signature}]"
        elif isinstance(value, tuple):
            inner_signature, inner_words = signature_and_words(value)
            signature += f"({inner_signature})"
            words += inner_words
        else:
            signature += "#"
            words += _INTEGERS[1].pack(int(value))
    return signature, words
