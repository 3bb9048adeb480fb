"""ZF, FT, PS and HT."""

from __future__ import annotations

import math

import numpy as np

from .. import limits
from ..formats.header import Axis, Sign
from ..options.kinds import COUNT, INTEGER, NATURAL, NUMBER, between
from .declaration import INVERSE, Function, flag

_ORIGIN_TOLERANCE = 0.01  # points; a header's float32 rounds the origin, so it never matches exactly


_BY_HEADER = flag("-auto", "Choose the kind of transform from the header.")


def power_of_two(size: int) -> int:
    return 1 << (size - 1).bit_length()


def resized(data: np.ndarray, size: int) -> np.ndarray:
    """Cut, or padded with zeros."""
    out = np.zeros((*data.shape[:-1], size), data.dtype)
    out[..., : data.shape[-1]] = data[..., :size]
    return out


def phase_ramp(size: int, p0: float, p1: float) -> np.ndarray:
    """exp(i (p0 + p1 k / size)) for each point k, with the phases in degrees.

    The angles are rounded to float32, as NMRPipe's are. With a group delay, that changes the result by 1e-6.
    """
    slope = float(np.float32(math.radians(p1)))
    angles = (math.radians(p0) + slope * np.arange(size) / size).astype(np.float32)
    return np.exp(1j * angles.astype(float)).astype(np.complex64)


def forward_ft(fid: np.ndarray) -> np.ndarray:
    """NMRPipe's transform has the sign of NumPy's inverse one, and is unscaled."""
    spectrum = np.fft.ifft(fid)  # asked for no scaling, NumPy would work in double precision, six times as slowly
    spectrum *= fid.shape[-1]
    return np.fft.fftshift(spectrum, -1).astype(np.complex64, copy=False)


def inverse_ft(spectrum: np.ndarray) -> np.ndarray:
    return np.fft.fft(np.fft.ifftshift(spectrum, -1), norm="forward").astype(np.complex64, copy=False)


def zf(
    data: np.ndarray,
    axis: Axis,
    *,
    zf: int = 1,
    pad: int | None = None,
    size: int | None = None,
    auto: bool = False,
    inv: bool = False,
) -> tuple[np.ndarray, Axis]:
    if size is None and pad is not None:
        size = axis.size - pad if inv else axis.size + pad
    if inv:
        size = max(1, size or axis.valid or axis.size)
        return resized(data, size), axis.but(size=size, zero_fill=0).centered()
    size = size or axis.size * 2**zf
    if auto:
        size = power_of_two(size)
    limits.check("the zero-filled size", size, limits.AXIS_POINTS)
    return resized(data, size), axis.but(size=size, zero_fill=-size).centered()


ZF = Function(
    "Zero fill",
    zf,
    (
        flag("-zf", "How many times to double the size. Default: 1.", between(INTEGER, 0, 20), needless_with="-size"),
        flag("-pad", "How many zeros to add, in place of -zf.", NATURAL),
        flag("-size", "The new size, in points, in place of -zf.", COUNT, needless_with="-auto"),
        flag("-auto", "Round the new size up to a power of 2."),
        flag("-inv", "Undo a zero fill: cut to the valid time points."),
    ),
)


