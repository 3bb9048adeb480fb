"""The exact posterior of a plane with one indirect axis, where K is small enough to invert.

K depends on the variances only through their transform at the sums and differences of the sample
times, and so does the diagonal of A' K^-1 A; both therefore cost two FFTs and a pass over K.
"""

from __future__ import annotations

import math

import numpy as np

from ..fourier import fast_size
from ..jit import kernel
from ..problem import Problem

MOST_SAMPLES = 128  # beyond this the inverse, whose cost grows with the cube, takes minutes
_NEGLIGIBLE = 0.01  # a prior power, over the noise's, below which K is the noise alone


class ExactPosterior:
    damping = 0.9  # of the signals' decay

    def __init__(self, problem: Problem, rates: tuple[float, ...], grid: np.ndarray) -> None:
        self.is_real = problem.phases is not None
        self._size = size = fast_size(2 * problem.oversampling * problem.extent[0])
        self.shape = (1, size if self.is_real else 2 * size)
        self._times, self._grid = problem.indices[:, 0].copy(), grid[:, 0]
        self._envelope, self._grid_envelope = (np.exp(-rates[0] * times) for times in (self._times, self._grid))
        self.gain = float(self._envelope @ self._envelope)
        self._ramp = np.exp(-2j * np.pi * np.fft.fftfreq(size) * (problem.phases[0].delay if problem.phases else 0))
        self._ramps = np.stack([np.full(size, 2.0 - self.is_real), self.is_real * self._ramp**2])
        self.misfit = 0.0  # the residual's norm, after the last update
        self._covariance = np.empty((2 * len(self._times),) * 2)

    def project(self, data: np.ndarray) -> np.ndarray:
        grid = np.zeros(self._size, complex)
        grid[self._times] = self._envelope * data
        spectrum = np.fft.ifft(grid, norm="forward") * self._ramp.conj()
        return (spectrum.real if self.is_real else spectrum.view(float))[None]

    def _lags(self, variance: np.ndarray, floor: float) -> np.ndarray:
        """Sets K."""
        lags = np.fft.fft(variance[:: 2 - self.is_real] * self._ramps)
        _covariance(lags, self._times, self._envelope, floor, self._covariance)
        return lags

    def _set_mean(self, weights: np.ndarray, variance: np.ndarray, floor: float, mean: np.ndarray) -> None:
        mean[:], self.misfit = variance * self.project(weights.view(complex)), floor * math.sqrt(weights @ weights)

    def update(
        self, data: np.ndarray, variance: np.ndarray, floor: float, mean: np.ndarray, sensitivity: np.ndarray | None
    ) -> int:
        """As IterativePosterior's. Without a `sensitivity` to fill, no inverse is needed."""
        values = data.view(np.float32)
        if sensitivity is None:
            self._lags(variance, floor)
            self._set_mean(np.linalg.solve(self._covariance, values), variance, floor, mean)
            return 1
        if self.gain * variance.sum() < _NEGLIGIBLE * floor:
            self._set_mean(values.astype(float) / floor, variance, floor, mean)
            sensitivity[:] = self.gain / floor
            return 0
        lags, precision = self._lags(variance, floor), np.linalg.inv(self._covariance)
        self._set_mean(precision @ values, variance, floor, mean)
        _by_lag(precision, self._times, self._envelope, lags)
        difference, total = np.fft.fft(lags)
        diagonal = np.maximum(difference.real + (total * self._ramps[1]).real, 1e-9 * self.gain / floor)
        sensitivity[:] = diagonal.repeat(2 - self.is_real)
        return 1

    def fill(self, mean: np.ndarray) -> np.ndarray:
        spectrum = mean[0] if self.is_real else mean[0].view(np.complex64)
        return (np.fft.fft(spectrum * self._ramp)[self._grid] * self._grid_envelope).astype(np.complex64)[None]


@kernel
def _covariance(lags: np.ndarray, times: np.ndarray, envelope: np.ndarray, floor: float, out: np.ndarray) -> None:
    """Of the samples' real and imaginary parts, from E[u conj(v)] by difference and E[u v] by sum of times."""
    size = lags.shape[1]
    for j in range(len(times)):
        for k in range(len(times)):
            scale = envelope[j] * envelope[k] / 2
            direct, echo = scale * lags[0, times[j] - times[k]], scale * lags[1, (times[j] + times[k]) % size]
            out[2 * j, 2 * k], out[2 * j, 2 * k + 1] = echo.real + direct.real, echo.imag - direct.imag
            out[2 * j + 1, 2 * k], out[2 * j + 1, 2 * k + 1] = echo.imag + direct.imag, direct.real - echo.real
    for j in range(len(out)):
        out[j, j] += floor


@kernel
def _by_lag(precision: np.ndarray, times: np.ndarray, envelope: np.ndarray, lags: np.ndarray) -> None:
    """The adjoint of `_covariance`."""
    size = lags.shape[1]
    lags[:] = 0
    for j in range(len(times)):
        for k in range(len(times)):
            scale = envelope[j] * envelope[k] / 2
            rr, ri = precision[2 * j, 2 * k], precision[2 * j, 2 * k + 1]
            ir, ii = precision[2 * j + 1, 2 * k], precision[2 * j + 1, 2 * k + 1]
            lags[0, times[j] - times[k]] += scale * complex(rr + ii, ri - ir)
            lags[1, (times[j] + times[k]) % size] += scale * complex(rr - ii, -ri - ir)
