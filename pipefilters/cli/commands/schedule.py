"""nusSchedule."""

from __future__ import annotations

import sys

from ...options.declared import from_flags, options_of
from ...options.flags import Flags
from ...options.kinds import FILE, choice
from ...options.option import Option
from ...sampling.design import Design, best_draw
from ...sampling.schedule import Schedule
from ..command import Command
from ..flags.streams import OVERWRITE, outputs

_COLUMN_WIDTHS = {"bruker": 0, "varian": 5}


def _run(flags: Flags) -> None:
    with outputs(flags, flags["-out"]) as staging:
        draw = best_draw(from_flags(Design, flags))
        text = Schedule.of(draw.indices).text(_COLUMN_WIDTHS[flags["-format"]])
        if flags["-out"]:
            staging.write_text(flags["-out"], text)
        else:
            print(text, end="", flush=True)
    print(draw.line, file=sys.stderr)


SCHEDULE = Command(
    "Make a sampling schedule, counting from 0, and print its point-spread function's peak-to-sidelobe ratio.",
    "nusSchedule -yT 64 -zT 96 -fraction 0.2 -tries 50 -shuffle -out nuslist",
    (
        *options_of(Design),
        Option(
            "-format",
            "Bruker's nuslist, or Varian's sampling.sch with its padded columns.",
            choice(*_COLUMN_WIDTHS),
            "bruker",
        ),
        Option("-out", "Write a file instead of standard output.", FILE),
        OVERWRITE,
    ),
    _run,
)
