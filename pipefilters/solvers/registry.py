"""The methods by name."""

from __future__ import annotations

from ..errors import InputError
from .bayes import Bayes
from .drori import Drori
from .iht import Iht
from .irls import Irls
from .ist import Stern
from .method import Method
from .nesta import Nesta
from .pipe_ist import PipeIst
from .sfft import SparseFft
from .sl0 import SmoothedL0

METHODS: dict[str, type[Method]] = {
    method.name: method for method in (Bayes, Nesta, SmoothedL0, Stern, Drori, PipeIst, Iht, Irls, SparseFft)
}
ALIASES = {"ist": "stern", "l1": "nesta"}


def method_named(name: str) -> type[Method]:
    name = ALIASES.get(name.lower(), name.lower())
    if name not in METHODS:
        raise InputError(f"there is no method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name]
