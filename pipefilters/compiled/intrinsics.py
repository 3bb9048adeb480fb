"""Functions that a kernel may call, and whose instructions are written straight into it."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .source import call

WORD = ir.IntType(64)


@intrinsic
def _call(_: Any, routine: Any, first: Any, second: Any) -> tuple[Any, Callable[..., Any]]:
    """The body of `call`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        function_type = ir.FunctionType(ir.VoidType(), [WORD, WORD])
        function = builder.inttoptr(arguments[0], ir.PointerType(function_type))
        builder.call(function, arguments[1:])
        return context.get_dummy_value()

    return types.void(types.int64, types.int64, types.int64), build


def _extreme(is_beyond: Callable[[Any, Any], Any]) -> Any:
    """`max` or `min` of some numbers. numba would compile its own anew for each mixture of types."""

    @intrinsic
    def extreme(typing: Any, *numbers: Any) -> tuple[Any, Callable[..., Any]]:
        kind = typing.unify_types(*map(types.unliteral, numbers))

        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            compare = context.get_function(is_beyond, types.boolean(kind, kind))
            values = cgutils.unpack_tuple(builder, arguments[0])
            result, *others = (context.cast(builder, value, own, kind) for value, own in zip(values, numbers))
            for other in others:
                result = builder.select(compare(builder, (other, result)), other, result)
            return result

        return kind(types.StarArgTuple.from_types(numbers)), build

    return extreme


INTRINSICS: dict[Any, Any] = {call: _call, max: _extreme(operator.gt), min: _extreme(operator.lt)}
