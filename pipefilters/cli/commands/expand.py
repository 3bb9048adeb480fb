"""nusExpand."""

from __future__ import annotations

import os

import numpy as np

from ...errors import InputError
from ...filters.expand import Placement, averaging, expand
from ...filters.expand_raw import raw_grid, recorded, target_rows, write_expanded
from ...formats import bruker, varian
from ...formats.reading import read
from ...formats.writing import write
from ...layout.arrangement import arrange
from ...options.common import SIZES
from ...options.flags import Flags
from ...options.kinds import FILE, choice
from ...options.option import Option
from ...sampling.schedule import describe
from ..command import Command, lacks_out, value_after
from ..flags.schedules import REQUIRED_SCHEDULE, required_schedule
from ..flags.streams import STREAM, outputs, source, target, tell

RAW_NAMES = {"bruker": "ser", "varian": "fid"}


def _expand_stream(flags: Flags) -> None:
    flags.refuse(["-acqus", "-real"], "applies only to raw files; see -mode")
    path, out, file = source(flags), target(flags), required_schedule(flags)
    with outputs(flags, out, inputs=tuple(file.paths)) as staging:
        stream = read(path)
        layout = arrange(stream.header, file, "compact")
        expanded = expand(stream, layout, flags.per_axis("T"))
        write(expanded, out, staging)
    tell(flags, f"{len(layout.schedule)} samples in {expanded.header.rows} rows")


def _expand_raw(flags: Flags) -> None:
    is_varian, file = flags["-mode"] == "varian", required_schedule(flags)
    path = flags.get("-in", RAW_NAMES[flags["-mode"]])
    out = flags.get("-out", os.path.join(os.path.dirname(path), RAW_NAMES[flags["-mode"]] + "_full"))
    if is_varian:
        raw, sampled = varian.open_fid(path), None
    else:
        acqus = bruker.read_parameters(flags.get("-acqus", os.path.join(os.path.dirname(path), "acqus")))
        raw, sampled = bruker.open_ser(path, acqus), acqus.integer("PARMODE", 0) or None
    schedule = file.read(sampled)
    if sampled and schedule.columns != sampled:
        raise InputError(f"{schedule.place(0)}: {schedule.columns} column(s), but the data has {sampled} indirect axes")
    grid = raw_grid(schedule, flags.per_axis("T"), [not flags["-real"]] * schedule.columns)
    schedule.check_fit(grid.sizes)
    schedule = recorded(raw, schedule, 2 ** sum(grid.paired))
    targets = target_rows(grid, schedule.indices, is_varian)
    placement = Placement(
        schedule.components(np.arange(targets.size).reshape(targets.shape)), targets, averaging(schedule)[:, None]
    )
    out = target(flags, out) or "/dev/stdout"
    with outputs(flags, out, inputs=(path, *file.paths)) as staging, staging.open(out) as output:
        write_expanded(raw, grid, placement, output)
    tell(flags, f"{len(schedule)} samples on a grid of {describe(grid.sizes)}")


EXPAND = Command(
    "Sort compact NUS rows onto the grid, with zeros in the gaps.",
    "... | nusExpand -sample nuslist | ...",
    (
        *REQUIRED_SCHEDULE,
        SIZES,
        Option(
            "-mode",
            "The data's format. By default bruker turns ser into ser_full, and varian fid into fid_full.",
            choice("pipe", "bruker", "varian"),
            "pipe",
        ),
        Option("-acqus", "Bruker's parameter file. Default: acqus beside the input.", FILE),
        Option("-real", "The raw file has one row a sample, as magnitude data does."),
        *STREAM,
    ),
    lambda flags: _expand_stream(flags) if flags["-mode"] == "pipe" else _expand_raw(flags),
    pipes_out=lambda words: lacks_out(words) and (value_after("-mode", words) or "").lower() not in RAW_NAMES,
)
