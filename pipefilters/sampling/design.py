"""A new schedule: what is asked of it, and the best of several draws."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError
from ..options.declared import given_flags, option
from ..options.kinds import COUNT, INTEGER, NATURAL, NUMBER, between, bounded, choice
from . import drawing
from .lines import EchoGrid, line_schedule
from .point_spread import peak_to_sidelobe
from .schedule import describe

_USUAL_DECAY = 1.5  # in factors of e: about what a signal falls over a well-chosen acquisition time


@dataclass(frozen=True)
class Design:
    sizes: Sequence[int | None] = option(
        "-?T", "The grid's complex points.", between(INTEGER, 2, limits.AXIS_POINTS), default=(), axes="yza"
    )
    count: int | None = option("-sampleCount", "How many samples; for lines, about how many.", COUNT)
    fraction: float | None = option("-fraction", "The same as a share of the grid.", between(NUMBER, 0, 1))
    type: str = option(
        "-type",
        "Sine-weighted Poisson gaps, an exponential weighting, uniform, or discrete lines for nusSFFT.",
        choice("poisson", "exponential", "random", "lines"),
        default="poisson",
    )
    decays: Sequence[float | None] = option(
        "-?Decay",
        f"exponential: the fall over the axis, in factors of e. Default: {_USUAL_DECAY}.",
        between(NUMBER, 0, 50),
        default=(),
        axes="yza",
    )
    p1: Sequence[float | None] = option(
        "-?P1",
        "lines: the first-order phase that the axis will need. Default: 0.",
        bounded(NUMBER, "0 or 180", lambda degrees: degrees in (0, 180)),
        default=(),
        axes="yza",
    )
    alias: Sequence[int] = option(
        "-alias",
        "lines: also every Nth point of all axes, for each N; co-prime ones work best.",
        COUNT,
        default=(),
        many=True,
    )
    seed: int = option("-seed", "The first seed.", NATURAL, 1)
    tries: int = option("-tries", "Keep the best of so many seeds.", between(INTEGER, 1, 100000), 1)
    shuffle: bool = option(
        "-shuffle", "In random order after the origin, so that the experiment can be stopped early.", default=False
    )


class Draw(NamedTuple):
    indices: np.ndarray  # a sample a row, Y first, from 0
    grid: Sequence[int]
    seed: int
    peak_to_sidelobe: float

    @property
    def line(self) -> str:
        share = len(self.indices) / math.prod(self.grid)
        coverage = f"{len(self.indices)} samples on a grid of {describe(self.grid)} ({share:.1%})"
        return f"{coverage}, seed {self.seed}, peak-to-sidelobe ratio {self.peak_to_sidelobe:.2f}"


def best_draw(design: Design) -> Draw:
    """Of the seeds that are tried, the one whose point-spread function has the lowest sidelobes."""
    grid = _grid(design)
    count = _count(design, grid)
    _refuse_unused(design)

    def draw(seed: int) -> Draw:
        indices = _indices(design, grid, count, np.random.default_rng(seed))
        ordered = drawing.in_order(indices, np.random.default_rng(seed) if design.shuffle else None)
        return Draw(ordered, grid, seed, peak_to_sidelobe(indices, grid))

    seeds = range(design.seed, design.seed + design.tries)
    return max(map(draw, seeds), key=lambda each: each.peak_to_sidelobe)


def _grid(design: Design) -> list[int]:
    grid = [size for size in design.sizes if size is not None]
    if not grid or None in design.sizes[: len(grid)]:
        raise InputError("give the grid: -yT, and for more axes -zT and then -aT")
    limits.check("the size of the grid", math.prod(grid), limits.GRID_POINTS)
    return grid


def _count(design: Design, grid: Sequence[int]) -> int:
    if (design.count is None) == (design.fraction is None):
        raise InputError("give either -sampleCount or -fraction")
    points = math.prod(grid)
    count = design.count or round((design.fraction or 0) * points)
    limits.check("the number of samples", count, limits.SCHEDULE_ENTRIES)
    if not 2 <= count <= points:
        raise InputError(f"{count} samples are asked for; a grid of {describe(grid)} takes 2 to {points}")
    return count


def _refuse_unused(design: Design) -> None:
    for flag in given_flags(design):
        if flag.endswith("Decay") and design.type != "exponential":
            raise InputError(f"{flag} needs -type exponential")
        if flag.endswith(("P1", "alias")) and design.type != "lines":
            raise InputError(f"{flag} needs -type lines")


def _for_each_axis(given: Sequence[float | None], usual: float, grid: Sequence[int]) -> list[float]:
    padded = [*given, *[None] * len(grid)][: len(grid)]
    return [usual if value is None else value for value in padded]


def _indices(design: Design, grid: list[int], count: int, rng: np.random.Generator) -> np.ndarray:
    if design.type == "poisson":
        return drawing.poisson_gap(grid, count, rng)
    if design.type == "random":
        return drawing.weighted(grid, count, rng, [0.0] * len(grid))
    if design.type == "exponential":
        return drawing.weighted(grid, count, rng, _for_each_axis(design.decays, _USUAL_DECAY, grid))
    if len(grid) < 2:
        raise InputError("discrete lines need two or three axes")
    echo = EchoGrid(tuple(grid), tuple(p1 == 180 for p1 in _for_each_axis(design.p1, 0, grid)))
    factors = echo.lattice_factors()
    if unusable := set(design.alias) - set(factors):
        raise InputError(f"-alias {min(unusable)} does not divide twice each size; choose from {factors}")
    return line_schedule(echo, count, rng, design.alias)
