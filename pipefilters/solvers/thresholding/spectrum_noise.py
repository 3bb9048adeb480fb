"""What white noise in the samples becomes in a plane's spectrum, and how much of it a residual still holds."""

from __future__ import annotations

import math

import numpy as np

from ...robust import median_noise


class SpectrumNoise:
    """Its methods take and give `noise` as the standard deviation of a measured value.

    The magnitude of a spectral point of p parts lies near sqrt(p) standard deviations, and exceeds that by z of them
    with a probability below exp(-z^2 / 2).
    """

    def __init__(self, weights: np.ndarray, spectrum_shape: tuple[int, ...], plane_count: int) -> None:
        """`weights` are the factors on a plane's real values, such as a window's, before A' takes them."""
        tiles, parts, points = spectrum_shape
        self._gain = math.sqrt(float(weights @ weights) / (tiles * parts * points))
        self._typical = math.sqrt(parts)
        self._largest_excess = math.sqrt(2 * math.log(tiles * points * plane_count))
        sizes = np.abs(weights)
        self._telling = np.flatnonzero((sizes >= np.median(sizes)) & (sizes > 0))  # the window hides the others' noise
        self._telling_weights = sizes[self._telling]

    def level(self, noise: float) -> float:
        """The height that about one point of noise in twenty exceeds: two standard deviations of a real spectrum."""
        return noise * self._gain * (self._typical + 1)

    def ceiling(self, noise: float) -> float:
        """A height that noise alone hardly ever reaches, in any plane."""
        return noise * self._gain * (self._typical + self._largest_excess)

    def in_residual(self, residual: np.ndarray) -> float:
        """From the median size of its values, since what is left of the peaks gathers in a few early ones."""
        return median_noise(residual[self._telling] / self._telling_weights) if len(self._telling) else 0.0
