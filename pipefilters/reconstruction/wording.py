"""Words that -verb, the findings and the report page share."""

from __future__ import annotations


def short(value: object, separator: str = " ") -> str:
    if isinstance(value, list | tuple):
        return separator.join(short(item, separator) for item in value)
    return f"{value:.4g}" if isinstance(value, float) else str(value)
