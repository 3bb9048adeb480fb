import numpy as np
import pytest
from helpers import make_schedule

from pipefilters.solvers.operators import make_operator
from pipefilters.solvers.problem import Phase, Problem
from pipefilters.solvers.quadrature import Quadrature, orthant_signs
from pipefilters.solvers.shrinkage import SOFT, TILE, largest, shrink_step

GRIDS = [(13,), (9, 6), (5, 4, 6)]
DELAYS = [None, (0, 0, 0), (180, 0, 360), (0, 180, 180), (-180, 0, 0), (70, 180, -33)]


def operator_for(grid, p1s, oversampling=2):
    phases = p1s and tuple(Phase(20, p1) for p1 in p1s[: len(grid)])
    problem = Problem(make_schedule(grid, 0.5, path=None), grid, (True,) * len(grid), phases, oversampling)
    return problem, make_operator(problem, 2)


def random_samples(operator, seed):
    samples = operator.new_samples()
    samples.view("f4")[:] = np.random.default_rng(seed).standard_normal((2, 2 * samples.shape[1]))
    return samples


@pytest.mark.parametrize("oversampling", [1, 2])
@pytest.mark.parametrize("p1s", DELAYS)
@pytest.mark.parametrize("grid", GRIDS)
def test_adjoint_and_norm(grid, p1s, oversampling):
    _, operator = operator_for(grid, p1s, oversampling)
    a, b, image = random_samples(operator, 1), random_samples(operator, 2), operator.new_samples()
    operator.spread(a)
    operator.spectrum[:] = operator.gradient
    operator.sample(image)
    operator.spread(b)
    assert np.vdot(image, b).real == pytest.approx(np.vdot(operator.spectrum, operator.gradient), abs=1e-3)
    assert np.linalg.norm(image) <= 1.0001 * np.linalg.norm(a)
    if p1s is None:
        assert image == pytest.approx(a, abs=1e-5)


@pytest.mark.parametrize("p1s", DELAYS[1:])
@pytest.mark.parametrize("grid", GRIDS)
def test_the_virtual_echo_is_a_sum_of_sinusoids(grid, p1s):
    problem, operator = operator_for(grid, p1s)
    operator.spread(random_samples(operator, 1))
    operator.spectrum[:] = operator.gradient
    got = operator.new_samples()
    operator.sample(got, operator.taps(problem.indices))
    times = orthant_signs(problem.paired) * (problem.indices[:, None] + np.array(p1s[: len(grid)]) / 360)
    frequencies = np.stack(np.meshgrid(*map(np.fft.fftfreq, operator.sizes), indexing="ij")).reshape(len(grid), -1)
    matrix = np.exp(-2j * np.pi * times.reshape(-1, len(grid)) @ frequencies) * np.sqrt(2 / frequencies.shape[1])
    assert got[1] == pytest.approx(matrix @ operator.natural(operator.spectrum)[1].ravel(), abs=2e-5)


def test_the_phase_blind_magnitude_is_the_hypercomplex_one():
    problem, operator = operator_for((9, 6), None)
    samples = np.random.default_rng(0).standard_normal((2, len(problem.indices), 4)).astype("f4")
    operator.spread(Quadrature(problem, problem.indices).to_orthants(samples))
    grid = np.zeros((*operator.sizes, 2, 2))
    grid[tuple(problem.indices.T)] = samples[0].reshape(-1, 2, 2)
    for axis, pair in ((0, 3), (1, 2)):
        done = np.fft.ifft(grid.take(0, pair) + 1j * grid.take(1, pair), axis=axis, norm="ortho")
        grid = np.stack([done.real, done.imag], pair)
    power = (np.abs(operator.natural(operator.gradient)[0]) ** 2).sum(0)
    assert power == pytest.approx((grid**2).sum((2, 3)), abs=1e-5)


@pytest.mark.parametrize("paired", [(True,), (False,), (True, True, True), (False, True), (False, False)])
def test_quadrature_is_orthogonal(paired):
    indices = np.random.default_rng(0).integers(0, 9, (7, len(paired)))
    problem = Problem(indices, (9,) * len(paired), paired, (Phase(30, 50, True, True),) * len(paired))
    quadrature = Quadrature(problem, indices)
    samples = np.random.default_rng(1).standard_normal((3, 7, 2 * problem.orthants)).astype("f4")
    values = quadrature.to_orthants(samples)
    assert np.linalg.norm(values) == pytest.approx(np.linalg.norm(samples), 1e-5)
    assert quadrature.to_components(values) == pytest.approx(samples, abs=1e-5)


@pytest.mark.parametrize(("sheets", "is_real"), [(1, True), (1, False), (4, False)])
def test_fused_passes_match_numpy(sheets, is_real):
    ahead, gradient, current = np.random.default_rng(0).standard_normal((3, sheets, 2 * TILE + 48), "f4")

    def magnitudes(values):
        power = (values**2).sum(0)
        return np.sqrt(power if is_real else (power[0::2] + power[1::2]).repeat(2))

    moved = ahead + 1.5 * gradient
    new = moved * np.maximum(0, 1 - 2 / magnitudes(moved))
    change, scratch = new - current, np.empty(TILE, "f4")
    assert largest(gradient, is_real, scratch) == pytest.approx(magnitudes(gradient).max())
    distance = shrink_step(ahead, gradient, current, 1.5, 2.0, 0.5, SOFT, scratch[:0], is_real, scratch)
    assert distance == pytest.approx((change**2).sum(), 1e-4)
    assert current == pytest.approx(new, abs=1e-5)
    assert ahead == pytest.approx(new + 0.5 * change, abs=1e-5)
