"""bruk2pipe -DMX: the digital filter's delay, taken out of a FID during its conversion."""

from __future__ import annotations

import math

import numpy as np

from ..formats.header import Axis
from .fourier import forward_ft, inverse_ft, phase_ramp

# These make remove_group_delay match the output of bruk2pipe -DMX.
_LOST_BEYOND_DELAY = 2  # points
_LOST_UNFOLDED = 6  # of the points that are cut off the end, so many are not added back onto the start


def remove_group_delay(data: np.ndarray, axis: Axis) -> tuple[np.ndarray, Axis]:
    """What bruk2pipe -DMX does to a FID. CENTER and ORIG stay, as they do there."""
    lost = min(math.floor(axis.group_delay + _LOST_BEYOND_DELAY), axis.size - 1)
    fid = inverse_ft(forward_ft(data) * phase_ramp(axis.size, 0, -360 * axis.group_delay))
    # The shift has wrapped what came before time zero round to the end, from where it is folded onto the start.
    folded = max(0, lost - _LOST_UNFOLDED)
    fid[..., :folded] += fid[..., ::-1][..., :folded]
    size = axis.size - lost
    valid = max(1, min(size, axis.valid - lost))
    return fid[..., :size], axis.but(size=size, valid=valid, td_size=valid, group_delay=0)
