"""The strongest and the quietest parts of a data set, which the estimates are made from."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..solvers.survey import Survey


class PlaneRanking:
    """A place is (direct point, member). Samples come back divided by `unit`, so that no sum overflows."""

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        power = np.concatenate([np.square(batch, dtype=float).mean((2, 3)) for batch in survey.samples()])
        self.unit = float(np.sqrt(power.max()))
        if not 0 < self.unit < np.inf:
            raise InputError("the data is all zeros, or overflows")
        self.power = power / self.unit**2

    def strongest(self, count: int) -> list[tuple[int, int]]:
        """Places a few points apart, at most one member at each."""
        best, members = self.power.max(1), self.power.argmax(1)
        quiet = np.quantile(best[best > 0], 0.1)
        free = best >= min(1.5 * quiet, (quiet + best.max()) / 2)  # planes of noise would outvote a few peaks
        places: list[tuple[int, int]] = []
        for point in np.argsort(-best, kind="stable").tolist():
            if free[point] and len(places) < count:
                places.append((point, int(members[point])))
                free[max(0, point - 2) : point + 3] = False
        return places

    def quietest(self, count: int, reach: int) -> list[tuple[int, int]]:
        """Centres of quiet runs. The very quietest are passed over: filters and chance make them too quiet."""
        points, width = len(self.power), min(len(self.power), 2 * reach + 1)
        runs = self.power[: points - points % width].reshape(-1, width, self.power.shape[1])
        level = np.where(runs.min(1) > 0, runs.mean(1), runs.mean(1) + 1)
        order = np.argsort(level, None, kind="stable")[: max(1, np.count_nonzero(runs.max(1)))]
        order = order[len(order) // 10 :][: max(1, min(count, len(order) // 5))]
        return [
            (int(run) * width + width // 2, int(member)) for run, member in zip(*np.unravel_index(order, level.shape))
        ]

    def around(self, places: Sequence[tuple[int, int]], reach: int) -> np.ndarray:
        """As (places, 2 reach + 1, samples, components), with zeros beyond the direct axis's ends."""
        found, start = None, 0
        for batch in self._survey.samples():
            if found is None:
                found = np.zeros((len(places), 2 * reach + 1, *batch.shape[2:]), np.float32)
            for into, (point, member) in zip(found, places):
                low, high = max(start, point - reach), min(start + len(batch), point + reach + 1)
                if low < high:
                    into[low - point + reach : high - point + reach] = (
                        batch[low - start : high - start, member] / self.unit
                    )
            start += len(batch)
        assert found is not None
        return found
