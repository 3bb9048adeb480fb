"""Where a job's blocks are solved, and within what memory."""

from __future__ import annotations

import hashlib
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields

import numpy as np

from ..engine.blocks import Block
from ..engine.resources import Resources
from ..engine.threads import Workers
from ..errors import note
from ..solvers.method import Method
from ..solvers.problem import Problem
from ..solvers.solution import Solution
from ..version import VERSION
from .job import Job

_COPIES = 5  # of a block's result that exist at once for each thread: made, reordered, waiting, being written


def _result_bytes(method: Method, problem: Problem) -> int:
    return 8 * problem.orthants * math.prod(problem.sizes) * problem.members * method.block(problem)[0]


def affordable_threads(method: Method, problem: Problem, resources: Resources) -> int:
    each = method.working_bytes(problem) + _COPIES * _result_bytes(method, problem)
    if each > max(resources.for_solving, 2**26):
        note(f"one thread needs about {each / 1e9:.2f} GB beside the data, more than -maxMem leaves; try a lower -grid")
    return max(1, min(resources.threads, resources.for_solving // each))


def identity(job: Job, samples: Iterable[np.ndarray]) -> dict[str, str]:
    """Whatever decides a block's bytes."""
    data, layout = hashlib.sha256(job.problem.indices.astype("<i8").tobytes()), job.output.header.axes
    for batch in samples:
        data.update(np.ascontiguousarray(batch).data)
    settings = [
        [getattr(each, field.name) for field in fields(each) if field.name != "indices"]
        for each in (job.method, job.problem)
    ]
    described = repr([job.method.name, settings, [(axis.order, axis.length) for axis in layout], job.validates])
    return {
        "data": data.hexdigest(),
        "settings": hashlib.sha256(described.encode()).hexdigest(),
        "program versions": VERSION,
    }


def solutions(
    job: Job, blocks: Iterable[Block], resources: Resources, samples: Callable[[], Iterable[np.ndarray]]
) -> Iterator[Solution]:
    def solve(chosen: Iterable[Block]) -> Iterator[Solution]:
        if resources.cluster:
            yield from resources.cluster.map(
                job.worker, chosen, resources.for_solving // _result_bytes(job.method, job.problem)
            )
            return
        with Workers(job.worker, resources.threads) as workers:
            yield from workers.map(lambda work, block: work(block), zip(chosen))

    if not resources.checkpoint:
        return solve(blocks)
    from ..engine.checkpoint import Checkpoint

    checkpoint = Checkpoint(resources.checkpoint, identity(job, samples()))
    return map(Solution.from_arrays, checkpoint.map(lambda chosen: map(Solution.as_arrays, solve(chosen)), blocks))
