"""What is to be reconstructed at every direct point."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

EXTRAPOLATION_RATIO = 1.1  # of the result's length to the sampled one; a schedule may well end a little short


@dataclass(frozen=True)
class Phase:
    """What an indirect axis needs to come out absorptive: FT's -neg and -alt, then PS's degrees."""

    p0: float = 0.0
    p1: float = 0.0
    alt: bool = False
    neg: bool = False

    @property
    def delay(self) -> float:
        """The time of the first point, in dwell times."""
        return self.p1 / 360

    @property
    def angle(self) -> float:
        """The correction at the middle of the spectrum, in radians."""
        return float(np.radians(self.p0 + self.p1 / 2))

    @property
    def ft_words(self) -> str:
        """As the value of -yFTARG."""
        return ",".join(word for word, is_needed in (("alt", self.alt), ("neg", self.neg)) if is_needed)

    def flags(self, letter: str) -> str:
        """As they would stand in a script, for the axis of this letter."""
        degrees = f"-{letter}P0 {self.p0 + 0:g} -{letter}P1 {self.p1 + 0:g}"  # adding 0 turns -0 into 0
        return f"{degrees} -{letter}FTARG {self.ft_words}" if self.ft_words else degrees


@dataclass(frozen=True)
class PhaseHint:
    """What is known of an axis's Phase."""

    p0: float | None = None
    p1: float | None = None
    alt: bool | None = None
    neg: bool = False

    @property
    def is_whole(self) -> bool:
        return self.p0 is not None and self.p1 is not None

    def or_zero(self) -> Phase:
        return Phase(self.p0 or 0.0, self.p1 or 0.0, bool(self.alt), self.neg)


@dataclass(frozen=True)
class Problem:
    """Axes are the sampled ones, Y first.

    A sample is a row of real components, the first axis's changing fastest. Magnitude data has
    axes without a pair of their own; there the direct axis's two parts change faster still.
    """

    indices: np.ndarray  # of the measured samples, one a row, without repeats
    sizes: tuple[int, ...]  # of the grid to return
    paired: tuple[bool, ...]  # whether each axis has a cosine and a sine component
    phases: tuple[Phase, ...] | None = None  # known phases switch the virtual echo on
    oversampling: float = 2.0  # the length of the solver's grid over the data's
    # The planes at each direct point: those of a series, which change fastest, and the direct axis's parts.
    members: int = 1
    series: int = field(default=1, repr=False)  # the planes of the series
    # If they have their own schedules: who measured what, as (members, samples). The rest is given as zeros.
    coverage: np.ndarray | None = field(default=None, repr=False)

    @property
    def is_measured(self) -> np.ndarray:
        """The coverage, even where it is whole."""
        return np.ones((self.members, len(self.indices)), bool) if self.coverage is None else self.coverage

    @property
    def plane_samples(self) -> int:
        """The most that a plane has."""
        return int(self.is_measured.sum(1).max())

    def alone(self, samples: np.ndarray | slice = slice(None)) -> Problem:
        """That of a single plane with these samples."""
        return replace(self, indices=self.indices[samples], members=1, series=1, coverage=None)

    def samples_of(self, members: slice) -> np.ndarray:
        """The numbers of those that any of these members measured."""
        return np.flatnonzero(self.is_measured[members].any(0))

    def of_series(self, members: slice) -> Problem:
        """That of these members alone."""
        samples = self.samples_of(members)
        is_measured = self.is_measured[members][:, samples]
        coverage = None if is_measured.all() else is_measured
        return replace(self.alone(samples), members=len(is_measured), series=len(is_measured), coverage=coverage)

    @property
    def extent(self) -> tuple[int, ...]:
        """The grid that holds both the samples and the result."""
        return tuple(max(size, int(last) + 1) for size, last in zip(self.sizes, self.indices.max(0)))

    @property
    def extrapolates(self) -> bool:
        """Whether the result reaches well past the last sample."""
        sampled_lengths = self.indices.max(0) + 1
        return bool((self.sizes > EXTRAPOLATION_RATIO * sampled_lengths).any())

    @property
    def density(self) -> float:
        """The share of the grid that a plane measured."""
        return self.plane_samples / float(np.prod(self.extent))

    @property
    def orthants(self) -> int:
        """Complex numbers in a sample."""
        components = 2 ** self.paired.count(True)
        if not all(self.paired):
            components *= 2  # the direct axis's two parts
        return components // 2
