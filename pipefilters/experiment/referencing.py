"""Chemical shifts of the carriers, from the water's shift and the nuclei's frequency ratios."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from ..findings import Finding
from .acquisition import Acquisition

# The frequency of 0 ppm over that of DSS's protons, as IUPAC recommends for biomolecules.
_RATIOS = {"1H": 1.0, "2H": 0.153506088, "13C": 0.251449530, "15N": 0.101329118, "31P": 0.404808636}
_LOCKED_WATER, _NEAR = 4.7, 0.15  # ppm; a lock puts water there at any temperature
_ROOM = 298.15


def water_shift(kelvin: float) -> float:
    return 4.772 - 0.00956 * (kelvin - _ROOM)


def referenced(
    acquisition: Acquisition, solvent: str, kelvin: float, unknown: Collection[int] = (), is_calibrated: bool = False
) -> Acquisition:
    """With a carrier on the water referenced to it. `unknown` are the axes whose recorded carriers are unusable."""
    direct = acquisition.dimensions[0].axis
    kelvin = kelvin if 250 < kelvin < 380 else _ROOM
    water = water_shift(kelvin)
    is_aqueous = any(name in solvent.lower() for name in ("h2o", "d2o", "water"))
    is_near = 0 in unknown or min(abs(direct.car - _LOCKED_WATER), abs(direct.car - water)) < _NEAR
    acquisition = replace(acquisition, is_on_water=is_aqueous and direct.label == "1H" and is_near)
    by_water = acquisition.is_on_water and not is_calibrated
    if by_water:
        text = f"the carrier is taken to be on the water, {water:.3f} ppm at {kelvin:.1f} K, and other nuclei follow it"
    else:
        text = "the carriers are as the spectrometer recorded them"
    acquisition = acquisition.noting(Finding("assumed", "referencing", text, "-xCAR, -yCAR, ..."))

    proton_zero = direct.obs / (1 + 1e-6 * (water if by_water else direct.car))
    has_zero = direct.label == "1H" and (by_water or 0 not in unknown)
    for order, dimension in enumerate(acquisition.dimensions):
        axis = dimension.axis
        if has_zero and axis.label in _RATIOS and (by_water or order in unknown):
            shift = 1e6 * (axis.obs / (proton_zero * _RATIOS[axis.label]) - 1)
            if abs(shift) < 1000:
                acquisition = acquisition.with_dimension(order, axis=axis.but(car=round(shift, 4)))
                continue
        if order in unknown:
            text = f"the {axis.name} axis has no usable reference, so its carrier is put at 0 ppm"
            acquisition = acquisition.noting(Finding("warning", "referencing", text, f"-{dimension.letter}CAR"))
    return acquisition
