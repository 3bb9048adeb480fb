"""nusZF.com."""

from __future__ import annotations

from ...layout.arrangement import coverage
from ...options.common import SIZES
from ...options.flags import Flags
from ...options.kinds import FILE, unless
from ...options.option import Option
from ...workflows.zero_fill import ZeroFillOutputs, usual_outputs, write_zero_filled
from ..command import Command
from ..commands.zero_fill import DOUBLINGS
from ..flags.streams import VERBOSE, outputs, tell, usual_input

_OPTIONAL_FILE = unless(FILE, "None")


def _run(flags: Flags) -> None:
    path = usual_input(flags, "test.fid", "fid/test%03d.fid")
    usual = usual_outputs(path)
    names = ZeroFillOutputs(
        data=flags.get("-out", usual.data),
        mask=flags.given.get("-mask", usual.mask),  # unlike flags.get, this keeps the None of -mask None
        schedule=flags["-sample"],
    )
    with outputs(flags, inputs=[path], overwrite=True) as staging:
        layout = write_zero_filled(path, names, staging, sizes=flags.per_axis("T"), doublings=flags["-zf"])
    tell(flags, coverage(layout))


NUS_ZF = Command(
    description=(
        "Zero fill the indirect axes of a conventional FID, and write the mask that ist3D.com needs to fill them."
    ),
    example="nusZF.com -in fid/test%03d.fid -out nuszf/test%03d.fid -mask mask/test%03d.fid",
    options=(
        Option("-in", "The FID. Default: test.fid or fid/test%03d.fid.", FILE),
        Option("-out", "The longer FID. Default: nuszf.fid or nuszf/test%03d.fid.", FILE),
        Option("-mask", "The mask. Default: mask.fid or mask/test%03d.fid.", _OPTIONAL_FILE),
        Option("-sample", "The schedule to write.", _OPTIONAL_FILE, "nuslist_zf"),
        DOUBLINGS,
        SIZES,
        VERBOSE,
    ),
    run=_run,
)
