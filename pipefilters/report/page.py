"""Single HTML files that need no network. Whatever comes from the user's data is escaped here."""

from __future__ import annotations

import base64
import json
import math
import zlib
from collections.abc import Mapping, Sequence
from html import escape
from importlib import resources
from string import Template
from typing import Any

import numpy as np

from ..findings import printable
from .picture import LEVEL_FACTOR, LEVELS, Picture, View

FORMAT_VERSION = 1
PAGE_VALUES = 10_000_000  # at a byte each, in base 64 and with the library, a page stays under 20 MB


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def _packed(picture: Picture, kind: type[np.signedinteger]) -> dict[str, Any]:
    """Codes are linear near zero and logarithmic above, so that weak peaks keep their shape."""
    knee = max(picture.noise, 1e-4 * picture.largest)
    unit = math.asinh(picture.largest / knee) / np.iinfo(kind).max
    codes = np.rint(np.arcsinh(picture.values.T / np.float32(knee)) / unit).astype(np.dtype(kind).newbyteorder("<"))
    scales = [
        {
            "letter": s.letter,
            "label": s.label,
            "title": s.title,
            "isPpm": s.is_ppm,
            "places": s.places.round(5).tolist(),
        }
        for s in picture.scales
    ]
    return {
        "title": picture.title,
        "scales": scales,
        "largest": picture.largest,
        "knee": knee,
        "unit": unit,
        "bytes": codes.itemsize,
        "codes": base64.b64encode(zlib.compress(codes.tobytes(), 1)).decode(),
    }


def page(
    title: str,
    pictures: Sequence[Picture],
    view: View,
    above: str = "",
    below: str = "",
    charts: Mapping[str, Any] | None = None,
) -> str:
    """The viewer between two pieces of HTML. `charts` are Plotly figures, by the id of their place in those."""
    from plotly.offline import get_plotlyjs

    is_coarse = 2 * sum(picture.values.size for picture in pictures) > PAGE_VALUES
    spectra = [_packed(picture, np.int8 if is_coarse else np.int16) for picture in pictures]
    remarks = [picture.remark for picture in pictures if picture.remark]
    if is_coarse:
        error = max(spectrum["unit"] for spectrum in spectra) / 2
        remarks.append(f"Heights are rounded for display, by up to {error:.0%}; measure them in the spectrum's file.")
    content = {
        "format_version": FORMAT_VERSION,
        "spectra": spectra,
        "axes": view.axes,
        "places": view.places,
        "level": view.level,
        "levels": LEVELS,
        "factor": LEVEL_FACTOR,
        "charts": charts or {},
    }
    return Template(_asset("page.html")).substitute(
        title=escape(printable(title)),
        style=_asset("page.css"),
        above=above,
        remarks=escape(" ".join(remarks)),
        below=below,
        content=json.dumps(content).replace("<", "\\u003c"),
        library=get_plotlyjs(),
        viewer=_asset("contours.js") + _asset("viewer.js"),
    )
