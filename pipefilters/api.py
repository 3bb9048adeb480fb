"""The Python API."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from .engine.resources import Resources
from .errors import InputError
from .formats.glue import from_nmrglue, to_nmrglue
from .reconstruction import reconstruct as shared_path
from .sampling.reading import ScheduleFile
from .sampling.schedule import Schedule
from .solvers.problem import Phase
from .solvers.registry import method_named

__all__ = ["Phase", "reconstruct"]


def reconstruct(
    dic: dict[str, Any],
    data: np.ndarray,
    sample: str | os.PathLike[str] | Sequence[Any] | np.ndarray | None = None,
    *,
    method: str = "bayes",
    phases: Sequence[Phase | None] = (),
    estimate_phases: bool | None = None,
    sizes: Sequence[int | None] = (),
    grid: float | None = None,
    threads: int | None = None,
    **options: Any,
) -> tuple[dict[str, Any], np.ndarray]:
    """Fill the gaps of an interferogram as `nmrglue.pipe.read` returns it, and return a new `dic` and `data`.

    sample:  a schedule file, or its indices from 0, a row a sample; without it, all-zero rows are the gaps
    method:  a name from docs/python.md, which also lists each method's `options`
    phases:  a Phase for each sampled axis, Y first; giving any switches the virtual echo on
    estimate_phases: whether to estimate those of the other axes; by default only bayes does
    sizes:   the output's complex points on each sampled axis
    grid:    the length of the solver's grid over the data's

    Bad input raises InputError; oddities that were dealt with are InputNote warnings.
    """
    kind = method_named(method)
    if unknown := options.keys() - {field.name for field in dataclasses.fields(kind)}:
        raise InputError(f"the method {method} has no option {min(unknown)}")
    if not 1 <= (2 if grid is None else grid) <= 8 or (threads is not None and threads < 1):
        raise InputError("grid must lie between 1 and 8, and threads be at least 1")
    schedule: ScheduleFile | Schedule | None = None
    if isinstance(sample, (str, os.PathLike)):
        schedule = ScheduleFile([os.fspath(sample)])
    elif sample is not None:
        schedule = Schedule.of(np.asarray(sample)).checked()
    resources = Resources(threads) if threads else Resources()
    settings = shared_path.Settings(schedule, None, phases, sizes, grid, resources, estimate_phases)
    result, _ = shared_path.reconstruct(from_nmrglue(dic, data), kind(**options), settings)
    return to_nmrglue(result)
