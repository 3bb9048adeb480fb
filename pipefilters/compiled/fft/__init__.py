"""FFTs between a spectrum and a few samples of its signal, a tile of the spectrum at a time.

The lanes of a vector hold neighbouring frequencies of the first axis. A sample is spread over them
directly, so what remains of the FFT never mixes lanes. Times that hold no sample are never stored or
transformed. The last axis is transformed one tile at a time, so that a solver can work on a tile and
send it back while it is in the cache:

    for tile in range(plan.tiles):
        backward(plan, tile)  # plan.values is now this tile of A' plan.samples
        ...
        forward(plan, tile)  # after the last tile, plan.samples is A of all that plan.values held

A sweep may use either of the two alone, and may run from the last tile to the first.
"""

from .passes import fast_size
from .sampler import Sampler, Taps
from .stages import LANES
from .sweeps import Plan, adjoint, apply, backward, copy, forward, to_and_fro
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
    "to_and_fro",
]
