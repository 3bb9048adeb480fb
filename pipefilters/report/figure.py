"""Contour plots as image files, made with no screen."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from .picture import LEVEL_FACTOR, LEVELS, Picture, View, extreme

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMATS = ("png", "pdf", "svg")
_COLOURS = {1: "#1f4e9c", -1: "#d1352b"}  # by sign
_PANEL_WIDTH, _PANEL_HEIGHT = 6.4, 5.4  # inches


def write_figure(pictures: Sequence[Picture], view: View, file: BinaryIO, kind: str) -> None:
    """The pictures side by side, in one of the `FORMATS`."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(_PANEL_WIDTH * len(pictures), _PANEL_HEIGHT), layout="constrained")
    panels = figure.subplots(1, len(pictures), sharex=True, sharey=True, squeeze=False)[0]
    across, down = view.axes
    for panel, picture in zip(panels, pictures):
        _draw(panel, picture, view)
        panel.set(xlim=_limits(pictures, across), ylim=_limits(pictures, down))
    remarks = [picture.remark for picture in pictures if picture.remark]
    if remarks:
        figure.supxlabel("\n".join(remarks), fontsize=7, parse_math=False)
    figure.savefig(file, format=kind, dpi=150)


def _draw(panel: Axes, picture: Picture, view: View) -> None:
    values, captions = _plane(picture, view)
    across, down = (picture.scales[axis] for axis in view.axes)
    levels = view.level * picture.largest * LEVEL_FACTOR ** np.arange(LEVELS)
    for sign, colour in _COLOURS.items():
        if (sign * values).max() > levels[0]:
            panel.contour(across.places, down.places, sign * values, levels, colors=colour, linewidths=0.6)
    panel.set_xlabel(across.title, parse_math=False)
    panel.set_ylabel(down.title, parse_math=False)
    panel.set_title(", ".join([picture.title, *captions]), fontsize=10, parse_math=False)


def _plane(picture: Picture, view: View) -> tuple[np.ndarray, list[str]]:
    """The values as (down, across), and for each other axis a caption that says where it was cut or projected."""
    across, down = view.axes
    values = np.moveaxis(picture.values, (down, across), (0, 1))
    captions = []
    for axis, scale in enumerate(picture.scales):
        if axis in view.axes:
            continue
        if axis in view.places:
            point = int(np.abs(scale.places - view.places[axis]).argmin())
            values = values[:, :, point]
            unit = " ppm" if scale.is_ppm else ""
            captions.append(f"{scale.label} {scale.places[point]:.5g}{unit}")
        else:
            values = extreme(values, 2)
            captions.append(f"projected along {scale.label}")
    return values, captions


def _limits(pictures: Sequence[Picture], axis: int) -> tuple[float, float]:
    """They span all pictures. Shifts fall to the right and rise downward."""
    places = np.concatenate([picture.scales[axis].places for picture in pictures])
    low, high = places.min(), places.max()
    return (high, low) if pictures[0].scales[axis].is_ppm else (low, high)
