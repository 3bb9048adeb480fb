"""specStat.com."""

from __future__ import annotations

from ...estimation.statistics import STATISTICS, statistics
from ...formats.header import AXIS_NAMES
from ...formats.reading import read
from ...options.flags import Flags
from ...options.kinds import FILE, choice
from ...options.option import Option
from ...process.functions import PLACE
from ...process.units import region
from ..command import Command
from ..flags.streams import source, usual_input


def _statistics(flags: Flags) -> None:
    stream = read(source(flags, usual_input(flags, "test.ft2", "ft/test%03d.ft3")))
    beyond = [f"-{name}{end}" for name in AXIS_NAMES[stream.header.ndim :] for end in "1n"]
    flags.refuse(beyond, f"names an axis that {stream.header.ndim}D data does not have")
    regions = [
        region(axis, flags[f"-{name}1"], flags[f"-{name}n"]) for name, axis in zip(AXIS_NAMES, stream.header.axes)
    ]
    figures = statistics(stream, regions)
    for name in flags.get("-stat", STATISTICS):
        print(f"{figures[name]:.8g}" if flags["-brief"] else f"{name} {figures[name]:.8g}")


SPEC_STAT = Command(
    "Print figures of a spectrum's real part.",
    "specStat.com -in ft/test%03d.ft3 -stat istMaxRes",
    (
        Option("-in", "The spectrum. Default: test.ft2 or ft/test%03d.ft3.", FILE),
        Option("-stat", "The figures to print. Default: all.", choice(*STATISTICS), many=True),
        Option("-brief", "Print only the values."),
        Option("-?1", "The region's first point.", PLACE, axes="xyza"),
        Option("-?n", "Its last point.", PLACE, axes="xyza"),
    ),
    _statistics,
)
