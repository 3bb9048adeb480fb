"""nusSchedule from Python."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..options.declared import field_names, from_keywords, refuse_unknown
from ..sampling.design import Design, best_draw


def make_schedule(sizes: int | Sequence[int], count: int | None = None, **options: Any) -> np.ndarray:
    """A sampling schedule, as nusSchedule makes it: a row for each sample, Y first, counting from 0.

    sizes:   the grid's complex points on each indirect axis
    count:   the number of samples; or give `fraction`
    options: see docs/python-options.md
    """
    refuse_unknown(options, field_names(Design), "make_schedule")
    grid = [sizes] if np.isscalar(sizes) else sizes
    return best_draw(from_keywords(Design, options | {"sizes": grid, "count": count})).indices
