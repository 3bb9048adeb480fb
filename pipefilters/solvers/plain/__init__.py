"""The plain back end: a twin in NumPy of each compiled loop. It stands in for them, and is their oracle in the tests.

`backend.twin` finds a twin here by the name of its original, whose docstring says what both do and whose file has the
constants. Arrays start with an axis of planes, so that each call to NumPy is long enough to be worth making.
"""

from .continuation import Descent
from .exact import exact_update
from .excess import ExcessUpdates
from .iterative import iterative_update
from .overlap import make_overlap
from .rounds import learn_round, project_planes, set_first_variances, signals_of, update_planes, weak_atom_penalty
from .transforms import ComplexTransform, RealTransform, double_sampler

__all__ = [
    "ComplexTransform",
    "Descent",
    "ExcessUpdates",
    "RealTransform",
    "double_sampler",
    "exact_update",
    "iterative_update",
    "learn_round",
    "make_overlap",
    "project_planes",
    "set_first_variances",
    "signals_of",
    "update_planes",
    "weak_atom_penalty",
]
