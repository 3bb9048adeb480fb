"""The reconstruction filters: each is a list of methods with their options, on one shared path."""

from __future__ import annotations

import sys
from dataclasses import replace

from ...formats.reading import read
from ...formats.writing import write
from ...options.common import GRID, SIZES, VALIDATE
from ...options.flags import Flags
from ...options.kinds import FILE
from ...options.option import Option
from ...reconstruction.reconstruct import reconstruct
from ...reconstruction.settings import Settings
from ...reconstruction.sparse_table import SparseTable
from ...solvers.method import Method
from ...solvers.registry import FILTERS, method_named
from ..command import Command, lacks_out
from ..flags.methods import method_from, method_options
from ..flags.phases import PHASES, phases
from ..flags.reporting import REPORT, with_report
from ..flags.schedules import SCHEDULE, schedule_file
from ..flags.streams import RESOURCES, STREAM, outputs, progress_bar, solving_resources, source, target, tell

_SPARSE = Option("-sparse", "Write only the spectrum's non-zero points, to this table, and no stream.", FILE)
_SHARED = (
    *SCHEDULE,
    Option("-mask", "A mask in place of a schedule. With neither, the all-zero rows are the gaps.", FILE),
    *PHASES,
    SIZES,
    GRID,
    VALIDATE,
    REPORT,
    *RESOURCES,
    *STREAM,
)


def _run(flags: Flags, method: Method) -> None:
    table = flags.get("-sparse")
    flags.refuse(["-out", "-yT", "-zT", "-aT", "-report"] if table else [], "does not go with -sparse")
    path, out, schedule = source(flags), table or target(flags), schedule_file(flags)
    settings = Settings(
        schedule, flags["-mask"], phases(flags), flags.per_axis("T"), flags["-grid"], solving_resources(flags)
    )
    settings = replace(settings, estimates_phases=flags["-ve"], validates=bool(flags["-validate"]))
    inputs = (flags["-mask"], flags["-thin"], *flags.get("-sample", ()))
    with outputs(flags, out, inputs=inputs) as staging, progress_bar("direct points") as progress:
        if table:
            with staging.open(table) as file:
                result, summary = reconstruct(read(path), method, replace(settings, table=SparseTable(file)), progress)
                result.array()
        else:
            summary = with_report(
                flags["-report"],
                read(path),
                lambda stream: reconstruct(stream, method, settings, progress),
                lambda result: write(result, out, staging),
                staging,
            )
    tell(flags, *summary.lines())
    if summary.validation:
        print(summary.validation_line(), file=sys.stderr)


def reconstruction_filter(name: str) -> Command:
    names = list(FILTERS[name].methods)
    options = method_options(names, default=names[0])
    if any(method_named(each).is_sparse for each in names):
        options.append(_SPARSE)
    return Command(
        f"Fill the gaps of an interferogram by {FILTERS[name].means}.",
        f"xyz2pipe -in ft1/test%03d.ft1 -x | {name} -sample nuslist | pipe2xyz -out rec/test%03d.ft1 -x",
        (*options, *_SHARED),
        lambda flags: _run(flags, method_from(flags, names)),
        pipes_out=lambda words: lacks_out(words) and "-sparse" not in words,
    )
