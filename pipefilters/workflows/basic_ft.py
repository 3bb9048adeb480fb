"""The basicFT commands: FID to spectrum by Fourier transform, and the script that does the same."""

from __future__ import annotations

from collections.abc import Sequence

from ..engine.spool import Copy
from ..filters.vectors import process
from ..formats.csh import pipeline, quoted
from ..formats.staging import Staging
from ..formats.writing import write
from ..options.declared import given_flags
from .chains import AxisChain, direct_chain, transformed
from .fid import FidJob
from .script import direct_stages, indirect_stages


def basic_ft(job: FidJob, staging: Staging, memory: int, script: str | None = None, executes: bool = True) -> None:
    """`script` is where to write the chain. Unless it `executes`, nothing else is written."""
    fid = job.read()
    chains = job.processing.chains(fid.header)
    if script:
        staging.write_text(script, _script(job, chains), executable=True)
    interferogram = process(fid, direct_chain(chains).steps)
    spectrum = transformed(interferogram, chains, memory)  # no data moves yet, but a wrong flag shows
    if not executes:
        return
    if job.interferogram:
        copy = Copy(interferogram, memory)
        write(copy.read(), job.interferogram, staging)
        spectrum = transformed(copy.read(), chains, memory)
    job.write(spectrum, staging, memory)


def _script(job: FidJob, chains: Sequence[AxisChain | None]) -> str:
    stages = [
        f"xyz2pipe -in {quoted(job.source or 'stdin')} -x",
        *direct_stages(chains),
        *indirect_stages(chains),
        f"pipe2xyz -out {quoted(job.target or 'stdout')} -x",
    ]
    left_out = [*(given_flags(job.plane) if job.plane else ()), *given_flags(job.finish)]
    if job.interferogram:
        left_out.append("-ft1")
    remark = f"# The chain leaves out what these flags did: {' '.join(left_out)}\n" if left_out else ""
    return f"#!/bin/csh\n{remark}\n{pipeline(stages)}"
