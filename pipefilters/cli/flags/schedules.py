"""The flags that name a schedule."""

from __future__ import annotations

from dataclasses import replace

from ...options.flags import Flags
from ...options.kinds import COUNT, FILE, INTEGER, between, choice, unless
from ...options.option import Option
from ...sampling.reading import ScheduleFile

_SHUFFLES = {"21": (1, 0), "32": (0, 2, 1, 3), "5724": (0, 4, 2, 6, 1, 5, 3, 7)}
SAMPLE = Option("-sample", "The schedule: one file, or one for each sampled axis.", FILE, many=True)
READING = (
    Option("-sampleCount", "Use only the schedule's first entries.", unless(COUNT, "Auto")),
    Option(
        "-off",
        "Subtract this from the indices, or one value for each axis. Default: 1 if the list counts from 1.",
        unless(INTEGER, "Auto"),
        many=True,
    ),
    Option("-rev", "The schedule's columns are in reverse order, Y last.", opposites=("-norev",)),
    Option("-hasW", "The last column holds weights; a sample of weight 0 is not used."),
    Option("-ndim", "The experiment's dimensions, for a schedule with one index a line.", between(INTEGER, 2, 4)),
    Option("-thin", "A second schedule, of those samples of the first that are to be used.", FILE),
    Option(
        "-shuffle",
        "A compact sample's rows are out of order. 21: imaginary first, in a 2D. 32, 5724: Y slowest, in a 3D or 4D.",
        choice(*_SHUFFLES),
    ),
)
SCHEDULE = (SAMPLE, *READING)
REQUIRED_SCHEDULE = (replace(SAMPLE, required=True), *READING)


def schedule_file(flags: Flags) -> ScheduleFile | None:
    if not flags.get("-sample"):
        flags.refuse([option.flag for option in READING], "needs -sample")
        return None
    offsets = flags.get("-off", [None])
    return ScheduleFile(
        flags["-sample"],
        flags.get("-sampleCount"),
        None if None in offsets else offsets,
        flags.get("-rev", False),
        flags.get("-hasW", False),
        ndim=flags.get("-ndim"),
        thin=flags.get("-thin"),
        component_order=_SHUFFLES.get(flags.get("-shuffle"), ()),
    )


def required_schedule(flags: Flags) -> ScheduleFile:
    file = schedule_file(flags)
    assert file
    return file
