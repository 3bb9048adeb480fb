"""specStat.com."""

from __future__ import annotations

from ...estimation.statistics import STATISTICS
from ...formats.header import AXIS_NAMES
from ...options.flags import Flags
from ...options.kinds import FILE, choice
from ...options.option import Option
from ...process.declaration import PLACE
from ...workflows.statistics import region_statistics
from ..command import Command
from ..flags.streams import source, usual_input


def _run(flags: Flags) -> None:
    path = source(flags, usual_input(flags, "test.ft2", "ft/test%03d.ft3"))
    bounds = [(flags[f"-{letter}1"], flags[f"-{letter}n"]) for letter in AXIS_NAMES]
    figures = region_statistics(path, bounds)
    for name in flags.get("-stat", STATISTICS):
        value = f"{figures[name]:.8g}"
        print(value if flags["-brief"] else f"{name} {value}")


SPEC_STAT = Command(
    description="Print figures of a spectrum's real part.",
    example="specStat.com -in ft/test%03d.ft3 -stat istMaxRes",
    options=(
        Option("-in", "The spectrum. Default: test.ft2 or ft/test%03d.ft3.", FILE),
        Option("-stat", "The figures to print. Default: all.", choice(*STATISTICS), many=True),
        Option("-brief", "Print only the values."),
        Option("-?1", "The region's first point.", PLACE, axes="xyza"),
        Option("-?n", "Its last point.", PLACE, axes="xyza"),
    ),
    run=_run,
)
