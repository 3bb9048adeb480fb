"""nusCheck: all that can be found out about a folder, or about a stream and its schedule."""

from __future__ import annotations

import os

from ..engine.resources import Resources
from ..errors import InputError
from ..experiment.consistency import coverage
from ..findings import Finding, collected_notes
from ..formats.reading import read
from ..options.declared import given_flags
from .examination import Examination
from .given import Given

_FOLDER_FLAGS = ("MODE", "SW", "OBS", "CAR", "LAB")  # a stream has these in its header


def check(path: str | None, given: Given, resources: Resources) -> list[Finding]:
    """Bad input is a finding too, and the last one."""
    with collected_notes(shown=False) as findings:
        examination = Examination(findings, resources, given.hints)
        try:
            if path is not None and os.path.isdir(path):
                _check_folder(path, given, examination)
            else:
                _check_stream(path, given, examination)
        except InputError as error:
            examination.add(Finding("fault", "input", str(error)))
    return findings


def _check_stream(path: str | None, given: Given, examination: Examination) -> None:
    for letter, axis in given.axes.items():
        for flag in given_flags(axis, letter):
            if flag.endswith(_FOLDER_FLAGS):
                raise InputError(f"{flag} applies only to a folder")
    signals = examination.stream(read(path), given.schedule())
    examination.noise(signals)


def _check_folder(folder: str, given: Given, examination: Examination) -> None:
    acquisition = given.acquisition(folder)
    schedule = examination.parameters(acquisition, given.schedule(acquisition.schedule_path))
    if acquisition.raw:
        _, signals = examination.folder(acquisition, schedule)
        examination.noise(signals)
        return
    if schedule:
        examination.add(*coverage(schedule.indices, schedule.grid))
    examination.add(Finding("assumed", "data", f"there is no {acquisition.data_path} to examine"))
