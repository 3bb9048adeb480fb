"""The flags that NMRPipe's programs have in common."""

from __future__ import annotations

from typing import Any

from ...formats.description import AXIS_MODES, PLANE_MODES
from ...formats.staging import Staging
from ...options.common import MAX_MEMORY
from ...options.flags import Flags
from ...options.kinds import INTEGER, NATURAL, NUMBER, TEXT, between, choice
from ...options.option import Option
from ..flags.streams import IN, OUT, OVERWRITE, outputs

IGNORED_VERBOSE = Option(
    "-verb", "Accepted; there is no progress to show.", INTEGER, optional=True, opposites=("-noverb",)
)
_IN_PLACE = Option("-inPlace", "The output may replace the input.")
IGNORED_NOFS = Option("-nofs", "Accepted; it has no effect on the data.")
COMMON = (IN, OUT, OVERWRITE, _IN_PLACE, IGNORED_VERBOSE, MAX_MEMORY)

_AXIS_MODE = choice(*AXIS_MODES)._replace(placeholder="MODE")
_PLANE_MODE = choice(*PLANE_MODES)._replace(placeholder="MODE")
# What the converters write into a header, and sethdr changes.
DESCRIPTION = (
    Option("-ndim", "Dimensions.", between(INTEGER, 1, 4), 2),
    Option("-nusDim", "For unexpanded NUS data, the dimensions that it will have.", between(INTEGER, 0, 4), 0),
    Option("-?N", "Stored values, real and imaginary.", NATURAL, axes="xyza"),
    Option("-?T", "Valid complex points.", NATURAL, axes="xyza"),
    Option("-?MODE", f"One of {', '.join(AXIS_MODES)}.", _AXIS_MODE, "Complex", axes="xyza"),
    Option("-?SW", "Spectral width, in Hz.", NUMBER, 0, axes="xyza"),
    Option("-?OBS", "Frequency, in MHz.", NUMBER, 0, axes="xyza"),
    Option("-?CAR", "Carrier, in ppm.", NUMBER, 0, axes="xyza"),
    Option("-?LAB", "Label.", TEXT, axes="xyza"),
    Option("-?P0", "A zero-order phase for the header, which PS -hdr applies.", NUMBER, 0, axes="xyza"),
    Option("-?P1", "A first-order phase, likewise.", NUMBER, 0, axes="xyza"),
    Option("-aq2D", "Magnitude, TPPI, States or Image.", _PLANE_MODE, "States"),
    Option("-title", "A title for the header.", TEXT),
)


def axis_values(flags: Flags, letter: str) -> dict[str, Any]:
    """What the flags of DESCRIPTION say of one axis, by the fields of `AxisDescription` and `AxisChange`."""
    return {
        "stored": flags[f"-{letter}N"],
        "valid": flags[f"-{letter}T"],
        "quadrature": AXIS_MODES.get(flags[f"-{letter}MODE"]),
        "sw": flags[f"-{letter}SW"],
        "obs": flags[f"-{letter}OBS"],
        "car": flags[f"-{letter}CAR"],
        "label": flags[f"-{letter}LAB"],
        "p0": flags[f"-{letter}P0"],
        "p1": flags[f"-{letter}P1"],
    }


def outputs_or_in_place(flags: Flags, out: str | None, overwrite: bool = False) -> Staging:
    """As `outputs`, but with -inPlace the output may replace any file, even the input."""
    return Staging() if flags["-inPlace"] else outputs(flags, out, overwrite=overwrite)
