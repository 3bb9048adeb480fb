import numpy as np
import pytest

from pipefilters.compiled.fft import Sampler, Taps, Transform
from pipefilters.compiled.fft.dft import dft


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("size", [1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 15, 16])
def test_each_butterfly_is_a_dft(size, sign):
    values = np.random.default_rng(size).standard_normal(2 * size).view(complex)
    assert dft(list(values), sign) == pytest.approx(np.fft.fft(values)[-sign * np.arange(size)])


CASES = [((8 * size,), [(0, 5 * size)]) for size in (1, 2, 3, 25, 27, 60, 512)]
CASES += [((8, size), [(0, 8), (size // 5, size // 3)]) for size in (4, 12, 20, 36, 100, 180, 256, 600)]
CASES += [((24, 12, 16), [(3, 9), (0, 5), (8, 8)]), ((8, 4, 20), [(0, 2), (4, 4), (0, 1)])]


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float32, 1e-6), (float, 1e-13)])
@pytest.mark.parametrize("has_delays", [False, True])
@pytest.mark.parametrize(("sizes", "reach"), CASES, ids=str)
def test_samples_match_numpy_and_the_adjoint_is_true(sizes, reach, has_delays, dtype, tolerance):
    rng = np.random.default_rng(0)
    delays = rng.random((3, len(sizes))) if has_delays else np.zeros((3, len(sizes)))
    transform = Transform(sizes, reach, 3, delays if has_delays else None, dtype)
    channels = rng.integers(0, 3, (40, 2))
    weights = rng.standard_normal((40, 4)).view(complex)
    times = np.stack([rng.integers(-before, after, (40, 2)) for before, after in reach], -1)
    kinds = rng.permutation(40)
    factors = rng.standard_normal(40)
    sampler = Sampler(transform, Taps(np.asfortranarray(channels), times, factors, kinds, weights))
    spectrum = sampler.new_spectrum()
    spectrum[:] = rng.standard_normal(spectrum.shape)

    grids = np.zeros((3, np.prod(sizes)), complex)
    grids[:, transform.order()] = (spectrum[:, 0::2] + 1j * spectrum[:, 1::2]).swapaxes(0, 1)
    frequencies = np.stack(np.meshgrid(*map(np.fft.fftfreq, sizes), indexing="ij")).reshape(len(sizes), -1)
    ramped = (grids * np.exp(-2j * np.pi * delays @ frequencies)).reshape(3, *sizes)
    signal = np.fft.fftn(ramped, axes=range(1, ramped.ndim))[(channels, *np.moveaxis(times, -1, 0))]
    want = factors * (weights[kinds, 0] * signal[:, 0] + (weights[kinds, 1] * signal[:, 1]).conj())
    for _ in range(2):  # nothing is left over from a sweep
        assert np.abs(sampler.apply(spectrum) - want).max() < tolerance * np.abs(want).max()
        assert np.vdot(sampler.adjoint(want).astype(float), spectrum) == pytest.approx(
            np.vdot(want, want).real, tolerance
        )


@pytest.mark.parametrize("time", [-3, 5])
def test_a_time_beyond_the_reach_is_refused(time):
    with pytest.raises(ValueError, match="reach"):
        Transform((8, 16), [(0, 8), (2, 5)], 1).offsets(np.zeros(1, int), np.array([[0, time]]))
