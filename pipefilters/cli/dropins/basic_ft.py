"""The basicFT drop-ins, and what the ist drop-ins share with them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...engine.spool import Copy
from ...errors import InputError
from ...filters.moves import swap
from ...filters.scaling import scaled_to
from ...filters.selection import plane_of
from ...filters.vectors import process
from ...formats.csh import pipeline, quoted
from ...formats.header import Mode
from ...formats.reading import read
from ...formats.staging import Staging
from ...formats.stream import Stream
from ...formats.writing import write
from ...options.common import MAX_MEMORY
from ...options.flags import Flags
from ...options.kinds import COUNT, FILE, POSITIVE, TEXT, unless
from ...options.option import Option
from ...workflows import script
from ...workflows.chains import AxisChain, require_fid, transformed
from ..command import Command
from ..flags.processing import chains, processing_options
from ..flags.streams import VERBOSE, outputs, resources, source, target, tell

OPTIONAL_FILE = unless(FILE, "None", "NULL")


@dataclass(frozen=True)
class Flavour:
    """What sets one command of a family apart."""

    ndim: int
    fid: str
    spectrum: str
    is_magnitude: bool = False

    @property
    def axes(self) -> str:
        return "xyza"[: self.ndim]

    def options(self) -> tuple[Option, ...]:
        exchanges = (Option("-yz", "Exchange Y and Z in the result."), Option("-ya", "Exchange Y and A in the result."))
        return (
            Option("-in", "The FID.", unless(FILE, "Auto"), self.fid),
            Option("-out", "The spectrum; it is overwritten.", unless(FILE, "Auto"), self.spectrum),
            Option("-ft1", "Also write the interferogram.", OPTIONAL_FILE),
            *processing_options(self.axes),
            *exchanges[: self.ndim - 2],
            Option("-scaleTo", "Scale the largest magnitude to this value.", unless(POSITIVE, "None", "0", "0.0")),
            Option("-title", "A title for the header.", TEXT),
            Option("-ov", "Accepted; these commands always overwrite."),
            VERBOSE,
        )


def deliver(spectrum: Stream, flags: Flags, out: str | None, staging: Staging) -> None:
    memory = resources(flags).for_spool
    for flag, position in (("-yz", 2), ("-ya", 3)):
        spectrum = swap(spectrum, position, memory, other=1) if flags.get(flag) else spectrum
    if flags["-scaleTo"]:
        spectrum = scaled_to(spectrum, flags["-scaleTo"], memory)
    header = spectrum.header.but(title=flags.get("-title", spectrum.header.title))
    write(replace(spectrum, header=header), out, staging, cubes=True)


def _script(path: str | None, out: str | None, steps: Sequence[AxisChain | None], flags: Flags) -> str:
    assert steps[0]
    stages = [f"xyz2pipe -in {quoted(path or 'stdin')} -x", *script.direct_stages(steps[0])]
    stages += [*script.indirect_stages(steps), f"pipe2xyz -out {quoted(out or 'stdout')} -x"]
    others = [flag for flag in ("-xy", "-xz", "-zPlane", "-yz", "-scaleTo", "-title", "-ft1") if flags.get(flag)]
    remark = f"# The chain leaves out what these flags did: {' '.join(others)}\n" if others else ""
    return f"#!/bin/csh\n{remark}\n{pipeline(stages)}"


def _basic_ft(flavour: Flavour, flags: Flags) -> None:
    if flags["-ist"] or flags["-nusZF"]:
        from .ist import run_for_basic_ft

        run_for_basic_ft(flavour, flags)
        return
    path, out, memory = source(flags, flavour.fid), target(flags, flavour.spectrum), resources(flags).for_spool
    with outputs(flags, out, flags["-ft1"], flags["-script"], inputs=(path,), overwrite=True) as staging:
        fid = read_fid(flavour, flags, path)
        steps = chains(flags, fid.header, "xy" if flags["-pseudo3D"] else flavour.axes, flavour.is_magnitude)
        assert steps[0]
        if flags["-script"]:
            staging.write_text(flags["-script"], _script(path, out, steps, flags), executable=True)
        interferogram = process(fid, steps[0].steps)
        spectrum = transformed(interferogram, steps, memory)  # now, so that a wrong flag stops it early
        if flags["-noexec"]:
            return
        if flags["-ft1"]:
            copy = Copy(interferogram, memory)
            write(copy.read(), flags["-ft1"], staging)
            spectrum = transformed(copy.read(), steps, memory)
        deliver(spectrum, flags, out, staging)
    tell(flags, f"wrote {out}")


def read_fid(flavour: Flavour, flags: Flags, path: str | None) -> Stream:
    fid = read(path)
    require_fid(fid.header)
    if "-xy" in flags and not flags["-pseudo3D"]:
        fid = plane_of(fid, bool(flags["-xz"]), flags["-zPlane"])
    if fid.header.mode == Mode.MAGNITUDE and any(axis.is_complex for axis in fid.header.axes[1:]):
        fid = replace(fid, header=fid.header.but(mode=Mode.STATES))  # else each TP would drop Y's imaginaries
    ndim = fid.header.nus_ndim or fid.header.ndim
    if (ndim < flavour.ndim and not flags.get("-sample")) or fid.header.ndim < 2:
        raise InputError(f"{path or 'stdin'} is {ndim}D, and this command is for {flavour.ndim}D data")
    if fid.header.nus_ndim and not flags.get("-sample"):
        raise InputError(f"{path or 'stdin'} is compact NUS data; expand it first")
    return fid


def _command(flavour: Flavour) -> Command:
    planes = (
        Option("-xy", "Of 3D data, process one XY plane, as is the default."),
        Option("-xz", "Process its first XZ plane; the -y flags then describe Z."),
        Option("-zPlane", "The XY plane's number.", COUNT, 1),
    )
    return Command(
        f"Process a {flavour.ndim}D{' magnitude-mode' * flavour.is_magnitude} FID by Fourier transform.",
        f"basicFT{flavour.ndim}{'Mag' * flavour.is_magnitude}.com -in {flavour.fid} -xP0 -75 -yFTARG alt",
        (
            *flavour.options(),
            Option("-?LP", "LP's flags, such as fb,ord=16.", TEXT, axes=flavour.axes[1:]),
            *(planes if flavour.ndim == 2 else ()),
            Option("-pseudo3D", "Process X and Y of every plane, and leave Z."),
            Option("-nusZF", "Extend the indirect axes by IST."),
            Option("-ist", "Reconstruct by IST, with the all-zero rows as the gaps."),
            Option("-script", "Where to write the chain as an NMRPipe script.", OPTIONAL_FILE, "nmr.com"),
            Option("-noexec", "Write only that script.", opposites=("-exec",)),
            MAX_MEMORY,
        ),
        lambda flags: _basic_ft(flavour, flags),
    )


BASIC_FT2 = _command(Flavour(2, "test.fid", "test.ft2"))
BASIC_FT2_MAG = _command(Flavour(2, "test.fid", "test.ft2", is_magnitude=True))
BASIC_FT3 = _command(Flavour(3, "fid/test%03d.fid", "ft/test%03d.ft3"))
