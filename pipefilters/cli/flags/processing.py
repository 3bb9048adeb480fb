"""The processing flags that the basicFT and ist commands share, and the chains that they describe."""

from __future__ import annotations

from collections.abc import Sequence

from ...errors import InputError
from ...formats.header import AXIS_NAMES, Header, Mode
from ...options.flags import Flags
from ...options.kinds import NUMBER, TEXT, choice, unless
from ...options.option import Option
from ...process.functions import comma_words, step
from ...process.steps import Step
from ...workflows.chains import AxisChain, is_series

_WINDOW_FLAGS = {"SP": ("-off", "-end", "-pow"), "EM": ("-lb",), "GM": ("-g1", "-g2", "-g3"), "GMB": ("-lb", "-gb")}


def processing_options(axes: str) -> tuple[Option, ...]:
    return (
        Option("-xSOL", "Solvent removal, such as SOL or POLY,time. Default: SOL if the X label starts with HN.", TEXT),
        Option("-?APOD", "The window.", choice(*_WINDOW_FLAGS), "SP", axes=axes),
        Option("-?Q1", "Its first parameter. Default: 0.5, and 0 for magnitude data.", NUMBER, axes=axes),
        Option("-?Q2", "Its second. Default: 0.95, and 1 for magnitude data.", NUMBER, axes=axes),
        Option("-?Q3", "Its third. Default: 2 on X, else 1.", NUMBER, axes=axes),
        Option("-?ELB", "SP's exponential broadening, in Hz.", NUMBER, axes=axes),
        Option("-?GLB", "Its Gaussian broadening, in Hz.", NUMBER, axes=axes),
        Option("-?GOFF", "The Gaussian's centre.", NUMBER, axes=axes),
        Option(
            "-?C1",
            "The first point's scale. Default: 0.5 if P1 is under 10, else 1.",
            unless(NUMBER, "Auto"),
            axes=axes,
        ),
        Option("-apodDF", "Start the X window after the group delay.", opposites=("-noapodDF",)),
        Option("-?ZFARG", "ZF's flags.", TEXT, "zf=1,auto", axes=axes),
        Option("-?FTARG", "FT's flags, such as alt,neg.", TEXT, axes=axes),
        Option("-?P0", "Zero-order phase.", NUMBER, 0, axes=axes),
        Option("-?P1", "First-order phase.", NUMBER, 0, axes=axes),
        Option("-xEXTX1", "The start of the X region. Default: 0%, and 3% for HN.", TEXT),
        Option("-xEXTXN", "Its end. Default: 100%, and 47% for HN.", TEXT),
        Option("-xBASEARG_INIT", "A baseline correction before the extraction, such as POLY,auto,ord=0.", TEXT),
        Option("-xP0EXT", "Zero-order phase after the extraction.", NUMBER, 0),
        Option("-xP1EXT", "First-order phase after the extraction.", NUMBER, 0),
        Option("-xBASEARG_FT1", "A baseline correction of the interferogram.", TEXT),
        Option("-?BASEARG", "One of the plain spectrum, which a reconstruction starts from.", TEXT, axes=axes),
        Option("-?BASEARG_FINAL", "One of the result. Default: POLY,auto on X for HN.", TEXT, axes=axes),
        Option("-ssNMR", "No solvent, region or baseline defaults for HN."),
    )


def _named(text: str | None) -> list[Step]:
    """POLY,auto,ord=0 as a step."""
    name, _, rest = (text or "none").partition(",")
    return [] if name.lower() in ("null", "none") else [step(f"{name} {comma_words(rest)}")]


