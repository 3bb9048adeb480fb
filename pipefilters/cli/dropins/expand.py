"""nusExpand.tcl. It keeps the original's defaults where nusExpand would guess."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...errors import InputError, note
from ...filters.convert import last_axis_fastest
from ...filters.expand import Placement, averaging, place
from ...filters.expand_raw import raw_grid, recorded, target_rows, write_expanded
from ...filters.mask import planes_of, sampling_profile
from ...formats import bruker, varian
from ...formats.raw import RawFile
from ...formats.reading import read, read_header
from ...formats.staging import Staging
from ...formats.stream import Stream
from ...formats.writing import write
from ...layout.arrangement import arrange, read_schedule
from ...layout.grid import Grid, cell_count
from ...options.common import SIZES
from ...options.flags import Flags
from ...options.kinds import COUNT, FILE, INTEGER, NATURAL, TEXT, between, bounded, choice, unless
from ...options.option import Option
from ...sampling.reading import ScheduleFile
from ...sampling.schedule import Schedule, all_points, describe
from ..command import Command, value_after
from ..flags.streams import drain_stdin, outputs, source, target, tell

_INPUTS = {"pipe": "test.fid", "bruker": "ser", "varian": "fid"}
_SCHEDULES = ("nuslist", "sampling.sch", "vclist", "nuslist.txt")
_TYPES = {"int": "i4", "float": "f4", "double": "f8"}
_AUTO_COUNT = unless(COUNT, "Auto")


def _schedule(flags: Flags, read: Callable[[ScheduleFile], Schedule]) -> Schedule:
    path = flags["-sample"]
    if path.lower() == "auto":
        path = next((name for name in _SCHEDULES if os.path.exists(name)), None)
        if path is None:
            raise InputError(f"there is no schedule here ({', '.join(_SCHEDULES)}); give -sample")
    has_weights = bool(flags["-hasW"]) or flags["-wLoc"] is not None
    columns = flags.per_axis("Loc") if has_weights or flags.given.keys() & {"-yLoc", "-zLoc", "-aLoc"} else ()
    schedule = read(ScheduleFile([path], None, [0], bool(flags["-rev"]), has_weights, flags.get("-wLoc", -1), columns))
    if schedule.counts_from_one and not flags.given.keys() & {"-off", "-offY", "-offZ", "-offA"}:
        note(f"{path} seems to count from 1; if so, add -off 1")
    given = [int(schedule.indices.min()) if offset is None else offset for offset in flags.get("-off", [0])]
    offsets = [flags.get(f"-off{name}", (given * 3)[at]) for at, name in enumerate("YZA"[: schedule.columns])]
    return schedule.shifted(offsets).checked().first(flags["-sampleCount"])


def _weights(flags: Flags, schedule: Schedule) -> np.ndarray:
    """Each entry's weight, 0 where it is skipped."""
    return np.where(np.isin(np.arange(len(schedule)), flags.get("-skip", [])), 0, schedule.weights)


def _factors(flags: Flags, schedule: Schedule) -> np.ndarray:
    weights = _weights(flags, schedule)
    factors = averaging(replace(schedule, weights=weights)) if flags["-avg"] else 1.0 * (weights != 0)
    return factors * (weights if flags["-multW"] else 1)


def _placement(flags: Flags, schedule: Schedule, sources: np.ndarray, targets: np.ndarray) -> Placement:
    """`sources` and `targets` have the entries first and the components last. Entries off the grid are dropped."""
    count = sources.shape[-1].bit_length() - 1
    signs = np.full(2**count, flags["-defSign"])
    if flags["-sign"] and count > 1:
        for bit in range(1, count) if flags["-aqORD"] == 0 else range(1 + (count == 2)):
            signs[np.arange(2**count) >> bit & 1 == 1] *= -1
    if flags["-aqORD"] and flags["-mode"] != "varian":
        sources = sources[..., last_axis_fastest(count)]
    factors = _factors(flags, schedule).reshape(-1, *[1] * (sources.ndim - 1))
    return Placement(sources, targets, factors * signs)


