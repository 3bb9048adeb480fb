"""The position, height and width of peaks, from their lines as `reading` gives them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..maxima import TINY

# A spectrum that was zero filled once is interpolated exactly by a sinc, where a parabola may be 8 % low on each axis.
SINC_REACH = 12  # points to either side
_SINC_STEPS = np.arange(-SINC_REACH, SINC_REACH + 1)
_ZOOM = 16  # interpolated values to a point
_ZOOM_OFFSETS = np.linspace(-1, 1, 2 * _ZOOM + 1)
_LOPSIDED = 1.5  # a flank that is so many times as wide as the other belongs partly to a neighbour
_BROAD = 4  # points; noise moves the top of a broader line more than the middle between its flanks
_LEAST_WIDTH = 0.5  # points; only a far higher neighbour makes a line seem narrower
_GAUSSIAN_AREA = 1.0645  # over the height and the width


def middle(lines: np.ndarray) -> int:
    return lines.shape[1] // 2


def signs_of(lines: np.ndarray) -> np.ndarray:
    return np.sign(lines[:, middle(lines)])


class Shapes(NamedTuple):
    """Each has a row for each peak, and a column for each axis."""

    offsets: np.ndarray  # of the top from the highest point
    gains: np.ndarray  # the top of a line over that point
    centres: np.ndarray  # of the peak, from that point
    widths: np.ndarray

    @staticmethod
    def of(lines: Sequence[np.ndarray], signs: np.ndarray) -> Shapes:
        by_axis = [_shape(each * signs[:, None]) for each in lines]
        return Shapes(*(np.column_stack(columns) for columns in zip(*by_axis)))

    def heights(self, lines: Sequence[np.ndarray]) -> np.ndarray:
        """At these tops, in the same spectrum or in another.

        A peak is a product of its lines, so their gains multiply. This form of the product is linear in the data,
        and so holds for a plane of a series in which the peak has vanished.
        """
        centres = lines[0][:, middle(lines[0])]
        heights = centres.copy()
        for own, offsets, gains in zip(lines, self.offsets.T, self.gains.T):
            tops = _interpolated(own, offsets)
            heights += tops / gains - centres
        return heights * self.gains.prod(1)

    def volumes(self, heights: np.ndarray) -> np.ndarray:
        """Those of Gaussian peaks, as sums over points."""
        return heights * (_GAUSSIAN_AREA * self.widths).prod(1)


def _shape(lines: np.ndarray) -> tuple[np.ndarray, ...]:
    """The fields of `Shapes`, for positive peaks along one axis."""
    offsets = _top_offsets(lines)
    tops = _interpolated(lines, offsets)
    gains = tops / np.maximum(lines[:, middle(lines)], TINY)
    right = _distances_to(lines, tops / 2) - offsets
    left = _distances_to(lines[:, ::-1], tops / 2) + offsets
    narrower = np.minimum(left, right)
    is_lopsided = np.maximum(left, right) > _LOPSIDED * narrower
    widths = np.where(is_lopsided, 2 * narrower, left + right).clip(_LEAST_WIDTH)
    centres = np.where((widths > _BROAD) & ~is_lopsided, offsets + (right - left) / 2, offsets)
    return offsets, gains, centres, widths


def _top_offsets(lines: np.ndarray) -> np.ndarray:
    zoomed = _zoomed(lines, middle(lines))
    best = 1 + zoomed[:, 1:-1].argmax(1)
    before, top, after = np.take_along_axis(zoomed, best[:, None] + [-1, 0, 1], 1).T
    vertices = (after - before) / np.maximum(2 * (2 * top - before - after), TINY)
    return _ZOOM_OFFSETS[best] + vertices.clip(-1, 1) / _ZOOM


def _distances_to(lines: np.ndarray, levels: np.ndarray) -> np.ndarray:
    """From the middle to where each line, going right, first falls to its level."""
    is_below = lines[:, middle(lines) + 1 :] < levels[:, None]
    is_below[:, -1] = True
    last_above = is_below.argmax(1)
    flanks = np.minimum.accumulate(_zoomed(lines, middle(lines) + last_above)[:, _ZOOM:], 1)
    shares_above = (flanks[:, :-1] - levels[:, None]) / np.maximum(-np.diff(flanks), TINY)
    return last_above + shares_above.clip(0, 1).mean(1)


def _interpolated(lines: np.ndarray, offsets: np.ndarray) -> np.ndarray:
    """Each line at its offset from the middle."""
    return (_around(lines, middle(lines)) * _sinc_weights(offsets)).sum(1)


def _zoomed(lines: np.ndarray, centres: np.ndarray | int) -> np.ndarray:
    """Interpolated from the point before each centre to the point after it."""
    return np.einsum("ps,zs->pz", _around(lines, centres), _sinc_weights(_ZOOM_OFFSETS))


def _around(lines: np.ndarray, centres: np.ndarray | int) -> np.ndarray:
    indices = np.reshape(centres, (-1, 1)) + _SINC_STEPS
    return np.take_along_axis(lines, indices.clip(0, lines.shape[1] - 1), 1)


def _sinc_weights(offsets: np.ndarray) -> np.ndarray:
    """Lanczos's kernel, with a row for each offset."""
    distances = offsets[:, None] - _SINC_STEPS
    weights = np.sinc(distances) * np.sinc(distances / (SINC_REACH + 1))
    return weights / weights.sum(1, keepdims=True)
