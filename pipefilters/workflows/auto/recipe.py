"""All that is decided about a folder's processing. The run and the script are both made from it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...engine.resources import Resources
from ...errors import InputError
from ...experiment.acquisition import Acquisition
from ...experiment.conversion import Conversion
from ...filters.expand import expand
from ...filters.vectors import process
from ...findings import faults
from ...formats.header import Axis
from ...formats.stream import Stream
from ...layout.grid import Grid
from ...process.steps import axis_after
from ...reconstruction.reconstruct import Progress, reconstruct
from ...reconstruction.settings import Settings
from ...reconstruction.summary import Summary
from ...sampling.reading import ScheduleFile
from ...solvers.methods.bayes import Bayes
from ...solvers.problem import Phase
from ..chains import AxisChain, direct_chain
from ..examination import Examination
from ..processing import zero_fill_step
from .guesses import guessed_chains
from .settings import AutoAxis, AutoSettings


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
    def reconstructs(self) -> bool:
        layout = self.conversion.layout
        return layout.is_compact or len(layout.schedule) < math.prod(self.sizes)

    def measured(self) -> Stream:
        """The interferogram on its grid, with zeros in the gaps."""
        stream = process(self.conversion.fid(), direct_chain(self.chains).steps)
        layout = self.conversion.layout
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


def recipe_for(acquisition: Acquisition, settings: AutoSettings, examination: Examination) -> Recipe:
    file = settings.given.schedule(acquisition.schedule_path)
    schedule = examination.parameters(acquisition, file)
    conversion, signals = examination.folder(acquisition, schedule)
    found = faults(examination.findings)
    if found and not settings.switches.force:
        raise InputError(f"{found[0].sentence}; nusCheck says more, and -force goes on")

    acquisition = conversion.acquisition
    letters = [dimension.letter for dimension in acquisition.sampled]
    is_phased = examination.is_phased and not acquisition.is_magnitude
    return Recipe(
        conversion=conversion,
        schedule_file=file,
        chains=guessed_chains(settings, acquisition, examination, signals),
        method=settings.method,
        sizes=[
            _size(axis, settings.axes[letter], settings.switches.extend)
            for letter, axis in zip(letters, conversion.layout.grid.axes)
        ],
        phases=[examination.phases[letter] for letter in letters] if is_phased else [],
        resources=settings.resources,
        validates=settings.switches.validate,
    )


def _size(axis: Axis, given: AutoAxis, extends: bool) -> int:
    usual = "zf=1" if extends else "none"
    extended = axis_after([zero_fill_step(usual if given.extension is None else given.extension)], axis)
    return given.size or extended.size
