"""What a Varian folder says of its experiment.

An axis's `number` is the one in its parameters' names: 0 for the direct axis, 1 for sw1, and so on.
"""

from __future__ import annotations

import math
import os
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from .. import limits
from ..errors import InputError
from ..findings import Finding
from ..formats import varian
from ..formats.header import Axis
from ..formats.parameters import Parameters
from ..formats.raw import RawFile
from .acquisition import Acquisition, Dimension, series
from .referencing import CARRIER_DECIMALS, LARGEST_SHIFT, referenced

_CHANNELS = [channel for _, _, channel, _ in varian.AXIS_PARAMETERS]  # the names of each one's frequency and nucleus
_CHANNEL_LETTERS = {"p": 0, "d": 1, "1": 1, "2": 2, "3": 3}  # in the parameter `axis`
_SAME_NUCLEUS = 1e-3  # frequencies within this share, 1000 ppm, are taken for those of one nucleus in one magnet
_ROOM_CELSIUS = 25
_ZERO_CELSIUS = 273.15  # K


class _Loops(NamedTuple):
    """The parameters that `array` steps through at each increment, the slowest first."""

    names: list[str]

    @staticmethod
    def of(procpar: Parameters) -> _Loops:
        """Parameters in brackets step together, so the first stands for them all."""
        groups = re.findall(r"\([^)]*\)|\w+", procpar.text("array"))
        return _Loops([group.strip("()").split(",")[0] for group in groups])

    @property
    def phases(self) -> list[str]:
        """Those that give an axis its pairs of rows."""
        return [name for name in self.names if re.fullmatch(r"phase[23]?", name)]

    @property
    def others(self) -> list[str]:
        """Those that make a series."""
        return [name for name in self.names if name not in self.phases]


@dataclass(frozen=True)
class _RecordedAxis:
    dimension: Dimension
    has_carrier: bool = True  # whether its reference is usable
    findings: tuple[Finding, ...] = ()


def read_varian(folder: str) -> Acquisition:
    procpar = varian.read_parameters(os.path.join(folder, "procpar"))
    path = os.path.join(folder, "fid")
    raw = varian.open_fid(path) if os.path.isfile(path) else None
    is_nus = procpar.text("sampling") == "sparse" or procpar.text("SPARSE") == "y"
    loops = _Loops.of(procpar)

    axes = _recorded_axes(procpar, loops, is_nus)
    last_pair_first = _is_last_pair_first(procpar, loops)
    findings = [finding for axis in axes for finding in axis.findings]
    planes = math.prod(len(procpar.text(name).split()) for name in loops.others)
    if planes > 1:
        if raw and not is_nus and _holds_one_plane(raw, axes, loops):
            text = f"procpar describes a series of {planes} planes, but fid has the size of one, and is read as one"
            findings.append(Finding("warning", "counts", text))
        else:
            axes = _with_series(procpar, axes, loops, planes)

    acquisition = Acquisition(
        vendor="Varian",
        data_path=path,
        raw=raw,
        dimensions=tuple(axis.dimension for axis in axes),
        schedule_path=os.path.join(folder, "sampling.sch") if is_nus else None,
        last_pair_first=last_pair_first,
        findings=tuple(findings),
    )
    kelvin = procpar.number("temp", _ROOM_CELSIUS) + _ZERO_CELSIUS
    unknown = [order for order, axis in enumerate(axes) if not axis.has_carrier]
    return referenced(acquisition, procpar.text("solvent"), kelvin, unknown)


def _recorded_axes(procpar: Parameters, loops: _Loops, is_nus: bool) -> list[_RecordedAxis]:
    """The direct axis, and the indirect ones that the experiment steps through."""
    direct_size = procpar.count("np", 2 * limits.AXIS_POINTS) // 2
    axes = [_recorded_axis(procpar, number=0, order=0, size=direct_size)]
    for number, (*_, loop_suffix) in enumerate(varian.AXIS_PARAMETERS[1:], 1):
        is_paired = f"phase{loop_suffix}" in loops.phases
        increments = procpar.integer(f"ni{loop_suffix}", 0)
        grid_size = procpar.integer(f"ni{loop_suffix}max", 0)
        size = max(increments, grid_size, 1) if is_nus else max(increments, 1)
        if size == 1 and not is_paired:
            continue
        if size == 1 and not is_nus:  # with NUS, the schedule will give the size
            raise InputError(f"{procpar.path}: phase{loop_suffix} is arrayed, but ni{loop_suffix} is 1; use var2pipe")
        recorded = _recorded_axis(procpar, number, order=len(axes), size=size)
        dimension = _indirect_dimension(procpar, number, recorded.dimension.axis, is_paired)
        axes.append(replace(recorded, dimension=dimension))
    return axes


