"""The data of a page, as the viewer's scripts read it."""

from __future__ import annotations

import base64
import math
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from .phasing import PhaseUse, phasing_content
from .picture import COLOURS, LEVEL_FACTOR, LEVELS, PLANE_REACH, Peaks, Picture, Scale, View

FORMAT_VERSION = 2
PAGE_VALUES = 10_000_000  # at a byte each, in base 64 and with the library, a page stays under 20 MB
_LOWEST_KNEE = 1e-4  # of the largest value; without noise, a lower knee would spend the codes on invisible values
_MOST_PEAKS = 2000  # a longer table makes the page slow
_MOST_PROFILE_VALUES = 30_000  # with their errors, under 1 MB of a page


def viewer_content(pictures: Sequence[Picture], view: View, use: PhaseUse) -> dict[str, Any]:
    """The peaks, the noise and the phases are the first picture's."""
    first = pictures[0]
    value_count = sum(picture.values.size for picture in pictures)
    is_coarse = 2 * value_count > PAGE_VALUES  # there is no room for two bytes a value
    spectra = [_packed(picture, np.int8 if is_coarse else np.int16) for picture in pictures]
    peaks = _peaks(first.peaks) if first.peaks else []

    remarks = [first.noise_remark, *(picture.remark for picture in pictures if picture.remark)]
    if is_coarse:
        error = max(spectrum["unit"] for spectrum in spectra) / 2
        remarks.append(f"Heights are rounded for display, by up to {error:.0%}; measure them in the spectrum's file.")
    if first.peaks and len(peaks) < len(first.peaks.names):
        remarks.append(f"Only the tallest {len(peaks)} of the {len(first.peaks.names)} peaks are shown.")
    return {
        "format_version": FORMAT_VERSION,
        "spectra": spectra,
        "noise": first.noise,
        "peaks": peaks,
        "hasPeakList": first.peaks is not None,
        "delays": list(first.delays),
        "phasing": phasing_content(first, use),
        "remarks": " ".join(remarks),
        "view": view._asdict(),
        "levels": LEVELS,
        "factor": LEVEL_FACTOR,
        "colours": COLOURS,
        "planeReach": PLANE_REACH,
    }


def _scale(scale: Scale) -> dict[str, Any]:
    return {
        "letter": scale.letter,
        "label": scale.label,
        "unit": scale.unit,
        "title": scale.title,
        "isPpm": scale.is_ppm,
        "isSeries": scale.is_series,
        "places": scale.places.round(5).tolist(),
    }


def _packed(picture: Picture, code_type: type[np.signedinteger]) -> dict[str, Any]:
    """Each value as an integer code: value = knee sinh(unit code).

    Codes are thus linear below the knee and logarithmic above, so that weak peaks keep their shape.
    """
    knee = max(picture.floor, _LOWEST_KNEE * picture.largest)
    unit = math.asinh(picture.largest / knee) / np.iinfo(code_type).max
    little_endian = np.dtype(code_type).newbyteorder("<")
    codes = np.rint(np.arcsinh(picture.values.T / np.float32(knee)) / unit).astype(little_endian)
    return {
        "title": picture.title,
        "scales": [_scale(scale) for scale in picture.scales],
        "largest": picture.largest,
        "knee": knee,
        "unit": unit,
        "bytes": codes.itemsize,
        "codes": base64.b64encode(_compressed(codes.tobytes())).decode(),
    }


def _compressed(data: bytes) -> bytes:
    """Noise never repeats itself, so a search for anything but runs would take three times as long for nothing."""
    compressor = zlib.compressobj(strategy=zlib.Z_RLE)
    return compressor.compress(data) + compressor.flush()


def _peaks(peaks: Peaks) -> list[dict[str, Any]]:
    """The tallest first."""
    count = min(_MOST_PEAKS, _MOST_PROFILE_VALUES // max(1, peaks.profiles.shape[1]))
    return [
        {
            "name": peaks.names[at],
            "places": _numbers(peaks.places[at]),
            "placeErrors": _numbers(peaks.place_errors[at]),
            "height": _number(peaks.heights[at]),
            "error": _number(peaks.errors[at]),
            "noise": _number(peaks.noises[at]),
            "profile": _numbers(peaks.profiles[at]),
            "profileErrors": _numbers(peaks.profile_errors[at]),
        }
        for at in np.argsort(-np.abs(peaks.heights), kind="stable")[:count]
    ]


def _number(value: float) -> float | None:
    """JSON has no NaN."""
    return float(f"{value:.7g}") if math.isfinite(value) else None


def _numbers(values: np.ndarray) -> list[float | None]:
    return [_number(value) for value in values]
