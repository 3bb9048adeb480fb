"""The phase that a reconstruction takes from the flags of FT and PS."""

from __future__ import annotations

from ..errors import InputError
from ..formats.header import Axis
from ..solvers.problem import Phase
from .chains import AxisChain


def phase_of(chain: AxisChain, axis: Axis) -> Phase:
    """What a chain's FT and phase correction say of this axis."""
    ft, ps = chain.transform.parameters, chain.phase.parameters
    if ft.keys() - {"alt", "neg", "auto"}:
        raise InputError(f"the FTARG of the {axis.name} axis may hold only alt, neg and auto in a reconstruction")
    by_header = ft.get("auto", False)
    alt = ft.get("alt", False) or (by_header and axis.needs_alt)
    neg = ft.get("neg", False) or (by_header and axis.needs_neg)
    return Phase(ps.get("p0", 0), ps.get("p1", 0), alt, neg)
