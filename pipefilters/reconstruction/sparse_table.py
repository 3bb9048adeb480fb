"""The non-zero points of a sparse spectrum, as an NMRPipe table."""

from __future__ import annotations

from typing import BinaryIO

import numpy as np

from ..formats.header import AXIS_NAMES, Axis
from ..formats.table import table_head, table_rows
from ..solvers.solution import Solution


class SparseTable:
    """Takes the solutions in order. Points count from 1, on axes of twice the measured size."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._planes_done = 0
        self._rows_done = 0

    def start(self, direct: Axis, sampled: list[Axis], members: int) -> None:
        axes = [direct, *(axis.but(size=2 * axis.size).centered() for axis in sampled)]
        names = AXIS_NAMES[: len(axes)].upper()
        self._scales = [axis.ppm() for axis in axes]
        self._members = members
        self._formats = {
            "INDEX": "%7d",
            **{f"{name}_AXIS": "%5d" for name in names},
            **{f"{name}_PPM": "%9.4f" for name in names},
            "HEIGHT": "%+.6e",
            "PLANE": "%3d",
        }
        sizes = " x ".join(f"{axis.size} ({axis.label})" for axis in axes)
        self._file.write(table_head(self._formats, f"The non-zero points of a spectrum of {sizes}.").encode())

    def add(self, solution: Solution) -> None:
        for points in solution.points:
            count = len(points)
            direct_point, member = divmod(self._planes_done, self._members)
            places = np.column_stack([np.full(count, direct_point), points[:, :-1]]).astype(int)
            shifts = [scale[column] for scale, column in zip(self._scales, places.T)]
            numbers = self._rows_done + 1 + np.arange(count)
            rows = np.column_stack([numbers, places + 1, *shifts, points[:, -1], np.full(count, member + 1)])
            self._file.write(table_rows(self._formats, rows).encode())
            self._planes_done += 1
            self._rows_done += count
