import numpy as np
import pytest
from helpers import make_schedule

from pipefilters.solvers.model.operators import make_operator
from pipefilters.solvers.model.quadrature import Quadrature, orthant_signs
from pipefilters.solvers.problem import Phase, Problem

GRIDS = [(13,), (9, 6), (5, 4, 6)]
DELAYS = [None, (0, 0, 0), (180, 0, 360), (0, 180, 180), (-180, 0, 0), (70, 180, -33)]


def operator_for(grid, p1s, oversampling=2):
    phases = p1s and tuple(Phase(20, p1) for p1 in p1s[: len(grid)])
    problem = Problem(make_schedule(grid, 0.5, path=None), grid, (True,) * len(grid), phases, oversampling)
    return problem, make_operator(problem)


def random_samples(sampler, seed):
    return np.random.default_rng(seed).standard_normal(2 * len(sampler.samples)).view(complex)


@pytest.mark.parametrize("oversampling", [1, 2])
@pytest.mark.parametrize("p1s", DELAYS)
@pytest.mark.parametrize("grid", GRIDS)
def test_adjoint_and_norm(grid, p1s, oversampling):
    problem, operator = operator_for(grid, p1s, oversampling)
    sampler = operator.sampler(problem.indices, operator.balance(problem.indices))
    a, b = random_samples(sampler, 1), random_samples(sampler, 2)
    spectrum = sampler.adjoint(a)
    image = sampler.apply(spectrum).copy()
    assert np.vdot(image, b).real == pytest.approx(np.vdot(spectrum, sampler.adjoint(b)), abs=1e-3)
    assert np.linalg.norm(image) <= 1.0001 * np.linalg.norm(a)
    if p1s is None:
        assert image == pytest.approx(a, abs=1e-5)


@pytest.mark.parametrize("p1s", DELAYS[1:])
@pytest.mark.parametrize("grid", GRIDS)
def test_the_virtual_echo_is_a_sum_of_sinusoids(grid, p1s):
    problem, operator = operator_for(grid, p1s)
    sampler = operator.sampler(problem.indices)
    spectrum = sampler.adjoint(random_samples(sampler, 1))
    times = orthant_signs(problem.paired) * (problem.indices[:, None] + np.array(p1s[: len(grid)]) / 360)
    frequencies = np.stack(np.meshgrid(*map(np.fft.fftfreq, operator.sizes), indexing="ij")).reshape(len(grid), -1)
    matrix = np.exp(-2j * np.pi * times.reshape(-1, len(grid)) @ frequencies) * np.sqrt(2 / frequencies.shape[1])
    assert sampler.apply(spectrum) == pytest.approx(matrix @ operator.natural(spectrum).ravel(), abs=2e-5)


def test_the_phase_blind_magnitude_is_the_hypercomplex_one():
    problem, operator = operator_for((9, 6), None)
    samples = np.random.default_rng(0).standard_normal((1, len(problem.indices), 4)).astype("f4")
    spectrum = operator.sampler(problem.indices).adjoint(Quadrature(problem, problem.indices).to_orthants(samples)[0])
    grid = np.zeros((*operator.sizes, 2, 2))
    grid[tuple(problem.indices.T)] = samples[0].reshape(-1, 2, 2)
    for axis, pair in ((0, 3), (1, 2)):
        done = np.fft.ifft(grid.take(0, pair) + 1j * grid.take(1, pair), axis=axis, norm="ortho")
        grid = np.stack([done.real, done.imag], pair)
    assert (operator.natural(spectrum) ** 2).sum(0) == pytest.approx((grid**2).sum((2, 3)), abs=1e-5)


@pytest.mark.parametrize("p1s", DELAYS[:2])
def test_removing_the_offset_along_the_first_axis(p1s):
    problem, operator = operator_for((9, 6), p1s)
    sampler = operator.sampler(problem.indices)
    spectrum = sampler.adjoint(random_samples(sampler, 1))
    before = operator.natural(spectrum)
    operator.remove_offset(spectrum)
    assert operator.natural(spectrum) == pytest.approx(before - before.mean(1, keepdims=True), abs=1e-6)


@pytest.mark.parametrize("paired", [(True,), (False,), (True, True, True), (False, True), (False, False)])
def test_quadrature_is_orthogonal(paired):
    indices = np.random.default_rng(0).integers(0, 9, (7, len(paired)))
    problem = Problem(indices, (9,) * len(paired), paired, (Phase(30, 50, True, True),) * len(paired))
    quadrature = Quadrature(problem, indices)
    samples = np.random.default_rng(1).standard_normal((3, 7, 2 * problem.orthants)).astype("f4")
    values = quadrature.to_orthants(samples)
    assert np.linalg.norm(values) == pytest.approx(np.linalg.norm(samples), 1e-5)
    assert quadrature.to_components(values) == pytest.approx(samples, abs=1e-5)
