"""nusSchedule."""

from __future__ import annotations

import math
import sys

import numpy as np

from ... import limits
from ...errors import InputError
from ...options.flags import Flags
from ...options.kinds import COUNT, FILE, NATURAL, NUMBER, between, bounded, choice
from ...options.option import Option
from ...sampling import drawing
from ...sampling.lines import EchoGrid, line_schedule
from ...sampling.point_spread import peak_to_sidelobe
from ...sampling.schedule import Schedule, describe
from ..command import Command
from ..flags.streams import OVERWRITE, outputs


def _draw(flags: Flags, grid: list[int], count: int, rng: np.random.Generator) -> np.ndarray:
    kind, names = flags["-type"], "yza"[: len(grid)]
    flags.refuse([f"-{name}Decay" for name in "yza"] * (kind != "exponential"), "needs -type exponential")
    flags.refuse(["-alias", "-yP1", "-zP1", "-aP1"] * (kind != "lines"), "needs -type lines")
    if kind == "poisson":
        return drawing.poisson_gap(grid, count, rng)
    if kind != "lines":
        return drawing.weighted(grid, count, rng, [flags[f"-{name}Decay"] * (kind != "random") for name in names])
    if len(grid) < 2:
        raise InputError("discrete lines need two or three axes")
    echo = EchoGrid(tuple(grid), tuple(flags[f"-{name}P1"] == 180 for name in names))
    if unusable := set(flags.get("-alias", ())) - set(echo.lattice_factors()):
        raise InputError(
            f"-alias {min(unusable)} does not divide twice each size; choose from {echo.lattice_factors()}"
        )
    return line_schedule(echo, count, rng, flags.get("-alias", ()))


def _make(flags: Flags) -> None:
    sizes = flags.per_axis("T")
    grid = sizes[: sum(size is not None for size in sizes)]
    if not grid or None in grid:
        raise InputError("give the grid: -yT, and for more axes -zT and then -aT")
    if (flags["-sampleCount"] is None) == (flags["-fraction"] is None):
        raise InputError("give either -sampleCount or -fraction")
    limits.check("the size of the grid", math.prod(grid), limits.GRID_POINTS)
    count = flags["-sampleCount"] or round(flags["-fraction"] * math.prod(grid))
    limits.check("the number of samples", count, limits.SCHEDULE_ENTRIES)
    if not 2 <= count <= math.prod(grid):
        raise InputError(f"{count} samples are asked for; a grid of {describe(grid)} takes 2 to {math.prod(grid)}")

    with outputs(flags, flags["-out"]) as staging:
        seeds = range(flags["-seed"], flags["-seed"] + flags["-tries"])
        drawn = ((seed, _draw(flags, grid, count, np.random.default_rng(seed))) for seed in seeds)
        ratio, seed, indices = max(
            ((peak_to_sidelobe(own, grid), seed, own) for seed, own in drawn), key=lambda each: each[0]
        )
        indices = drawing.in_order(indices, np.random.default_rng(seed) if flags["-shuffle"] else None)
        text = Schedule.of(indices).text(5 if flags["-format"] == "varian" else 0)
        if flags["-out"]:
            staging.write_text(flags["-out"], text)
        else:
            print(text, end="", flush=True)
    coverage = f"{len(indices)} samples on a grid of {describe(grid)} ({len(indices) / math.prod(grid):.1%})"
    print(f"{coverage}, seed {seed}, peak-to-sidelobe ratio {ratio:.2f}", file=sys.stderr)


SCHEDULE = Command(
    "Make a sampling schedule, counting from 0, and print its point-spread function's peak-to-sidelobe ratio.",
    "nusSchedule -yT 64 -zT 96 -fraction 0.2 -tries 50 -shuffle -out nuslist",
    (
        Option("-?T", "The grid's complex points.", between(COUNT, 2, limits.AXIS_POINTS), axes="yza"),
        Option("-sampleCount", "How many samples; for lines, about how many.", COUNT),
        Option("-fraction", "The same as a share of the grid.", between(NUMBER, 0, 1)),
        Option(
            "-type",
            "Sine-weighted Poisson gaps, an exponential weighting, uniform, or discrete lines for nusSFFT.",
            choice("poisson", "exponential", "random", "lines"),
            "poisson",
        ),
        Option(
            "-?Decay", "exponential: the fall over the axis, in factors of e.", between(NUMBER, 0, 50), 1.5, axes="yza"
        ),
        Option(
            "-?P1",
            "lines: the first-order phase that the axis will need.",
            bounded(NUMBER, "0 or 180", (0, 180).__contains__),
            0,
            axes="yza",
        ),
        Option(
            "-alias", "lines: also every Nth point of all axes, for each N; co-prime ones work best.", COUNT, many=True
        ),
        Option("-seed", "The first seed.", NATURAL, 1),
        Option("-tries", "Keep the best of so many seeds.", between(COUNT, 1, 100000), 1),
        Option("-shuffle", "In random order after the origin, so that the experiment can be stopped early."),
        Option(
            "-format",
            "Bruker's nuslist, or Varian's sampling.sch with its padded columns.",
            choice("bruker", "varian"),
            "bruker",
        ),
        Option("-out", "Write a file instead of standard output.", FILE),
        OVERWRITE,
    ),
    _make,
)
