"""The direct axis's phases and the region that holds signals, from the data."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..process import fourier, windows
from ..process.steps import Step, run_steps
from .measurements import Measurements

# A window that rises from zero: the long tails of a plain FID would shift the phases of a peak's neighbours.
_BELL = Step(windows.window, {"q1": 0.0, "q2": 1.0, "q3": 1.0, "df": True})
_FT = Step(fourier.ft)
_FINE = 8  # points between two of the plain spectrum's
_TOLERANCE = np.radians(12)  # a peak whose phase is further off the line loses its say
_ODDS = 100  # by which a line with a slope must beat one without
_LONGEST = 0.05  # s; a longer window would resolve multiplets, whose lines have phases of their own


def plain_spectra(fids: Measurements) -> Measurements:
    """With little leakage along the direct axis, and no phase correction."""
    return fids.processed([_window(fids), _FT])


def _window(fids: Measurements) -> Step:
    """The bell spans the signal, not the noise that may follow it."""
    power = fids.power()
    excess = np.maximum(0, power - np.median(power[-max(1, len(power) // 8) :]))
    lifetime = int(np.searchsorted(np.cumsum(excess), 0.8 * excess.sum()) - fids.axis.group_delay)
    length = max(64, min(5 * lifetime, round(_LONGEST * fids.axis.sw)))
    return _BELL.but(size=min(fids.axis.size, int(fids.axis.group_delay) + length))


@dataclass(frozen=True)
class DirectPhase:
    p0: float
    p1: float
    peaks: int
    spread: float  # of their phases about the line, in degrees


def _indirect_peaks(spectra: Measurements, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The direct point of each of the tallest peaks, and its indirect frequencies in cycles a point."""
    scaled, found = spectra.at(points), []
    for at, point in enumerate(points):
        power = scaled.plane(at, 2 if len(spectra.sizes) < 3 else 1)
        is_top = power > max(0.3 * power.max(), 6 * np.median(power))
        for axis in range(power.ndim):
            is_top &= (power >= np.roll(power, 1, axis)) & (power > np.roll(power, -1, axis))
        places = np.argwhere(is_top)[np.argsort(-power[is_top], kind="stable")][: 4 - power.ndim]
        found += [(point, place / power.shape) for place in places]
    return np.array([point for point, _ in found], int), np.array([frequencies for _, frequencies in found])


def _peak_phases(fids: Measurements, points: np.ndarray, frequencies: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each peak's place from 0 to 1, exp(2i times its phase) and weight.

    The product of opposite orthants holds no indirect phase, and no sign.
    """
    turns = np.einsum("pa,oa,sa->pos", frequencies, fids.signs, fids.indices)
    waves = (np.exp(-2j * np.pi * turns) * fids.window).astype(np.complex64)
    weights = (waves[..., None] * fids.mixing[:, None]).reshape(-1, fids.vectors[..., 0].size)
    traces = (weights @ fids.vectors.reshape(-1, fids.axis.size)).reshape(len(points), len(fids.signs), -1)
    size = _FINE * fids.axis.size
    steps = [_window(fids), Step(fourier.zf, {"size": size}), _FT]
    traces = run_steps(steps, traces / np.abs(traces).max(), fids.axis)[0]

    found, reach = {}, round(4 * size / (steps[0].parameters["size"] - fids.axis.group_delay))
    for trace, point, frequency in zip(traces, points, frequencies):
        power, doubled = np.square(np.abs(trace)).sum(0), (trace * trace[::-1]).sum(0)
        top = min(max(1, _FINE * point), size - 2)
        while 0 < top < size - 1 and (step := int(power[top - 1 : top + 2].argmax()) - 1):
            top += step
        is_sidelobe = power[top] < power[max(0, top - reach) : top + reach].max()
        if 0 < top < size - 1 and not is_sidelobe:
            left, middle, right = power[top - 1 : top + 2]
            shift = (right - left) / (2 * (2 * middle - left - right))
            angle = np.angle(doubled[top]) + shift * np.angle(doubled[top + 1] * doubled[top - 1].conj()) / 2
            found[(top, *frequency)] = (top + shift) / size, angle, middle, np.abs(doubled[top]) / middle
    places, angles, heights, purities = np.array(list(found.values())).reshape(-1, 4).T
    typical = np.median(heights) if len(heights) else 1
    return places, np.exp(1j * angles), np.minimum(heights / typical, 1) * purities**4


def direct_phase(
    fids: Measurements, spectra: Measurements, allowed: np.ndarray, p0: float | None = None, p1: float | None = None
) -> DirectPhase | None:
    """Modulo 180 degrees; None if there is no peak. P1 is 0 unless the peaks clearly ask for another."""
    points = spectra.strongest(min(96, spectra.affordable_planes), allowed)
    points, frequencies = _indirect_peaks(spectra, points) if len(points) else (points, points)
    if not len(points):
        return None
    places, doubled, weights = _peak_phases(fids, points, frequencies)
    if not len(places):
        return None
    weights /= weights.sum()
    p1s = np.r_[0.0, np.arange(-400.0, 401.0)] if p1 is None else np.array([p1])
    needed = doubled.conj() * np.exp(-2j * np.radians(p1s[:, None] * places))
    trust = np.broadcast_to(weights, needed.shape)
    for _ in range(6):
        p0s = np.angle((trust * needed).sum(1)) / 2 if p0 is None else np.full(len(p1s), np.radians(p0))
        off = np.angle(needed * np.exp(-2j * p0s[:, None])) / 2
        trust = weights / (1 + (off / _TOLERANCE) ** 2)
    best = int(trust.sum(1).argmax())
    flat, sloped = (_spread(off[line], weights) for line in (0, best))
    distinct = len(np.unique((100 * places[weights > 0.1 * weights.max()]).round()))
    if distinct < 4 or flat < sloped * _ODDS ** (1 / (distinct - 2)) + 1:
        best, sloped = 0, flat
    found = round(float(np.degrees(p0s[best])), 1) if p0 is None else p0
    return DirectPhase(found, float(p1s[best]), len(places), sloped)


def _spread(angles: np.ndarray, weights: np.ndarray) -> float:
    """A standard deviation, in degrees, that outliers do not move."""
    order = np.argsort(np.abs(angles))
    return float(np.degrees(np.abs(angles)[order][np.searchsorted(np.cumsum(weights[order]), 0.68)]))
