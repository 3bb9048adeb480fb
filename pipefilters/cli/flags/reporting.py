"""The -report flag of the reconstruction filters."""

from __future__ import annotations

import json
import os
from collections.abc import Callable

from ...formats.staging import Staging
from ...formats.stream import Stream
from ...options.kinds import FILE
from ...options.option import Option
from ...reconstruction.summary import Summary

_MEMORY = 2**27  # bytes for each copy or move of the data that the plots need; more is spooled

REPORT = Option(
    "-report", "Write what was done to a page with plots, if the name ends in .html, or else as JSON.", FILE
)


def with_report(
    path: str | None,
    stream: Stream,
    reconstruct: Callable[[Stream], tuple[Stream, Summary]],
    deliver: Callable[[Stream], None],
    staging: Staging,
) -> Summary:
    """Reconstruct the stream and deliver the result; then write the report, if there is a path for it."""
    staging.check(path, overwrite=True)
    if path and path.lower().endswith((".html", ".htm")):
        return _with_page(path, stream, reconstruct, deliver, staging)
    result, summary = reconstruct(stream)
    deliver(result)
    if path:
        staging.write_text(path, json.dumps(summary.as_dict(), indent=2) + "\n", overwrite=True)
    return summary


def _with_page(
    path: str,
    stream: Stream,
    reconstruct: Callable[[Stream], tuple[Stream, Summary]],
    deliver: Callable[[Stream], None],
    staging: Staging,
) -> Summary:
    from ...engine.spool import Copy
    from ...experiment.consistency import coverage
    from ...filters.mask import with_gaps
    from ...filters.moves import in_acquisition_order
    from ...findings import Finding, collected_notes
    from ...report.reconstruction import Run, report_page
    from ...report.spectra import overview, plain_spectrum

    with collected_notes() as findings:
        result, summary = reconstruct(stream)
        copy = Copy(result, _MEMORY)
        deliver(copy.read())
    problem = summary.problem

    # The input may be compact or in any order, so the plot of before is made from the result's measured points.
    before = "Zeros in the gaps" if summary.method.keeps_measured else "Fitted samples, zeros in the gaps"
    interferograms = {
        before: with_gaps(in_acquisition_order(copy.read(), _MEMORY), problem.indices),
        "Reconstructed": in_acquisition_order(copy.read(), _MEMORY),
    }
    pictures = [
        overview(plain_spectrum(interferogram, len(problem.sizes), problem.phases, _MEMORY), title)
        for title, interferogram in interferograms.items()
    ]
    shown = "the phases under Settings" if problem.phases else "the modulus, since the phases are not known"
    text = f"the plots use a cosine window and {shown}; the data cannot tell the direction of an axis"
    findings += [*coverage(problem.indices, problem.extent), Finding("assumed", "plots", text, "-yFTARG, ...")]
    title = stream.header.title or os.path.splitext(os.path.basename(path))[0]
    run = Run(summary.as_dict(), problem.indices, problem.extent)
    staging.write_text(path, report_page(title, pictures, findings, run), overwrite=True)
    return summary
