"""nusBayes's kernels against dense linear algebra."""

import numpy as np
import pytest
from helpers import error, make_schedule

from pipefilters.solvers.model.operators import make_operator
from pipefilters.solvers.posterior.exact import ExactPosterior
from pipefilters.solvers.posterior.iterative import ConvergedPosterior, IterativePosterior
from pipefilters.solvers.posterior.overlap import make_overlap, set_local_variances
from pipefilters.solvers.problem import Phase, Problem


def problem_for(grid, p1):
    phases = None if p1 is None else (Phase(0, p1),) * len(grid)
    return Problem(make_schedule(grid, 0.4, path=None), grid, (True,) * len(grid), phases)


@pytest.mark.parametrize("p1", [None, 0, 180, -77])
@pytest.mark.parametrize(
    ("kind", "grid"), [(ExactPosterior, (33,)), (ConvergedPosterior, (33,)), (IterativePosterior, (8, 6))]
)
def test_the_posterior_mean_is_the_dense_one(kind, grid, p1):
    problem = problem_for(grid, p1)
    rng = np.random.default_rng(0)
    posterior = kind(problem, (0.03,) * len(grid))
    count = 2 * problem.orthants * len(problem.indices)
    matrix = np.empty((count, *posterior.shape), "f4")
    for unit, row in zip(np.eye(count, dtype="f4"), matrix):
        posterior.project(unit.view("c8"), row)
    variance = (rng.random(posterior.shape[::2], "f4") ** 8 + np.float32(1e-3)) / np.float32(posterior.atom_energy)
    data = 1e4 * rng.standard_normal(count, "f4")
    weighted = matrix * variance[:, None].astype(float)
    precision = np.linalg.inv(np.tensordot(weighted, matrix, ([1, 2, 3],) * 2) + 0.5 * np.eye(count))

    mean = np.zeros(posterior.shape, "f4")
    sensitivity = np.ones_like(variance)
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
    mean = np.zeros(posterior.shape, "f4")
    variance = np.full(posterior.shape[::2], 0.1 / posterior.atom_energy, "f4")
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
    set_local_variances(overlap, variance, got)
    want = operator.natural(variance[:, None])[0]
    for axis, weights in enumerate(overlap.weights):
        want = sum(weights[abs(shift)] * np.roll(want, shift, axis) for shift in range(-6, 7))
    assert operator.natural(got[:, None])[0] == pytest.approx(want, 1e-5)
