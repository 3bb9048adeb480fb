"""FFTs between a spectrum and a few samples of its signal, a tile of the spectrum at a time.

The lanes of a vector hold LANES neighbouring frequencies of the first axis. A sample is multiplied by its wave at
each of them directly, so what remains of the FFT never mixes lanes. Times that hold no sample are never stored or
transformed.

A tile is all frequencies of the last axis, at one vector of frequencies of the others; a spectrum with one axis is a
single tile. The last axis is transformed one tile at a time, so that a solver can work on a tile and send it back
while it is in the cache. One pass over the tiles is a sweep:

    for tile in range(plan.tiles):
        backward(plan, tile)  # plan.values is now this tile of A' plan.samples
        ...
        forward(plan, tile)  # after the last tile, plan.samples is A of all that plan.values held

A sweep may use either of the two alone, and may run from the last tile to the first.

From the top down: a `sampler` adds samples to a `transform`, which has one of the `passes` for each axis. A pass is a
list of `stages`, each of which runs one of the `routines`. The kernels of `sweeps` run the stages in order.
"""

from .passes import fast_size
from .sampler import Sampler, Taps
from .stages import LANES
from .sweeps import Plan, adjoint, apply, backward, copy, forward, serpentine_tile
from .transform import Transform

__all__ = [
    "LANES",
    "Plan",
    "Sampler",
    "Taps",
    "Transform",
    "adjoint",
    "apply",
    "backward",
    "copy",
    "fast_size",
    "forward",
    "serpentine_tile",
]
