"""nusAuto."""

from __future__ import annotations

import os
from dataclasses import replace

from ...engine.spool import Copy
from ...errors import InputError
from ...estimation.region import signal_region
from ...estimation.signals import Signals
from ...experiment.acquisition import Acquisition
from ...filters.projections import projection_names, projections
from ...findings import Finding, collected_notes
from ...formats.staging import Staging
from ...formats.writing import write
from ...options.common import SIZES
from ...options.declared import as_flags, from_flags, options_of
from ...options.flags import Flags
from ...options.kinds import FILE, FT_WORDS, TEXT
from ...options.option import Option
from ...process.functions import comma_words, step
from ...process.steps import axis_after
from ...reconstruction.summary import Summary
from ...report.reconstruction import Run, report_page
from ...report.spectra import overview
from ...solvers.methods.bayes import Bayes
from ...workflows.auto.recipe import Recipe
from ...workflows.chains import AxisChain, transformed
from ...workflows.examination import Examination
from ..command import Command
from ..flags.processing import axis_chain, processing_options
from ..flags.schedules import SCHEDULE
from ..flags.streams import OVERWRITE, RESOURCES, VERBOSE, outputs, progress_bar, resources, tell
from .check import AXIS_OPTIONS, acquisition_from, hints, schedule_of

_SCRIPT, _REPORT = "process.com", "report.html"
_WATER_CLEARANCE = 0.5  # ppm


def _guesses(flags: Flags, acquisition: Acquisition, examination: Examination, signals: Signals) -> dict[str, object]:
    """As values of the ist commands' flags."""
    guesses: dict[str, object] = {"-xSOL": "SOL"} if acquisition.is_amide and not flags["-ssNMR"] else {}
    is_turned = False
    for letter, phase in examination.phases.items():
        if acquisition.is_magnitude:  # it has one imaginary unit, so a -neg also turns the later axes round
            phase, is_turned = replace(phase, neg=phase.neg != is_turned), phase.neg
        guesses |= {f"-{letter}P0": phase.p0, f"-{letter}P1": phase.p1, f"-{letter}FTARG": phase.ft_words}
    if len(acquisition.sampled) == 3:  # rounding three axes up to a power of 2 can multiply the size by 8
        guesses |= {f"-{letter}ZFARG": "zf=1" for letter in "yza"}
    if not (flags["-xEXTX1"] and flags["-xEXTXN"]) and (region := signal_region(signals.spectra, signals.allowed)):
        left, right = region
        if acquisition.is_amide:
            right = max(right, signals.spectra.axis.car + _WATER_CLEARANCE)
        guesses |= {"-xEXTX1": f"{left:.2f}ppm", "-xEXTXN": f"{right:.2f}ppm"}
        remedy = f"-xEXTX1 {left:.2f}ppm -xEXTXN {right:.2f}ppm"
        examination.findings.append(Finding("ok", "region", "where signals show, and a margin", remedy))
    return guesses


def _chains(flags: Flags, acquisition: Acquisition) -> list[AxisChain | None]:
    chains = []
    for dimension in acquisition.dimensions:
        chain = axis_chain(flags, dimension.letter, False, acquisition.is_magnitude, False)
        if acquisition.is_magnitude and dimension.axis.order:  # the modulus is taken once, after every FT
            chain = replace(chain, after=[])
        elif acquisition.is_magnitude:
            chain = replace(chain, baseline_start=[step("MC"), *chain.baseline_start])
        chains.append(None if dimension.mode == "series" else chain)
    return chains


def _plan(flags: Flags, acquisition: Acquisition, examination: Examination) -> Recipe:
    file = schedule_of(acquisition, flags)
    schedule = examination.parameters(acquisition, file)
    conversion, signals = examination.folder(acquisition, schedule)
    if examination.faults and not flags["-force"]:
        raise InputError(f"{examination.faults[0].sentence}; nusCheck says more, and -force goes on")
    acquisition = conversion.acquisition
    given = {flag: value for flag, value in flags.given.items() if flag[2:] != "FTARG"}
    chosen = Flags(_OPTIONS, _guesses(flags, acquisition, examination, signals) | given, [])

    sizes = []
    for dimension, axis in zip(acquisition.sampled, conversion.layout.grid.axes):
        amount = flags.get(f"-{dimension.letter}NUSZF", "zf=1" if flags["-nusZF"] else "none")
        extended = axis_after([step(f"ZF {comma_words(amount) or '-zf 0'}")], axis)
        sizes.append(flags.get(f"-{dimension.letter}T", extended.size))
    is_phased = examination.is_phased and not acquisition.is_magnitude
    phases = [examination.phases[dimension.letter] for dimension in acquisition.sampled if is_phased]
    method = from_flags(Bayes, flags)
    chains = _chains(chosen, acquisition)
    return Recipe(conversion, file, chains, method, sizes, phases, examination.resources, flags["-validate"])


