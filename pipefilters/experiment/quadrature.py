"""What the rows themselves show of how they were recorded."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..estimation.maxima import noise_floor
from ..estimation.measurements import Measurements
from ..estimation.signals import Signals
from ..estimation.tall_peaks import TallPeaks
from ..solvers.problem import Phase
from .consistency import CLEAR_GAIN

_ECHOES_TO_STATES = np.array([[1, -1], [1j, 1j]]) / np.sqrt(2)  # echo and anti-echo to cosine and sine

# The limits below were tuned on data. Laxer ones catch a mistake in weaker data, but also blame data that is right.
_LEAST_PURITY = 0.25  # that another quadrature mode must reach
_PURE = 0.6  # with the noise allowed for; a mixture of ten random phases stays below it
_STILL_REACH = 1.5  # in units of the resolution; a recovery curve that changes its sign peaks at 1
_FEWEST_FREQUENCIES = 10  # different ones, for the peaks' places on an axis to be judged
_CROWDED_SHARE = 0.85  # of those frequencies, in the outer half of the axis

CLEAR_IMAGE = 0.02  # of the peak's power; an imperfect phase cycle leaves less
_LEAST_IMAGE_CONTRAST = 8  # times the median power
_LEAST_IMAGE_DISTANCE = 4  # in units of the resolution; nearer to its peak, an image cannot be told from the flank
_IMAGE_QUANTILE = 0.4  # of the peaks' images; some are real peaks by chance
_FEWEST_IMAGES = 3


class Modulation(NamedTuple):
    """How the signals of a 2D change from row to row. The shares are medians over the strong direct points."""

    is_in_amplitude: bool  # all rows have one phase, as in States or TPPI data, or a series
    has_echo_pairs: bool
    is_still: bool  # no signal oscillates

    @staticmethod
    def of(signals: Signals) -> Modulation:
        """`signals` have one row a sample."""
        power = signals.spectra.power()
        signal_shares = 1 - noise_floor(power) / power[signals.points]
        strong = signals.strong
        rows = strong.vectors[:, 0]
        total = np.square(np.abs(rows)).sum(0) * signal_shares
        alike = np.abs(np.square(rows).sum(0)) / total
        opposed = 2 * np.abs((rows[0:-1:2] * rows[1::2]).sum(0)) / total
        tops = np.array([each.argmax() for each in strong.indirect_powers()])
        is_in_amplitude = bool(np.median(alike) > _PURE)
        return Modulation(
            is_in_amplitude,
            has_echo_pairs=bool(np.median(opposed) > _PURE) and not is_in_amplitude,
            is_still=bool((np.minimum(tops, len(rows) - tops) < _STILL_REACH).all()),
        )


def misread_pairs(strong: Measurements, are_echoes: Sequence[bool]) -> list[int]:
    """The sampled axes that were taken for echo/anti-echo and are not, or the reverse."""
    readings = itertools.product((False, True), repeat=len(are_echoes))  # whether each axis is read the other way
    purities = {switches: _purity(_rereading(are_echoes, switches) @ strong.vectors) for switches in readings}
    best = max(purities, key=lambda switches: purities[switches])
    as_read = purities[(False,) * len(are_echoes)]
    if purities[best] > max(_LEAST_PURITY, CLEAR_GAIN * as_read):
        return [axis for axis, is_switched in enumerate(best) if is_switched]
    return []


def _rereading(are_echoes: Sequence[bool], switches: Sequence[bool]) -> np.ndarray:
    """The matrix that gives a sample's components as they would be with some axes read in the other mode."""
    matrix: np.ndarray = np.ones((1, 1))
    for is_echo, is_switched in zip(are_echoes, switches):
        if not is_switched:
            axis_matrix = np.eye(2)
        elif is_echo:
            axis_matrix = _ECHOES_TO_STATES.conj().T
        else:
            axis_matrix = _ECHOES_TO_STATES
        matrix = np.kron(axis_matrix, matrix)
    return matrix


def _purity(vectors: np.ndarray) -> float:
    """Near 1 for cosine and sine rows, and near 0 for echoes.

    Cosine and sine rows are real multiples of one complex line shape, so their squares add up; those of echoes cancel.
    """
    coherent = np.abs((vectors**2).sum((0, 1)))
    total = (np.abs(vectors) ** 2).sum((0, 1))
    return float((coherent / total).mean())


def crowds_edges(peaks: TallPeaks, axis: int, signs: Phase) -> bool:
    """Whether nearly all peaks lie in the outer half of an axis, as they do if -alt is wrong."""
    positions = np.unique(peaks.positions(axis, signs).round(2))
    is_outer = np.abs(positions - 0.5) > 0.25
    return len(positions) >= _FEWEST_FREQUENCIES and bool(is_outer.mean() > _CROWDED_SHARE)


def mirror_strength(signals: Signals, axis: int) -> float:
    """The power at a typical peak's mirror image over its own. Rows that are paired wrongly give such images."""
    return _image_strength(signals, axis, lambda frequency: -frequency)


def ghost_strength(signals: Signals) -> float:
    """Likewise half of Y away, where each peak has a ghost if every other increment is another experiment's."""
    return _image_strength(signals, 0, lambda frequency: frequency + 0.5)


def _image_strength(signals: Signals, axis: int, image_of: Callable[[float], float]) -> float:
    """0 unless most of the peaks have an image that stands clear of the noise."""
    peaks = signals.peaks.tallest()
    spectra = signals.spectra
    points = np.unique(peaks.points)
    strengths = []
    for point, power in zip(points, spectra.at(points).indirect_powers()):
        top = peaks.frequencies[peaks.points == point][0]
        image = top.copy()
        image[axis] = image_of(top[axis])
        distance = abs((image[axis] - top[axis] + 0.5) % 1 - 0.5) * spectra.sizes[axis]
        if distance > _LEAST_IMAGE_DISTANCE:
            own, imaged = (
                power[tuple(np.round(each * power.shape).astype(int) % power.shape)] for each in (top, image)
            )
            strengths.append(imaged / own if imaged > _LEAST_IMAGE_CONTRAST * np.median(power) else 0.0)
    return float(np.quantile(strengths, _IMAGE_QUANTILE)) if len(strengths) >= _FEWEST_IMAGES else 0.0
