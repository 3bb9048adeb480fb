"""Kernels to LLVM's intermediate code. Only here is numba imported."""

from __future__ import annotations

import dis
import itertools
from collections.abc import Callable, Iterator
from functools import cache
from types import FunctionType
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from ..errors import InputError
from .kernels import REALS, Kernel, Packed, call

_WORD = ir.IntType(64)
_OPTIONS: dict[str, Any] = {
    "fastmath": True,
    "error_model": "numpy",
    # Without numba's runtime and its wrappers for Python, the code needs no symbol of numba's.
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    # numba would optimise a kernel again for each of its callers; the store does it once.
    "_dbg_optnone": True,
}
_compile = numba.njit(**_OPTIONS)


@intrinsic
def _call(_: Any, routine: Any, first: Any, second: Any) -> tuple[Any, Callable[..., Any]]:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.VoidType(), [_WORD] * 2)
        builder.call(builder.inttoptr(arguments[0], ir.PointerType(kind)), arguments[1:])
        return context.get_dummy_value()

    return types.void(types.int64, types.int64, types.int64), build


@intrinsic
def _array(_: Any, address: Any, shape: Any, dtype: Any) -> tuple[Any, Callable[..., Any]]:
    """numba's carray, which needs its runtime."""
    kind = types.Array(dtype.dtype, len(shape), "C")

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array, sizes = context.make_array(kind)(context, builder), cgutils.unpack_tuple(builder, arguments[1])
        itemsize = _WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
        strides = list(itertools.accumulate(sizes[:0:-1], builder.mul, initial=itemsize))[::-1]
        data = builder.inttoptr(arguments[0], array.data.type)
        context.populate_array(array, data=data, shape=sizes, strides=strides, itemsize=itemsize, meminfo=None)
        return array._getvalue()

    return kind(address, shape, dtype), build


@cache
def _dispatcher(kernel: Kernel) -> Any:
    """Of a copy of the function, in which the names of other kernels stand for their dispatchers."""
    function, names = kernel.function, dict(kernel.function.__globals__)
    for name in {each.argval for each in dis.get_instructions(function) if each.opname == "LOAD_GLOBAL"}:
        if isinstance(names.get(name), Kernel):
            names[name] = _dispatcher(names[name])
        elif names.get(name) is call:
            names[name] = _call
    return _compile(FunctionType(function.__code__, names))


def _unpacked(argument: Any, word: Iterator[int], names: dict[str, Any]) -> str:
    """An expression that rebuilds it from its words. The types and kernels that this needs are added to `names`."""
    value, name = argument.value if isinstance(argument, Packed) else argument, f"type{len(names)}"
    if isinstance(value, Kernel):
        names[name] = _dispatcher(value)
        return name
    if isinstance(value, tuple):
        names[name] = type(value)
        return f"{name}({', '.join(_unpacked(item, word, names) for item in value)})"
    if isinstance(value, np.ndarray):
        names[name] = value.dtype
        address, *shape = (f"ints[{next(word)}]," for _ in range(1 + value.ndim))
        return f"array({address} ({' '.join(shape)}), {name})"
    return f"{'floats' if isinstance(value, REALS) else 'ints'}[{next(word)}]"


def compiled(kernel: Kernel, arguments: tuple[Any, ...]) -> tuple[str, str]:
    """A module, and the name of its function that runs the kernel on such arguments, packed."""
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        raise InputError("the solvers must be compiled; unset NUMBA_DISABLE_JIT")
    names, word = {"kernel": _dispatcher(kernel), "array": _array, "__name__": __name__}, itertools.count()
    run = f"kernel({', '.join(_unpacked(argument, word, names) for argument in arguments)})"
    body = f"{run}; return 0.0" if kernel.function.__annotations__["return"] == "None" else f"return float({run})"
    exec(f"def entry(ints, floats): {body}", names)
    signature = types.CPointer(types.int64), types.CPointer(types.float64)
    entry = _compile(names["entry"])
    entry.compile(types.float64(*signature))
    assembly = entry.inspect_llvm(signature).replace("noinline optnone", "nounwind")
    return assembly, entry.overloads[signature].fndesc.llvm_func_name
