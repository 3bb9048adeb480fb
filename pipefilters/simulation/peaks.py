"""The peaks of a simulation: drawn at random, or read from a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..formats import table
from ..formats.header import AXIS_NAMES, Axis

STRONGEST_AMPLITUDE = 1e6  # of random peaks; large, so that rounding to a ser file's integers loses little

# These are chosen to make random peaks look like a protein's; none is measured.
_WIDEST_OFFSET = 0.42  # from the carrier, in spectral widths, which keeps peaks away from the edges
_AMIDE_CENTRE = 0.27  # amides lie to the left of the water, by so many spectral widths
_AMIDE_NARROWING = 0.35  # and they cover this fraction of the usual range
_DIRECT_DECAY = 3.0  # the typical fall of the signal over the direct axis, in factors of e
_DECAY_FACTORS = (0.6, 1.4)  # the range of a peak's decay, over the typical one
_SERIES_RATES = (5, 20)  # the range of the rates of decay along a series, per second

_PEAK_SEQUENCE = 0  # with the seed, it gives the peaks other random numbers than the noise


@dataclass(frozen=True)
class Peaks:
    ppm: np.ndarray  # as (peaks, axes), the direct axis first
    widths: np.ndarray  # likewise; in Hz, at half height
    amplitudes: np.ndarray  # at time zero
    rates: np.ndarray  # of decay along a series, per second
    path: str | None = None  # of the table that they were read from

    def __len__(self) -> int:
        return len(self.ppm)

    @staticmethod
    def random(axes: Sequence[Axis], count: int, dynamic_range: float, decay: float, seed: int) -> Peaks:
        """`decay` is the typical fall of an indirect signal over its axis, in factors of e."""
        rng = np.random.default_rng([seed, _PEAK_SEQUENCE])
        ppm = _random_shifts(rng, axes, count)
        widths = _random_widths(rng, axes, count, decay)
        amplitudes = _random_amplitudes(rng, count, dynamic_range)
        rates = rng.uniform(*_SERIES_RATES, count)
        # They are rounded as their table rounds them, so that the table gives the same data again.
        return Peaks(ppm=ppm.round(4), widths=widths.round(3), amplitudes=amplitudes.round(1), rates=rates.round(3))

    @staticmethod
    def read(path: str, ndim: int) -> Peaks:
        """Widths and rates that the table lacks are 0."""
        columns = table.read_table(path)
        for name in [*_shift_columns(ndim), "HEIGHT"]:
            if name not in columns:
                raise InputError(f"{path} has no column {name}")
        if not all(np.isfinite(column).all() for column in columns.values()):
            raise InputError(f"{path} holds NaN or Inf")
        zeros = np.zeros(len(columns["HEIGHT"]))
        ppm = np.stack([columns[name] for name in _shift_columns(ndim)], 1)
        widths = np.stack([columns.get(name, zeros) for name in _width_columns(ndim)], 1)
        rates = columns.get("RATE", zeros)
        return Peaks(ppm=ppm, widths=np.abs(widths), amplitudes=columns["HEIGHT"], rates=rates, path=path)

    def text(self) -> str:
        """As an NMRPipe table."""
        ndim = self.ppm.shape[1]
        formats = {
            "INDEX": "%5d",
            **dict.fromkeys(_shift_columns(ndim), "%9.4f"),
            **dict.fromkeys(_width_columns(ndim), "%8.3f"),
            "HEIGHT": "%+.7e",
            "RATE": "%7.3f",
        }
        numbers = 1 + np.arange(len(self))
        rows = np.column_stack([numbers, self.ppm, self.widths, self.amplitudes, self.rates])
        remark = "Simulated peaks. HEIGHT is the amplitude at time zero, and RATE the decay along a series."
        return table.table_head(formats, remark) + table.table_rows(formats, rows)


def _shift_columns(ndim: int) -> list[str]:
    return [f"{letter}_PPM" for letter in AXIS_NAMES[:ndim].upper()]


def _width_columns(ndim: int) -> list[str]:
    return [f"{letter}W_HZ" for letter in AXIS_NAMES[:ndim].upper()]


def _random_shifts(rng: np.random.Generator, axes: Sequence[Axis], count: int) -> np.ndarray:
    offsets = rng.uniform(-_WIDEST_OFFSET, _WIDEST_OFFSET, (count, len(axes)))
    if axes[0].label.startswith("HN"):
        offsets[:, 0] = _AMIDE_CENTRE + _AMIDE_NARROWING * offsets[:, 0]
    carriers = [axis.car for axis in axes]
    widths_in_ppm = [axis.sw / axis.obs for axis in axes]
    return carriers + offsets * widths_in_ppm


def _random_widths(rng: np.random.Generator, axes: Sequence[Axis], count: int, indirect_decay: float) -> np.ndarray:
    typical = np.array([_DIRECT_DECAY] + [indirect_decay] * (len(axes) - 1))
    decays = typical * rng.uniform(*_DECAY_FACTORS, (count, len(axes)))
    # A line's width is its rate of decay over pi, and an axis lasts for size / sw seconds.
    return decays * [axis.sw / axis.size / np.pi for axis in axes]


def _random_amplitudes(rng: np.random.Generator, count: int, dynamic_range: float) -> np.ndarray:
    """Their logarithms are uniform, except that the first peak is always the strongest."""
    exponents = np.r_[0, rng.uniform(0, 1, count)][:count]
    return STRONGEST_AMPLITUDE * dynamic_range**-exponents
