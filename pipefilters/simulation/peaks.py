"""The peaks of a simulation: drawn at random, or read from a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..formats import table
from ..formats.header import AXIS_NAMES, Axis

LARGEST = 1e6  # the amplitude of the strongest random peak


@dataclass(frozen=True)
class Peaks:
    ppm: np.ndarray  # a peak a row, the direct axis first
    widths: np.ndarray  # Hz, at half height
    amplitudes: np.ndarray  # at time zero
    rates: np.ndarray  # of decay along a series, per second

    @staticmethod
    def random(axes: Sequence[Axis], count: int, dynamic_range: float, decay: float, seed: int) -> Peaks:
        """`decay` is the typical fall of an indirect signal over its axis, in factors of e."""
        rng = np.random.default_rng([seed, 0])
        shape = (count, len(axes))
        offsets = rng.uniform(-0.42, 0.42, shape)
        if axes[0].label.startswith("HN"):
            offsets[:, 0] = 0.27 + 0.35 * offsets[:, 0]  # amides lie left of the water
        ppm = [axis.car for axis in axes] + offsets * [axis.sw / axis.obs for axis in axes]
        falls = np.array([3.0] + [decay] * (len(axes) - 1)) * rng.uniform(0.6, 1.4, shape)
        amplitudes = LARGEST * dynamic_range ** -np.r_[0, rng.uniform(0, 1, count)][:count]
        widths = falls * [axis.sw / axis.size / np.pi for axis in axes]
        return Peaks(ppm.round(4), widths.round(3), amplitudes.round(1), rng.uniform(5, 20, count).round(3))

    @staticmethod
    def read(path: str, ndim: int) -> Peaks:
        columns, names = table.read_table(path), AXIS_NAMES[:ndim].upper()
        for name in [f"{name}_PPM" for name in names] + ["HEIGHT"]:
            if name not in columns:
                raise InputError(f"{path} has no column {name}")
        if not all(np.isfinite(column).all() for column in columns.values()):
            raise InputError(f"{path} holds NaN or Inf")
        zeros = np.zeros(len(columns["HEIGHT"]))
        ppm = np.stack([columns[f"{name}_PPM"] for name in names], 1)
        widths = np.stack([columns.get(f"{name}W_HZ", zeros) for name in names], 1)
        return Peaks(ppm, np.abs(widths), columns["HEIGHT"], columns.get("RATE", zeros))

    def text(self) -> str:
        names = AXIS_NAMES[: self.ppm.shape[1]].upper()
        formats = {"INDEX": "%5d"} | {f"{n}_PPM": "%9.4f" for n in names} | {f"{n}W_HZ": "%8.3f" for n in names}
        formats |= {"HEIGHT": "%+.7e", "RATE": "%7.3f"}
        rows = np.column_stack([1 + np.arange(len(self.ppm)), self.ppm, self.widths, self.amplitudes, self.rates])
        remark = "Simulated peaks. HEIGHT is the amplitude at time zero, and RATE the decay along a series."
        return table.table_head(formats, remark) + table.table_rows(formats, rows)
