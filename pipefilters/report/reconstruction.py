"""The page that reports on a reconstruction."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from ..findings import Finding, printable
from ..reconstruction.wording import short, validation_verdict
from ..sampling.point_spread import point_spread
from ..sampling.schedule import describe
from ..version import VERSION
from .page import page
from .picture import Picture, View

_NMRPIPE = "NMRPipe format (F. Delaglio et al., J. Biomol. NMR 6, 277, 1995)"
_CONVERGED = "The misfit should level off; it may rise at first, as a method stops fitting the noise."
_MOST_MARKS = 20_000
_BLUE, _GREY = "#1f4e9c", "#8a8f98"


@dataclass(frozen=True)
class Run:
    summary: Mapping[str, Any]  # as -report writes it in JSON
    indices: np.ndarray  # of the samples
    grid: Sequence[int]


def _table(rows: Iterable[tuple[str, Sequence[str]]]) -> str:
    """Each row is its class and its cells."""
    lines = (
        f'<tr class="{kind}">' + "".join(f"<td>{escape(printable(cell))}</td>" for cell in cells) + "</tr>"
        for kind, cells in rows
    )
    return f"<table>{''.join(lines)}</table>"


def _findings(findings: Iterable[Finding]) -> str:
    return _table((found.level, (found.level, found.topic, found.text, found.remedy)) for found in findings)


def _chart(title: str, x: str, y: str, *traces: dict[str, Any], **y_axis: Any) -> dict[str, Any]:
    layout = {"title": {"text": title}, "xaxis": {"title": {"text": x}}, "yaxis": {"title": {"text": y}, **y_axis}}
    return {"data": traces, "layout": layout}


def _charts(run: Run) -> dict[str, Any]:
    marks = run.indices[:: 1 + len(run.indices) // _MOST_MARKS]
    dots: dict[str, Any] = {"x": marks[:, 0].tolist(), "mode": "markers", "marker": {"color": _BLUE, "size": 4}}
    title = "Schedule" + " (thinned)" * (len(marks) < len(run.indices))
    if len(run.grid) == 1:
        schedule = _chart(title, "Y increment", "samples so far", dots | {"y": list(range(1, len(marks) + 1))})
    else:
        title += ", seen along A" * (len(run.grid) == 3)
        schedule = _chart(title, "Y increment", "Z increment", dots | {"y": marks[:, 1].tolist()})
    spread = np.fft.fftshift(point_spread(run.indices, run.grid).reshape(run.grid[0], -1).max(1))
    offsets = np.fft.fftshift(np.fft.fftfreq(len(spread)))
    line = {"x": offsets.round(5).tolist(), "y": spread.astype(float).round(4).tolist(), "line": {"color": _BLUE}}
    history = run.summary["history"]
    charts = {
        "schedule": schedule,
        "spread": _chart("Point-spread function", "offset over the width of Y", "largest magnitude", line),
        "convergence": _chart(
            "Convergence",
            "iteration",
            "rms misfit of the samples",
            {"y": history["residual"], "name": "all planes", "line": {"color": _BLUE}},
            {"y": history["noise"], "name": "median plane", "line": {"color": _GREY}},
            type="log",
        ),
    }
    if found := run.summary["validation"]:
        bars = {"type": "bar", "x": ["data", "error", "noise"], "marker": {"color": [_GREY, _BLUE, _GREY]}}
        heights = [found["rms"], found["error"], found["noise"]]
        charts["validation"] = _chart("Held-out samples", "", "rms", bars | {"y": heights})
    return charts


def _validation(run: Run) -> str:
    found = run.summary["validation"]
    if not found:
        return "No samples were held out; -validate does that."
    return f"{validation_verdict(found).capitalize()}. An error near the noise is the best that can be had."


def _settings(run: Run) -> str:
    summary = run.summary
    rows = {"method": summary["method"], **summary["settings"], "output sizes": describe(summary["sizes"])}
    for name, phase in zip("YZA", summary["phases"] or ()):
        words = [word for word in ("alt", "neg") if phase[word]]
        rows[f"{name} phase"] = [f"P0 {phase['p0']:g}", f"P1 {phase['p1']:g}", *words]
    rows |= {name: summary[name] for name in ("direct_points", "threads", "seconds")}
    return _table(("", (name.replace("_", " "), short(value, ", "))) for name, value in rows.items())


def _methods(run: Run | None) -> str:
    if run is None:
        return f"The uniformly sampled data were Fourier transformed with pipefilters {VERSION}, in {_NMRPIPE}."
    share = len(run.indices) / math.prod(run.grid)
    return (
        f"The spectrum was reconstructed from {len(run.indices)} of {describe(run.grid)} increments ({share:.1%}) "
        f"with pipefilters {VERSION}, from data in {_NMRPIPE}, using {run.summary['reference']}."
    )


def report_page(
    title: str, pictures: Sequence[Picture], findings: Sequence[Finding], run: Run | None, script: str = ""
) -> str:
    alarms = [found for found in findings if found.level in ("warning", "fault")]
    others = [found for found in findings if found not in alarms]
    charts = _charts(run) if run else {}
    places = "".join(f'<div id="{name}"></div>' for name in charts)
    sections = {
        "Evidence": run and f'<p>{escape(_validation(run))} {_CONVERGED}</p><div class="charts">{places}</div>',
        "What was found and assumed": others and _findings(others),
        "Settings": run and _settings(run),
        "For a methods section": f'<p id="methods">{escape(_methods(run))}</p>',
        "Script": script and "<pre>" + "\n".join(escape(printable(line)) for line in script.split("\n")) + "</pre>",
    }
    above = f"<h2>Warnings</h2>{_findings(alarms)}" if alarms else "<p>There are no warnings.</p>"
    below = "".join(f"<h2>{heading}</h2>{body}" for heading, body in sections.items() if body)
    return page(title, pictures, View(pictures[-1].usual_axes, {}, pictures[-1].first_level), above, below, charts)
