"""The flags of each reconstruction method."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

from ..solvers.method import Method
from ..solvers.registry import method_named
from .options import COUNT, FRACTION, NUMBER, POSITIVE, Flags, Option, between, unless

ITERATIONS = Option("-iter", "The most iterations.", COUNT, aliases=("-istIter",), field="max_iterations")
EFFORT = Option(
    "-effort", "Lower the threshold this many times more slowly.", between(NUMBER, 0.1, 100), 1, field="effort"
)
RETAIN = Option(
    "-retain", "Keep the measured points in the result.", aliases=("-rist",), opposites=("-noretain",), field="retain"
)
PIPE = (
    Option(
        "-istMaxRes",
        "pipe: stop at this percentage of the first maximum. Default: three times the first spectrum's noise.",
        unless(POSITIVE, "Auto"),
        field="max_residual",
    ),
    Option("-mult", "pipe: a factor on that default.", POSITIVE, 1, field="residual_factor"),
    Option("-istTMult", "pipe: the threshold over the largest value.", FRACTION, 0.7, field="threshold"),
    Option("-istCMult", "pipe: what stays of the part above it.", between(NUMBER, 0, 0.999), 0.3, field="shrink"),
    Option("-pos", "pipe: take only positive signals.", opposites=("-nopos",), field="positive"),
)
BAYES = (
    Option(
        "-noise",
        "bayes: the standard deviation of a measured value. Default: estimated.",
        unless(POSITIVE, "Auto", "None"),
        field="noise",
    ),
    Option(
        "-?Decay",
        "bayes: how far signals fall over the axis, in factors of e; 0 for constant time. Default: estimated.",
        unless(between(NUMBER, 0, 20), "Auto"),
        axes="yza",
        field="decays",
    ),
    Option(
        "-pool",
        "bayes: the pooling width, in direct points. Default: estimated.",
        unless(between(NUMBER, 0, 30), "Auto"),
        field="pool",
    ),
    Option("-rounds", "bayes: rounds of learning.", between(COUNT, 1, 200), 9, field="rounds"),
)


def method_from(flags: Flags, name: str, options: Sequence[Option], **more: Any) -> Method:
    """The method with the given flags as its settings. Another method's flag is an error."""
    kind = method_named(name)
    known = {field.name for field in dataclasses.fields(kind)}
    foreign = [flag for option in options if option.field not in known for flag in option.flags]
    flags.refuse(foreign, f"does not apply to -method {name}")
    return kind(**more, **flags.fields(options))


ALL_METHOD_OPTIONS = (ITERATIONS, EFFORT, RETAIN, *PIPE, *BAYES)
