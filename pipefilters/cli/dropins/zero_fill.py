"""nusZF.com, specStat.com and proj3D.tcl."""

from __future__ import annotations

from ...formats.reading import read_header
from ...options.common import SIZES
from ...options.flags import Flags
from ...options.kinds import FILE, unless
from ...options.option import Option
from ..command import Command
from ..commands.zero_fill import DOUBLINGS, extend
from ..flags.streams import VERBOSE, usual_input

_OPTIONAL_FILE = unless(FILE, "None")


def _zero_fill(flags: Flags) -> None:
    path = usual_input(flags, "test.fid", "fid/test%03d.fid")
    out, mask = ("nuszf.fid", "mask.fid") if read_header(path).ndim < 3 else ("nuszf/test%03d.fid", "mask/test%03d.fid")
    extend(flags, path, flags.get("-out", out), flags.given.get("-mask", mask), flags["-sample"], overwrite=True)


NUS_ZF = Command(
    "Zero fill the indirect axes of a conventional FID, and write the mask that ist3D.com needs to fill them.",
    "nusZF.com -in fid/test%03d.fid -out nuszf/test%03d.fid -mask mask/test%03d.fid",
    (
        Option("-in", "The FID. Default: test.fid or fid/test%03d.fid.", FILE),
        Option("-out", "The longer FID. Default: nuszf.fid or nuszf/test%03d.fid.", FILE),
        Option("-mask", "The mask. Default: mask.fid or mask/test%03d.fid.", _OPTIONAL_FILE),
        Option("-sample", "The schedule to write.", _OPTIONAL_FILE, "nuslist_zf"),
        DOUBLINGS,
        SIZES,
        VERBOSE,
    ),
    _zero_fill,
)
