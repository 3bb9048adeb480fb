"""Where along the direct axis a measurements's signals are."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..process import baseline, fourier, windows
from ..process.steps import Step
from ..solvers.problem import Phase
from .direct_phase import plain_spectra
from .measurements import Measurements
from .region import away_from_water

_WINDOW = Step(windows.window, windows.usual_window(is_direct=True))


@dataclass(frozen=True)
class Signals:
    fids: Measurements | None  # None if the direct axis came transformed
    spectra: Measurements
    allowed: np.ndarray  # the direct points that are not the water's
    points: np.ndarray  # the strongest of them

    @staticmethod
    def of(measurements: Measurements, is_on_water: bool, is_amide: bool) -> Signals:
        fids = None if measurements.axis.is_frequency else measurements.processed([Step(baseline.sol)] * is_on_water)
        spectra = plain_spectra(fids) if fids else measurements
        allowed = away_from_water(spectra.axis, is_on_water, is_amide)
        return Signals(fids, spectra, allowed, spectra.strongest(min(32, spectra.affordable_planes // 2), allowed))

    @property
    def strong(self) -> Measurements:
        return self.spectra.at(self.points)

    def interferogram(self, phase: Phase) -> Measurements:
        if self.fids is None:
            return self.spectra
        turn = Step(fourier.ps, {"p0": phase.p0, "p1": phase.p1}, drops_imaginaries=all(self.fids.paired))
        result = self.fids.processed([_WINDOW, Step(fourier.ft), turn])
        return replace(result, vectors=result.vectors[..., self.allowed])
