"""A reconstruction from files to files, as NESTA-NMR runs it."""

from __future__ import annotations

from typing import NamedTuple

from ..filters.alternation import alternate_signs
from ..formats.reading import read
from ..formats.staging import Staging
from ..formats.writing import write
from ..reconstruction.reconstruct import Progress, reconstruct
from ..reconstruction.settings import Settings
from ..solvers.method import Method


class NestaNmrJob(NamedTuple):
    path: str
    out: str
    method: Method
    settings: Settings
    alternated_axes: str = ""  # of y, z and a: those on which the result's signs are to alternate


def run_nestanmr(job: NestaNmrJob, staging: Staging, progress: Progress | None = None) -> None:
    result, _ = reconstruct(read(job.path), job.method, job.settings, progress)
    if job.alternated_axes:
        result = alternate_signs(result, job.alternated_axes)
    write(result, job.out, staging)
