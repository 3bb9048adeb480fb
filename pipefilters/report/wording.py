"""Words that -verb, the findings and the report page share."""

from __future__ import annotations

from collections.abc import Mapping

from ..solvers.problem import Phase


def short(value: object, separator: str = " ") -> str:
    if isinstance(value, list | tuple):
        return separator.join(short(item, separator) for item in value)
    return f"{value:.4g}" if isinstance(value, float) else str(value)


def ft_words(phase: Phase) -> str:
    return ",".join(["alt"] * phase.alt + ["neg"] * phase.neg)


def phase_flags(letter: str, phase: Phase) -> str:
    """As they would stand in a script."""
    flags = f"-{letter}P0 {phase.p0 + 0:g} -{letter}P1 {phase.p1 + 0:g}"
    return f"{flags} -{letter}FTARG {ft_words(phase)}" if ft_words(phase) else flags


def validation_verdict(found: Mapping[str, float]) -> str:
    missed = f"that puts the spectrum's error at {found['missed']:.1%}"
    verdict = missed if found["missed"] else "the rest is lost in the noise"
    return (
        f"held-out error {found['error']:.4g} beside a noise of {found['noise']:.4g} "
        f"({found['error'] / found['noise']:.2f} times); {verdict}"
    )
