"""Where along the direct axis the signals of some measurements are."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..process import baseline, fourier, windows
from ..process.steps import Step
from ..solvers.problem import Phase
from .direct_peaks import plain_spectra
from .measurements import Measurements
from .region import away_from_water

_WINDOW = Step(windows.window, windows.usual_window(is_direct=True))
_MOST_STRONG_POINTS = 32  # the checks of a schedule transform each of them several times, so this bounds their time


@dataclass(frozen=True)
class Signals:
    fids: Measurements | None  # None if the direct axis came transformed
    spectra: Measurements  # with the direct axis transformed
    allowed: np.ndarray  # the direct points that are not the water's
    points: np.ndarray  # the strongest of them

    @staticmethod
    def of(measurements: Measurements, is_on_water: bool, is_amide: bool) -> Signals:
        if measurements.axis.is_frequency:
            fids = None
            spectra = measurements
        else:
            fids = measurements.processed([Step(baseline.sol)] if is_on_water else [])
            spectra = plain_spectra(fids)
        allowed = away_from_water(spectra.axis, is_on_water, is_amide)
        points = spectra.strongest(min(_MOST_STRONG_POINTS, spectra.affordable_planes // 2), allowed)
        return Signals(fids=fids, spectra=spectra, allowed=allowed, points=points)

    @property
    def strong(self) -> Measurements:
        """The spectra at the strongest points only."""
        return self.spectra.at(self.points)

    def interferogram(self, phase: Phase) -> Measurements:
        """With the direct axis processed as usual, and without the water. One that came transformed stays as it is."""
        if self.fids is None:
            return self.spectra
        correction = Step(fourier.ps, {"p0": phase.p0, "p1": phase.p1}, drops_imaginaries=all(self.fids.paired))
        result = self.fids.processed([_WINDOW, Step(fourier.ft), correction])
        return replace(result, vectors=result.vectors[..., self.allowed])
