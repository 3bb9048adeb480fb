"""What every way of working out a plane's posterior provides.

The model is data = A x + noise. A column of A, an atom, is a damped sinusoid of norm 1. Its amplitude has a Gaussian
prior with its own variance g, so the data's covariance is K = A g A' + the noise variance. Then

    the posterior mean of x is     g A' K^-1 data
    an atom's sensitivity is       its element of diag(A' K^-1 A)

A's columns come in families, and each family's mean is stored as a spectrum.
"""

from __future__ import annotations

from abc import ABC
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...compiled import Listing, aligned, listing
from ...compiled.fft import Sampler
from ..backend import twin
from .families import Family
from .planes import project_planes, signals_of, update_planes


class Amplitudes(NamedTuple):
    """Of one family's atoms, in some planes."""

    means: np.ndarray  # (planes, tiles, parts, points)
    variances: np.ndarray  # (planes, tiles, points); the parts of an atom share one
    sensitivities: np.ndarray  # likewise


class AtomGrid(NamedTuple):
    """The frequencies of one family's atoms, as an `Operator` describes them."""

    sizes: tuple[int, ...]
    order: np.ndarray


class Posterior(ABC):
    """Its main job is done by a kernel, so that other kernels can call it:

        update(work, data, amplitudes, plane, noise_variance, is_learning)

    That improves one plane's means, and returns the number of steps that it took. `data` has real and imaginary parts
    in turn. It leaves the norm of data - A mean in `work.misfit[0]`. If it `is_learning`, it also renews the
    sensitivities. `amplitudes` lists the `Amplitudes` of each family. The plain back end has an `update` of its own.

    A plane of a series may have measured only some of the problem's samples. It has the same atoms as the other planes,
    but for their `gains`.

    Up to `largest_bundle` planes that share their variances may count as one plane. Its data are theirs, one after the
    other, and so are the parts of its means.
    """

    # These are tuned for each kind of posterior. More rounds, with a slower fall, trade time for accuracy.
    plain_family: ClassVar[Family]  # which alone suits peaks that are all alike
    varied_families: ClassVar[tuple[Family, ...]]  # the first has the finest grid
    rounds: ClassVar[int]  # of learning
    noise_fall: ClassVar[float]  # the factor by which the assumed noise variance falls in each round
    noise_inflation: ClassVar[float]  # too little, and noise is learnt as peaks; too much, and weak peaks are lost
    # Whether new variances draw on the neighbours' results of the same round. That converges faster, but with
    # solves that are exact, or nearly so, it overshoots more from each plane to the next.
    is_sequential: ClassVar[bool]
    largest_bundle: ClassVar[int] = 1

    shapes: list[tuple[int, ...]]  # of each family's mean
    grids: list[AtomGrid]  # of each family
    gains: np.ndarray  # of each family: in proportion to an atom's signal at time zero
    update: Callable[..., int]
    work: Any
    _measured: list[Sampler]
    _whole_grid: list[Sampler]

    def new_amplitudes(self, planes: int, bundle: int = 1) -> Listing:
        """The `Amplitudes` of each family, all zeros, for so many planes or bundles."""
        return listing(
            [
                Amplitudes(aligned((planes, tiles, bundle * parts, points)), *aligned((2, planes, tiles, points)))
                for tiles, parts, points in self.shapes
            ]
        )

    def project(self, data: np.ndarray, amplitudes: Listing) -> None:
        """Set every plane's means to A' data, for complex data."""
        twin(project_planes)(self._measured, np.ascontiguousarray(data), amplitudes)

    def update_all(
        self, data: np.ndarray, amplitudes: Listing, noise_variances: np.ndarray, steps: np.ndarray, misfits: np.ndarray
    ) -> None:
        """`update` every plane, for complex data. It adds to their `steps`, and sets their `misfits`."""
        twin(update_planes)(self.update, self.work, data.view(np.float32), amplitudes, noise_variances, steps, misfits)

    def at_samples(self, amplitudes: Listing) -> np.ndarray:
        """A mean, for every plane."""
        return twin(signals_of)(self._measured, amplitudes)

    def on_grid(self, amplitudes: Listing) -> np.ndarray:
        """Every plane's complex signal at every point of the grid."""
        return twin(signals_of)(self._whole_grid, amplitudes)


def of_planes(amplitudes: Listing, planes: slice) -> list[Amplitudes]:
    """A view of some of them, for each family."""
    return [Amplitudes(*(array[planes] for array in own)) for own in amplitudes.items]
