"""Kernels to LLVM's intermediate code. Only this, and what it imports, needs numba."""

from __future__ import annotations

import builtins
import dis
import itertools
from collections import namedtuple
from collections.abc import Callable, Iterator
from functools import cache
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types
from numba.extending import intrinsic

from .arguments import REALS, Packed, Unpacker
from .intrinsics import INTRINSICS, WORD
from .pipeline import Pipeline
from .source import KernelSource
from .store import UnavailableError, announce_compiling

_OPTIONS: dict[str, Any] = {
    "fastmath": True,
    "error_model": "numpy",
    # Without numba's runtime and its wrappers for Python, the code needs no symbol of numba's.
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "pipeline_class": Pipeline,
}
_compile = numba.njit(**_OPTIONS)


def to_llvm(kernel: KernelSource, arguments: tuple[Any, ...]) -> tuple[str, str]:
    """An LLVM module, and the name of its function that runs the kernel on the words of such arguments."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        raise UnavailableError("NUMBA_DISABLE_JIT is set")
    announce_compiling()
    entry = _compile(_entry_function(kernel, arguments))
    argument_types = (types.CPointer(types.int64),)
    entry.compile(types.float64(*argument_types))
    return entry.inspect_llvm(argument_types), entry.overloads[argument_types].fndesc.llvm_func_name


def _entry_function(kernel: KernelSource, arguments: tuple[Any, ...]) -> Callable[..., float]:
    """It rebuilds the arguments from their words, and calls the kernel."""
    run = _dispatcher(kernel)
    named = namedtuple("named", ["_"] * len(arguments), rename=True)  # type: ignore[misc]
    unpack = _unpacker(_type_of(named(*arguments)))  # numba would try to unify the kernels in a plain tuple

    def entry(words: Any) -> float:
        return float(run(*unpack(words)))

    def entry_without_result(words: Any) -> float:
        run(*unpack(words))
        return 0.0

    return entry_without_result if kernel.function.__annotations__["return"] == "None" else entry


def _type_of(argument: Any) -> Any:
    """numba's type for an argument, as a kernel gets it."""
    value = argument.value if isinstance(argument, Packed) else argument
    if isinstance(value, KernelSource):
        return numba.typeof(_dispatcher(value))
    if isinstance(value, Unpacker):
        return numba.typeof(_item_unpacker(_type_of(value.items[0])))
    if isinstance(value, tuple):
        return types.BaseTuple.from_types([_type_of(item) for item in value], type(value))
    if isinstance(value, np.ndarray):
        return types.Array(numba.from_dtype(value.dtype), value.ndim, "C")
    return types.float64 if isinstance(value, REALS) else types.int64


@cache
def _item_unpacker(kind: Any) -> Any:
    """As a kernel, which a listing can hold."""
    unpack = _unpacker(kind)
    return _compile(lambda words: unpack(words))


def _unpacker(kind: Any) -> Any:
    """A function that rebuilds a value of this type from its words, which it gets by a pointer or in an array."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (source,), (first,) = signature.args, arguments
        if isinstance(source, types.Array):
            first = context.make_array(source)(context, builder, first).data
        words = (builder.load(builder.gep(first, [WORD(place)])) for place in itertools.count())
        return _unpacked(context, builder, kind, words)

    @intrinsic
    def unpack(_: Any, source: Any) -> tuple[Any, Callable[..., Any]]:
        return kind(source), build

    return unpack


def _unpacked(context: Any, builder: Any, kind: Any, words: Iterator[Any]) -> Any:
    """Write the code that makes a value of this type from the next words."""
    if isinstance(kind, types.BaseTuple):
        items = [_unpacked(context, builder, item, words) for item in kind]  # type: ignore[attr-defined]
        return context.make_tuple(builder, kind, items)
    if isinstance(kind, types.Array):
        return _array(context, builder, kind, address=next(words), sizes=list(itertools.islice(words, kind.ndim)))
    if isinstance(kind, types.Number):
        return builder.bitcast(next(words), context.get_value_type(kind))
    return context.get_dummy_value()  # a function is known by its type alone


@cache
def _dispatcher(kernel: KernelSource) -> Any:
    """numba's version of a kernel. numba cannot call our kernels, so a copy of the function sees its versions."""
    function = kernel.function
    namespace = dict(function.__globals__)
    used_names = {each.argval for each in dis.get_instructions(function) if each.opname == "LOAD_GLOBAL"}
    for name in used_names:
        value = namespace.get(name, getattr(builtins, name, None))
        if isinstance(value, KernelSource):
            namespace[name] = _dispatcher(value)
        elif callable(value) and value in INTRINSICS:
            namespace[name] = INTRINSICS[value]
    return _compile(FunctionType(function.__code__, namespace))


def _array(context: Any, builder: Any, kind: Any, address: Any, sizes: list[Any]) -> Any:
    """A contiguous array at an address. numba's own `carray` would need its runtime."""
    array = context.make_array(kind)(context, builder)
    itemsize = WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
    strides = [itemsize]
    for size in reversed(sizes[1:]):
        strides.insert(0, builder.mul(strides[0], size))
    data = builder.inttoptr(address, array.data.type)
    context.populate_array(array, data=data, shape=sizes, strides=strides, itemsize=itemsize, meminfo=None)
    return array._getvalue()
