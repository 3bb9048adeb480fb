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
from ..estimation.region import is_carrier_on_water
from ..estimation.signals import Signals
from ..experiment import consistency
from ..experiment.acquisition import Acquisition, Dimension
from ..experiment.conversion import Conversion
from ..findings import Finding, faults
from ..formats.header import Header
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

    def add(self, *findings: Finding) -> None:
        self.findings += findings

    def parameters(self, acquisition: Acquisition, file: ScheduleFile | None) -> Schedule | None:
        """Of a folder, all that needs no data. It returns the schedule."""
        sampled = acquisition.sampled
        if not sampled:
            raise InputError(f"{os.path.dirname(acquisition.data_path)} holds 1D data, or a series of them")
        if len({dimension.is_paired for dimension in sampled}) > 1:
            raise InputError("magnitude mode must hold for all indirect axes or for none; check -yMODE and -zMODE")
        kind = f"{acquisition.vendor} {len(acquisition.dimensions)}D, {'NUS' if file else 'conventional'}"
        self.add(Finding("ok", "experiment", kind))
        self.add(*map(_described, acquisition.dimensions), *acquisition.findings)
        if file is None:
            return None
        schedule = file.read(len(sampled))
        if schedule.columns != len(sampled):
            raise InputError(f"{schedule.place(0)}: {schedule.columns} column(s), but {len(sampled)} axes are sampled")
        declared = [dimension.axis.size for dimension in sampled]
        only_count_samples = min(declared) == 1 or math.prod(declared) <= schedule.listed
        if not only_count_samples:
            self.add(*consistency.grid_findings(schedule, declared))
        return schedule

    def folder(self, acquisition: Acquisition, schedule: Schedule | None) -> tuple[Conversion, Signals]:
        """Of a folder, what needs its data. The conversion has the quadrature modes that the data bears out."""
        conversion, signals = _converted(acquisition, schedule)
        for sampled_axis in _misread_axes(acquisition, signals):
            acquisition = self._reread(acquisition, sampled_axis)
        if acquisition is not conversion.acquisition:
            conversion, signals = _converted(acquisition, schedule)

        layout = conversion.layout
        self.add(Finding("ok", "counts", f"{layout.cells.size} rows for {len(layout.schedule)} samples"))
        conventions = {
            dimension.letter: Phase(alt=dimension.mode == "states-tppi", neg=dimension.neg)
            for dimension in acquisition.sampled
        }
        for letter in conventions:
            if self._hint(letter).alt is None:
                text = f"the direction of {letter.upper()} follows {acquisition.vendor}'s convention"
                self.add(Finding("assumed", "direction", text, f"neg in -{letter}FTARG mirrors it"))
        self._sampling(layout, signals)
        self._phases(layout, signals, conventions)
        return conversion, signals

    def stream(self, stream: Stream, file: ScheduleFile | None) -> Signals:
        header = stream.header
        require_indirect_time(header)
        if file is None and header.nus_ndim:
            raise InputError("the header says that the data is compact NUS data; give its schedule with -sample")
        copy = Copy(stream, self.resources.memory // 4)
        powers = cell_powers(copy.read())
        occupied = powers > 0
        listed = arrange(header, file) if file else layout_of_data(Grid.of(header), occupied)
        if not listed.is_compact:
            check_gaps(listed, occupied)
        layout = measured_entries(listed, occupied)
        self._counts(header, listed, layout)

        is_on_water = is_carrier_on_water(header)
        is_amide = is_on_water and any("N" in axis.label.upper() for axis in header.axes)
        signals = Signals.of(Measurements.of(copy.read, layout, powers), is_on_water, is_amide)
        if header.axes[header.direct].is_complex and all(layout.grid.paired):
            self._unshuffled_echoes(layout, signals)
        conventions = {
            letter: Phase(alt=axis.needs_alt, neg=axis.needs_neg) for letter, axis in zip("yza", layout.grid.axes)
        }
        self._sampling(layout, signals)
        self._phases(layout, signals, conventions)
        return signals

    def noise(self, signals: Signals) -> None:
        interferogram = signals.interferogram(self.phases.get("x", Phase()))
        problem, survey = interferogram.survey(self.resources)
        noise = survey.noise(problem)
        strongest = math.sqrt(interferogram.power().max() / interferogram.axis.components)
        text = f"{noise:.4g} in the interferogram; the strongest direct point is {strongest / noise:.1f} times that"
        self.add(Finding("ok", "noise", text))

    def _hint(self, letter: str) -> PhaseHint:
        return self.hints.get(letter, PhaseHint())

    def _reread(self, acquisition: Acquisition, sampled_axis: int) -> Acquisition:
        """The rows of this axis are of the other kind. That is a fault if the parameters state the mode."""
        dimension = acquisition.sampled[sampled_axis]
        mode = "states" if dimension.mode == "echo-antiecho" else "echo-antiecho"
        text = f"the rows of {dimension.axis.name} are {mode} pairs"
        if dimension.is_stated:
            self.add(Finding("fault", "quadrature", f"{text}, not {dimension.mode}", f"-{dimension.letter}MODE {mode}"))
            return acquisition
        # VNMR's usual weights for gradient selection, 1 0 -1 0 0 1 0 1, need -neg after var2pipe.
        neg = acquisition.is_varian and mode == "echo-antiecho"
        acquisition = acquisition.with_dimension(dimension.axis.order, mode=mode, neg=neg)
        self.findings[self.findings.index(_described(dimension))] = _described(acquisition.sampled[sampled_axis])
        text += ", which the parameters do not say; check the direction of this axis"
        self.add(Finding("warning", "quadrature", text, f"-{dimension.letter}FTARG"))
        return acquisition

    def _counts(self, header: Header, listed: Layout, used: Layout) -> None:
        kind = "compact" if used.is_compact else "on its grid"
        count = len(used.schedule)
        self.add(Finding("ok", "counts", f"{header.rows} rows, {kind}, for {count} samples"))
        if count < max(used.schedule.listed, len(listed.schedule)):
            self.add(Finding("warning", "counts", "not every entry is used", f"-sampleCount {count}"))

    def _unshuffled_echoes(self, layout: Layout, signals: Signals) -> None:
        if not len(signals.points):
            return
        for axis in consistency.misread_pairs(signals.strong, [False] * len(layout.grid.paired)):
            remedy = f"nusRanceKay -nShuf {axis + 1}" if layout.is_compact else f"nusRanceKay -axis {'yza'[axis]}"
            self.add(Finding("fault", "quadrature", f"the rows of {'YZA'[axis]} are echo/anti-echo pairs", remedy))

    def _sampling(self, layout: Layout, signals: Signals) -> None:
        self.add(*consistency.coverage(layout.schedule.indices, layout.grid.sizes))
        if not len(signals.points):
            self.add(Finding("warning", "signals", "no signal stands clear of the noise"))
        elif layout.is_compact and not faults(self.findings):
            self.add(*consistency.order_findings(signals.strong, layout.schedule.name))

    def _phases(self, layout: Layout, signals: Signals, conventions: dict[str, Phase]) -> None:
        """`conventions` have the alt and neg of each sampled axis, for where the user gave none."""
        hints = {}
        for letter, usual in conventions.items():
            hint = self._hint(letter)
            hints[letter] = replace(hint, alt=usual.alt, neg=usual.neg) if hint.alt is None else hint
        self.phases = {letter: hint.or_zero() for letter, hint in hints.items()}
        if all(layout.grid.paired):
            phasing = find_phases(signals, self._hint("x"), hints, self.resources)
            self.phases = phasing.phases
            self.is_phased = phasing.is_whole
            self.add(*phasing.findings)
        for axis, (letter, hint) in enumerate(hints.items()):
            if len(signals.points) and consistency.crowds_edges(signals.strong, axis, bool(hint.alt)):
                text = f"the peaks crowd both edges of {letter.upper()}, as when States and States-TPPI are confused"
                self.add(Finding("warning", "quadrature", text, f"add or remove alt in -{letter}FTARG"))


def _misread_axes(acquisition: Acquisition, signals: Signals) -> list[int]:
    if acquisition.is_magnitude or not len(signals.points):
        return []
    are_echoes = [dimension.mode == "echo-antiecho" for dimension in acquisition.sampled]
    return consistency.misread_pairs(signals.strong, are_echoes)


def _described(dimension: Dimension) -> Finding:
    axis = dimension.axis
    if dimension.mode == "series":
        text = f"a series of {axis.size} planes"
    else:
        text = f"{axis.label}, {axis.size} points, {axis.sw:.2f} Hz at {axis.obs:.3f} MHz around {axis.car:.3f} ppm"
        text += f", {dimension.mode}" if axis.order else f", group delay {axis.group_delay:.6g}"
    return Finding("ok" if dimension.is_stated else "assumed", f"{axis.name} axis", text)


def _converted(acquisition: Acquisition, schedule: Schedule | None) -> tuple[Conversion, Signals]:
    conversion = Conversion.of(acquisition, schedule)
    powers = cell_powers(conversion.fid())
    conversion = replace(conversion, layout=measured_entries(conversion.layout, powers > 0))
    measurements = Measurements.of(conversion.fid, conversion.layout, powers)
    return conversion, Signals.of(measurements, acquisition.is_on_water, acquisition.is_amide)
