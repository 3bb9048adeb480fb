"""How fast the signals decay on the sampled axes, and how wide their lines are on the direct one."""

from __future__ import annotations

import numpy as np

from ..solvers.problem import Problem
from .maxima import TINY
from .ranking import PlaneRanking

# How many of the strongest planes are used. More average out more chance, but reach down to noisier planes.
_DECAY_PLANES = 64
_WIDTH_PLANES = 24

_POWER_FLOOR = 1e-3  # of the mean; it keeps a sample where the signals cancel from dominating a fit of logarithms
_FASTEST_DECAY = 6  # factors of e over an axis; by then a signal is down to a quarter of a per cent

_LINE_REACH = 12  # direct points to either side of a peak that its width is measured over

# The pooling width is this factor times the half width to this power; both were fitted on data. A wider pool
# steadies the variances but mixes in the neighbours' peaks. Broad lines overlap more, so the power is below 1.
_POOLING_FACTOR = 1.2
_POOLING_EXPONENT = 0.6


def estimate_decays(problem: Problem, ranking: PlaneRanking) -> tuple[float, ...]:
    """From the fall of the strong planes' power with time, in factors of e over each measured axis."""
    powers = np.square(ranking.strongest_planes(_DECAY_PLANES), dtype=float).mean(2)  # (planes, samples)
    # Dividing by the amplitude lies between letting the strongest plane decide and counting all alike.
    amplitudes = np.sqrt(powers.mean(1, keepdims=True))
    power = (powers / amplitudes).mean(0)
    log_power = np.log(power + _POWER_FLOOR * power.mean())

    times = problem.indices / (problem.indices.max(0) + 1)
    design = np.column_stack([np.ones(len(power)), times])
    coefficients, *_ = np.linalg.lstsq(design, log_power, rcond=None)
    decays = -coefficients[1:] / 2  # the amplitude falls half as fast as the power
    return tuple(np.clip(decays, 0, _FASTEST_DECAY).round(2).tolist())


def estimate_pooling_width(ranking: PlaneRanking) -> float:
    """From how far along the direct axis a strong plane's signal persists."""
    runs = ranking.around(ranking.strongest(_WIDTH_PLANES), _LINE_REACH)
    centres = runs[:, _LINE_REACH]
    overlaps = np.einsum("prsc,psc->pr", runs, centres)  # peak, point of its run, sample, component
    lines = np.abs(overlaps / np.maximum(overlaps[:, _LINE_REACH, None], TINY))
    # The narrower side counts, since a neighbouring peak may widen the other.
    half_widths = [min(_half_width(line[_LINE_REACH:]), _half_width(line[_LINE_REACH::-1])) for line in lines]
    return round(_POOLING_FACTOR * float(np.median(half_widths)) ** _POOLING_EXPONENT, 1)


def _half_width(flank: np.ndarray) -> float:
    """How many points from its start a flank, which starts at 1, first falls to a half."""
    falling = np.minimum.accumulate(flank)
    return float(np.interp(-0.5, -falling, np.arange(len(flank))))  # negated, since interp needs rising values
