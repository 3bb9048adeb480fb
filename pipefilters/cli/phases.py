"""The flags that give the phases of the indirect axes."""

from __future__ import annotations

from ..solvers.problem import PhaseHint
from .options import NUMBER, Flags, Kind, Option, between


def _ft_words(text: str) -> frozenset[str]:
    words = {word.lstrip("-") for word in text.lower().replace(",", " ").split()} - {"none", "null"}
    if words - {"alt", "neg"}:
        raise ValueError
    return frozenset(words)


FT_WORDS = Kind("alt,neg", "alt, neg, both with a comma between, or None", _ft_words)
PHASES = (
    Option(
        "-?P0",
        "The zero-order phase that the axis needs. Any phase flag switches the virtual echo on.",
        NUMBER,
        axes="yza",
    ),
    Option("-?P1", "Its first-order phase, of any value.", between(NUMBER, -36000, 36000), axes="yza"),
    Option("-?FTARG", "The options that its FT needs.", FT_WORDS, axes="yza"),
    Option("-ve", "Estimate the phases that are not given. nusBayes does unless told -nove.", opposites=("-nove",)),
)


def phases(flags: Flags) -> list[PhaseHint | None]:
    """As in ist3D.com, an axis with a phase flag but no FTARG has neither alt nor neg."""
    given = zip(flags.per_axis("P0"), flags.per_axis("P1"), flags.per_axis("FTARG"))
    return [
        None if p0 is p1 is ft is None else PhaseHint(p0, p1, "alt" in (ft or ()), "neg" in (ft or ()))
        for p0, p1, ft in given
    ]