def _on_grid(schedule: Schedule, grid: Grid) -> Schedule:
    """With weight 0, at the origin, for the entries that a smaller grid leaves out."""
    inside = np.asarray((schedule.indices < grid.sizes).all(1))
    if not inside.all():
        note(
            f"{(~inside).sum()} entries of {schedule.name} lie off the grid of {describe(grid.sizes)}; they are dropped"
        )
    return replace(schedule, indices=schedule.indices * inside[:, None], weights=schedule.weights * inside)


def _expand_pipe(flags: Flags, path: str | None, staging: Staging) -> tuple[Grid, Schedule]:
    stream = Stream(read_header(path), ()) if flags["-mask"] else read(path)
    if flags["-sample"].lower() == "none":
        listed = Schedule.of(all_points(Grid.of(stream.header).sizes))
    else:
        listed = _schedule(flags, lambda file: read_schedule(file, stream.header))
    is_expanded = not flags["-expand"] or flags["-sample"].lower() == "none"
    layout = arrange(stream.header, listed, "expanded" if is_expanded else "compact")
    if layout.is_compact == is_expanded and not flags["-mask"]:
        raise InputError(
            f"{listed.name} shows the data to be {'compact' if is_expanded else 'expanded'}; check -noexpand"
        )
    grid = layout.grid.resized(flags.per_axis("T"))
    schedule = _on_grid(layout.schedule, grid)
    usual = "test_full.fid" if grid.header.ndim < 3 else "fid_full/test%03d.fid"
    if flags["-mask"]:
        values = np.zeros(cell_count(grid.header), np.float32)
        np.add.at(values, grid.cells(schedule.indices), (_weights(flags, schedule) != 0)[:, None, None])
        result = Stream(grid.header, planes_of(grid.header, np.minimum(values, 1) if flags["-avg"] else values))
    else:
        result = place(stream, grid, _placement(flags, schedule, layout.cells, grid.cells(schedule.indices)))
    if flags.get("-out", usual).lower() != "none":
        write(result, target(flags, usual), staging, cubes=True)
    return grid, schedule


def _raw_file(flags: Flags, path: str) -> tuple[RawFile, int | None]:
    """With its number of indirect axes, if that is recorded."""
    sampled = None
    if flags["-mode"] == "varian":
        raw = varian.open_fid(path)
    else:
        acqus = (
            flags["-acqus"] if os.path.exists(flags["-acqus"]) else os.path.join(os.path.dirname(path), flags["-acqus"])
        )
        if flags["-xSize"] and not os.path.exists(acqus):
            raw = RawFile(path, np.dtype("<i4"), flags["-xSize"])
        else:
            parameters = bruker.read_parameters(acqus)
            raw, sampled = bruker.open_ser(path, parameters), parameters.integer("PARMODE", 0) or None
    dtype = np.dtype(raw.dtype.str[0] + _TYPES[flags["-type"]]) if flags["-type"] else raw.dtype
    return replace(raw, dtype=dtype, values=flags.get("-xSize", raw.values)), sampled


def _expand_raw(flags: Flags, path: str, staging: Staging) -> tuple[Grid, Schedule]:
    flags.refuse(["-mask", "-expand"] if flags["-mask"] or not flags["-expand"] else [], "needs -mode pipe")
    raw, sampled = _raw_file(flags, path)
    schedule = _schedule(flags, lambda file: file.read(sampled))
    paired = [flags.get(f"-q{name}Size", flags.get("-qSize", 2)) > 1 for name in "yza"[: schedule.columns]]
    grid = raw_grid(schedule, flags.per_axis("T"), paired)
    schedule = _on_grid(recorded(raw, schedule, 2 ** sum(paired)), grid)
    targets = target_rows(grid, schedule.indices, flags["-mode"] == "varian")
    out = flags.get("-out", f"{_INPUTS[flags['-mode']]}_full")
    if out.lower() != "none":
        with staging.open(target(flags, out) or "/dev/stdout") as file:
            write_expanded(
                raw, grid, _placement(flags, schedule, np.arange(targets.size).reshape(targets.shape), targets), file
            )
    return grid, schedule