def _recorded_axis(procpar: Parameters, number: int, order: int, size: int) -> _RecordedAxis:
    """Its width, nucleus and carrier. The mode is left at the default."""
    width_name, suffix, _, _ = varian.AXIS_PARAMETERS[number]
    channel = _stated_channel(procpar, number)
    is_guessed = channel is None
    if channel is None:
        channel = _guessed_channel(procpar, number)
    frequency_name, nucleus_name = _CHANNELS[channel]

    sw = procpar.number(width_name)
    obs = procpar.number(frequency_name)
    if min(sw, obs) <= 0:
        raise InputError(f"{procpar.path}: {width_name} and {frequency_name} must be above 0")
    car = _carrier(procpar, suffix, sw, obs)
    label = _label(procpar.text(nucleus_name))
    dimension = Dimension(Axis(order, size, label=label, sw=sw, obs=obs, car=car or 0))

    findings = []
    if is_guessed:
        text = f"procpar does not name the nucleus of {width_name}; it is taken to be {label}"
        findings.append(Finding("assumed", "nucleus", text, "OBS, CAR and LAB of that axis"))
    return _RecordedAxis(dimension, has_carrier=car is not None, findings=tuple(findings))


def _label(nucleus: str) -> str:
    """N15 as 15N."""
    return re.sub(r"^([A-Za-z]+)(\d+)$", r"\2\1", nucleus)


def _stated_channel(procpar: Parameters, number: int) -> int | None:
    """The channel of an axis's nucleus, by its reference frequency or else by its letter in `axis`."""
    if number == 0:
        return 0
    frequencies = [procpar.number(name, 0) for name, _ in _CHANNELS]
    zero = procpar.number(f"reffrq{number}", 0)
    for channel in (number, *range(len(_CHANNELS))):  # of several that match, the axis's own comes first
        if zero and math.isclose(frequencies[channel], zero, rel_tol=_SAME_NUCLEUS):
            return channel
    letter = procpar.text("axis")[number : number + 1]
    return _CHANNEL_LETTERS.get(letter)


def _guessed_channel(procpar: Parameters, number: int) -> int:
    """In a 2D, the one decoupler whose nucleus is in the pulse sequence's name; otherwise that of the axis's number."""
    nuclei = [procpar.text(name) for _, name in _CHANNELS]
    sequence = procpar.text("seqfil")
    named = [channel for channel, nucleus in enumerate(nuclei[1:], 1) if nucleus and nucleus in sequence]
    if len(named) == 1 and procpar.number("ni2", 0) <= 1:
        return named[0]
    return number


def _carrier(procpar: Parameters, suffix: str, sw: float, obs: float) -> float | None:
    """None if the reference is missing, or left over from another spectrometer."""
    zero = procpar.number(f"reffrq{suffix}", 0)
    if not math.isclose(zero, obs, rel_tol=_SAME_NUCLEUS) or f"rfl{suffix}" not in procpar.values:
        return None
    # The reference line lies rfl Hz from the right edge, and stands for rfp Hz.
    hertz = sw / 2 - procpar.number(f"rfl{suffix}") + procpar.number(f"rfp{suffix}", 0)
    shift = hertz / zero
    return round(shift, CARRIER_DECIMALS) if abs(shift) < LARGEST_SHIFT else None


def _indirect_dimension(procpar: Parameters, number: int, axis: Axis, is_paired: bool) -> Dimension:
    """With the mode and the direction that f1coef, or its like, gives it.

    f1coef weighs the real and imaginary parts of a point's FIDs: first for the cosine, then for the sine.
    """
    try:
        weights = [float(word) for word in procpar.text(f"f{number}coef").split()]
    except ValueError:
        weights = []
    if not is_paired:
        return Dimension(axis, "magnitude", neg=len(weights) != 4 or weights[0] * weights[3] >= 0)
    if len(weights) != 8:
        return Dimension(axis, "states", is_stated=False)
    factors = [complex(real, -imag) for real, imag in zip(weights[::2], weights[1::2])]
    first_in_cosine, second_in_cosine, first_in_sine, second_in_sine = factors
    if first_in_cosine and second_in_cosine:  # only echoes must be combined to give the cosine
        return Dimension(axis, "echo-antiecho", neg=(first_in_sine / first_in_cosine).imag < 0)
    return Dimension(axis, "states", neg=(second_in_sine * first_in_cosine.conjugate()).real > 0)


def _is_last_pair_first(procpar: Parameters, loops: _Loops) -> bool:
    """Whether the last axis's pair changes fastest. var2pipe knows only this order and its reverse."""
    phases = loops.phases
    if phases not in (sorted(phases), sorted(phases, reverse=True)):
        raise InputError(f"{procpar.path}: the order of array ({', '.join(phases)}) is not supported")
    return len(phases) > 1 and phases == sorted(phases)


def _holds_one_plane(raw: RawFile, axes: list[_RecordedAxis], loops: _Loops) -> bool:
    increments = math.prod(axis.dimension.axis.size for axis in axes[1:])
    return raw.count_rows() == increments * 2 ** len(loops.phases)


def _with_series(procpar: Parameters, axes: list[_RecordedAxis], loops: _Loops, planes: int) -> list[_RecordedAxis]:
    """Every arrayed parameter changes faster than the increments do, so the series is Y and the sampled axis is Z."""
    if len(axes) != 2 or loops.names != loops.others + loops.phases:
        raise InputError(f"{procpar.path}: a series must be 2D with phase last in array, not {','.join(loops.names)}")
    direct, indirect = axes
    moved = _indirect_dimension(procpar, 1, indirect.dimension.axis.but(order=2), is_paired=bool(loops.phases))
    return [direct, _RecordedAxis(series(1, planes)), replace(indirect, dimension=moved)]
