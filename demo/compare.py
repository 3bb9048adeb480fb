"""Prints the error of spectra against the first, and draws them side by side.

python compare.py PICTURE TRUTH SPECTRUM...      Of a 3D it draws a crowded YZ plane.
"""

import sys
from pathlib import Path

import nmrglue
import numpy as np
from matplotlib.figure import Figure

picture, *names = sys.argv[1:]
dic, truth = nmrglue.pipe.read(names[0])
peaks = np.abs(truth) > 0.02 * truth.max()
scales = [nmrglue.pipe.make_uc(dic, truth, axis).ppm_scale() for axis in (1, 0)]
labels = [dic[f"FD{block}LABEL"] for block in (("F1", "F3") if truth.ndim == 3 else ("F2", "F1"))]
middle = int(np.convolve(np.square(truth).sum(tuple(range(truth.ndim - 1))), np.ones(7), "valid").argmax())
levels = (0.015 if truth.ndim == 3 else 0.05) * 1.7 ** np.arange(8)  # of each spectrum's own maximum

figure = Figure((3.1 * len(names), 3.4), layout="constrained")
for axes, name in zip(figure.subplots(1, len(names), sharey=True), names):
    data = nmrglue.pipe.read(name)[1]
    title = Path(name).stem
    if name != names[0]:
        title += f": {np.linalg.norm((data - truth)[peaks]) / np.linalg.norm(truth[peaks]):.1%} error"
        print(title)
    plane = data[..., middle + 3] if data.ndim == 3 else data
    for sign, colour in ((1, "#1f4e9c"), (-1, "#c8402d")):
        axes.contour(*scales, sign * plane / data.max(), levels, colors=colour, linewidths=0.6)
    axes.set(title=title, xlabel=f"{labels[0]} (ppm)", xlim=scales[0][[0, -1]], ylim=scales[1][[0, -1]])
figure.axes[0].set_ylabel(f"{labels[1]} (ppm)")
figure.savefig(picture, dpi=110)
print(f"Wrote {Path(picture).resolve()}")
