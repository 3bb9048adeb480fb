"""Where the machine code of each of the `routines` is. They are imported only if their code is not yet stored."""

from __future__ import annotations

from functools import cache
from typing import Any, Literal

from ..store import address_of


@cache
def routine_address(name: Literal["butterflies", "gather", "scatter", "ramps"], *variant: Any) -> int:
    """The address of the code that the function `name` of `routines` writes for the arguments `variant`."""

    def write() -> tuple[str, str]:
        from .routines import WRITERS

        return WRITERS[name](*variant)

    return address_of(name, variant, write)
