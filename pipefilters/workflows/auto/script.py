"""A recipe as the csh script that remakes its spectrum."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ...errors import printable
from ...experiment.conversion import EXPANDED_FID
from ...findings import Finding
from ...formats.csh import pipeline, quoted
from ...options.declared import given_flags
from ...reconstruction.summary import Summary
from ...version import VERSION
from ..script import direct_stages, indirect_stages
from .recipe import Recipe

_NEXT_LINE = " \\\n    "
_TO_OWN_FOLDER = "set self = $0:q\nif ( $self:q =~ */* ) cd $self:h:q\n"


def process_script(recipe: Recipe, spectrum: str, findings: Sequence[Finding], summary: Summary | None) -> str:
    stages = [
        *recipe.conversion.stages(),
        *direct_stages(recipe.chains),
        *([_solver_stage(recipe)] if recipe.reconstructs else []),
        *indirect_stages(recipe.chains),
        f"pipe2xyz -out {spectrum} -x -ov",
    ]
    commands = [pipeline(stages)]
    if recipe.conversion.expands_first:
        commands = [_raw_expansion(recipe), *commands, f"rm {EXPANDED_FID}\n"]
    if len(recipe.chains) > 2:
        commands.append(f"proj3D.tcl -in {spectrum}\n")
    return "\n".join([_heading(spectrum, findings, summary), _TO_OWN_FOLDER, *commands])


def _heading(spectrum: str, findings: Sequence[Finding], summary: Summary | None) -> str:
    remarks = [f"Written by nusAuto (pipefilters {VERSION}). It remakes {spectrum}; edit it and run it again"]
    remarks += [f"{found.level}: {found.sentence}" for found in findings if found.level != "ok"]
    if summary:
        remarks.append(f"nusBayes estimates what it is not given. It found these {summary.settings_line()}")
    return "#!/bin/csh -ef\n" + "".join(f"# {printable(remark)}.\n" for remark in remarks)


def _raw_expansion(recipe: Recipe) -> str:
    conversion = recipe.conversion
    source = quoted(os.path.abspath(conversion.raw.path))
    sizes = " ".join(f"-{letter}T {size}" for letter, size in zip("yza", conversion.layout.grid.sizes))
    command = f"nusExpand -mode varian -in {source} -out {EXPANDED_FID} -ov"
    return f"{command}{_NEXT_LINE}{_schedule_flags(recipe)} {sizes}\n"


def _schedule_flags(recipe: Recipe) -> str:
    file = recipe.schedule_file
    assert file
    words = ["-sample", *(quoted(os.path.abspath(path)) for path in file.paths)]
    if file.offsets is not None:
        words += ["-off", *map(str, file.offsets)]
    if file.count:
        words.append(f"-sampleCount {file.count}")
    if file.reverse:
        words.append("-rev")
    if file.has_weights:
        words.append("-hasW")
    columns = recipe.conversion.layout.schedule.columns
    if columns > 1:
        words.append(f"-ndim {columns + 1}")
    return " ".join(words)


def _solver_stage(recipe: Recipe) -> str:
    """nusBayes calls the sampled axes Y, Z and A, wherever a series stands."""
    conversion = recipe.conversion
    is_compact = conversion.layout.is_compact and not conversion.expands_first
    lines = [f"nusBayes {_schedule_flags(recipe)}" if is_compact else "nusBayes"]
    for axis, (letter, size) in enumerate(zip("yza", recipe.sizes)):
        phase = f" {recipe.phases[axis].flags(letter)}" if recipe.phases else ""
        lines.append(f"-{letter}T {size}{phase}")
    if not recipe.phases and not conversion.acquisition.is_magnitude:
        lines.append("-nove")
    if method_flags := given_flags(recipe.method):
        lines.append(" ".join(f"{flag} {value}" for flag, value in method_flags.items()))
    return _NEXT_LINE.join(lines)
