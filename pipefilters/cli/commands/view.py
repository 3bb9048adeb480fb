"""nusView."""

from __future__ import annotations

from ...errors import InputError, printable
from ...formats.header import AXIS_NAMES
from ...options.flags import Flags
from ...options.kinds import FILE, NUMBER, TEXT, between
from ...options.option import Option
from ...report.browser import open_in_browser, write_temporary_page
from ...report.view_choice import ViewChoice
from ...workflows.view import page_of, write_view
from ..command import Command
from ..flags.streams import IN, OVERWRITE, outputs, source


def _paths(flags: Flags) -> list[str | None]:
    paths: list[str | None] = [*flags.arguments]
    if flags["-in"] or not paths:
        paths.insert(0, source(flags))
    if len(paths) > 2:
        raise InputError("at most two spectra can stand side by side")
    return paths


def _view_choice(flags: Flags) -> ViewChoice:
    places = zip(AXIS_NAMES, flags.per_axis("Plane", AXIS_NAMES))
    planes = {letter: place for letter, place in places if place is not None}
    return ViewChoice(axes=flags["-axes"], planes=planes, level_percent=flags["-level"])


def _run(flags: Flags) -> None:
    paths = _paths(flags)
    choice = _view_choice(flags)
    if flags["-out"]:
        with outputs(flags, inputs=paths) as staging:
            write_view(paths, choice, flags["-out"], staging)
    else:
        page_file = write_temporary_page(page_of(paths, choice))
        print(printable(page_file))
        open_in_browser(page_file)


VIEW = Command(
    description="Show a 2D, 3D or 4D spectrum, or two side by side, in a browser or as a figure.",
    example="nusView spectrum.ft3 [other.ft3] -out page.html",
    options=(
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
    run=_run,
    arguments=2,
)
