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

from ..errors import printable
from .picture import LEVEL_FACTOR, LEVELS, Picture, Scale, View

FORMAT_VERSION = 1
PAGE_VALUES = 10_000_000  # at a byte each, in base 64 and with the library, a page stays under 20 MB
_LOWEST_KNEE = 1e-4  # of the largest value; without noise, a lower knee would spend the codes on invisible values


def _asset(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def _scale_content(scale: Scale) -> dict[str, Any]:
    return {
        "letter": scale.letter,
        "label": scale.label,
        "title": scale.title,
        "isPpm": scale.is_ppm,
        "places": scale.places.round(5).tolist(),
    }


def _packed(picture: Picture, code_type: type[np.signedinteger]) -> dict[str, Any]:
    """A picture as the viewer reads it, with each value as an integer code: value = knee sinh(unit code).

    Codes are thus linear below the knee and logarithmic above, so that weak peaks keep their shape.
    """
    knee = max(picture.noise, _LOWEST_KNEE * picture.largest)
    unit = math.asinh(picture.largest / knee) / np.iinfo(code_type).max
    little_endian = np.dtype(code_type).newbyteorder("<")
    codes = np.rint(np.arcsinh(picture.values.T / np.float32(knee)) / unit).astype(little_endian)
    return {
        "title": picture.title,
        "scales": [_scale_content(scale) for scale in picture.scales],
        "largest": picture.largest,
        "knee": knee,
        "unit": unit,
        "bytes": codes.itemsize,
        "codes": base64.b64encode(zlib.compress(codes.tobytes(), zlib.Z_BEST_SPEED)).decode(),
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

    value_count = sum(picture.values.size for picture in pictures)
    is_coarse = 2 * value_count > PAGE_VALUES  # there is no room for two bytes a value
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
        content=json.dumps(content).replace("<", "\\u003c"),  # so that no text can close the script element
        library=get_plotlyjs(),
        viewer=_asset("contours.js") + _asset("viewer.js"),
    )
