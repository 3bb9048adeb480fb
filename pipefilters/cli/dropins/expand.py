"""nusExpand.tcl. It keeps the original's defaults where nusExpand would guess."""

from __future__ import annotations

from ...errors import UnsupportedError
from ...options.common import SIZES
from ...options.flags import Flags
from ...options.kinds import COUNT, FILE, INTEGER, NATURAL, TEXT, between, bounded, choice, unless
from ...options.option import Option
from ...workflows.expansion import tcl
from ...workflows.expansion.rules import Rules
from ...workflows.expansion.tcl import USUAL_INPUTS, VALUE_TYPES, Output, PipeInput, RawInput, TclJob
from ...workflows.expansion.tcl_schedule import USUAL_SCHEDULES, TclSchedule
from ..command import Command, value_after
from ..flags.streams import drain_stdin, outputs, source, target, tell

_AUTO_COUNT = unless(COUNT, "Auto")


def _schedule(flags: Flags) -> TclSchedule:
    has_weights = bool(flags["-hasW"]) or flags["-wLoc"] is not None
    columns = flags.per_axis("Loc")
    names_columns = has_weights or any(column is not None for column in columns)
    return TclSchedule(
        path=None if flags["-sample"].lower() == "auto" else flags["-sample"],
        count=flags["-sampleCount"],
        reverse=bool(flags["-rev"]),
        has_weights=has_weights,
        weight_column=flags.get("-wLoc", -1),
        columns=columns if names_columns else (),
        offsets=flags.get("-off", ()),
        axis_offsets=[flags[f"-off{letter}"] for letter in "YZA"],
    )


def _pipe_input(flags: Flags, path: str | None) -> PipeInput:
    raw_flags = ["-type", "-xSize", "-qSize", "-qySize", "-qzSize", "-qaSize"]
    flags.refuse(raw_flags, "applies only to raw files here", UnsupportedError)
    schedule = None if flags["-sample"].lower() == "none" else _schedule(flags)
    return PipeInput(path, schedule, is_compact=flags["-expand"])


def _raw_input(flags: Flags, path: str | None) -> RawInput:
    if path is None:
        raise UnsupportedError(f"-mode {flags['-mode']} needs a file as -in")
    if flags["-mask"]:
        raise UnsupportedError("-mask needs -mode pipe")
    if not flags["-expand"]:
        raise UnsupportedError("-noexpand needs -mode pipe")
    components = [flags[f"-q{letter}Size"] or flags["-qSize"] or 2 for letter in "yza"]
    return RawInput(
        vendor=flags["-mode"],
        path=path,
        schedule=_schedule(flags),
        acqus=flags["-acqus"],
        value_type=flags["-type"],
        row_values=flags["-xSize"],
        is_complex=[count == 2 for count in components],
    )


def _out(flags: Flags) -> str | Output | None:
    if flags["-out"] is None:
        return Output.USUAL
    return Output.OMITTED if flags["-out"].lower() == "none" else target(flags)


def _profile(flags: Flags) -> str | Output:
    name = flags.get("-prof", "auto")
    return {"auto": Output.USUAL, "none": Output.OMITTED}.get(name.lower(), name)


def _job(flags: Flags) -> TclJob:
    rules = Rules(
        skipped=flags.get("-skip", ()),
        averages_repeats=flags["-avg"],
        multiplies_by_weights=bool(flags["-multW"]),
        y_is_slowest=flags["-aqORD"] == 1,
        negates_imaginaries=bool(flags["-sign"]),
        sign=flags["-defSign"],
    )
    return TclJob(
        out=_out(flags),
        profile=_profile(flags),
        profile_has_weights=bool(flags["-profW"]),
        sizes=flags.per_axis("T"),
        rules=rules,
    )


def _run(flags: Flags) -> None:
    path = source(flags, USUAL_INPUTS[flags["-mode"]])
    with outputs(flags, inputs=(path, flags["-sample"]), overwrite=True) as staging:
        if flags["-mode"] != "pipe":
            expansion = tcl.expand_raw_data(_raw_input(flags, path), _job(flags), staging)
        elif flags["-mask"]:
            expansion = tcl.write_mask(_pipe_input(flags, path), _job(flags), staging)
        else:
            expansion = tcl.expand_pipe_data(_pipe_input(flags, path), _job(flags), staging)
    if path is None and flags["-mask"]:
        drain_stdin()
    tell(flags, expansion.summary)


EXPAND_TCL = Command(
    description="Sort and expand NUS data, or make its mask. It always writes the kernel too, and overwrites.",
    example="nusExpand.tcl -mode bruker -sampleCount 2048 -off 0 -in ./ser -out ./ser_full -sample ./nuslist",
    options=(
        Option("-mode", "The data's format.", choice(*USUAL_INPUTS), "pipe"),
        Option("-in", "The input, or stdin. Default: test.fid, ser or fid.", FILE),
        Option(
            "-out",
            "The output, stdout or None. Default: test_full.fid or fid_full/test%03d.fid, ser_full, fid_full.",
            FILE,
        ),
        Option("-sample", f"The schedule, or None. Auto is the first of {', '.join(USUAL_SCHEDULES)}.", FILE, "Auto"),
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
        Option("-type", "The type of a raw file's values.", unless(choice(*VALUE_TYPES), "Auto")),
        Option("-xSize", "The values in a raw file's row.", _AUTO_COUNT),
        Option("-qSize", "A raw file's components on every axis.", unless(between(INTEGER, 1, 2), "Auto")),
        Option("-q?Size", "On one axis.", unless(between(INTEGER, 1, 2), "Auto"), axes="yza"),
        Option("-acqus", "Bruker's parameter file, here or beside the input.", FILE, "acqus"),
        Option("-acqu2s", "Accepted; it is not needed.", FILE, aliases=("-procpar",)),
        Option("-ndim", "Accepted; the schedule's columns give it.", INTEGER),
        Option("-verb", "Print a summary.", opposites=("-noverb",)),
    ),
    run=_run,
    pipes_out=lambda words: value_after("-out", words) in ("stdout", "-"),
)