def _method_flags(flags: Flags) -> str:
    return " ".join(as_flags(from_flags(Bayes, flags)))


def _deliver(plan: Recipe, flags: Flags, findings: list[Finding], staging: Staging) -> Summary | None:
    folder, memory = flags["-out"], plan.resources.memory // 4
    with progress_bar("direct points") as progress:
        interferogram, summary = plan.filled(progress)
        spectrum = Copy(transformed(interferogram, plan.chains, memory), memory)
    write(spectrum.read(), os.path.join(folder, plan.spectrum_name), staging)
    if len(plan.chains) > 2:
        names = projection_names(spectrum.read().header)
        for (x, y), plane in projections(spectrum.read()).items():
            write(plane, os.path.join(folder, f"{names[x]}.{names[y]}.dat"), staging)

    pictures = [overview(spectrum.read(), "Reconstructed" if summary else "Spectrum")]
    if summary:
        pictures.insert(0, overview(transformed(plan.measured(), plan.chains, memory), "Zeros in the gaps"))
    script = plan.script(findings, _method_flags(flags), summary)
    run = Run(summary.as_dict(), summary.problem.indices, summary.problem.extent) if summary else None
    title = os.path.basename(os.path.abspath(flags.arguments[0]))
    staging.write_text(os.path.join(folder, _SCRIPT), script, executable=True)
    staging.write_text(os.path.join(folder, _REPORT), report_page(title, pictures, findings, run, script))
    return summary


def _auto(flags: Flags) -> None:
    if not flags.arguments:
        raise InputError("name the spectrometer's folder: nusAuto FOLDER -out DIR")
    folder = flags["-out"]
    with collected_notes(shown=False) as findings:
        acquisition = acquisition_from(flags.arguments[0], flags)
        names = (f"spectrum.ft{len(acquisition.dimensions)}", _SCRIPT, _REPORT)
        inputs = (acquisition.data_path, acquisition.schedule_path, *flags.get("-sample", ()))
        with outputs(flags, *(os.path.join(folder, name) for name in names), inputs=inputs) as staging:
            plan = _plan(flags, acquisition, Examination(findings, resources(flags), hints(flags)))
            summary = _deliver(plan, flags, findings, staging)
    print(*(finding.line for finding in findings), sep="\n")
    if summary:
        tell(flags, *summary.lines())
        if summary.validation:
            print(Finding("ok", "validation", summary.validation_line()).line)
    print(Finding("ok", "wrote", f"{', '.join(names)} in {folder}").line)


_OPTIONS = (
    Option("-out", "The folder for the spectrum, the report and the script.", FILE, required=True),
    *SCHEDULE,
    *AXIS_OPTIONS,
    Option("-?FTARG", "The options that the axis's FT needs.", FT_WORDS, axes="yza"),
    *(option for option in processing_options("xyza") if option.flag != "-?FTARG"),
    SIZES,
    Option("-nusZF", "Also extrapolate the indirect axes.", opposites=("-nonusZF",)),
    Option("-?NUSZF", "By how much, as ZF's flags. Default: zf=1 with -nusZF.", TEXT, axes="yza"),
    *options_of(Bayes),
    Option("-validate", "Predict held-out samples, for the report.", default=True, opposites=("-novalidate",)),
    Option("-force", "Go on in spite of a fault that nusCheck would name."),
    *RESOURCES,
    OVERWRITE,
    VERBOSE,
)
AUTO = Command(
    "Convert a Bruker or Varian folder, reconstruct it, and write the spectrum, a report and a script. "
    "The region and the phases are found from the data; each flag overrides its own guess.",
    "nusAuto FOLDER -out DIR",
    _OPTIONS,
    _auto,
    arguments=1,
)
