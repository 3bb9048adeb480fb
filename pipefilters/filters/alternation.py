"""Alternate the signs along indirect time axes, which shifts their spectra by half the spectral width."""

from __future__ import annotations

import numpy as np

from ..formats.stream import Stream
from ..layout.grid import Grid, cell_count
from ..sampling.schedule import all_points
from .mask import planes_of


def alternate_signs(stream: Stream, letters: str) -> Stream:
    """Negate every second point of the sampled axes that `letters` names, such as "yz"."""
    grid = Grid.of(stream.header)
    grid.check_count([letter if letter in letters else None for letter in "yza"], " (in -a)")
    columns = [column for column, letter in enumerate("yza") if letter in letters]
    is_odd = all_points(grid.sizes)[:, columns].sum(1) % 2 == 1
    signs = np.ones(cell_count(grid.header), np.float32)
    signs[grid.cells()[is_odd]] = -1
    pairs = zip(stream.planes(), planes_of(grid.header, signs))
    return Stream(stream.header, (plane * plane_signs for plane, plane_signs in pairs))
