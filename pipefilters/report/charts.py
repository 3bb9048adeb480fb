"""The charts of a reconstruction's report, as the dicts that Plotly draws."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..sampling.point_spread import point_spread

Chart = dict[str, Any]

_MOST_MARKERS = 20_000  # a longer schedule is thinned, to keep the page quick
_BLUE = "#1f4e9c"
_GREY = "#8a8f98"


def reconstruction_charts(summary: Mapping[str, Any], indices: np.ndarray, grid: Sequence[int]) -> dict[str, Chart]:
    """By the id of each one's place on the page."""
    charts = {
        "schedule": _schedule(indices, grid),
        "spread": _point_spread(indices, grid),
        "convergence": _convergence(summary["history"]),
    }
    if summary["validation"]:
        charts["validation"] = _validation(summary["validation"])
    return charts


def _chart(title: str, traces: list[dict[str, Any]], x_title: str, y_title: str, is_log: bool = False) -> Chart:
    y_axis: dict[str, Any] = {"title": {"text": y_title}}
    if is_log:
        y_axis["type"] = "log"
    layout = {"title": {"text": title}, "xaxis": {"title": {"text": x_title}}, "yaxis": y_axis}
    return {"data": traces, "layout": layout}


def _schedule(indices: np.ndarray, grid: Sequence[int]) -> Chart:
    shown = indices[:: 1 + len(indices) // _MOST_MARKERS]
    title = "Schedule"
    if len(shown) < len(indices):
        title += " (thinned)"
    if len(grid) == 3:
        title += ", seen along A"
    if len(grid) == 1:
        y_title = "samples so far"
        heights = list(range(1, len(shown) + 1))
    else:
        y_title = "Z increment"
        heights = shown[:, 1].tolist()
    dots = {"x": shown[:, 0].tolist(), "mode": "markers", "marker": {"color": _BLUE, "size": 4}, "y": heights}
    return _chart(title, [dots], x_title="Y increment", y_title=y_title)


def _point_spread(indices: np.ndarray, grid: Sequence[int]) -> Chart:
    """Projected onto Y."""
    projection = point_spread(indices, grid).reshape(grid[0], -1).max(1)
    magnitudes = np.fft.fftshift(projection).astype(float)
    offsets = np.fft.fftshift(np.fft.fftfreq(len(projection)))
    line = {"x": offsets.round(5).tolist(), "y": magnitudes.round(4).tolist(), "line": {"color": _BLUE}}
    return _chart("Point-spread function", [line], x_title="offset over the width of Y", y_title="largest magnitude")


def _convergence(history: Mapping[str, Any]) -> Chart:
    lines = [
        {"y": history["residual"], "name": "all planes", "line": {"color": _BLUE}},
        {"y": history["noise"], "name": "median plane", "line": {"color": _GREY}},
    ]
    return _chart("Convergence", lines, x_title="iteration", y_title="rms misfit of the samples", is_log=True)


def _validation(validation: Mapping[str, Any]) -> Chart:
    bars = {
        "type": "bar",
        "x": ["data", "error", "noise"],
        "marker": {"color": [_GREY, _BLUE, _GREY]},
        "y": [validation["rms"], validation["error"], validation["noise"]],
    }
    return _chart("Held-out samples", [bars], x_title="", y_title="rms")
