"""The basicFT drop-ins."""

from __future__ import annotations

from ...options.common import MAX_MEMORY
from ...options.declared import options_of
from ...options.flags import Flags
from ...options.kinds import TEXT
from ...options.option import Option
from ...workflows.basic_ft import basic_ft
from ...workflows.fid import PlaneChoice
from ..command import Command
from ..flags.fid import OPTIONAL_FILE, DataKind
from ..flags.streams import outputs, resources, tell


def _run(kind: DataKind, flags: Flags) -> None:
    if flags["-ist"] or flags["-nusZF"]:
        from .ist import run_for_basic_ft

        flags.refuse(["-noexec", "-yLP", "-zLP", "-pseudo3D"], "does not go with -ist or -nusZF")
        run_for_basic_ft(kind, flags)
        return
    job = kind.job(flags)
    script = flags["-script"]
    with outputs(flags, job.target, job.interferogram, script, inputs=(job.source,), overwrite=True) as staging:
        basic_ft(job, staging, resources(flags).for_spool, script, executes=not flags["-noexec"])
    if not flags["-noexec"]:
        tell(flags, f"wrote {job.target}")


def _command(kind: DataKind) -> Command:
    return Command(
        f"Process a {kind.description} FID by Fourier transform.",
        f"basicFT{kind.ndim}{kind.ending} -in {kind.fid} -xP0 -75 -yFTARG alt",
        (
            *kind.options(),
            Option("-?LP", "LP's flags, such as fb,ord=16.", TEXT, axes=kind.axes[1:]),
            *(options_of(PlaneChoice) if kind.ndim == 2 else ()),
            Option("-pseudo3D", "Process X and Y of every plane, and leave Z."),
            Option("-nusZF", "Extend the indirect axes by IST."),
            Option("-ist", "Reconstruct by IST, with the all-zero rows as the gaps."),
            Option("-script", "Where to write the chain as an NMRPipe script.", OPTIONAL_FILE, "nmr.com"),
            Option("-noexec", "Write only that script.", opposites=("-exec",)),
            MAX_MEMORY,
        ),
        lambda flags: _run(kind, flags),
    )


BASIC_FT2 = _command(DataKind(2, "test.fid", "test.ft2"))
BASIC_FT2_MAG = _command(DataKind(2, "test.fid", "test.ft2", is_magnitude=True))
BASIC_FT3 = _command(DataKind(3, "fid/test%03d.fid", "ft/test%03d.ft3"))
