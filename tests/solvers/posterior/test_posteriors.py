"""nusBayes's kernels against dense linear algebra."""

import numpy as np
import pytest
from helpers import error, make_schedule

from pipefilters.compiled import cholesky
from pipefilters.solvers.model.operators import make_operator
from pipefilters.solvers.posterior.exact import ExactPosterior
from pipefilters.solvers.posterior.iterative import ConvergedPosterior, IterativePosterior
from pipefilters.solvers.posterior.overlap import make_overlap, smooth
from pipefilters.solvers.problem import Phase, Problem


def problem_for(grid, p1):
    phases = None if p1 is None else (Phase(0, p1),) * len(grid)
    return Problem(make_schedule(grid, 0.4, path=None), grid, (True,) * len(grid), phases)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("size", [2, 6, 8, 14, 16, 50])
def test_cholesky_solves_and_inverts(size, is_complex):
    rng, matrix, got = np.random.default_rng(size), cholesky.new_matrix(size, is_complex), np.empty(size)
    for for_inverse in (True, False, True):  # in the same array
        root, vector = rng.standard_normal((size, size)), rng.standard_normal(size, "f4")
        if is_complex:
            root[1::2] = (1j * root[::2].view(complex)).view(float)
        covariance, own = root @ root.T + np.eye(size), matrix.values[:size, :size]
        own[np.triu_indices(size)] = covariance[np.triu_indices(size)]
        cholesky.factorise(matrix, vector, 1.0, for_inverse)
        cholesky.solve(matrix, got)
        assert got == pytest.approx(np.linalg.solve(covariance, vector))
        if for_inverse:
            cholesky.invert(matrix)
            assert np.tril(own) == pytest.approx(-np.tril(np.linalg.inv(covariance)))


@pytest.mark.parametrize("p1", [None, 0, 180, -77])
@pytest.mark.parametrize(
    ("kind", "grid"), [(ExactPosterior, (33,)), (ConvergedPosterior, (33,)), (IterativePosterior, (8, 6))]
)
def test_the_posterior_mean_is_the_dense_one(kind, grid, p1):
    problem, rng = problem_for(grid, p1), np.random.default_rng(0)
    posterior, count = kind(problem, (0.03,) * len(grid)), 2 * problem.orthants * len(problem.indices)
    matrix = np.empty((count, *posterior.shape), "f4")
    for unit, row in zip(np.eye(count, dtype="f4"), matrix):
        posterior.project(unit.view("c8"), row)
    variance = (rng.random(posterior.shape[::2], "f4") ** 8 + np.float32(1e-3)) / np.float32(posterior.gain)
    data, weighted = 1e4 * rng.standard_normal(count, "f4"), matrix * variance[:, None].astype(float)
    precision = np.linalg.inv(np.tensordot(weighted, matrix, ([1, 2, 3],) * 2) + 0.5 * np.eye(count))

    mean, sensitivity = np.zeros(posterior.shape, "f4"), np.ones_like(variance)
    for _ in range(4 if kind is IterativePosterior else 1):
        posterior.update(posterior.work, data, variance, 0.5, mean, sensitivity)
    assert error(mean, np.tensordot(precision @ data, weighted, 1)) < 1e-3
    diagonal = (matrix * np.tensordot(precision, matrix, 1)).sum(0).mean(1)
    assert error(sensitivity, diagonal) < (1e-4 if kind is ExactPosterior else 0.3)


@pytest.mark.parametrize(("kind", "grid"), [(ExactPosterior, (33,)), (IterativePosterior, (8, 6))])
def test_the_misfit_is_that_of_the_new_mean(kind, grid):
    problem = problem_for(grid, 0)
    posterior = kind(problem, (0.03,) * len(grid))
    data = 10 * np.random.default_rng(0).standard_normal(2 * problem.orthants * len(problem.indices), "f4")
    mean, variance = np.zeros(posterior.shape, "f4"), np.full(posterior.shape[::2], 0.1 / posterior.gain, "f4")
    posterior.update(posterior.work, data, variance, 1.0, mean, variance[:0])
    fit = posterior.fill(mean).reshape(*grid[::-1], -1)[tuple(problem.indices.T[::-1])].view("f4").ravel()
    assert posterior.work.value.misfit[0] == pytest.approx(np.linalg.norm(data - fit), 1e-4)


@pytest.mark.parametrize("p1", [None, 0])
@pytest.mark.parametrize("grid", [(200,), (3, 40), (30, 2), (12, 5, 7)])
def test_the_overlap_is_a_circular_convolution(grid, p1):
    problem = problem_for(grid, p1)
    operator = make_operator(problem)
    overlap = make_overlap(problem, operator, np.ones(len(problem.indices)))
    variance, got = np.random.default_rng(0).random((2, *operator.order.shape), "f4")
    smooth(overlap, variance, got)
    want = operator.natural(variance[:, None])[0]
    for axis, weights in enumerate(overlap.weights):
        want = sum(weights[abs(shift)] * np.roll(want, shift, axis) for shift in range(-6, 7))
    assert operator.natural(got[:, None])[0] == pytest.approx(want, 1e-5)
