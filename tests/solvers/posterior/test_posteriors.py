"""nusBayes's kernels against dense linear algebra."""

import numpy as np
import pytest
from helpers import error, make_schedule

from pipefilters.compiled import listing
from pipefilters.solvers import plain
from pipefilters.solvers.model.operators import make_operator
from pipefilters.solvers.posterior.base import Amplitudes
from pipefilters.solvers.posterior.exact import ExactPosterior
from pipefilters.solvers.posterior.families import distinct
from pipefilters.solvers.posterior.iterative import ConvergedPosterior, IterativePosterior
from pipefilters.solvers.posterior.overlap import make_overlap, set_local_variances
from pipefilters.solvers.problem import Phase, Problem


def problem_for(grid, p1):
    phases = None if p1 is None else (Phase(0, p1),) * len(grid)
    return Problem(make_schedule(grid, 0.4, path=None), grid, (True,) * len(grid), phases)


def posterior_for(kind, problem, is_varied=True):
    families = distinct(kind.varied_families if is_varied else [kind.plain_family], problem)
    return kind(problem, families, (1.0,) * len(problem.sizes))


def joined(arrays):
    """One plane of all families, as a vector."""
    return np.concatenate([array[0].ravel() for array in arrays]).astype(float)


def for_each_part(name, families):
    return joined(np.repeat(getattr(own, name)[:, :, None], own.means.shape[2], 2) for own in families)


@pytest.mark.parametrize("is_varied", [False, True])
@pytest.mark.parametrize("p1", [None, 0, 180, -77])
@pytest.mark.parametrize(
    ("kind", "grid"), [(ExactPosterior, (33,)), (ConvergedPosterior, (33,)), (IterativePosterior, (8, 6))]
)
def test_the_posterior_is_the_dense_one(kind, grid, p1, is_varied):
    problem = problem_for(grid, p1)
    rng = np.random.default_rng(0)
    posterior = posterior_for(kind, problem, is_varied)
    amplitudes = posterior.new_amplitudes(planes=1)
    families = amplitudes.items
    count = 2 * problem.orthants * len(problem.indices)
    rows = []
    for unit in np.eye(count, dtype="f4"):
        posterior.project(unit.view("c8")[None], amplitudes)
        rows.append(joined(own.means for own in families))
    matrix = np.array(rows)
    assert np.square(matrix).sum(0).mean() == pytest.approx(1, 0.02)

    for own in families:
        own.means.fill(0)
        own.sensitivities.fill(1)
        own.variances[:] = (rng.random(own.variances.shape) ** 8 + 1e-3) / len(families)
    data = 1e4 * rng.standard_normal(count, "f4")
    for _ in range(1 if kind is ExactPosterior else 6):
        posterior.update(posterior.work, data, amplitudes, 0, 0.5, True)

    weighted = matrix * for_each_part("variances", families)  # as the update left them, since it may blur them
    precision = np.linalg.inv(weighted @ matrix.T + 0.5 * np.eye(count))
    assert error(joined(own.means for own in families), precision @ data @ weighted) < 1e-3
    diagonal = (matrix * (precision @ matrix)).sum(0)
    ends = np.cumsum([own.means.size for own in families])
    wanted = [part.reshape(own.means.shape).mean(2) for own, part in zip(families, np.split(diagonal, ends))]
    tolerance = 1e-4 if kind is ExactPosterior else 0.4
    assert error(joined(own.sensitivities for own in families), joined(wanted)) < tolerance


@pytest.mark.parametrize("p1", [None, 0])
@pytest.mark.parametrize("variance", [1e-7, 0.03])  # too little for K to be formed, and enough
def test_a_bundle_is_solved_as_its_planes_are_with_the_same_variances(p1, variance):
    problem = problem_for((33,), p1)
    posterior = posterior_for(ExactPosterior, problem)
    size = posterior.largest_bundle
    rng = np.random.default_rng(0)
    data = 10 * rng.standard_normal((size, 2 * len(problem.indices)), "f4")
    planes, bundle = posterior.new_amplitudes(size), posterior.new_amplitudes(1, size)
    for own, shared in zip(planes.items, bundle.items):
        own.variances[:] = shared.variances[:] = variance * rng.random(shared.variances.shape)
    for plane in range(size):
        posterior.update(posterior.work, data[plane], planes, plane, 1.0, True)
    posterior.update(posterior.work, data.ravel(), bundle, 0, 1.0, True)
    for own, shared in zip(planes.items, bundle.items):
        assert error(shared.means.ravel(), own.means.ravel()) < 1e-6
        assert error(shared.sensitivities[0], own.sensitivities[-1]) < 1e-6


@pytest.mark.parametrize(("kind", "grid"), [(ExactPosterior, (33,)), (IterativePosterior, (8, 6))])
def test_the_misfit_is_that_of_the_new_mean(kind, grid):
    problem = problem_for(grid, 0)
    posterior = posterior_for(kind, problem)
    data = 10 * np.random.default_rng(0).standard_normal(2 * problem.orthants * len(problem.indices), "f4")
    amplitudes = posterior.new_amplitudes(planes=1)
    for own in amplitudes.items:
        own.variances.fill(0.03)
    posterior.update(posterior.work, data, amplitudes, 0, 1.0, False)
    fit = posterior.on_grid(amplitudes).reshape(*grid[::-1], -1)[tuple(problem.indices.T[::-1])].view("f4").ravel()
    assert posterior.work.value.misfit[0] == pytest.approx(np.linalg.norm(data - fit), 1e-4)


@pytest.mark.parametrize("p1", [None, 0])
@pytest.mark.parametrize("grid", [(200,), (3, 40), (30, 2), (12, 5, 7)])
def test_the_overlap_matches_its_twin(grid, p1, monkeypatch):
    problem = problem_for(grid, p1)
    envelope = np.ones(len(problem.indices))
    operator = make_operator(problem)
    natural = np.random.default_rng(0).random(operator.order.size, "f4")
    overlap = make_overlap(problem, [operator], envelope)
    variances = natural[operator.order][None]
    set_local_variances(overlap, listing([Amplitudes(variances[:, :, None], variances, variances)]), 0)
    [share] = overlap.families.items

    monkeypatch.setenv("PIPEFILTERS_BACKEND", "plain")
    twin = make_operator(problem)
    [want] = plain.make_overlap(problem, [twin], envelope).local_variances([natural[twin.order][None]])
    assert operator.natural(share.local_variances[:, None]) == pytest.approx(twin.natural(want), 1e-5)
