"""The job of nusView: a page or a figure of one spectrum, or of two side by side."""

from __future__ import annotations

import os
from collections.abc import Sequence

from ..errors import InputError, note
from ..formats.reading import read
from ..formats.staging import Staging
from ..report.figure import FORMATS, write_figure
from ..report.page import PAGE_VALUES, page
from ..report.picture import Picture
from ..report.spectra import picture
from ..report.view_choice import ViewChoice

_FIGURE_VALUES = 2**26  # of all spectra together, held as 256 MB of floats; larger ones are thinned


def write_view(paths: Sequence[str | None], choice: ViewChoice, out: str, staging: Staging) -> None:
    """The ending of `out` chooses a page or a kind of figure. A path of None is standard input."""
    ending = os.path.splitext(out)[1][1:].lower()
    if ending not in ("html", *FORMATS):
        raise InputError(f"-out must end in .html, .{', .'.join(FORMATS)}")
    staging.check(out)
    if ending == "html":
        staging.write_text(out, page_of(paths, choice))
        return
    pictures = _pictures(paths, _FIGURE_VALUES)
    view = choice.view_of(pictures)
    with staging.open(out) as file:
        write_figure(pictures, view, file, ending)


def page_of(paths: Sequence[str | None], choice: ViewChoice) -> str:
    """As HTML."""
    pictures = _pictures(paths, PAGE_VALUES)
    title = " and ".join(each.title for each in pictures)
    return page(title, pictures, choice.view_of(pictures))


def _pictures(paths: Sequence[str | None], most_values: int) -> list[Picture]:
    return [_picture(path, most_values // len(paths)) for path in paths]


def _picture(path: str | None, most_values: int) -> Picture:
    spectrum = read(path)
    name = path or "stdin"
    if spectrum.header.ndim < 2:
        raise InputError(f"{name} is 1D; nusView shows 2D, 3D and 4D spectra")
    for axis in spectrum.header.axes:
        if axis.is_complex and not axis.is_frequency:
            note(f"the {axis.name} axis of {name} is in the time domain; its real part is shown, by point")
    return picture(spectrum, name, most_values)
