"""The methods by name, and the filters that run them. A method's file is imported only when it is needed."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from ..errors import InputError

if TYPE_CHECKING:
    from .method import Method


class Filter(NamedTuple):
    means: str  # completes "Reconstruct by ..."
    methods: dict[str, str]  # each name, which is also its file's in methods/, with its class; the default first


FILTERS = {
    "nusBayes": Filter("sparse Bayesian learning, the recommended method, with nothing to tune", {"bayes": "Bayes"}),
    "nusNESTA": Filter("L1 minimisation, as in NESTA-NMR", {"nesta": "Nesta", "sl0": "SmoothedL0"}),
    "nusIST": Filter("iterative soft thresholding", {"stern": "Stern", "drori": "Drori", "pipe": "PipeIst"}),
    "nusIHT": Filter("iterative hard thresholding", {"iht": "Iht"}),
    "nusIRLS": Filter("iteratively reweighted least squares", {"irls": "Irls"}),
    "nusSFFT": Filter("the sparse FFT, from a 3D or 4D sampled on discrete lines", {"sfft": "SparseFft"}),
}
METHODS = {name: class_name for each in FILTERS.values() for name, class_name in each.methods.items()}
ALIASES = {"ist": "stern", "l1": "nesta"}


def method_named(given: str) -> type[Method]:
    name = str(given).lower()
    name = ALIASES.get(name, name)
    if name not in METHODS:
        raise InputError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    return getattr(import_module(f"{__package__}.methods.{name}"), METHODS[name])
