"""Where along the direct axis a specimen's signals are."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..filters.steps import Step
from ..process import baseline, fourier, windows
from ..solvers.problem import Phase
from . import direct_axis
from .specimen import Specimen

_WINDOW = Step(windows.window, {"q1": 0.5, "q2": 0.95, "q3": 2.0, "c": 0.5})


@dataclass(frozen=True)
class Signals:
    fids: Specimen | None  # None if the direct axis came transformed
    spectra: Specimen
    allowed: np.ndarray  # the direct points that are not the water's
    points: np.ndarray  # the strongest of them

    @staticmethod
    def of(specimen: Specimen, is_on_water: bool, is_amide: bool) -> Signals:
        fids = None if specimen.axis.is_frequency else specimen.processed([Step(baseline.sol)] * is_on_water)
        spectra = direct_axis.plain_spectra(fids) if fids else specimen
        allowed = direct_axis.away_from_water(spectra.axis, is_on_water, is_amide)
        return Signals(fids, spectra, allowed, spectra.strongest(min(32, spectra.affordable_planes // 2), allowed))

    @property
    def strong(self) -> Specimen:
        return self.spectra.at(self.points)

    def interferogram(self, phase: Phase) -> Specimen:
        if self.fids is None:
            return self.spectra
        turn = Step(fourier.ps, {"p0": phase.p0, "p1": phase.p1}, drops_imaginaries=all(self.fids.paired))
        result = self.fids.processed([_WINDOW, Step(fourier.ft), turn])
        return replace(result, vectors=result.vectors[..., self.allowed])
