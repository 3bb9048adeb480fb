"""Contour plots as image files, made with no screen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import BinaryIO

import numpy as np

from .picture import LEVEL_FACTOR, LEVELS, Picture, View, extreme

FORMATS = ("png", "pdf", "svg")
_COLOURS = {1: "#1f4e9c", -1: "#d1352b"}


def _plane(picture: Picture, axes: tuple[int, int], places: Mapping[int, float]) -> tuple[np.ndarray, str]:
    """As (down, across), and words for what became of the other axes."""
    values, words = np.moveaxis(picture.values, axes[::-1], (0, 1)), []
    for at, scale in enumerate(picture.scales):
        if at in axes:
            continue
        if at in places:
            point = int(np.abs(scale.places - places[at]).argmin())
            values = values[:, :, point]
            words.append(f"{scale.label} {scale.places[point]:.5g}{' ppm' * scale.is_ppm}")
        else:
            values = extreme(values, 2)
            words.append(f"projected along {scale.label}")
    return values, "".join(f", {text}" for text in words)


def _limits(pictures: Sequence[Picture], axis: int) -> tuple[float, float]:
    """Shifts fall to the right and rise downward."""
    places = np.concatenate([picture.scales[axis].places for picture in pictures])
    return (places.max(), places.min()) if pictures[0].scales[axis].is_ppm else (places.min(), places.max())


def write_figure(pictures: Sequence[Picture], view: View, file: BinaryIO, kind: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4 * len(pictures), 5.4), layout="constrained")
    for plot, picture in zip(figure.subplots(1, len(pictures), sharex=True, sharey=True, squeeze=False)[0], pictures):
        values, words = _plane(picture, view.axes, view.places)
        across, down = (picture.scales[at] for at in view.axes)
        levels = view.level * picture.largest * LEVEL_FACTOR ** np.arange(LEVELS)
        for sign, colour in _COLOURS.items():
            if (sign * values).max() > levels[0]:
                plot.contour(across.places, down.places, sign * values, levels, colors=colour, linewidths=0.6)
        plot.set(xlim=_limits(pictures, view.axes[0]), ylim=_limits(pictures, view.axes[1]))
        plot.set_xlabel(across.title, parse_math=False)
        plot.set_ylabel(down.title, parse_math=False)
        plot.set_title(picture.title + words, fontsize=10, parse_math=False)
    if remarks := "\n".join(picture.remark for picture in pictures if picture.remark):
        figure.supxlabel(remarks, fontsize=7, parse_math=False)
    figure.savefig(file, format=kind, dpi=150)
