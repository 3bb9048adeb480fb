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


def _truth() -> np.ndarray:
    """Direct points 441 to 456, from the peaks near enough to show there."""
    peaks, dimensions = Peaks.read("4d.tab", 4), [SimulatedAxis(axis) for axis in read("rec").header.axes]
    direct = SimulatedAxis(read("4d").header.axes[0].but(is_complex=True, is_frequency=False))
    fids = direct.signals(peaks.ppm[:, 0], peaks.widths[:, 0]).T
    lines = fourier.ft(*windows.window(fids, direct.axis, q1=0.5, q2=0.95, q3=2, c=0.5))[0].real[:, 440:456]
    near = np.abs(lines).max(1) * peaks.amplitudes > 1e-4 * np.abs(lines).max() * peaks.amplitudes.max()
    y, z, a = (
        d.components(peaks.ppm[near, k], peaks.widths[near, k], 0).reshape(-1, near.sum())
        for k, d in enumerate(dimensions[1:], 1)
    )
    return np.stack([((z * row * peaks.amplitudes[near])[:, None] * y) @ lines[near] for row in a]).astype("f4")


def paper_4d(command: str) -> Table:
    """The error is that of the filled time points, over 16 direct points."""
    if not Path("4d").exists():
        np.savetxt("4d.list", draw_schedule((48, 32, 48), 0.098, 1), "%d")
        shell("nusSimulate -xT 909 -xLAB 1H -peaks 3000 -range 100 -noise 0.02 -sample 4d.list -out 4d")
    kept = "pipefilters nmrPipe -fn EXT -x1 441 -xn 456 -sw -out rec -ov"
    cost = shell(f"{command} -sample 4d.list -in 4d -maxMem 2 -report 4d.json -ov | {kept}")
    report, truth = json.loads(Path("4d.json").read_text()), _truth()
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
