"""A header as the text that showhdr prints."""

from __future__ import annotations

from collections.abc import Sequence

from .header import AXIS_NAMES, Axis, Header, Mode
from .header_words import DIMENSIONS

_HEADING_WIDTH = 11
_COLUMN_WIDTH = 16


def header_text(header: Header, name: str) -> str:
    """`name` is that of the header's file."""
    mode = Mode(header.mode).name.title() if header.mode in tuple(Mode) else header.mode
    transposed = "Transposed" if header.transposed else "Not Transposed"
    lines = [
        f"FILE: {name} DIM: {header.ndim} QUAD: {_quadrature(header.axes[0])} 2DMODE: {mode} {transposed}",
        "ORDER: " + " ".join(str(DIMENSIONS[axis.order]) for axis in header.axes),
    ]
    if header.title:
        lines.append(f"TITLE: {header.title!r}")
    if header.comment:
        lines.append(f"COMMENT: {header.comment!r}")
    for heading, cells in _axis_table(header.axes).items():
        lines.append(heading.ljust(_HEADING_WIDTH) + "".join(cell.rjust(_COLUMN_WIDTH) for cell in cells))
    return "\n".join(lines)


def _quadrature(axis: Axis) -> str:
    return "Complex" if axis.is_complex else "Real"


def _axis_table(axes: Sequence[Axis]) -> dict[str, list[str]]:
    """Each row's heading, and its cell for each axis."""
    # NMRPipe counts complex points along X, and stored values along the other axes.
    sizes = [axes[0].size] + [axis.length for axis in axes[1:]]
    return {
        "": [f"{letter.upper()}-Axis" for letter in AXIS_NAMES[: len(axes)]],
        "DATA SIZE:": [str(size) for size in sizes],
        "APOD SIZE:": [str(axis.valid) for axis in axes],
        "SW Hz:": [f"{axis.sw:.6f}" for axis in axes],
        "OBS MHz:": [f"{axis.obs:.6f}" for axis in axes],
        "ORIG Hz:": [f"{axis.orig:.6f}" for axis in axes],
        "CAR PPM:": [f"{axis.car:.6f}" for axis in axes],
        "DOMAIN:": ["Freq" if axis.is_frequency else "Time" for axis in axes],
        "MODE:": [_quadrature(axis) for axis in axes],
        "NAME:": [axis.label for axis in axes],
    }