def _window(flags: Flags, axis: str, is_magnitude: bool) -> Step:
    name, scale = flags[f"-{axis}APOD"], flags[f"-{axis}C1"]
    usual = (0, 1, 1 + (axis == "x")) if is_magnitude else (0.5, 0.95, 1 + (axis == "x"))
    values = [flags.get(f"-{axis}Q{at}", default) for at, default in enumerate(usual, 1)]
    words = [f"{flag} {value:g}" for flag, value in zip(_WINDOW_FLAGS[name], values)]
    words += [f"-{key.lower()} {flags[f'-{axis}{key}']:g}" for key in ("ELB", "GLB", "GOFF") if flags[f"-{axis}{key}"]]
    scale = (0.5 if abs(flags[f"-{axis}P1"]) < 10 else 1) if scale is None else scale
    return step(f"{name} {' '.join(words)} -c {scale:g}" + " -df" * (axis == "x" and bool(flags["-apodDF"])))


def _baseline(flags: Flags, axis: str, key: str, default: str | None = None) -> list[Step]:
    text = flags.get(f"-{axis}{key}", default)
    if text and text.lower() == "auto":
        text = None if min(abs(abs(flags[f"-{axis}P1"]) - p1) for p1 in (0, 180)) < 10 else "POLY,auto,ord=0"
    return _named(text)


def axis_chain(flags: Flags, axis: str, is_hn: bool, is_magnitude: bool, flat_start: bool) -> AxisChain:
    drop = "" if is_magnitude else " -di"
    phase = f"PS -p0 {flags[f'-{axis}P0']:.8g} -p1 {flags[f'-{axis}P1']:.8g}"
    if axis == "x":
        before = _named(flags.get("-xSOL", "SOL" if is_hn else None))
        x1, xn = flags.get("-xEXTX1", "3%" if is_hn else "0%"), flags.get("-xEXTXN", "47%" if is_hn else "100%")
        after = [*_named(flags["-xBASEARG_INIT"]), step(f"EXT -x1 {x1} -xn {xn} -sw")]
        if flags["-xP0EXT"] or flags["-xP1EXT"]:
            after.append(step(f"PS -p0 {flags['-xP0EXT']:.8g} -p1 {flags['-xP1EXT']:.8g} -noup{drop}"))
        else:
            phase += drop
        after += _named(flags["-xBASEARG_FT1"])
    else:
        prediction = flags.get(f"-{axis}LP", "none")
        before = [] if prediction.lower() in ("null", "none") else [step(f"LP {comma_words(prediction)}")]
        phase, after = phase + drop, [step("MC")] * is_magnitude
    usual = "POLY,auto" if is_hn and axis == "x" and not is_magnitude and "-xBASEARG" not in flags.given else None
    return AxisChain(
        before,
        _window(flags, axis, is_magnitude),
        step(f"ZF {comma_words(flags[f'-{axis}ZFARG']) or '-zf 0'}"),
        step(f"FT {comma_words(flags.get(f'-{axis}FTARG', ''))}"),
        step(phase),
        after,
        _baseline(flags, axis, "BASEARG", usual if flat_start else None),
        _baseline(flags, axis, "BASEARG_FINAL", None if flat_start else usual),
    )


def chains(
    flags: Flags, header: Header, axes: str, is_magnitude: bool, flat_start: bool = False
) -> Sequence[AxisChain | None]:
    """One for each axis of the data; None for an axis beyond `axes`, and for that of a series."""
    if is_magnitude != (header.mode == Mode.MAGNITUDE and header.ndim > 1 and not header.axes[1].is_complex):
        if is_magnitude:
            raise InputError(
                "the input is not magnitude data (-aq2D Magnitude, -yMODE Real); use the command without Mag"
            )
        if header.ndim == 2:
            raise InputError("the input is magnitude data; use basicFT2Mag.com or ist2DMag.com")
    is_hn = header.axes[0].label.upper().startswith("HN") and not flags["-ssNMR"]
    found = [axis_chain(flags, axis, is_hn, is_magnitude, flat_start) if axis in axes else None for axis in AXIS_NAMES]
    return [None if at and is_series(header, at, chain) else chain for at, chain in enumerate(found[: header.ndim])]
