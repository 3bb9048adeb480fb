"""What a job may use."""

from __future__ import annotations

import os
from dataclasses import dataclass, field


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_memory() -> int:
    """A quarter of the machine's, since a pipeline has several stages."""
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 4


@dataclass(frozen=True)
class Resources:
    """The result never depends on these."""

    threads: int = field(default_factory=usable_cores)
    memory: int = field(default_factory=default_memory)  # bytes
