"""ZF, FT, PS and HT."""

from __future__ import annotations

import math

import numpy as np

from .. import limits
from ..formats.header import Axis, Sign


def _power_of_two(size: int) -> int:
    return 1 << (size - 1).bit_length()


def _fitted(data: np.ndarray, size: int) -> np.ndarray:
    out = np.zeros((*data.shape[:-1], size), data.dtype)
    out[..., : data.shape[-1]] = data[..., :size]
    return out


def _ramp(size: int, p0: float, p1: float) -> np.ndarray:
    """The angles are rounded to float32, as NMRPipe's are; with a group delay that shows at 1e-6."""
    angles = (math.radians(p0) + float(np.float32(math.radians(p1))) * np.arange(size) / size).astype(np.float32)
    return np.exp(1j * angles.astype(float)).astype(np.complex64)


def _forward(fid: np.ndarray) -> np.ndarray:
    return np.fft.fftshift(np.fft.ifft(fid, norm="forward"), -1).astype(np.complex64, copy=False)


def _backward(spectrum: np.ndarray) -> np.ndarray:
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
        size = axis.size + (-pad if inv else pad)
    if inv:
        size = max(1, size or axis.valid or axis.size)
        return _fitted(data, size), axis.but(size=size, zero_fill=0).centered()
    size = size or axis.size * 2**zf
    size = _power_of_two(size) if auto else size
    limits.check("the zero-filled size", size, limits.AXIS_POINTS)
    return _fitted(data, size), axis.but(size=size, zero_fill=-size).centered()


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
    real, alt = real or bruk, alt or bruk
    if auto and axis.is_frequency:
        inv = True
    elif auto:
        real |= not axis.is_complex or axis.is_sequential
        alt |= axis.needs_alt
        neg |= axis.needs_neg
    signs = np.where(np.arange(axis.size) % 2 & alt, -1, 1).astype(np.float32)
    delay = axis.group_delay if axis.group_delay_flag >= 0 and not null else 0
    if inv:
        if not null:
            data = _backward(data * _ramp(axis.size, 0, 360 * delay))
            data = (data.conj() if neg else data) * signs
        return data, axis.but(is_frequency=False, is_complex=np.iscomplexobj(data))

    if not null:
        data = (data.real if real else data.conj() if neg else data) * (signs if alt else np.float32(1))
        data = _forward(data.astype(np.complex64, copy=False))
        if delay:
            data *= _ramp(axis.size, 0, -360 * delay)
    axis = axis.but(is_frequency=True, is_complex=np.iscomplexobj(data), aq_sign=Sign.NONE)
    if real:
        data = data[..., axis.size - max(1, axis.size // 2) :]
        axis = axis.but(size=data.shape[-1], valid=axis.valid // 2, td_size=axis.td_size // 2).centered()
    elif not axis.x1 and not math.isclose(
        axis.orig, axis.centered(axis.center).orig, abs_tol=0.01 * abs(axis.sw) / axis.size
    ):
        axis = axis.centered()  # the scale was left over from another size, as after bruk2pipe -DMX
    return data, axis.but(ft_size=axis.size, group_delay_flag=1 if delay else axis.group_delay_flag)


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
    p0, p1 = (axis.p0, axis.p1) if hdr else (p0, p1)
    sign = -1 if inv else 1
    turned = (ht(data, axis, zf=zf)[0] if hilbert else data) * _ramp(axis.size, sign * p0, sign * p1)
    return turned if axis.is_complex else turned.real, axis if noup else axis.but(p0=p0, p1=p1)


def ht(
    data: np.ndarray,
    axis: Axis,
    *,
    zf: bool | None = None,
    half_dwell: bool | None = None,
    auto: bool = False,
    td: bool = False,
) -> tuple[np.ndarray, Axis]:
    """Rebuild the imaginary part. A spectrum of `half_dwell` data changes sign, not repeats, past its edge."""
    if half_dwell is None:
        half_dwell = auto and axis.p1 == 180 and not axis.x1 and not axis.xn
    size = _power_of_two(axis.size) if zf or (zf is None and auto and not half_dwell) else axis.size
    ramp, time = _ramp(size, 0, 180 * half_dwell), np.arange(size) + half_dwell / 2
    causal = (1 + np.sign(time * (size - 2 * time)).clip(-1, 1)).astype(np.float32)
    analytic = _forward(_backward(_fitted(data.real, size) * ramp.conj()) * causal) * ramp
    result = (data.real + 1j * analytic.imag[..., : axis.size]).astype(np.complex64)
    return result, axis.but(is_complex=True, valid=axis.size // 2 if td else axis.valid)


def remove_group_delay(data: np.ndarray, axis: Axis) -> tuple[np.ndarray, Axis]:
    """What bruk2pipe -DMX does to a FID. CENTER and ORIG stay, as they do there."""
    lost = min(math.floor(axis.group_delay + 2), axis.size - 1)
    fid = _backward(_forward(data) * _ramp(axis.size, 0, -360 * axis.group_delay))
    folded = max(0, lost - 6)
    fid[..., :folded] += fid[..., ::-1][..., :folded]
    size = axis.size - lost
    valid = max(1, min(size, axis.valid - lost))
    return fid[..., :size], axis.but(size=size, valid=valid, td_size=valid, group_delay=0)
