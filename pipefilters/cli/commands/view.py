"""nusView."""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path

from ...errors import InputError, note
from ...findings import printable
from ...formats.header import AXIS_NAMES
from ...formats.reading import read
from ...options.flags import Flags
from ...options.kinds import FILE, NUMBER, TEXT, between
from ...options.option import Option
from ...report.figure import FORMATS, write_figure
from ...report.page import PAGE_VALUES, page
from ...report.picture import Picture, View
from ...report.spectra import picture
from ..command import Command
from ..flags.streams import IN, OVERWRITE, outputs, source

_FIGURE_VALUES = 2**26


def _picture(path: str | None, most: int) -> Picture:
    stream, name = read(path), path or "stdin"
    if stream.header.ndim < 2:
        raise InputError(f"{name} is 1D; nusView shows 2D, 3D and 4D spectra")
    for axis in stream.header.axes:
        if axis.is_complex and not axis.is_frequency:
            note(f"the {axis.name} axis of {name} is in the time domain; its real part is shown, by point")
    return picture(stream, name, most)


def _view(flags: Flags, pictures: list[Picture]) -> View:
    scales = pictures[0].scales
    if any([scale.is_ppm for scale in other.scales] != [scale.is_ppm for scale in scales] for other in pictures):
        raise InputError("spectra that stand side by side must have the same dimensions, transformed alike")
    letters = [scale.letter.lower() for scale in scales]
    chosen = flags.get("-axes", "".join(letters[at] for at in pictures[0].usual_axes)).lower()
    if len(chosen) != 2 or len(set(chosen) & set(letters)) != 2:
        raise InputError(f"-axes needs two of the letters {''.join(letters)}, not {chosen!r}")
    flags.refuse([f"-{y}Plane" for y in AXIS_NAMES if y in chosen or y not in letters], "must name a hidden axis")
    places = {at: flags[f"-{y}Plane"] for at, y in enumerate(letters) if flags[f"-{y}Plane"] is not None}
    for at, place in places.items():
        low, high = scales[at].places.min(), scales[at].places.max()
        slack = (high - low) / max(1, len(scales[at].places) - 1) / 2
        if not low - slack <= place <= high + slack:
            raise InputError(f"-{letters[at]}Plane {place:g} lies outside that axis, {low:.4g} to {high:.4g}")
    level = flags.get("-level", 100 * pictures[-1].first_level) / 100
    return View((letters.index(chosen[0]), letters.index(chosen[1])), places, level)


def _show(html: str) -> None:
    """The file stays, since the browser reads it after this command has ended."""
    import webbrowser

    with tempfile.NamedTemporaryFile("w", encoding="utf-8", prefix="nusView-", suffix=".html", delete=False) as file:
        file.write(html)
    print(printable(file.name))
    has_screen = sys.platform == "darwin" or os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
    if not (has_screen and webbrowser.open(Path(file.name).as_uri())):
        note("no browser could be opened; open that file yourself, or give -out")


def _run(flags: Flags) -> None:
    paths = [source(flags), *flags.arguments] if flags["-in"] or not flags.arguments else [*flags.arguments]
    out = flags["-out"]
    kind = os.path.splitext(out)[1][1:].lower() if out else "html"
    if kind not in ("html", *FORMATS):
        raise InputError(f"-out must end in .html, .{', .'.join(FORMATS)}")
    if len(paths) > 2:
        raise InputError("at most two spectra can stand side by side")
    with outputs(flags, out, inputs=paths) as staging:
        pictures = [_picture(path, (PAGE_VALUES if kind == "html" else _FIGURE_VALUES) // len(paths)) for path in paths]
        view, title = _view(flags, pictures), " and ".join(shown.title for shown in pictures)
        if kind in FORMATS:
            with staging.open(out) as file:
                write_figure(pictures, view, file, kind)
        elif out:
            staging.write_text(out, page(title, pictures, view))
        else:
            _show(page(title, pictures, view))


VIEW = Command(
    "Show a 2D, 3D or 4D spectrum, or two side by side, in a browser or as a figure.",
    "nusView spectrum.ft3 [other.ft3] -out page.html",
    (
        IN,
        Option("-out", "Write a page (.html) or a figure (.png, .pdf, .svg). Default: open a browser.", FILE),
        Option("-axes", "The axes across and down, such as xz. Default: the first two that are in ppm.", TEXT),
        Option("-?Plane", "The plane, in ppm or by number in a series. Default: a projection.", NUMBER, axes="xyza"),
        Option(
            "-level",
            "The lowest contour, in percent of the largest value. Default: above the noise.",
            between(NUMBER, 0.01, 100),
        ),
        OVERWRITE,
    ),
    _run,
    arguments=2,
)
