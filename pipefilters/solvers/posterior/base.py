"""What every way of working out a plane's posterior provides.

The model is data = A x + noise. A column of A, an atom, is a damped sinusoid. Its amplitude has a Gaussian prior
with its own variance g, so the data's covariance is K = A g A' + the noise variance. Then

    the posterior mean of x is     g A' K^-1 data
    an atom's sensitivity is       its element of diag(A' K^-1 A)

A mean is stored as a spectrum, (tiles, parts, points). Variances and sensitivities are (tiles, points).
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar

import numpy as np


class Posterior(ABC):
    """Its main job is done by a kernel, so that other kernels can call it:

        update(work, data, variances, noise_variance, mean, sensitivities)

    That improves `mean`, renews `sensitivities` unless they are empty, leaves the norm of data - A mean in
    `work.misfit[0]`, and returns the number of steps that it took. `data` has real and imaginary parts in turn.
    `work` also has the `atom_energy`.
    """

    # These three are tuned for each kind of posterior. More rounds, with a slower fall, trade time for accuracy.
    damping: ClassVar[float]  # the atoms' decay over the signals'
    rounds: ClassVar[int]  # of learning
    noise_fall: ClassVar[float]  # the factor by which the assumed noise variance falls in each round

    shape: tuple[int, ...]  # of a mean
    atom_energy: float  # the squared norm of a column of A
    update: Callable[..., int]
    work: Any

    @abstractmethod
    def project(self, data: np.ndarray, out: np.ndarray) -> None:
        """out = A' data, for complex data."""

    @abstractmethod
    def fill(self, mean: np.ndarray) -> np.ndarray:
        """The complex signal at every point of the grid. The next call may overwrite it."""
