"""The flags of each reconstruction method."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

from ..errors import InputError
from ..solvers.method import Method
from ..solvers.registry import method_named
from ..solvers.stopping import RULES
from .options import COUNT, FRACTION, NATURAL, NUMBER, POSITIVE, Flags, Option, between, choice, unless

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
    Option("-istTMult", "pipe: the threshold over the largest value.", FRACTION, 0.7, field="t_mult"),
    Option("-istCMult", "pipe: what stays of the part above it.", between(NUMBER, 0, 0.999), 0.3, field="c_mult"),
    Option("-pos", "pipe: take only positive signals.", opposites=("-nopos",), field="positive"),
)
NOISE = Option(
    "-noise",
    "The standard deviation of a measured value. Default: estimated.",
    unless(POSITIVE, "Auto", "None"),
    field="noise",
)
STOPPING = (
    Option(
        "-stop",
        "auto: a little past the noise. count: after -iter. residual, noise: at that flag's level.",
        choice(*RULES),
        "auto",
        field="stop",
    ),
    ITERATIONS,
    Option("-residual", "The residual's norm over the data's, for -stop residual.", FRACTION, 0.01, field="residual"),
    NOISE,
)
GLOBAL_THRESHOLD = Option(
    "-globalThreshold",
    "The lowest threshold, over the whole first spectrum's largest value.",
    FRACTION,
    field="global_threshold",
)
THRESHOLD = Option(
    "-threshold",
    "The factor on the threshold in each iteration (0.98); for IHT, its share of the largest value (0.75).",
    FRACTION,
    field="threshold",
)
REWEIGHTING = Option(
    "-rwiter", "l1: rounds of reweighting (IRL1); 1 is plain L1.", between(NATURAL, 0, 100), 1, field="reweightings"
)
IRLS = (
    Option("-norm", "irls: the p of the Lp norm.", between(NUMBER, 0, 1), 1, field="norm"),
    Option(
        "-epsilon",
        "irls: the smoothing, over the threshold. Default: 0.05 to the power p.",
        between(NUMBER, 1e-4, 10),
        field="epsilon",
    ),
)
SFFT = (
    Option(
        "-values", "sfft: least squares, or the median of the buckets.", choice("lsq", "median"), "lsq", field="values"
    ),
    Option(
        "-votes",
        "sfft: the share of its buckets that must elect a frequency.",
        between(NUMBER, 0.5, 1),
        0.9,
        field="votes",
    ),
)
BAYES = (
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
    Option(
        "-rounds",
        "bayes: rounds of learning. Default: 8, or 9 where they are exact.",
        between(COUNT, 1, 200),
        field="rounds",
    ),
)


def method_from(flags: Flags, name: str, options: Sequence[Option], **more: Any) -> Method:
    """The method with the given flags as its settings. Another method's flag is an error."""
    kind = method_named(name)
    known = {field.name for field in dataclasses.fields(kind)}
    foreign = [flag for option in options if option.field not in known for flag in option.flags]
    flags.refuse(foreign, f"does not apply to -method {name}")
    if flags.get("-stop") == "count" and not flags.get("-iter"):
        raise InputError("-stop count needs -iter")
    if flags.get("-residual") and flags.get("-stop") != "residual":
        raise InputError("-residual needs -stop residual")
    return kind(**more, **flags.fields(options))


ALL_METHOD_OPTIONS = (*STOPPING, EFFORT, THRESHOLD, GLOBAL_THRESHOLD, REWEIGHTING, RETAIN, *PIPE, *BAYES, *IRLS, *SFFT)
