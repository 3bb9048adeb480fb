"""nusMask, nusRanceKay and nusZF."""

from __future__ import annotations

from ...filters.mask import make_mask
from ...filters.zero_fill import extension, zero_fill
from ...formats.reading import read
from ...formats.writing import write
from ...layout.arrangement import coverage
from ...options.common import SIZES
from ...options.flags import Flags
from ...options.kinds import FILE, INTEGER, between
from ...options.option import Option
from ..command import Command, lacks_out
from ..flags.streams import STREAM, outputs, source, target, tell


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
