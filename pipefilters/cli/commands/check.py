"""nusCheck, and the flags that it shares with nusAuto."""

from __future__ import annotations

import os
from dataclasses import replace

from ...errors import InputError
from ...experiment import consistency
from ...experiment.acquisition import MODES, Acquisition
from ...experiment.folder import read_folder
from ...findings import Finding, collected_notes
from ...formats.header import AXIS_NAMES
from ...formats.reading import read
from ...options.flags import Flags
from ...options.kinds import FT_WORDS, NUMBER, POSITIVE, TEXT, choice
from ...options.option import Option
from ...sampling.reading import ScheduleFile
from ...solvers.problem import PhaseHint
from ...workflows.examination import Examination
from ..command import Command
from ..flags.schedules import SCHEDULE, schedule_file
from ..flags.streams import IN, RESOURCES, resources, source

AXIS_OPTIONS = (
    Option("-?MODE", "The quadrature mode, in place of the folder's.", choice(*MODES), axes="yza"),
    Option("-?SW", "The spectral width, in Hz.", POSITIVE, axes="xyza"),
    Option("-?OBS", "The frequency, in MHz.", POSITIVE, axes="xyza"),
    Option("-?CAR", "The carrier, in ppm.", NUMBER, axes="xyza"),
    Option("-?LAB", "The label.", TEXT, axes="xyza"),
)


def acquisition_from(folder: str, flags: Flags) -> Acquisition:
    """The folder's, with what the flags change."""
    acquisition = read_folder(folder)
    absent = AXIS_NAMES[len(acquisition.dimensions) :]
    beyond = [flag for flag in flags.given if flag[1] in absent and flag[2:3].isupper()]
    flags.refuse(beyond, f"names an axis that {len(acquisition.dimensions)}D data does not have")
    for order, dimension in enumerate(acquisition.dimensions):
        letter = dimension.letter
        names = {"sw": "SW", "obs": "OBS", "car": "CAR", "label": "LAB"}
        values = {name: flags.get(f"-{letter}{key}", getattr(dimension.axis, name)) for name, key in names.items()}
        changed = replace(dimension, axis=dimension.axis.but(**values))
        if mode := flags.get(f"-{letter}MODE"):
            changed = changed.in_mode(mode)
        acquisition = acquisition.with_dimension(order, **vars(changed))
    return acquisition


def schedule_of(acquisition: Acquisition, flags: Flags) -> ScheduleFile | None:
    path = acquisition.schedule_path
    if flags.get("-sample") or path is None:
        return schedule_file(flags)
    if not os.path.isfile(path):
        raise InputError(f"the data is NUS, but {path} is missing; name the schedule with -sample")
    return schedule_file(Flags(SCHEDULE, flags.given | {"-sample": [path]}, []))


def hints(flags: Flags) -> dict[str, PhaseHint]:
    """Each flag overrides only its own guess."""
    found = {}
    for letter in AXIS_NAMES:
        words = flags.get(f"-{letter}FTARG") if letter != "x" else None
        signs = () if words is None else ("alt" in words, "neg" in words)
        found[letter] = PhaseHint(flags.get(f"-{letter}P0"), flags.get(f"-{letter}P1"), *signs)
    return found


def _examine(flags: Flags, examination: Examination, path: str | None) -> None:
    if path is None or not os.path.isdir(path):
        flags.refuse([flag for option in AXIS_OPTIONS for flag in option.flags], "applies only to a folder")
        examination.noise(examination.stream(read(path), schedule_file(flags)))
        return
    acquisition = acquisition_from(path, flags)
    schedule = examination.parameters(acquisition, schedule_of(acquisition, flags))
    if acquisition.raw:
        examination.noise(examination.folder(acquisition, schedule)[1])
        return
    examination.findings += consistency.coverage(schedule.indices, schedule.grid) if schedule else []
    examination.findings.append(Finding("assumed", "data", f"there is no {acquisition.data_path} to examine"))


def _check(flags: Flags) -> int:
    path = flags.arguments[0] if flags.arguments else source(flags)
    with collected_notes(shown=False) as findings:
        examination = Examination(findings, resources(flags), hints(flags))
        try:
            _examine(flags, examination, path)
        except InputError as error:
            findings.append(Finding("fault", "input", str(error)))
    print(*(finding.line for finding in findings), sep="\n", flush=True)
    if faults := examination.faults:
        raise InputError(faults[0].sentence)
    return 0


CHECK = Command(
    "Examine a spectrometer's folder, or a FID or interferogram and its schedule. A fault gives the exit status 1.",
    "nusCheck FOLDER, or nusCheck -in test.ft1 -sample nuslist",
    (
        IN,
        *SCHEDULE,
        Option("-?P0", "The zero-order phase, if it is known.", NUMBER, axes="xyza"),
        Option("-?P1", "The first-order phase, if it is known.", NUMBER, axes="xyza"),
        Option("-?FTARG", "The options that the axis's FT needs.", FT_WORDS, axes="yza"),
        *AXIS_OPTIONS,
        *RESOURCES,
    ),
    _check,
    arguments=1,
)
