"""The 4D of the NESTA-NMR paper, simulated."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np

from pipefilters.formats.reading import read
from pipefilters.process import fourier, windows
from pipefilters.simulation.peaks import Peaks
from pipefilters.simulation.signal import SimulatedAxis

from ..cases import draw_schedule
from .page import Table
from .processes import shell

_KEPT = slice(440, 456)  # the direct points that are compared with the truth
_NEGLIGIBLE = 1e-4  # of the strongest line: a peak below it at the kept points is left out of the truth, to save time


def _direct_lines(peaks: Peaks) -> np.ndarray:
    """Each peak's line with amplitude 1, as (peaks, kept points), processed as nusSimulate processes it."""
    direct = SimulatedAxis(read("4d").header.axes[0].but(is_complex=True, is_frequency=False))
    fids = direct.signals(peaks.ppm[:, 0], peaks.widths[:, 0]).T
    spectra, _ = fourier.ft(*windows.window(fids, direct.axis, q1=0.5, q2=0.95, q3=2, c=0.5))
    return spectra.real[:, _KEPT]


def _truth() -> np.ndarray:
    """The fully sampled interferogram at the kept points, without noise."""
    peaks = Peaks.read("4d.tab", 4)
    lines = _direct_lines(peaks)
    is_near = np.abs(lines).max(1) * peaks.amplitudes > _NEGLIGIBLE * np.abs(lines).max() * peaks.amplitudes.max()
    signals = []  # of each indirect axis, as (rows, peaks)
    for column, axis in enumerate(read("rec").header.axes[1:], 1):
        components = SimulatedAxis(axis).components(peaks.ppm[is_near, column], peaks.widths[is_near, column])
        signals.append(components.reshape(axis.length, -1))
    y_rows, z_rows, a_rows = signals
    cubes = [((z_rows * a_row * peaks.amplitudes[is_near])[:, None] * y_rows) @ lines[is_near] for a_row in a_rows]
    return np.stack(cubes).astype("f4")


def paper_4d(command: str) -> Table:
    """The error is that of the filled time points, over 16 direct points."""
    if not Path("4d").exists():
        np.savetxt("4d.list", draw_schedule((48, 32, 48), 0.098, 1), "%d")
        shell("nusSimulate -xT 909 -xLAB 1H -peaks 3000 -range 100 -noise 0.02 -sample 4d.list -out 4d")
    extract = f"pipefilters nmrPipe -fn EXT -x1 {_KEPT.start + 1} -xn {_KEPT.stop} -sw -out rec -ov"
    cost = shell(f"{command} -sample 4d.list -in 4d -maxMem 2 -report 4d.json -ov | {extract}")
    report = json.loads(Path("4d.json").read_text())
    truth = _truth()
    error = 100 * np.linalg.norm(read("rec").array() - truth) / np.linalg.norm(truth)
    figures = {
        "909 x 48 x 32 x 48 at 9.8 %": f"`{command}`",
        "Minutes": cost.wall / 60,
        "CPU minutes": cost.cpu / 60,
        "Peak GB": cost.gigabytes,
        "Threads": report["threads"],
        "Iterations": round(report["iterations"]["mean"]),
        "Error, %": error,
    }
    return list(figures), [list(figures.values())]
