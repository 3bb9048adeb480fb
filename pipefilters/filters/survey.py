"""A method's view of the whole data set, before any of it is solved."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..engine.resources import Resources
from ..engine.spool import Spool
from ..engine.threads import Workers
from ..formats.stream import batches


@dataclass(frozen=True)
class DataSurvey:
    samples: Callable[[], Iterator[np.ndarray]]
    direct_points: int
    resources: Resources
    is_cancelled: Callable[[], bool] = lambda: False

    def planes(self, count: int) -> Iterator[np.ndarray]:
        return batches((batch.reshape(-1, *batch.shape[2:]) for batch in self.samples()), count)

    def workers(self, make_worker: Callable[[], Any]) -> Workers:
        return Workers(make_worker, self.resources.threads)

    def scratch(self, rows: int, width: int) -> Spool:
        spool = Spool(rows, width, self.resources.for_spool)
        spool.reserve()
        return spool
