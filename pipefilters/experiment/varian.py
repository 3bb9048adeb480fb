"""What a Varian folder says of its experiment."""

from __future__ import annotations

import math
import os
import re

from .. import limits
from ..errors import InputError
from ..findings import Finding
from ..formats import varian
from ..formats.header import Axis
from ..formats.parameters import Parameters
from .acquisition import Acquisition, Dimension, series
from .referencing import referenced

_CHANNELS = [channel for _, _, channel, _ in varian.AXIS_PARAMETERS]
_CHANNEL_LETTERS = {"p": 0, "d": 1, "1": 1, "2": 2, "3": 3}  # in the parameter `axis`


def _label(nucleus: str) -> str:
    """N15 as 15N."""
    return re.sub(r"^([A-Za-z]+)(\d+)$", r"\2\1", nucleus)


def _channel(procpar: Parameters, number: int) -> tuple[int, bool]:
    """The channel that an axis's nucleus is on, and whether that is on record."""
    if not number:
        return 0, True
    frequencies = [procpar.number(frequency, 0) for frequency, _ in _CHANNELS]
    zero, letter = procpar.number(f"reffrq{number}", 0), procpar.text("axis")[number : number + 1]
    matches = [at for at in (number, 0, 1, 2, 3) if zero and math.isclose(frequencies[at], zero, rel_tol=1e-3)]
    if matches:
        return matches[0], True
    if letter in _CHANNEL_LETTERS:
        return _CHANNEL_LETTERS[letter], True
    nuclei = [procpar.text(nucleus) for _, nucleus in _CHANNELS]
    named = [at for at in (1, 2, 3) if nuclei[at] and nuclei[at] in procpar.text("seqfil")]
    return named[0] if len(named) == 1 and not procpar.number("ni2", 0) > 1 else number, False


def _carrier(procpar: Parameters, suffix: str, sw: float, obs: float) -> float | None:
    """None if the reference is missing, or left over from another spectrometer."""
    zero = procpar.number(f"reffrq{suffix}", 0)
    if not math.isclose(zero, obs, rel_tol=1e-3) or f"rfl{suffix}" not in procpar.values:
        return None
    shift = (sw / 2 - procpar.number(f"rfl{suffix}") + procpar.number(f"rfp{suffix}", 0)) / zero
    return round(shift, 4) if abs(shift) < 1000 else None


def _quadrature(procpar: Parameters, number: int, is_paired: bool) -> tuple[str, bool, bool]:
    """The mode, whether its FT needs -neg, and whether it is on record.

    f1coef weighs the real and imaginary parts of a point's FIDs: first for the cosine, then for the sine.
    """
    try:
        weights = [float(word) for word in procpar.text(f"f{number}coef").split()]
    except ValueError:
        weights = []
    if not is_paired:
        return "magnitude", len(weights) != 4 or weights[0] * weights[3] >= 0, True
    if len(weights) != 8:
        return "states", False, False
    cos_a, cos_b, sin_a, sin_b = (complex(real, -imaginary) for real, imaginary in zip(weights[::2], weights[1::2]))
    if cos_a and cos_b:
        return "echo-antiecho", (sin_a / cos_a).imag < 0, True
    return "states", (sin_b * cos_a.conjugate()).real > 0, True


def read_varian(folder: str) -> Acquisition:
    procpar, path = varian.read_parameters(os.path.join(folder, "procpar")), os.path.join(folder, "fid")
    raw = varian.open_fid(path) if os.path.isfile(path) else None
    is_nus = procpar.text("sampling") == "sparse" or procpar.text("SPARSE") == "y"
    loops = [group.strip("()").split(",")[0] for group in re.findall(r"\([^)]*\)|\w+", procpar.text("array"))]
    phases = [name for name in loops if re.fullmatch(r"phase[23]?", name)]  # the slowest first

    dimensions: list[Dimension] = []
    unknown, findings = [], []
    for number, (width, suffix, _, loop) in enumerate(varian.AXIS_PARAMETERS):
        size = procpar.count("np", 2 * limits.AXIS_POINTS) // 2
        if number:
            size = max(procpar.integer(f"ni{loop}", 0), procpar.integer(f"ni{loop}max", 0) * is_nus, 1)
            if size == 1 and not (is_nus and f"phase{loop}" in phases):
                if f"phase{loop}" in phases:
                    raise InputError(f"{procpar.path}: phase{loop} is arrayed, but ni{loop} is 1; use var2pipe")
                continue
        channel, is_known = _channel(procpar, number)
        sw, obs = procpar.number(width), procpar.number(_CHANNELS[channel][0])
        if min(sw, obs) <= 0:
            raise InputError(f"{procpar.path}: {width} and {_CHANNELS[channel][0]} must be above 0")
        car, label = _carrier(procpar, suffix, sw, obs), _label(procpar.text(_CHANNELS[channel][1]))
        axis = Axis(len(dimensions), size, label=label, sw=sw, obs=obs, car=car or 0)
        mode = _quadrature(procpar, number, f"phase{loop}" in phases) if number else ("states", False, True)
        dimensions.append(Dimension(axis, *mode))
        unknown += [axis.order] * (car is None)
        if not is_known:
            text = f"procpar does not name the nucleus of {width}; it is taken to be {label}"
            findings.append(Finding("assumed", "nucleus", text, "OBS, CAR and LAB of that axis"))
    if phases not in (sorted(phases), sorted(phases, reverse=True)):
        raise InputError(f"{procpar.path}: the order of array ({', '.join(phases)}) is not supported")

    others = [name for name in loops if name not in phases]
    planes = math.prod(len(procpar.text(name).split()) for name in others)
    plane_rows = math.prod(dimension.axis.size for dimension in dimensions[1:]) * 2 ** len(phases)
    if planes > 1 and raw and not is_nus and raw.count_rows() == plane_rows:
        text = f"procpar describes a series of {planes} planes, but fid has the size of one, and is read as one"
        findings.append(Finding("warning", "counts", text))
    elif planes > 1:
        if len(dimensions) != 2 or loops != others + phases:
            raise InputError(f"{procpar.path}: a series must be 2D with phase last in array, not {','.join(loops)}")
        # Every arrayed parameter changes faster than the increments do.
        indirect = Dimension(dimensions[1].axis.but(order=2), *_quadrature(procpar, 1, bool(phases)))
        dimensions, unknown = [dimensions[0], series(1, planes), indirect], [2 * order for order in unknown]

    schedule = os.path.join(folder, "sampling.sch") if is_nus else None
    last_pair_first = len(phases) > 1 and phases == sorted(phases)
    acquisition = Acquisition("Varian", path, raw, tuple(dimensions), schedule, last_pair_first).noting(*findings)
    return referenced(acquisition, procpar.text("solvent"), procpar.number("temp", 25) + 273.15, unknown)
