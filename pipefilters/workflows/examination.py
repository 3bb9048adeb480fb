"""Look at a folder or a stream: what is wrong with it, and what its processing needs."""

from __future__ import annotations

import math
import os
from dataclasses import dataclass, field, replace

from ..engine.resources import Resources
from ..engine.spool import Copy
from ..errors import InputError
from ..estimation.measurements import Measurements, cell_powers
from ..estimation.phasing import find_phases
from ..estimation.signals import Signals
from ..experiment import consistency
from ..experiment.acquisition import Acquisition, Dimension
from ..experiment.conversion import Conversion
from ..findings import Finding
from ..formats.stream import Stream
from ..layout.arrangement import Layout, arrange
from ..layout.grid import Grid, require_indirect_time
from ..layout.measured import check_gaps, layout_of_data, measured_entries
from ..sampling.reading import ScheduleFile
from ..sampling.schedule import Schedule
from ..solvers.problem import Phase, PhaseHint


@dataclass
class Examination:
    """It gathers findings as it goes, so that those before an error are not lost."""

    findings: list[Finding]
    resources: Resources
    hints: dict[str, PhaseHint] = field(default_factory=dict)  # what the user gave, by axis
    phases: dict[str, Phase] = field(default_factory=dict)  # what is known by now
    is_phased: bool = True  # whether the indirect phases are known

    def _add(self, *findings: Finding) -> None:
        self.findings += findings

    @property
    def faults(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.level == "fault"]

    def parameters(self, acquisition: Acquisition, file: ScheduleFile | None) -> Schedule | None:
        """Of a folder, all that needs no data. It returns the schedule."""
        sampled = acquisition.sampled
        if not sampled:
            raise InputError(f"{os.path.dirname(acquisition.data_path)} holds 1D data, or a series of them")
        if len({dimension.is_paired for dimension in sampled}) > 1:
            raise InputError("magnitude mode must hold for all indirect axes or for none; check -yMODE and -zMODE")
        kind = f"{acquisition.vendor} {len(acquisition.dimensions)}D, {'NUS' if file else 'conventional'}"
        self._add(Finding("ok", "experiment", kind))
        self._add(*map(_described, acquisition.dimensions), *acquisition.findings)
        if file is None:
            return None
        schedule = file.read(len(sampled))
        if schedule.columns != len(sampled):
            raise InputError(f"{schedule.place(0)}: {schedule.columns} column(s), but {len(sampled)} axes are sampled")
        declared = [dimension.axis.size for dimension in sampled]
        if min(declared) > 1 and math.prod(declared) > schedule.listed:  # or else they only count the samples
            self._add(*consistency.grid_findings(schedule, declared))
        return schedule

    def folder(self, acquisition: Acquisition, schedule: Schedule | None) -> tuple[Conversion, Signals]:
        conversion, signals = _converted(acquisition, schedule)
        for at in self._misread(acquisition, signals):
            dimension = acquisition.sampled[at]
            mode = "states" if dimension.mode == "echo-antiecho" else "echo-antiecho"
            text, flag = f"the rows of {dimension.axis.name} are {mode} pairs", f"-{dimension.letter}MODE {mode}"
            if dimension.is_stated:
                self._add(Finding("fault", "quadrature", f"{text}, not {dimension.mode}", flag))
            else:
                # VNMR's usual weights for gradient selection, 1 0 -1 0 0 1 0 1, need -neg after var2pipe.
                neg = acquisition.vendor == "Varian" and mode == "echo-antiecho"
                acquisition = acquisition.with_dimension(dimension.axis.order, mode=mode, neg=neg)
                self.findings[self.findings.index(_described(dimension))] = _described(acquisition.sampled[at])
                text += ", which the parameters do not say; check the direction of this axis"
                self._add(Finding("warning", "quadrature", text, f"-{dimension.letter}FTARG"))
        if acquisition is not conversion.acquisition:
            conversion, signals = _converted(acquisition, schedule)

        layout = conversion.layout
        self._add(Finding("ok", "counts", f"{layout.cells.size} rows for {len(layout.schedule)} samples"))
        conventions = {d.letter: Phase(alt=d.mode == "states-tppi", neg=d.neg) for d in acquisition.sampled}
        for letter in conventions:
            if self.hints.get(letter, PhaseHint()).alt is None:
                text = f"the direction of {letter.upper()} follows {acquisition.vendor}'s convention"
                self._add(Finding("assumed", "direction", text, f"neg in -{letter}FTARG mirrors it"))
        self._signals(layout, signals, conventions)
        return conversion, signals

    def stream(self, stream: Stream, file: ScheduleFile | None) -> Signals:
        header = stream.header
        require_indirect_time(header)
        if file is None and header.nus_ndim:
            raise InputError("the header says that the data is compact NUS data; give its schedule with -sample")
        copy = Copy(stream, self.resources.memory // 4)
        powers = cell_powers(copy.read())
        listed = arrange(header, file) if file else layout_of_data(Grid.of(header), powers > 0)
        if not listed.is_compact:
            check_gaps(listed, powers > 0)
        layout = measured_entries(listed, powers > 0)
        kind, used = "compact" if layout.is_compact else "on its grid", len(layout.schedule)
        self._add(Finding("ok", "counts", f"{header.rows} rows, {kind}, for {used} samples"))
        if used < layout.schedule.listed or used < len(listed.schedule):
            self._add(Finding("warning", "counts", "not every entry is used", f"-sampleCount {used}"))
        measurements = Measurements.of(copy.read, layout, powers)
        direct = measurements.axis
        # A header names no solvent, so a proton carrier at the water's shift is taken for water.
        is_on_water = not direct.is_frequency and "H" in direct.label.upper() and abs(direct.car - 4.75) < 0.3
        is_amide = is_on_water and any("N" in axis.label.upper() for axis in header.axes)
        signals = Signals.of(measurements, is_on_water, is_amide)
        if all(measurements.paired) and measurements.axis.is_complex and len(signals.points):
            for at in consistency.misread_pairs(signals.strong, [False] * len(measurements.paired)):
                remedy = f"nusRanceKay -nShuf {at + 1}" if layout.is_compact else f"nusRanceKay -axis {'yza'[at]}"
                self._add(Finding("fault", "quadrature", f"the rows of {'YZA'[at]} are echo/anti-echo pairs", remedy))
        axes = zip("yza", layout.grid.axes)
        self._signals(layout, signals, {y: Phase(alt=a.needs_alt, neg=a.needs_neg) for y, a in axes})
        return signals

    def noise(self, signals: Signals) -> None:
        interferogram = signals.interferogram(self.phases.get("x", Phase()))
        problem, survey = interferogram.survey(self.resources)
        noise = survey.noise(problem)
        strongest = math.sqrt(interferogram.power().max() / interferogram.axis.components)
        text = f"{noise:.4g} in the interferogram; the strongest direct point is {strongest / noise:.1f} times that"
        self._add(Finding("ok", "noise", text))

    @staticmethod
    def _misread(acquisition: Acquisition, signals: Signals) -> list[int]:
        if acquisition.is_magnitude or not len(signals.points):
            return []
        return consistency.misread_pairs(signals.strong, [d.mode == "echo-antiecho" for d in acquisition.sampled])

    def _signals(self, layout: Layout, signals: Signals, conventions: dict[str, Phase]) -> None:
        self._add(*consistency.coverage(layout.schedule.indices, layout.grid.sizes))
        if not len(signals.points):
            self._add(Finding("warning", "signals", "no signal stands clear of the noise"))
        elif layout.is_compact and not self.faults:
            self._add(*consistency.order_findings(signals.strong, layout.schedule.name))
        hints = {}
        for letter, usual in conventions.items():
            hint = self.hints.get(letter, PhaseHint())
            hints[letter] = replace(hint, alt=usual.alt, neg=usual.neg) if hint.alt is None else hint
        self.phases = {letter: hint.or_zero() for letter, hint in hints.items()}
        if all(layout.grid.paired):
            phasing = find_phases(signals, self.hints.get("x", PhaseHint()), hints, self.resources)
            self.phases, self.is_phased = phasing.phases, phasing.is_whole
            self._add(*phasing.findings)
        for at, (letter, hint) in enumerate(hints.items()):
            if len(signals.points) and consistency.crowds_edges(signals.strong, at, bool(hint.alt)):
                text = f"the peaks crowd both edges of {letter.upper()}, as when States and States-TPPI are confused"
                self._add(Finding("warning", "quadrature", text, f"add or remove alt in -{letter}FTARG"))


def _described(dimension: Dimension) -> Finding:
    axis = dimension.axis
    text = f"{axis.label}, {axis.size} points, {axis.sw:.2f} Hz at {axis.obs:.3f} MHz around {axis.car:.3f} ppm"
    text += f", {dimension.mode}" if axis.order else f", group delay {axis.group_delay:.6g}"
    text = f"a series of {axis.size} planes" if dimension.mode == "series" else text
    return Finding("ok" if dimension.is_stated else "assumed", f"{axis.name} axis", text)


def _converted(acquisition: Acquisition, schedule: Schedule | None) -> tuple[Conversion, Signals]:
    conversion = Conversion.of(acquisition, schedule)
    powers = cell_powers(conversion.fid())
    conversion = replace(conversion, layout=measured_entries(conversion.layout, powers > 0))
    measurements = Measurements.of(conversion.fid, conversion.layout, powers)
    return conversion, Signals.of(measurements, acquisition.is_on_water, acquisition.is_amide)
