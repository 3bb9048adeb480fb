"""A simulated experiment with its direct axis processed, as a reconstruction takes it."""

from __future__ import annotations

import numpy as np

from ..formats.header import Mode
from ..formats.stream import Stream, as_rows
from ..process import windows
from .signal import SimulatedAxis, Simulation


def interferogram(simulation: Simulation) -> Stream:
    """The FID with a squared cosine bell, the FT and the phases applied to its direct axis."""
    header = simulation.header()
    direct = simulation.dimensions[0]
    size = direct.axis.size
    keeps_imaginaries = header.mode == Mode.MAGNITUDE

    bell = windows.usual_window(is_direct=True)
    window = np.sin(np.pi * np.linspace(bell["q1"], bell["q2"], size)) ** bell["q3"]
    window[0] *= bell["c"]
    factors = size * _phase_factors(direct)  # NumPy's inverse FFT divides by the size, and NMRPipe's FT does not

    def transformed(fids: np.ndarray) -> np.ndarray:
        spectra = np.fft.fftshift(np.fft.ifft(fids * window), -1) * factors
        return as_rows(spectra if keeps_imaginaries else spectra.real)

    axis = header.axes[0].but(is_complex=keeps_imaginaries, is_frequency=True, ft_size=size, p0=direct.p0, p1=direct.p1)
    axis = axis.but(window=windows.CODES["SP"], q1=bell["q1"], q2=bell["q2"], q3=bell["q3"], c1=bell["c"] - 1)
    return Stream(header.with_axis(0, axis), map(transformed, simulation.rows()))


def _phase_factors(direct: SimulatedAxis) -> np.ndarray:
    size = direct.axis.size
    # The carrier must get half of P1, but of an odd number of points it lies half a point before size / 2.
    points = np.arange(size) + (size % 2) / 2
    return np.exp(1j * np.radians(direct.p0 + direct.p1 * points / size))