def ft(
    data: np.ndarray,
    axis: Axis,
    *,
    inv: bool = False,
    alt: bool = False,
    neg: bool = False,
    real: bool = False,
    bruk: bool = False,
    auto: bool = False,
    null: bool = False,
) -> tuple[np.ndarray, Axis]:
    """The forward transform is unscaled, and also removes the direct axis's group delay."""
    if bruk:
        real = alt = True
    if auto and axis.is_frequency:
        inv = True
    elif auto:
        real |= not axis.is_complex or axis.is_sequential
        alt |= axis.needs_alt
        neg |= axis.needs_neg
    delay = axis.group_delay if axis.group_delay_flag >= 0 and not null else 0

    if inv:
        if not null:
            data = _to_time(data, delay, alt=alt, neg=neg)
        return data, axis.but(is_frequency=False, is_complex=np.iscomplexobj(data))

    if not null:
        data = _to_frequency(data, delay, alt=alt, neg=neg, real=real)
    axis = axis.but(is_frequency=True, is_complex=np.iscomplexobj(data), aq_sign=Sign.NONE, ft_size=axis.size)
    if real:  # the spectrum of real data is symmetric, so one half says all
        half = max(1, axis.size // 2)
        data = data[..., -half:]
        axis = axis.but(size=half, valid=axis.valid // 2, td_size=axis.td_size // 2).centered()
    elif _has_stale_origin(axis):
        axis = axis.centered()
    if delay:
        axis = axis.but(group_delay_flag=1)
    return data, axis


FT = Function(
    "Fourier transform",
    ft,
    (
        _BY_HEADER,
        flag("-alt", "Negate every second point first, as States-TPPI data needs."),
        flag("-neg", "Negate the imaginary part first, which reverses the spectrum."),
        flag("-real", "Transform real data, such as TPPI data."),
        flag("-bruk", "Transform Bruker's sequential data, as -real with -alt does."),
        flag("-null", "Transform nothing, but change the header as a transform would."),
        INVERSE,
    ),
)


def _signs(size: int, alt: bool) -> np.ndarray | np.float32:
    if not alt:
        return np.float32(1)
    signs = np.ones(size, np.float32)
    signs[1::2] = -1
    return signs


def _to_frequency(fid: np.ndarray, delay: float, *, alt: bool, neg: bool, real: bool) -> np.ndarray:
    size = fid.shape[-1]
    if real:
        fid = fid.real
    elif neg:
        fid = fid.conj()
    fid = fid * _signs(size, alt)
    spectrum = forward_ft(fid.astype(np.complex64, copy=False))
    if delay:
        spectrum *= phase_ramp(size, 0, -360 * delay)
    return spectrum


def _to_time(spectrum: np.ndarray, delay: float, *, alt: bool, neg: bool) -> np.ndarray:
    size = spectrum.shape[-1]
    fid = inverse_ft(spectrum * phase_ramp(size, 0, 360 * delay))
    if neg:
        fid = fid.conj()
    return fid * _signs(size, alt)


def _has_stale_origin(axis: Axis) -> bool:
    """Whether the scale is left over from another size, as after bruk2pipe -DMX. That of a region is trusted."""
    if axis.x1:
        return False
    tolerance = _ORIGIN_TOLERANCE * abs(axis.sw) / axis.size
    return not math.isclose(axis.orig, axis.centered(axis.center).orig, abs_tol=tolerance)


def ps(
    data: np.ndarray,
    axis: Axis,
    *,
    p0: float = 0,
    p1: float = 0,
    inv: bool = False,
    hdr: bool = False,
    noup: bool = False,
    hilbert: bool = False,
    zf: bool = False,
) -> tuple[np.ndarray, Axis]:
    if hdr:
        p0, p1 = axis.p0, axis.p1
    if hilbert:
        data, _ = ht(data, axis, zf=zf)
    sign = -1 if inv else 1
    data = data * phase_ramp(axis.size, sign * p0, sign * p1)
    if not axis.is_complex:
        data = data.real
    if not noup:
        axis = axis.but(p0=p0, p1=p1)
    return data, axis


PS = Function(
    "Phase correction",
    ps,
    (
        flag("-p0", "The zero-order phase, in degrees. Default: 0.", NUMBER),
        flag("-p1", "The first-order phase, in degrees. Default: 0.", NUMBER),
        flag("-hdr", "Take the phases from the header."),
        flag("-noup", "Do not record the phases in the header."),
        flag("-ht", "Rebuild the imaginary part first, by a Hilbert transform.", keyword="hilbert"),
        flag("-zf", "Zero fill during the Hilbert transform of -ht."),
        INVERSE,
    ),
)


def ht(
    data: np.ndarray,
    axis: Axis,
    *,
    zf: bool | None = None,
    half_dwell: bool | None = None,
    auto: bool = False,
    td: bool = False,
) -> tuple[np.ndarray, Axis]:
    """Rebuild the imaginary part. Past its edge a spectrum repeats, but that of `half_dwell` data changes sign."""
    if half_dwell is None:
        half_dwell = auto and axis.p1 == 180 and not axis.x1 and not axis.xn
    if zf is None:
        zf = auto and not half_dwell
    size = power_of_two(axis.size) if zf else axis.size
    first_time = 0.5 if half_dwell else 0.0  # in dwell times
    ramp = phase_ramp(size, 0, 360 * first_time)

    # The real part's FID runs both ways in time. Doubling its first half and dropping the second makes it causal.
    time = np.arange(size) + first_time
    causal = (1 + np.sign(time * (size - 2 * time))).astype(np.float32)
    analytic = forward_ft(inverse_ft(resized(data.real, size) * ramp.conj()) * causal) * ramp
    result = (data.real + 1j * analytic.imag[..., : axis.size]).astype(np.complex64)
    return result, axis.but(is_complex=True, valid=axis.size // 2 if td else axis.valid)


HT = Function(
    "Hilbert transform",
    ht,
    (
        _BY_HEADER,
        flag(
            "-ps90-180",
            "Use the transform for data with a half-dwell delay.",
            keyword="half_dwell",
            opposites=("-ps0-0",),
        ),
        flag("-zf", "Zero fill to a power of 2 during the transform.", opposites=("-nozf",)),
        flag("-td", "Set the header's count of valid time points to half the size."),
    ),
)
