"""NMRPipe's processing functions by name, with their flags."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from ..options.flags import Flags, nearest, parse
from ..options.kinds import COUNT, INTEGER, NATURAL, NUMBER, Kind, between, choice
from ..options.option import Option
from . import baseline, editing, fourier, prediction, windows
from .steps import Step
from .units import Quantity

PLACE = Kind("POS", "a number with pts, ppm, Hz or % after it", Quantity.parse)
DROP_IMAGINARIES = Option("-di", "Drop the imaginaries afterwards.")


@dataclass(frozen=True)
class Function:
    summary: str
    run: Callable[..., Any]
    options: Sequence[Option] = ()
    fixed: dict[str, Any] = field(default_factory=dict)

    def step(self, flags: Flags, text: str = "") -> Step:
        return Step(self.run, self.fixed | flags.fields(self.options), flags["-di"], text)


def _option(flag: str, help: str, kind: Kind | None = None, name: str = "", **more: Any) -> Option:
    return Option(flag, help, kind, field=name or flag[1:], **more)


_RANGE = (_option("-x1", "The region's first point.", PLACE), _option("-xn", "Its last point.", PLACE))
_INVERSE = _option("-inv", "The inverse.")
_WINDOW = (
    _option("-c", "The first point's scale.", NUMBER),
    _option("-size", "The window's length. Default: the valid time points.", NATURAL),
    _option("-start", "Its first point.", COUNT),
    _option("-one", "Ones outside the window, not zeros."),
    _option("-hdr", "Take the parameters from the header."),
    _option("-df", "Start after the group delay."),
    _INVERSE,
)
_BROADENING = (
    _option("-elb", "Exponential broadening, in Hz.", NUMBER, "lb"),
    _option("-glb", "Gaussian broadening, in Hz.", NUMBER, "gb"),
    _option("-goff", "The Gaussian's centre, from 0 to 1.", NUMBER),
)


def _window(name: str, summary: str, *parameters: tuple[str, str], more: Sequence[Option] = ()) -> Function:
    options = [_option(flag, help, NUMBER, f"q{at}") for at, (flag, help) in enumerate(parameters, 1)]
    return Function(summary, windows.window, (*options, *more, *_WINDOW), {"name": name})


FUNCTIONS = {
    "SOL": Function(
        "Remove the solvent by a moving average",
        baseline.sol,
        (
            _option("-fl", "The average's half width. Default: 16.", COUNT),
            _option("-fs", "Its shape: 1 box, 2 sine, 3 squared sine.", between(INTEGER, 1, 3)),
            _option("-head", "Points to skip. Default: the group delay.", NATURAL),
        ),
    ),
    "POLY": Function(
        "Subtract a polynomial baseline",
        baseline.poly,
        (
            _option("-auto", "Find the baseline points."),
            _option("-time", "Remove the solvent from a FID."),
            _option("-ord", "The order. Default: 4.", between(INTEGER, 0, 20), "order"),
            _option("-nl", "Baseline points.", PLACE, "nodes", many=True),
            _option("-nw", "Points to either side of each.", NATURAL, "node_width"),
            *_RANGE,
        ),
    ),
    "SP": _window(
        "SP",
        "Sine window",
        ("-off", "Start, over pi."),
        ("-end", "End, over pi."),
        ("-pow", "Power."),
        more=_BROADENING,
    ),
    "EM": _window("EM", "Exponential window", ("-lb", "Broadening, in Hz.")),
    "GM": _window(
        "GM",
        "Lorentz-to-Gauss window",
        ("-g1", "Sharpening, in Hz."),
        ("-g2", "Broadening, in Hz."),
        ("-g3", "Centre."),
    ),
    "GMB": _window("GMB", "Bruker's Gaussian window", ("-lb", "Broadening, in Hz."), ("-gb", "The maximum's place.")),
    "APOD": _window(
        "SP",
        "A window by name",
        ("-q1", "Its first parameter."),
        ("-q2", "Its second."),
        ("-q3", "Its third."),
        more=(_option("-qName", "The window.", choice(*windows.CODES), "name"), *_BROADENING),
    ),
    "ZF": Function(
        "Zero fill",
        fourier.zf,
        (
            _option("-zf", "Doublings. Default: 1.", between(INTEGER, 0, 20)),
            _option("-pad", "Zeros to add.", NATURAL),
            _option("-size", "The new size.", COUNT),
            _option("-auto", "Then round up to a power of 2."),
            _option("-inv", "Cut to the valid time points."),
        ),
    ),
    "FT": Function(
        "Fourier transform",
        fourier.ft,
        (
            _option("-auto", "Choose by the header."),
            _option("-alt", "Alternate signs first."),
            _option("-neg", "Negate the imaginaries first."),
            _option("-real", "Transform real data."),
            _option("-bruk", "-real and -alt."),
            _option("-null", "Change only the header."),
            _INVERSE,
        ),
    ),
    "PS": Function(
        "Phase correction",
        fourier.ps,
        (
            _option("-p0", "Zero order, in degrees.", NUMBER),
            _option("-p1", "First order, in degrees.", NUMBER),
            _option("-hdr", "Take them from the header."),
            _option("-noup", "Do not record them."),
            _option("-ht", "Rebuild the imaginaries first.", name="hilbert"),
            _option("-zf", "Zero fill for -ht."),
            _INVERSE,
        ),
    ),
    "HT": Function(
        "Hilbert transform",
        fourier.ht,
        (
            _option("-auto", "Choose by the header."),
            _option("-ps90-180", "For half-dwell data.", name="half_dwell", opposites=("-ps0-0",)),
            _option("-zf", "Pad to a power of 2 meanwhile.", opposites=("-nozf",)),
            _option("-td", "Set the valid time points to half the size."),
        ),
    ),
    "EXT": Function(
        "Extract a region",
        editing.ext,
        (
            *_RANGE,
            _option("-left", "The left half."),
            _option("-right", "The right half."),
            _option("-mid", "The middle half."),
            _option("-time", "The valid time points."),
            _option("-sw", "Keep the scale true."),
            _option("-round", "Widen to a multiple of this.", COUNT, "multiple"),
        ),
    ),
    "REV": Function("Reverse", editing.rev, (_option("-sw", "Keep the scale true."),)),
    "CS": Function(
        "Circular shift",
        editing.cs,
        (
            _option("-rs", "To the right.", PLACE),
            _option("-ls", "To the left.", PLACE),
            _option("-neg", "Negate what wraps round."),
            _option("-sw", "Keep the scale true."),
            _INVERSE,
        ),
    ),
    "MC": Function("Modulus", editing.mc, (_option("-pow", "Its square.", name="power", opposites=("-mod",)),)),
    "MULT": Function(
        "Multiply",
        editing.mult,
        (
            _option("-c", "Both parts' factor.", NUMBER),
            _option("-r", "The real part's.", NUMBER),
            _option("-i", "The imaginary part's.", NUMBER),
            _INVERSE,
            *_RANGE,
        ),
    ),
    "LP": Function(
        "Linear prediction",
        prediction.lp,
        (
            _option("-fb", "Forward-backward, not forward alone.", opposites=("-f",)),
            _option("-ord", "The order. Default: 8.", between(INTEGER, 1, 256), "order"),
            _option("-pred", "Points to add. Default: as many as there are.", NATURAL),
            Option("-after", "Predict after the data, as is the default."),
            *_RANGE,
        ),
    ),
    "NULL": Function("Pass the data on", editing.unchanged),
}


def function_named(name: str, others: Sequence[str] = ()) -> Function:
    if name.upper() not in FUNCTIONS:
        raise InputError(f"the function {name} is not supported{nearest(name, [*FUNCTIONS, *others])}")
    return FUNCTIONS[name.upper()]


def step(text: str) -> Step:
    """From what would follow `nmrPipe -fn`."""
    name, *words = text.split()
    function = function_named(name)
    try:
        return function.step(parse([*function.options, DROP_IMAGINARIES], words), " ".join([name.upper(), *words]))
    except InputError as error:
        raise InputError(f"{name.upper()}: {error}") from None


def comma_words(text: str) -> str:
    """zf=2,auto as -zf 2 -auto."""
    if text.lower() in ("null", "none"):
        return ""
    return " ".join("-" + item.lstrip("-").replace("=", " ") for item in text.replace(",", " ").split())
