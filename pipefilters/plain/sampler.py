"""Samples of a spectrum's signal, by an FFT along one axis after another."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .fft import row_transform

_FRACTION_DIGITS = 7  # times whose fractions of a dwell agree to these lie on one lattice


class Sampler:
    """The linear map A from spectra to complex samples, and its adjoint:

        sample j = factors[j] sum over f of spectrum[channels[j], f] exp(-2 pi i f . times[j] / sizes)

    The frequencies f have the signs of `numpy.fft.fftfreq`, and the times need not be whole.

    A spectrum is (1, parts, points), with the first axis fastest among the points. It has a real and an imaginary part
    for each channel, or else it is real and has one part. Any axes before those count planes.
    """

    def __init__(
        self,
        sizes: Sequence[int],
        times: np.ndarray,
        factors: np.ndarray | float,
        channels: np.ndarray | None = None,  # None for a real spectrum
        dtype: type = np.float32,
    ) -> None:
        self._sizes = tuple(sizes)
        self._is_real = channels is None
        self._channel_count = 1 if channels is None else int(channels.max()) + 1
        self._factors: np.ndarray = np.asarray(factors, dtype)
        self.samples = np.zeros(len(times), np.result_type(dtype, np.complex64))  # for their number and type
        self.shape = (1, 1 if self._is_real else 2 * self._channel_count, math.prod(sizes))
        self._axes = [_Axis(size, own, self.samples.dtype) for size, own in zip(sizes, times.T)]
        self._grid = (self._channel_count, *(axis.length for axis in reversed(self._axes)))
        rows = [axis.places for axis in reversed(self._axes)]
        self._places = np.ravel_multi_index((0 if channels is None else channels, *rows), self._grid)

    @property
    def order(self) -> np.ndarray:
        return natural_order(self._sizes)

    def new_spectrum(self) -> np.ndarray:
        """A spectrum of zeros."""
        return np.zeros(self.shape, self._factors.dtype)

    def apply(self, spectra: np.ndarray) -> np.ndarray:
        """A spectra. With one part they are real, whatever the sampler's own `shape`."""
        parts = spectra.reshape(-1, spectra.shape[-2], *self._sizes[::-1])
        values = parts if parts.shape[1] == 1 else as_complex(parts[:, 0::2], parts[:, 1::2])
        for axis in self._axes:  # each in turn is the last, and then moves to the front
            values = axis.to_times(values)
        return values.reshape(*spectra.shape[:-3], -1).take(self._places, -1) * self._factors

    def adjoint(self, samples: np.ndarray, out: np.ndarray | None = None) -> np.ndarray:
        """A' samples, in `out` or in new spectra."""
        planes = math.prod(samples.shape[:-1])
        values = np.zeros((planes, *self._grid), self.samples.dtype)
        places = np.arange(0, values.size, values[0].size)[:, None] + self._places
        weighted = np.multiply(samples, self._factors, dtype=values.dtype)
        np.add.at(values.reshape(-1), places.ravel(), weighted.ravel())  # two samples may share a time
        for axis in reversed(self._axes):
            values = axis.to_frequencies(values)
        if out is None:
            out = np.empty((*samples.shape[:-1], *self.shape), self._factors.dtype)
        parts = out.reshape(planes, -1, *self._sizes[::-1])
        parts[:, 0::2] = values.real
        if not self._is_real:
            parts[:, 1::2] = values.imag
        return out


def natural_order(sizes: Sequence[int]) -> np.ndarray:
    """For each point of a spectrum, its place in a grid of `sizes`."""
    return np.arange(math.prod(sizes), dtype=np.uint32).reshape(sizes).T.reshape(1, -1)


def as_complex(real: np.ndarray, imag: np.ndarray) -> np.ndarray:
    values = np.empty(real.shape, np.result_type(real, np.complex64))
    values.real = real
    values.imag = imag
    return values


class _Axis:
    """The transform along one axis. Arrays are (planes, channels, axes...).

    Its times lie on one lattice of whole steps, or on a few. Each lattice takes an FFT, after a phase ramp that moves
    its earliest time to zero, and keeps the run of points that it needs.
    """

    def __init__(self, size: int, times: np.ndarray, dtype: np.dtype) -> None:
        self._size = size
        self._dtype = dtype
        self._lattices: list[tuple[slice, np.ndarray | None]] = []  # the run of each, and its ramp if it needs one
        self.places = np.empty(len(times), int)  # of the times, in all of the runs together
        self.length = 0
        fractions = np.round(times % 1, _FRACTION_DIGITS) % 1
        for fraction in np.unique(fractions):
            is_own = fractions == fraction
            earliest = times[is_own].min()
            steps = np.rint(times[is_own] - earliest).astype(int) % size
            ramp = np.exp(-2j * np.pi * np.fft.fftfreq(size) * earliest).astype(dtype) if earliest else None
            run = slice(self.length, self.length + steps.max() + 1)
            self._lattices.append((run, ramp))
            self.places[is_own] = run.start + steps
            self.length = run.stop

    def to_times(self, values: np.ndarray) -> np.ndarray:
        """From frequencies on the last axis to times on the first."""
        result = np.empty((*values.shape[:2], self.length, *values.shape[2:-1]), self._dtype)
        for run, ramp in self._lattices:
            fft = row_transform(values.shape, self._dtype, sign=-1)
            fft.source[:] = values
            if ramp is not None:
                fft.source[:] *= ramp
            _times_last(result)[..., run] = fft.run()[..., : run.stop - run.start]
        return result

    def to_frequencies(self, values: np.ndarray) -> np.ndarray:
        """The adjoint of `to_times`."""
        values = _times_last(values)
        terms = []
        for run, ramp in self._lattices:
            fft = row_transform((*values.shape[:-1], self._size), self._dtype, sign=1)
            fft.source[..., : run.stop - run.start] = values[..., run]
            fft.source[..., run.stop - run.start :] = 0
            terms.append(fft.run().copy() if ramp is None else fft.run() * ramp.conj())
        return sum(terms[1:], terms[0])


def _times_last(values: np.ndarray) -> np.ndarray:
    return values.transpose(0, 1, *range(3, values.ndim), 2)
