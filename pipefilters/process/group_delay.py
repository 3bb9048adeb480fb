"""bruk2pipe -DMX: the digital filter's delay, taken out of a FID during its conversion."""

from __future__ import annotations

import math

import numpy as np

from ..formats.header import Axis
from .fourier import forward_ft, inverse_ft, phase_ramp, power_of_two, resized

# These make remove_group_delay match the output of bruk2pipe -DMX.
_LOST_BEYOND_DELAY = 2  # points
_LOST_UNFOLDED = 6  # of the points that are cut off the end, so many are not added back onto the start

# NMRPipe's files show two rules. By each, the time whose value is added to point 0; those before it go to 1, 2, ...
# So the newer rule mirrors the FID about time zero, and doubles the first point.
FOLDING_RULES = {"older": -1, "newer": 0}


def remove_group_delay(data: np.ndarray, axis: Axis, *, rule: str) -> tuple[np.ndarray, Axis]:
    """What bruk2pipe -DMX does to a FID, by one of FOLDING_RULES. CENTER and ORIG stay, as they do there."""
    lost = min(math.floor(axis.group_delay + _LOST_BEYOND_DELAY), axis.size - 1)
    filled_size = power_of_two(axis.size)
    spectrum = forward_ft(resized(data, filled_size))
    fid = inverse_ft(spectrum * phase_ramp(filled_size, 0, -360 * axis.group_delay))
    # The shift has wrapped what came before time zero round to the end, from where it is folded onto the start.
    folded = np.arange(lost - _LOST_UNFOLDED)
    fid[..., folded] += fid[..., FOLDING_RULES[rule] - folded]
    size = axis.size - lost
    valid = max(1, min(size, axis.valid - lost))
    return fid[..., :size], axis.but(size=size, valid=valid, td_size=valid, group_delay=0)
