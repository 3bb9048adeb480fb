"""The page that reports on a reconstruction."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any, NamedTuple

import numpy as np

from ..errors import printable
from ..findings import Finding
from ..reconstruction.wording import short
from ..sampling.schedule import describe
from ..version import VERSION
from .charts import reconstruction_charts
from .page import page
from .picture import Picture, View

_NMRPIPE = "NMRPipe format (F. Delaglio et al., J. Biomol. NMR 6, 277, 1995)"
_CONVERGED = "The misfit should level off; it may rise at first, as a method stops fitting the noise."


class Run(NamedTuple):
    """What the report needs to know of a reconstruction."""

    summary: Mapping[str, Any]  # as -report writes it in JSON
    indices: np.ndarray  # of the samples
    grid: Sequence[int]


def _row(cells: Sequence[str], css_class: str = "") -> str:
    content = "".join(f"<td>{escape(printable(cell))}</td>" for cell in cells)
    return f'<tr class="{css_class}">{content}</tr>'


def _table(rows: Iterable[str]) -> str:
    return f"<table>{''.join(rows)}</table>"


def _findings(findings: Iterable[Finding]) -> str:
    return _table(
        _row([finding.level, finding.topic, finding.text, finding.remedy], finding.level) for finding in findings
    )


def _evidence(run: Run, chart_ids: Iterable[str]) -> str:
    """The validation's verdict, and a place for each chart."""
    if line := run.summary["verdict"]:
        verdict = f"{line[0].upper()}{line[1:]}. An error near the noise is the best that can be had."
    else:
        verdict = "No samples were held out; -validate does that."
    places = "".join(f'<div id="{chart_id}"></div>' for chart_id in chart_ids)
    return f'<p>{escape(verdict)} {_CONVERGED}</p><div class="charts">{places}</div>'


def _settings(run: Run) -> str:
    summary = run.summary
    rows = {"method": summary["method"], **summary["settings"], "output sizes": describe(summary["sizes"])}
    for name, phase in zip("YZA", summary["phases"] or ()):
        words = [word for word in ("alt", "neg") if phase[word]]
        rows[f"{name} phase"] = [f"P0 {phase['p0']:g}", f"P1 {phase['p1']:g}", *words]
    rows |= {name: summary[name] for name in ("direct_points", "threads", "seconds")}
    return _table(_row([name.replace("_", " "), short(value, ", ")]) for name, value in rows.items())


def _methods(run: Run | None) -> str:
    """A sentence for a paper's methods section."""
    if run is None:
        return f"The uniformly sampled data were Fourier transformed with pipefilters {VERSION}, in {_NMRPIPE}."
    share = len(run.indices) / math.prod(run.grid)
    return (
        f"The spectrum was reconstructed from {len(run.indices)} of {describe(run.grid)} increments ({share:.1%}) "
        f"with pipefilters {VERSION}, from data in {_NMRPIPE}, using {run.summary['reference']}."
    )


def _listing(script: str) -> str:
    lines = [escape(printable(line)) for line in script.split("\n")]
    return "<pre>" + "\n".join(lines) + "</pre>"


def report_page(
    title: str, pictures: Sequence[Picture], findings: Sequence[Finding], run: Run | None, script: str = ""
) -> str:
    """The warnings, then the spectra, then the details. `run` is None if nothing was reconstructed."""
    alarms = [finding for finding in findings if finding.level in ("warning", "fault")]
    others = [finding for finding in findings if finding not in alarms]
    charts = reconstruction_charts(run.summary, run.indices, run.grid) if run else {}

    sections = {}
    if run:
        sections["Evidence"] = _evidence(run, charts)
    if others:
        sections["What was found and assumed"] = _findings(others)
    if run:
        sections["Settings"] = _settings(run)
    sections["For a methods section"] = f'<p id="methods">{escape(_methods(run))}</p>'
    if script:
        sections["Script"] = _listing(script)

    above = f"<h2>Warnings</h2>{_findings(alarms)}" if alarms else "<p>There are no warnings.</p>"
    below = "".join(f"<h2>{heading}</h2>{body}" for heading, body in sections.items())
    result = pictures[-1]
    view = View(axes=result.usual_axes, places={}, level=result.first_level)
    return page(title, pictures, view, above=above, below=below, charts=charts)
