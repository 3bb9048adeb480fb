"""From a spectrometer's file to its spectrum: the same plan is run here and written out as a script."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...engine.resources import Resources
from ...experiment.conversion import EXPANDED_FID, Conversion
from ...filters.expand import expand
from ...filters.vectors import process
from ...findings import Finding, printable
from ...formats.csh import pipeline, quoted
from ...formats.stream import Stream
from ...layout.grid import Grid
from ...reconstruction.reconstruct import Progress, reconstruct
from ...reconstruction.settings import Settings
from ...reconstruction.summary import Summary
from ...sampling.reading import ScheduleFile
from ...solvers.methods.bayes import Bayes
from ...solvers.problem import Phase
from ...version import VERSION
from .. import script
from ..chains import AxisChain


@dataclass(frozen=True)
class Recipe:
    conversion: Conversion
    schedule_file: ScheduleFile | None
    chains: Sequence[AxisChain | None]
    method: Bayes
    sizes: Sequence[int]  # of the sampled axes, after the reconstruction
    phases: Sequence[Phase]  # none, unless all are known
    resources: Resources
    validates: bool

    @property
    def spectrum_name(self) -> str:
        return f"spectrum.ft{len(self.chains)}"

    @property
    def reconstructs(self) -> bool:
        layout = self.conversion.layout
        return layout.is_compact or len(layout.schedule) < math.prod(self.sizes)

    def measured(self) -> Stream:
        """The interferogram on its grid, with zeros in the gaps."""
        assert self.chains[0]
        stream, layout = process(self.conversion.fid(), self.chains[0].steps), self.conversion.layout
        if not layout.is_compact:
            return stream
        grid = Grid(layout.grid.header.with_axis(0, stream.header.axes[0]), layout.grid.sampled)
        return expand(stream, replace(layout, grid=grid))

    def filled(self, progress: Progress | None = None) -> tuple[Stream, Summary | None]:
        if not self.reconstructs:
            return self.measured(), None
        settings = Settings(
            self.conversion.layout.schedule,
            phases=self.phases,
            sizes=self.sizes,
            resources=self.resources,
            estimates_phases=False,
            validates=self.validates,
            is_expanded=True,
        )
        return reconstruct(self.measured(), self.method, settings, progress)

    def script(self, findings: Sequence[Finding], method_flags: str, summary: Summary | None) -> str:
        assert self.chains[0]
        conversion, name = self.conversion, self.spectrum_name
        remarks = [f"Written by nusAuto (pipefilters {VERSION}). It remakes {name}; edit it and run it again"]
        remarks += [f"{found.level}: {found.sentence}" for found in findings if found.level != "ok"]
        stages = [*conversion.stages(), *script.direct_stages(self.chains[0])]
        if summary:
            remarks.append(f"nusBayes estimates what it is not given. It found these {summary.lines()[2]}")
            stages.append(self._solver_stage(method_flags))
        stages += [*script.indirect_stages(self.chains), f"pipe2xyz -out {name} -x -ov"]
        blocks = [
            "#!/bin/csh -ef\n" + "".join(f"# {printable(remark)}.\n" for remark in remarks),
            "set self = $0:q\nif ( $self:q =~ */* ) cd $self:h:q\n",
            pipeline(stages),
        ]
        if conversion.expands_first:
            source = quoted(os.path.abspath(conversion.raw.path))
            sizes = " ".join(f"-{y}T {size}" for y, size in zip("yza", conversion.layout.grid.sizes))
            command = f"nusExpand -mode varian -in {source} -out {EXPANDED_FID} -ov"
            blocks[2:] = [f"{command} \\\n    {self._schedule_flags()} {sizes}\n", blocks[2], f"rm {EXPANDED_FID}\n"]
        if len(self.chains) > 2:
            blocks.append(f"proj3D.tcl -in {name}\n")
        return "\n".join(blocks)

    def _schedule_flags(self) -> str:
        file, schedule = self.schedule_file, self.conversion.layout.schedule
        assert file
        words = ["-sample", *(quoted(os.path.abspath(path)) for path in file.paths)]
        if file.offsets is not None:
            words += ["-off", *map(str, file.offsets)]
        words += [f"-sampleCount {file.count}"] * bool(file.count)
        words += ["-rev"] * file.reverse + ["-hasW"] * file.has_weights
        return " ".join(words + [f"-ndim {schedule.columns + 1}"] * (schedule.columns > 1))

    def _solver_stage(self, method_flags: str) -> str:
        """nusBayes calls the sampled axes Y, Z and A, wherever a series stands."""
        is_compact = self.conversion.layout.is_compact and not self.conversion.expands_first
        lines = [f"nusBayes {self._schedule_flags() if is_compact else ''}".strip()]
        for at, (letter, size) in enumerate(zip("yza", self.sizes)):
            phase = f" {self.phases[at].flags(letter)}" if self.phases else ""
            lines.append(f"-{letter}T {size}{phase}")
        is_blind = not self.phases and not self.conversion.acquisition.is_magnitude
        return " \\\n    ".join(filter(None, [*lines, "-nove" * is_blind, method_flags]))
