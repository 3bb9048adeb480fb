"""Kernels that take a posterior through many planes with one schedule, so that Python is not met between them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...compiled import Listing, count, item, kernel, listing
from ...compiled.fft import Plan, Sampler, backward, copy, forward


class Reader(NamedTuple):
    """One family's map from its amplitudes to some samples."""

    plan: Plan


@kernel
def update_planes(
    update: Callable[..., int],
    work: Any,
    data: np.ndarray,
    amplitudes: Listing,
    noise_variances: np.ndarray,
    steps: np.ndarray,
    misfits: np.ndarray,
) -> None:
    for plane in range(len(data)):
        steps[plane] += update(work, data[plane], amplitudes, plane, noise_variances[plane], True)
        misfits[plane] = work.misfit[0]


def signals_of(samplers: Sequence[Sampler], amplitudes: Listing) -> np.ndarray:
    """A mean, for every plane, with a sampler for each family."""
    signals = np.zeros((len(amplitudes.items[0].means), len(samplers[0].samples)), np.complex64)
    _add_signals(_readers(samplers), amplitudes, signals.view(np.float32))
    return signals


def project_planes(samplers: Sequence[Sampler], data: np.ndarray, amplitudes: Listing) -> None:
    """Set the means to A' data, for every plane, with a sampler for each family."""
    _project(_readers(samplers), data.view(np.float32), amplitudes)


def _readers(samplers: Sequence[Sampler]) -> Listing:
    return listing([Reader(each.plan) for each in samplers])


@kernel
def _project(readers: Listing, data: np.ndarray, amplitudes: Listing) -> None:
    """An exact posterior's samplers have an imaginary part even where the atoms are phased; it is dropped."""
    for family in range(count(amplitudes)):
        plan = item(readers, family).plan
        means = item(amplitudes, family).means
        for plane in range(len(data)):
            for j in range(data.shape[1]):
                plan.samples[j] = data[plane, j]
            for tile in range(plan.tiles):
                backward(plan, tile)
                copy(plan.values[: means.shape[2]], means[plane, tile])


@kernel
def _add_signals(readers: Listing, amplitudes: Listing, signals: np.ndarray) -> None:
    """Add A mean to each plane's row, which has real and imaginary parts in turn."""
    for family in range(count(amplitudes)):
        plan = item(readers, family).plan
        means = item(amplitudes, family).means
        for plane in range(len(signals)):
            for tile in range(plan.tiles):
                plan.values[means.shape[2] :] = 0
                copy(means[plane, tile], plan.values)
                forward(plan, tile)
            signal = signals[plane]
            for j in range(len(signal)):
                signal[j] += plan.samples[j]
