"""The maxima and minima of a spectrum."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from ...errors import InputError
from ...formats.header import Axis
from ...formats.stream import Stream
from ..maxima import is_local_maximum
from .points import Points, places_of, portions, strides, wrapped

_MOST_EXTREMA = 2**22  # within planes; it bounds the memory for their indices


def extrema(axes: Sequence[Axis], spectrum: Callable[[], Stream], floor: float, memory: int) -> np.ndarray:
    """The places of the maxima above `floor`, and of the minima below its negative, in stream order."""
    indices = _extrema_of_planes(spectrum(), floor)
    steps = np.array(list(itertools.product([-1, 0, 1], repeat=len(axes))))[:, ::-1]
    centre = len(steps) // 2
    found = []
    for part in portions(indices, len(steps), memory):
        places = places_of(axes, part)
        boxes = _around(axes, places, steps, spectrum())
        boxes *= np.sign(boxes[:, [centre]])
        # Of equal neighbours, only the last counts.
        is_top = (boxes[:, centre] >= boxes[:, :centre].max(1)) & (boxes[:, centre] > boxes[:, centre + 1 :].max(1))
        found.append(places[is_top & ~_is_on_cut(axes, places)])
    return np.concatenate(found)


def _extrema_of_planes(spectrum: Stream, floor: float) -> np.ndarray:
    """As indices into the whole stream. These are few enough to be compared with the other planes afterwards."""
    found = [np.zeros(0, int)]
    count = 0
    for number, rows in enumerate(spectrum.planes()):
        plane = rows.squeeze()
        for signed in (plane, -plane):
            if signed.max() > floor:
                found.append(number * plane.size + np.flatnonzero((signed > floor) & is_local_maximum(signed)))
                count += len(found[-1])
        if count > _MOST_EXTREMA:
            raise InputError(f"over {_MOST_EXTREMA:,} points might be peaks; raise the threshold")
    return np.sort(np.concatenate(found))


def _around(axes: Sequence[Axis], places: np.ndarray, steps: np.ndarray, spectrum: Stream) -> np.ndarray:
    """The values at these steps from each place, as (places, steps)."""
    indices = np.zeros((len(places), len(steps)), int)
    signs = np.ones_like(indices)
    for axis, stride, own_places, own_steps in zip(axes, strides(axes), places.T, steps.T):
        points, own_signs = wrapped(axis, np.add.outer(own_places, own_steps))
        indices += stride * points
        signs *= own_signs
    return signs * Points(indices).read(spectrum)


def _is_on_cut(axes: Sequence[Axis], places: np.ndarray) -> np.ndarray:
    """At the edge of an extracted region, the spectrum may well go on rising."""
    is_extracted = np.array([axis.x1 > 0 and axis.size != axis.ft_size for axis in axes])
    is_at_edge = (places == 0) | (places == [axis.size - 1 for axis in axes])
    return (is_extracted & is_at_edge).any(1)
