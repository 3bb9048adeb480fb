"""nusZF."""

from __future__ import annotations

from ...layout.arrangement import coverage
from ...options.common import SIZES
from ...options.flags import Flags
from ...options.kinds import FILE, INTEGER, between
from ...options.option import Option
from ...workflows.zero_fill import ZeroFillOutputs, write_zero_filled
from ..command import Command, lacks_out
from ..flags.streams import STREAM, outputs, source, target, tell

DOUBLINGS = Option("-zf", "How often to double an axis that is given no length.", between(INTEGER, 0, 10), 1)


def _run(flags: Flags) -> None:
    path = source(flags)
    names = ZeroFillOutputs(data=target(flags), mask=flags["-mask"], schedule=flags["-sample"])
    with outputs(flags) as staging:
        layout = write_zero_filled(path, names, staging, sizes=flags.per_axis("T"), doublings=flags["-zf"])
    tell(flags, coverage(layout))


ZERO_FILL = Command(
    description="Extend the indirect axes of conventional data with zeros, for a reconstruction to fill.",
    example="... | nusZF | nusNESTA | ...",
    options=(
        DOUBLINGS,
        SIZES,
        Option("-mask", "Also write the mask of the original points.", FILE),
        Option("-sample", "Also write the schedule of the original points.", FILE),
        *STREAM,
    ),
    run=_run,
    pipes_out=lacks_out,
)
