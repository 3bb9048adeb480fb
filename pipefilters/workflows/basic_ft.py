"""The basicFT commands: FID to spectrum by Fourier transform, and the script that does the same."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..engine.spool import Copy
from ..errors import note
from ..filters.vectors import process
from ..formats.csh import pipeline, quoted
from ..formats.staging import Staging
from ..formats.writing import write
from ..options.declared import given_flags
from .chains import AxisChain, direct_chain, transformed
from .fid import FidJob
from .script import direct_stages, indirect_stages

if TYPE_CHECKING:  # it imports the solvers
    from .smile_stage import SmileChoice


def basic_ft(
    job: FidJob, staging: Staging, memory: int, executes: bool = True, smile: SmileChoice | None = None
) -> str:
    """Returns the script. Unless it `executes`, nothing is written."""
    fid = job.read()
    chains: Sequence[AxisChain | None] = job.processing.chains(fid.header)
    stage = smile.stage(fid.header, job.processing, chains) if smile else None
    if stage:
        chains = stage.chains
    script = _script(job, chains, stage.script_stages() if stage else [])
    interferogram = process(fid, direct_chain(chains).steps)
    transformed(interferogram, chains, memory)  # no data moves yet, but a wrong flag shows
    if not executes:
        if left_out := _left_out(job):
            note(f"the script leaves out what these flags do: {left_out}")
        return script
    if stage:
        interferogram = stage.filled(interferogram)
    if job.interferogram:
        copy = Copy(interferogram, memory)
        write(copy.read(), job.interferogram, staging)
        interferogram = copy.read()
    job.write(transformed(interferogram, chains, memory), staging, memory)
    return script


def _script(job: FidJob, chains: Sequence[AxisChain | None], reconstruction: Sequence[str]) -> str:
    stages = [
        f"xyz2pipe -in {quoted(job.source or 'stdin')} -x",
        *direct_stages(chains),
        *reconstruction,
        *indirect_stages(chains),
        f"pipe2xyz -out {quoted(job.target or 'stdout')} -x",
    ]
    left_out = _left_out(job)
    remark = f"# The chain leaves out what these flags did: {left_out}\n" if left_out else ""
    return f"#!/bin/csh\n{remark}\n{pipeline(stages)}"


def _left_out(job: FidJob) -> str:
    """The given flags that no stage of a script stands for."""
    flags = [*(given_flags(job.plane) if job.plane else ()), *given_flags(job.finish)]
    if job.interferogram:
        flags.append("-ft1")
    return " ".join(flags)
