"""Chemical shifts of the carriers, from the water's shift and the nuclei's frequency ratios."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from ..findings import Finding
from ..formats.header import Axis
from .acquisition import Acquisition

CARRIER_DECIMALS = 4  # of a shift in ppm
LARGEST_SHIFT = 1000  # ppm; a carrier further out is taken to come from a wrong reference

# The frequency of 0 ppm over that of DSS's protons, as IUPAC recommends for biomolecules.
_RATIOS = {"1H": 1.0, "2H": 0.153506088, "13C": 0.251449530, "15N": 0.101329118, "31P": 0.404808636}

_ROOM_KELVIN = 298.15
_COLDEST_KELVIN, _HOTTEST_KELVIN = 250, 380  # water is not liquid beyond them, so such a record is not believed
_ROOM_WATER_SHIFT = 4.772  # ppm from DSS
_WATER_SHIFT_PER_KELVIN = 0.00956  # ppm by which it falls
_LOCKED_WATER_SHIFT = 4.7  # ppm; a lock puts water there at any temperature
_NEAR_WATER = 0.15  # ppm; a carrier this near to either shift was meant to be on the water
_WATER_NAMES = ("h2o", "d2o", "water")


def shift_of(frequency: float, zero: float) -> float:
    """In ppm, where `zero` is the frequency of 0 ppm."""
    return 1e6 * (frequency / zero - 1)


def water_shift(kelvin: float) -> float:
    return _ROOM_WATER_SHIFT - _WATER_SHIFT_PER_KELVIN * (kelvin - _ROOM_KELVIN)


def referenced(
    acquisition: Acquisition, solvent: str, kelvin: float, unknown: Collection[int] = (), is_calibrated: bool = False
) -> Acquisition:
    """With a carrier on the water referenced to it, unless the user has calibrated the direct axis.

    `unknown` are the axes whose recorded carriers are unusable. Where they can, they follow the direct axis's protons.
    """
    if not _COLDEST_KELVIN < kelvin < _HOTTEST_KELVIN:
        kelvin = _ROOM_KELVIN
    water = water_shift(kelvin)
    direct = acquisition.dimensions[0].axis
    is_direct_known = 0 not in unknown
    acquisition = replace(acquisition, is_on_water=_is_on_water(direct, is_direct_known, solvent, water))

    if acquisition.is_on_water and not is_calibrated:
        text = f"the carrier is taken to be on the water, {water:.3f} ppm at {kelvin:.1f} K, and other nuclei follow it"
        carriers = _carriers_by_ratio(acquisition, water, range(len(acquisition.dimensions)))
    else:
        text = "the carriers are as the spectrometer recorded them"
        has_proton_reference = direct.label == "1H" and is_direct_known
        carriers = _carriers_by_ratio(acquisition, direct.car, unknown) if has_proton_reference else {}
    acquisition = acquisition.noting(Finding("assumed", "referencing", text, "-xCAR, -yCAR, ..."))
    return _with_carriers(acquisition, carriers, unknown)


def _is_on_water(direct: Axis, is_carrier_known: bool, solvent: str, water: float) -> bool:
    """In water, a proton carrier of unknown shift is taken to be on it."""
    is_aqueous = any(name in solvent.lower() for name in _WATER_NAMES)
    distance = min(abs(direct.car - _LOCKED_WATER_SHIFT), abs(direct.car - water))
    return is_aqueous and direct.label == "1H" and (not is_carrier_known or distance < _NEAR_WATER)


def _carriers_by_ratio(acquisition: Acquisition, proton_shift: float, orders: Collection[int]) -> dict[int, float]:
    """The carriers of these axes, if the direct one is at `proton_shift`. Those that cannot be told are left out."""
    proton_zero = acquisition.dimensions[0].axis.obs / (1 + 1e-6 * proton_shift)
    carriers = {}
    for order, dimension in enumerate(acquisition.dimensions):
        axis = dimension.axis
        if order in orders and axis.label in _RATIOS:
            shift = shift_of(axis.obs, proton_zero * _RATIOS[axis.label])
            if abs(shift) < LARGEST_SHIFT:
                carriers[order] = round(shift, CARRIER_DECIMALS)
    return carriers


def _with_carriers(acquisition: Acquisition, carriers: dict[int, float], unknown: Collection[int]) -> Acquisition:
    """And with a warning for each unknown carrier that they don't replace."""
    for order, dimension in enumerate(acquisition.dimensions):
        if order in carriers:
            acquisition = acquisition.with_dimension(order, axis=dimension.axis.but(car=carriers[order]))
        elif order in unknown:
            text = f"the {dimension.axis.name} axis has no usable reference, so its carrier is put at 0 ppm"
            acquisition = acquisition.noting(Finding("warning", "referencing", text, f"-{dimension.letter}CAR"))
    return acquisition
