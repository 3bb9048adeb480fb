"""The -report flag of the reconstruction filters."""

from __future__ import annotations

import json
from collections.abc import Callable

from ..filters.summary import Summary
from ..formats.staging import Staging
from ..formats.stream import Stream
from .options import FILE, Option

REPORT = Option("-report", "Write the settings and what was done to a JSON file.", FILE)


def with_report(
    path: str | None,
    stream: Stream,
    reconstruct: Callable[[Stream], tuple[Stream, Summary]],
    deliver: Callable[[Stream], None],
    staging: Staging,
) -> Summary:
    """Reconstruct the stream and deliver the result; then write the report, if there is a path for it."""
    staging.check(path, overwrite=True)
    result, summary = reconstruct(stream)
    deliver(result)
    if path:
        staging.write_text(path, json.dumps(summary.as_dict(), indent=2) + "\n", overwrite=True)
    return summary
