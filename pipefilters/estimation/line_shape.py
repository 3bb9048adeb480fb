"""How fast the signals decay on the sampled axes, and how wide their lines are on the direct one."""

from __future__ import annotations

import numpy as np

from ..solvers.problem import Problem
from .ranking import PlaneRanking

_LINE_REACH = 12  # direct points to either side of a peak that its width is measured over


def estimate_decays(problem: Problem, ranking: PlaneRanking) -> tuple[float, ...]:
    """From the fall of the strong planes' power with time, in factors of e over each measured axis."""
    power = np.square(ranking.around(ranking.strongest(64), 0)[:, 0], dtype=float).mean(2)
    weights = np.sqrt(power.mean(1, keepdims=True))  # between counting each plane alike and each signal
    power = (power / weights).mean(0)
    times = np.column_stack([np.ones(len(power)), problem.indices / (problem.indices.max(0) + 1)])
    slopes = np.linalg.lstsq(times, np.log(power + 1e-3 * power.mean()), rcond=None)[0][1:]
    return tuple(np.clip(-slopes / 2, 0, 6).round(2).tolist())


def estimate_pool(ranking: PlaneRanking) -> float:
    """From how far along the direct axis a strong plane's signal persists.

    Broad lines overlap more, so the width grows more slowly than their half width.
    """
    windows = ranking.around(ranking.strongest(24), _LINE_REACH)
    shapes = np.einsum("plsc,psc->pl", windows, windows[:, _LINE_REACH])
    shapes = np.abs(shapes / np.maximum(shapes[:, _LINE_REACH, None], 1e-30))
    widths = [
        np.interp(-0.5, -np.minimum.accumulate(side), np.arange(len(side)))
        for side in (*shapes[:, _LINE_REACH:], *shapes[:, _LINE_REACH::-1])
    ]
    return round(1.2 * float(np.median(np.reshape(widths, (2, -1)).min(0))) ** 0.6, 1)
