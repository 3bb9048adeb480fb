"""The job of addNMR: two files or series in, and one out."""

from __future__ import annotations

import numpy as np

from ..filters.combine import combine
from ..formats import series
from ..formats.reading import read, read_header
from ..formats.staging import Staging
from ..formats.writing import write


def write_combination(
    paths: tuple[str, str], out: str | None, operation: np.ufunc, factors: tuple[float, float]
) -> None:
    """The output may be one of the inputs, which is replaced only once the result is whole."""
    first, second = paths
    with Staging() as staging:
        staging.check(out)
        result = combine(read(first), read(second), operation, factors, names=paths)
        write(result, out, staging, cubes=not _numbers_planes(first))


def _numbers_planes(path: str) -> bool:
    """Whether one field counts single planes. A 4D result is then stored likewise, and so replaces every file."""
    return series.fields(path) == 1 and read_header(series.first(path)).ndim == 2
