"""Sizes past which input is refused before anything is allocated. docs/limits.md lists them."""

from .errors import InputError

AXIS_POINTS = 2**22
PLANE_VALUES = 2**29
DATA_VALUES = 2**38
GRID_POINTS = 2**24
SCHEDULE_ENTRIES = 2**22
TEXT_BYTES = 2**26


def check(what: str, value: float, limit: int) -> None:
    if value > limit:
        raise InputError(f"{what} is {value:,.0f}, over the limit of {limit:,}")
