"""The processing that the data asks for, wherever the user gave none."""

from __future__ import annotations

from dataclasses import replace

from ...estimation.region import signal_region
from ...estimation.signals import Signals
from ...experiment.acquisition import Acquisition
from ...findings import Finding
from ...process.functions import step
from ...solvers.problem import Phase
from ..chains import AxisChain
from ..examination import Examination
from ..processing import AxisProcessing, DirectProcessing, Processing
from .settings import AutoSettings

_WATER_CLEARANCE = 0.5  # ppm; an amide region ends this far to the left of the water, clear of its ridge


def guessed_chains(
    settings: AutoSettings, acquisition: Acquisition, examination: Examination, signals: Signals
) -> list[AxisChain | None]:
    direct = _with_region(settings.direct, acquisition, examination, signals)
    if direct.solvent is None and acquisition.is_amide and not direct.solid_state:
        direct = replace(direct, solvent="SOL")
    phases = _as_transformed(examination.phases) if acquisition.is_magnitude else examination.phases
    axes: dict[str, AxisProcessing] = {
        letter: _with_phase(axis, phases.get(letter)) for letter, axis in settings.axes.items()
    }
    if len(acquisition.sampled) == 3:  # rounding three axes up to a power of 2 can multiply the size by 8
        axes |= {letter: replace(axes[letter], zero_fill="zf=1") for letter in "yza" if axes[letter].zero_fill is None}
    return _chains(Processing(direct, axes, acquisition.is_magnitude), acquisition)


def _with_region(
    direct: DirectProcessing, acquisition: Acquisition, examination: Examination, signals: Signals
) -> DirectProcessing:
    if direct.region_start and direct.region_end:
        return direct
    region = signal_region(signals.spectra, signals.allowed)
    if region is None:
        return direct
    left, right = region
    if acquisition.is_amide:
        right = max(right, signals.spectra.axis.car + _WATER_CLEARANCE)
    start, end = f"{left:.2f}ppm", f"{right:.2f}ppm"
    examination.add(Finding("ok", "region", "where signals show, and a margin", f"-xEXTX1 {start} -xEXTXN {end}"))
    return replace(direct, region_start=direct.region_start or start, region_end=direct.region_end or end)


def _as_transformed(phases: dict[str, Phase]) -> dict[str, Phase]:
    """Magnitude data has one imaginary unit, so a -neg also turns the later axes round."""
    adjusted = {}
    is_turned = False
    for letter, phase in phases.items():
        adjusted[letter] = replace(phase, neg=phase.neg != is_turned)
        is_turned = phase.neg
    return adjusted


def _with_phase(axis: AxisProcessing, found: Phase | None) -> AxisProcessing:
    """The found alt and neg already follow those that the user gave."""
    if found is None:
        return axis
    p0 = found.p0 if axis.p0 is None else axis.p0
    p1 = found.p1 if axis.p1 is None else axis.p1
    return replace(axis, p0=p0, p1=p1, ft=found.ft_words)


def _chains(processing: Processing, acquisition: Acquisition) -> list[AxisChain | None]:
    """Of magnitude data, the modulus is taken once, after every FT."""
    direct = processing.direct_chain()
    if acquisition.is_magnitude:
        direct = replace(direct, baseline_start=[step("MC"), *direct.baseline_start])
    chains: list[AxisChain | None] = [direct]
    for dimension in acquisition.dimensions[1:]:
        chain = replace(processing.indirect_chain(dimension.letter), after=[])
        chains.append(None if dimension.mode == "series" else chain)
    return chains
