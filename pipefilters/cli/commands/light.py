"""nusMask, nusRanceKay and nusZF."""

from __future__ import annotations

from ...errors import InputError
from ...filters.layout import Layout, arrange
from ...filters.mask import apply_mask, make_mask
from ...filters.rance_kay import axis_distance, rance_kay
from ...filters.zero_fill import extension, zero_fill
from ...formats.reading import read, read_header
from ...formats.writing import write
from ...sampling.schedule import describe
from ..command import Command, lacks_out
from ..options import FILE, INTEGER, Flags, Option, between, choice
from ..schedules import REQUIRED_SCHEDULE, SIZES, required_schedule
from ..streams import STREAM, drain_stdin, outputs, source, target, tell


def coverage(layout: Layout) -> str:
    return f"{len(layout.schedule)} samples on a grid of {describe(layout.grid.sizes)}"


def _mask(flags: Flags) -> None:
    path, out, schedule = source(flags), target(flags), required_schedule(flags)
    with outputs(flags, out, inputs=tuple(schedule.paths)) as staging:
        if flags["-apply"]:
            stream = read(path)
            layout = arrange(stream.header, schedule, "expanded")
            write(apply_mask(stream, layout), out, staging)
        else:
            layout = arrange(read_header(path), schedule)
            write(make_mask(layout), out, staging)
    if path is None:
        drain_stdin()
    tell(flags, coverage(layout))


MASK = Command(
    "Write the 0/1 mask of a stream, from its header alone, or thin out fully sampled data.",
    "... | nusMask -sample nuslist | pipe2xyz -out mask/test%03d.fid",
    (*REQUIRED_SCHEDULE, Option("-apply", "Pass the data on, with zeros in the rows that are not listed."), *STREAM),
    _mask,
    pipes_out=lacks_out,
)


def _rance_kay(flags: Flags) -> None:
    if flags["-nShuf"] and flags["-axis"]:
        raise InputError("give -nShuf for compact data or -axis for data on a grid, not both")
    path, out = source(flags), target(flags)
    with outputs(flags, out) as staging:
        stream = read(path)
        distance = (
            2 ** (flags["-nShuf"] - 1) if flags["-nShuf"] else axis_distance(stream.header, flags.get("-axis", "y"))
        )
        write(rance_kay(stream, distance, flags["-mode"] == "varian"), out, staging)
    tell(flags, f"combined rows that are {distance} apart, by the {flags['-mode']} rule")


RANCE_KAY = Command(
    "Turn echo/anti-echo pairs into cosine and sine. The direct axis must be first and complex.",
    "... | nusRanceKay -nShuf 2 | ...",
    (
        Option(
            "-nShuf", "In compact data: 1 for the first sampled axis, 2 or 3 for the others.", between(INTEGER, 1, 3)
        ),
        Option("-axis", "In data on a grid: the axis. Default: y.", choice("y", "z", "a")),
        Option("-mode", "Whose sign convention the data follows.", choice("bruker", "varian"), "bruker"),
        *STREAM,
    ),
    _rance_kay,
    pipes_out=lacks_out,
)


def extend(
    flags: Flags, path: str | None, out: str | None, mask: str | None, schedule: str | None, overwrite: bool = False
) -> None:
    with outputs(flags, out, mask, schedule, inputs=(path,), overwrite=overwrite) as staging:
        stream = read(path)
        layout = extension(stream.header, flags.per_axis("T"), flags["-zf"])
        if mask:
            write(make_mask(layout), mask, staging)
        if schedule:
            staging.write_text(schedule, layout.schedule.text())
        write(zero_fill(stream, layout.grid.header), out, staging)
    tell(flags, coverage(layout))


DOUBLINGS = Option("-zf", "How often to double an axis that is given no length.", between(INTEGER, 0, 10), 1)
ZERO_FILL = Command(
    "Extend the indirect axes of conventional data with zeros, for a reconstruction to fill.",
    "... | nusZF | nusNESTA | ...",
    (
        DOUBLINGS,
        SIZES,
        Option("-mask", "Also write the mask of the original points.", FILE),
        Option("-sample", "Also write the schedule of the original points.", FILE),
        *STREAM,
    ),
    lambda flags: extend(flags, source(flags), target(flags), flags["-mask"], flags["-sample"]),
    pipes_out=lacks_out,
)