def _run(flags: Flags) -> None:
    path = source(flags, _INPUTS[flags["-mode"]])
    if flags["-mode"] == "pipe":
        flags.refuse(["-type", "-xSize", "-qSize", "-qySize", "-qzSize", "-qaSize"], "applies only to raw files here")
    elif path is None:
        raise InputError(f"-mode {flags['-mode']} needs a file as -in")
    with outputs(flags, inputs=(path, flags["-sample"]), overwrite=True) as staging:
        grid, schedule = (
            _expand_raw(flags, path, staging)
            if path and flags["-mode"] != "pipe"
            else _expand_pipe(flags, path, staging)
        )
        name = flags.get("-prof", "auto")
        if name.lower() != "none":
            values = _weights(flags, schedule) if flags["-profW"] else 1.0 * (schedule.weights != 0)
            name = f"prof{'YZA'[: schedule.columns]}.dat" if name.lower() == "auto" else name
            write(sampling_profile(grid, schedule.indices, values), name, staging)
    if path is None and flags["-mask"]:
        drain_stdin()
    tell(flags, f"{len(schedule)} samples on a grid of {describe(grid.sizes)}")


EXPAND_TCL = Command(
    "Sort and expand NUS data, or make its mask. It always writes the kernel too, and overwrites.",
    "nusExpand.tcl -mode bruker -sampleCount 2048 -off 0 -in ./ser -out ./ser_full -sample ./nuslist",
    (
        Option("-mode", "The data's format.", choice(*_INPUTS), "pipe"),
        Option("-in", "The input, or stdin. Default: test.fid, ser or fid.", FILE),
        Option(
            "-out",
            "The output, stdout or None. Default: test_full.fid or fid_full/test%03d.fid, ser_full, fid_full.",
            FILE,
        ),
        Option("-sample", f"The schedule, or None. Auto is the first of {', '.join(_SCHEDULES)}.", FILE, "Auto"),
        Option("-sampleCount", "Use only its first entries.", _AUTO_COUNT),
        Option(
            "-off",
            "Subtract this from the indices, or one value for each axis. Default: 0.",
            unless(INTEGER, "Auto"),
            many=True,
        ),
        Option("-off?", "The same for one axis.", INTEGER, axes="YZA"),
        Option("-rev", "Reverse each line first.", opposites=("-norev",)),
        Option("-?Loc", "An axis's column, from 0.", NATURAL, axes="yza"),
        Option("-hasW", "There is a column of weights; 0 blanks a sample.", aliases=("-useW",)),
        Option("-wLoc", "That column. Default: the last.", NATURAL),
        Option("-multW", "Multiply the data by the weights."),
        Option("-profW", "Put the weights into the kernel."),
        Option("-skip", "Entries to blank, from 0.", NATURAL, many=True),
        Option("-avg", "Average repeated samples, rather than add them.", default=True, opposites=("-noavg", "-sum")),
        Option("-mask", "Write the mask instead of the data.", opposites=("-nomask",)),
        Option("-expand", "The input is compact.", default=True, opposites=("-noexpand",)),
        Option("-xT", "Accepted; it has no effect.", _AUTO_COUNT),
        SIZES,
        Option("-prof", "The kernel's name, or None. Default: profY.dat, profYZ.dat or profYZA.dat.", TEXT),
        Option("-aqORD", "The order of a sample's rows: 0 Y fastest, 1 Y slowest.", between(INTEGER, 0, 1), 0),
        Option("-sign", "Negate the imaginary rows of the slower axes.", opposites=("-nosign",)),
        Option("-defSign", "-1 negates everything.", bounded(INTEGER, "1 or -1", lambda value: abs(value) == 1), 1),
        Option("-type", "The type of a raw file's values.", unless(choice(*_TYPES), "Auto")),
        Option("-xSize", "The values in a raw file's row.", _AUTO_COUNT),
        Option("-qSize", "A raw file's components on every axis.", unless(between(INTEGER, 1, 2), "Auto")),
        Option("-q?Size", "On one axis.", unless(between(INTEGER, 1, 2), "Auto"), axes="yza"),
        Option("-acqus", "Bruker's parameter file, here or beside the input.", FILE, "acqus"),
        Option("-acqu2s", "Accepted; it is not needed.", FILE, aliases=("-procpar",)),
        Option("-ndim", "Accepted; the schedule's columns give it.", INTEGER),
        Option("-verb", "Print a summary.", opposites=("-noverb",)),
    ),
    _run,
    pipes_out=lambda words: value_after("-out", words) == "stdout",
)
