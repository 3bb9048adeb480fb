"""Words that -verb, the findings and the report page share."""

from __future__ import annotations

from collections.abc import Mapping


def short(value: object, separator: str = " ") -> str:
    if isinstance(value, list | tuple):
        return separator.join(short(item, separator) for item in value)
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def validation_verdict(found: Mapping[str, float]) -> str:
    missed = f"that puts the spectrum's error at {found['missed']:.1%}"
    verdict = missed if found["missed"] else "the rest is lost in the noise"
    return (
        f"held-out error {found['error']:.4g} beside a noise of {found['noise']:.4g} "
        f"({found['error'] / found['noise']:.2f} times); {verdict}"
    )
