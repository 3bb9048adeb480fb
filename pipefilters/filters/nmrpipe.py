"""What one nmrPipe stage does to a stream: a processing function, a transposition or a macro."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from ..errors import InputError, note
from ..formats.stream import Stream
from ..process import editing
from ..process.steps import Step
from .moves import swap, with_transposed_flag
from .rance_kay import pair_distance, rance_kay
from .vectors import process

# Each function that exchanges X with another axis, and that axis's position.
TRANSPOSITIONS = {"TP": 1, "YTP": 1, "XY2YX": 1, "ZTP": 2, "XYZ2ZYX": 2, "ATP": 3}
_RANCE_KAY_MACRO = re.compile(r"(?:NESTA_|nus_)?(?P<vendor>bruk_|var_)?rance(?P<axis>[YZAN])\.M")


def apply_step(stream: Stream, step: Step) -> Stream:
    if step.function is editing.unchanged and not step.drops_imaginaries:
        return stream
    if step.function is editing.ext and stream.header.axes[0].is_frequency and not step.parameters.get("sw"):
        note("EXT without -sw leaves the ppm scale wrong")
    return process(stream, [step])


def drop_imaginaries(stream: Stream) -> Stream:
    return process(stream, [Step(editing.unchanged, drops_imaginaries=True)])


def transpose(stream: Stream, function: str, memory: int, keeps_flag: bool = False) -> Stream:
    """Apply one of TRANSPOSITIONS. With `keeps_flag`, the header's transposed flag stays as it was."""
    position = TRANSPOSITIONS[function]
    result = swap(stream, position, memory)
    if keeps_flag or position != TRANSPOSITIONS["TP"]:  # NMRPipe's TP toggles the flag, but its ZTP does not
        return with_transposed_flag(result, stream.header.transposed)
    return result


def run_macro(stream: Stream, path: str, variables: Sequence[str] = ()) -> Stream:
    """Do what the Rance-Kay macro of this name does; the file is not read. `variables` are the words after -var."""
    name = os.path.basename(path)
    macro = _RANCE_KAY_MACRO.fullmatch(name)
    if not macro:
        raise InputError(f"the macro {name} is not supported; only Rance-Kay macros such as bruk_ranceY.M are")
    allowed_values = ("1", "2", "3") if macro["axis"] == "N" else ("1",)
    if variables and list(variables) not in [["nShuf", value] for value in allowed_values]:
        raise InputError(f"-var {' '.join(variables)} is not supported; a ranceN macro takes nShuf 1, 2 or 3")

    # The Y macro pairs neighbouring rows, just as the N macro does with nShuf 1.
    n_shuf = int(variables[1]) if variables else 1
    axis = macro["axis"].lower() if macro["axis"] in "ZA" else n_shuf
    return rance_kay(stream, pair_distance(stream.header, axis), is_varian=macro["vendor"] != "bruk_")
