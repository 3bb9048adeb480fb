"""An experiment, as its parameter files describe it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..findings import Finding
from ..formats.header import Axis
from ..formats.raw import RawFile

PAIRED_MODES = ("states", "states-tppi", "echo-antiecho")
MODES = (*PAIRED_MODES, "magnitude", "series")


@dataclass(frozen=True)
class Dimension:
    axis: Axis  # real, so its size is in points: those of the grid, if it is sampled
    mode: str = "states"
    neg: bool = False  # whether its FT needs -neg, by the vendor's convention
    is_stated: bool = True  # whether the mode is on record

    @property
    def is_paired(self) -> bool:
        return self.mode in PAIRED_MODES

    @property
    def letter(self) -> str:
        return self.axis.name.lower()

    def in_mode(self, mode: str) -> Dimension:
        """The same rows, read in another way."""
        rows = 2 * self.axis.size if self.is_paired else self.axis.size
        size = max(1, rows // 2) if mode in PAIRED_MODES else rows
        # The vendor's direction holds only for the recorded mode. Of the others, magnitude data needs -neg.
        neg = self.neg if mode == self.mode else mode == "magnitude"
        return Dimension(self.axis.but(size=size), mode, neg=neg)


@dataclass(frozen=True)
class Acquisition:
    vendor: str
    data_path: str
    raw: RawFile | None  # None if the folder holds only parameters
    dimensions: tuple[Dimension, ...]  # the direct one, then the loops from the innermost
    schedule_path: str | None = None  # None for conventional data
    last_pair_first: bool = False  # Varian's -aqORD 1
    is_on_water: bool = False  # whether the direct axis's carrier is on the water
    findings: tuple[Finding, ...] = ()

    @property
    def is_varian(self) -> bool:
        return self.vendor == "Varian"

    @property
    def sampled(self) -> list[Dimension]:
        """The indirect axes that are not a series."""
        return [dimension for dimension in self.dimensions[1:] if dimension.mode != "series"]

    @property
    def is_magnitude(self) -> bool:
        return not self.sampled[0].is_paired

    @property
    def is_amide(self) -> bool:
        """Whether the signals lie to the left of the water."""
        return self.is_on_water and any(dimension.axis.label == "15N" for dimension in self.sampled)

    def with_dimension(self, order: int, **changes: Any) -> Acquisition:
        changed = replace(self.dimensions[order], **changes)
        return replace(self, dimensions=(*self.dimensions[:order], changed, *self.dimensions[order + 1 :]))

    def noting(self, *findings: Finding) -> Acquisition:
        """With these findings added."""
        return replace(self, findings=(*self.findings, *findings))


def series(order: int, planes: int) -> Dimension:
    """An axis that is not transformed, such as the delays of a relaxation experiment."""
    return Dimension(Axis(order, planes, label="TAU", sw=1, obs=1), "series")
