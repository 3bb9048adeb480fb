"""The ist drop-ins."""

from __future__ import annotations

import os
from dataclasses import replace

from ...engine.spool import Copy
from ...errors import InputError, note
from ...filters.moves import in_acquisition_order
from ...formats import series
from ...formats.writing import write
from ...options.flags import Flags
from ...options.kinds import FILE, TEXT, unless
from ...options.option import Option
from ...process.functions import comma_words, step
from ...reconstruction.settings import Settings
from ...solvers.method import Method
from ...solvers.methods.pipe import PipeIst
from ...solvers.registry import METHODS
from ...workflows.ist import on_grid, reconstruct_fid
from ..command import Command
from ..flags.methods import method_from, method_options
from ..flags.processing import chains
from ..flags.schedules import SCHEDULE, schedule_file
from ..flags.streams import RESOURCES, outputs, progress_bar, solving_resources, source, target, tell
from .basic_ft import Flavour, deliver, read_fid

_STOP_FILE = "ist.stop"
_RESIDUAL_BASELINE = "POLY,auto,ord=0"


def _mask(flags: Flags, usual: str | None) -> str | None:
    """None leaves the gaps to be found from the all-zero rows, of which conventional data has none."""
    if "-mask" in flags.given or flags.get("-sample") or not flags.get("-nus", True) or usual is None:
        return flags.get("-mask")
    if os.path.exists(series.first(usual)):
        return usual
    note(f"there is no {usual}, so the all-zero rows are the gaps")
    return None


def _method(flags: Flags) -> Method:
    """The originals' -noise, -retain and -istMaxRes Auto are accepted with every method."""
    name = flags["-method"]
    tolerated = ["-noise", "-retain"] if flags.get("-istMaxRes") else ["-noise", "-retain", "-istMaxRes"]
    if name != PipeIst.name:
        flags.refuse(["-rBASEARG"], f"does not apply to -method {name}")
        return method_from(flags, list(METHODS), tolerated)
    baseline = set(flags["-rBASEARG"].lower().split(",")) - {"null", "none"}
    if baseline and baseline != set(_RESIDUAL_BASELINE.lower().split(",")):
        raise InputError(f"-rBASEARG can be only {_RESIDUAL_BASELINE} or NULL")
    return method_from(flags, list(METHODS), tolerated, residual_baseline=bool(baseline))


def _reconstruct(flavour: Flavour, flags: Flags, method: Method, mask: str | None, extends: bool) -> None:
    path, out = source(flags, flavour.fid), flags.get("-istName") or target(flags, flavour.spectrum)
    schedule, windowed = schedule_file(flags), not any(map(flags.get, ("-noapod", "-retain", "-ft1")))
    if os.path.exists(_STOP_FILE):
        raise InputError(f"{_STOP_FILE} exists, and would end the run at once; remove it")
    settings = Settings(
        schedule, mask, resources=solving_resources(flags), is_cancelled=lambda: os.path.exists(_STOP_FILE)
    )
    inputs = (path, mask, *flags.get("-sample", ()))
    with (
        outputs(flags, out, flags["-ft1"], inputs=inputs, overwrite=True) as staging,
        progress_bar("direct points") as bar,
    ):
        fid, settings = on_grid(read_fid(flavour, flags, path), settings)
        is_conventional = (
            extends and mask is None and schedule is None and ("-mask" in flags.given or not flags.get("-nus", True))
        )
        steps = chains(flags, fid.header, flavour.axes, flavour.is_magnitude, flat_start=is_conventional)
        amounts = [comma_words(flags.get(f"-{axis}NUSZF", "zf=1")) if extends else "" for axis in "yza"]
        extensions = [[step(f"ZF {amount}")] if amount else [] for amount in amounts]
        result = reconstruct_fid(fid, steps, extensions, method, settings, windowed, bar)
        interferogram = result.interferogram
        if flags["-ft1"]:
            copy = Copy(interferogram, result.memory)
            write(in_acquisition_order(copy.read(), result.memory), flags["-ft1"], staging)
            interferogram = copy.read()
        deliver(result.finish(interferogram), flags, out, staging)
    tell(flags, *result.summary.lines())


def run_for_basic_ft(flavour: Flavour, flags: Flags) -> None:
    flags.refuse(["-noexec", "-yLP", "-zLP", "-pseudo3D"], "does not go with -ist or -nusZF")
    _reconstruct(flavour, flags, PipeIst(residual_baseline=True), None, bool(flags["-nusZF"]))


def _command(flavour: Flavour, mask: str) -> Command:
    return Command(
        f"Reconstruct a {flavour.ndim}D{' magnitude-mode' * flavour.is_magnitude} spectrum from its FID.",
        f"ist{flavour.ndim}D{'Mag' * flavour.is_magnitude}.com -in {flavour.fid} -mask {mask} -xP0 -75 -yFTARG alt",
        (
            Option(
                "-mask",
                "The mask. With Auto the all-zero rows, if any, are the gaps.",
                unless(FILE, "Auto", "None"),
                mask,
            ),
            Option("-nus", "The input is NUS data, not conventional.", default=True, opposites=("-us",)),
            Option("-nusZF", "Extrapolate the indirect axes.", default=True, opposites=("-nonusZF",)),
            Option("-?NUSZF", "By how much, as ZF's flags.", TEXT, "zf=1", axes=flavour.axes[1:]),
            Option("-noapod", "No windows on the indirect axes; -retain and -ft1 imply it.", opposites=("-apod",)),
            Option("-rBASEARG", "pipe: the last residual's baseline correction, or NULL.", TEXT, _RESIDUAL_BASELINE),
            Option("-istName", "Replaces -out.", FILE),
            Option("-clean", "Accepted; there are no working files.", opposites=("-noclean",)),
            Option("-progress", "Accepted; a terminal always shows progress.", opposites=("-noprogress",)),
            *method_options(list(METHODS), default=PipeIst.name),
            *SCHEDULE,
            *RESOURCES,
            *flavour.options(),
        ),
        lambda flags: _reconstruct(flavour, flags, _method(flags), _mask(flags, mask), flags["-nusZF"]),
    )


_FLAT = Flavour(2, "test.fid", "ist.ft2")
IST_2D = _command(_FLAT, "mask.fid")
IST_2D_MAG = _command(replace(_FLAT, is_magnitude=True), "mask.fid")
IST_3D = _command(Flavour(3, "fid/test%03d.fid", "ist/test%03d.ft3"), "mask/test%03d.fid")
IST_4D = _command(Flavour(4, "fid/test%03d.fid", "ist/test%04d.ft4"), "mask/mask%04d.fid")
