"""The compiled back end against its oracle, the plain one."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import error

from benchmarks.cases import run, simulated
from pipefilters import Phase
from pipefilters.engine.resources import Resources
from pipefilters.solvers.methods.bayes import Bayes
from pipefilters.solvers.methods.drori import Drori
from pipefilters.solvers.methods.iht import Iht
from pipefilters.solvers.methods.nesta import Nesta
from pipefilters.solvers.methods.pipe import PipeIst
from pipefilters.solvers.methods.sl0 import SmoothedL0
from pipefilters.solvers.methods.stern import Stern
from pipefilters.solvers.posterior.choice import posterior_kind
from pipefilters.solvers.posterior.iterative import ConvergedPosterior, ThoroughPosterior
from pipefilters.solvers.posterior.prior import Prior
from pipefilters.solvers.posterior.series import SeriesLearner
from pipefilters.solvers.problem import Problem

pytestmark = pytest.mark.filterwarnings("ignore::pipefilters.errors.InputNote", "error::RuntimeWarning")

TOLERANCE = 1e-3  # a tenth of what the manual promises; most cases agree to 1e-6
PHASES = {(40,): (Phase(20, 65),), (10, 8): (Phase(-90, 180), Phase(0, 30)), (4, 5, 4): (Phase(),) * 3}
NOISE = 1000.0
BAYES = Bayes(NOISE, pool=1.0, families="all")


def small(grid, points=6, fraction=0.5):
    return simulated(grid, PHASES.get(grid, (Phase(),) * len(grid)), points, 3, 4, NOISE / 1e5, fraction)


@pytest.fixture
def on_both(monkeypatch):
    def call(function):
        results = []
        for name in ("compiled", "plain"):
            monkeypatch.setenv("PIPEFILTERS_BACKEND", name)
            results.append(function())
        return results

    return call


@pytest.fixture
def agree(on_both):
    """Checks the result and the course of the iterations, and returns both summaries."""

    def check(case, method, phased, tolerance=TOLERANCE, **settings):
        settings = {"estimates_phases": False, "resources": Resources(threads=1)} | settings
        compiled, plain = on_both(lambda: run(case, method, phased, **settings))
        assert (compiled.summary.backend, plain.summary.backend) == ("compiled", "plain")
        assert 0 < error(compiled.data, plain.data) < tolerance
        assert compiled.summary.iterations == pytest.approx(plain.summary.iterations, rel=10 * tolerance, abs=2)
        histories = [np.array(each.summary.history()["residual"]) for each in (compiled, plain)]
        assert error(histories[0][:6], histories[1][:6]) < tolerance
        return compiled.summary, plain.summary

    return check


@pytest.mark.parametrize("phased", [False, True])
@pytest.mark.parametrize("grid", PHASES, ids=str)
@pytest.mark.parametrize("method", [Nesta(), Stern(), PipeIst(max_residual=3), BAYES], ids=lambda method: method.name)
def test_the_four_methods_agree(agree, method, grid, phased):
    agree(small(grid), method, phased)


@pytest.mark.parametrize(
    "method",
    [
        Nesta(reweightings=3),
        Nesta(stop="residual", residual=0.2),
        Nesta(global_threshold=0.1, reweightings=2),
        Stern(max_iterations=40),
        Drori(),
        PipeIst(),
        PipeIst(max_residual=3, positive=True, residual_baseline=True),
        replace(BAYES, pool=0.0, families="one"),
    ],
    ids=repr,
)
def test_their_options_agree(agree, method):
    agree(small((40,)), method, True)


@pytest.mark.parametrize("method", [SmoothedL0(), Iht()], ids=repr)
def test_the_methods_that_amplify_rounding_agree_less_closely(agree, method):
    agree(small((40,)), method, True, tolerance=0.01)


def test_planes_that_lag_behind_the_search_agree(agree):
    agree(simulated((32,), (Phase(),), 200, 100, 100, 0.001, 0.5), PipeIst(), True)


@pytest.mark.parametrize(
    ("kind", "grid", "sizes"), [(ConvergedPosterior, (260,), ()), (ThoroughPosterior, (10, 8), (14, 8))]
)
def test_the_other_posteriors_agree(agree, kind, grid, sizes):
    """Their long, ill-conditioned solves amplify rounding."""
    summary, _ = agree(small(grid, points=5), replace(BAYES, rounds=4), True, tolerance=0.01, sizes=sizes)
    assert posterior_kind(summary.problem) is kind


@pytest.mark.parametrize("method", [Nesta(noise=NOISE), BAYES], ids=lambda method: method.name)
def test_replicates_and_their_validation_agree(agree, method):
    case = small((40,), points=7, fraction=0.7)  # nusBayes solves its parts in bundles, of which the last is not full
    compiled, plain = agree(case, method, True, replicate_count=2)
    assert compiled.validation == pytest.approx(plain.validation, TOLERANCE)
    for first, second in zip(compiled.replicates, plain.replicates, strict=True):
        assert error(first.array(), second.array()) < TOLERANCE


def test_the_estimates_agree(agree):
    case = simulated((40,), (Phase(30),), 32, 10, 3, 0.005, 0.6)
    compiled, plain = agree(case, Bayes(rounds=4), False, estimates_phases=True)
    assert compiled.noise == pytest.approx(plain.noise, TOLERANCE)
    assert compiled.phase_flags() == plain.phase_flags() != ""


@pytest.mark.parametrize("grid", [(40,), (10, 8)], ids=str)
def test_a_series_with_a_schedule_for_each_plane_agrees(on_both, grid):
    case = small(grid, points=5, fraction=0.7)
    numbers = np.arange(len(case.schedule))
    coverage = (numbers % 2 == np.arange(2)[:, None]) | (numbers == 0)
    problem = Problem(case.schedule, grid, (True,) * len(grid), case.phases, members=2, series=2, coverage=coverage)
    samples = case.samples()[:, None] * (coverage * np.float32([[1], [0.6]]))[:, :, None]
    prior = Prior((1.0,) * len(grid), 1.0, 4, is_varied=True)
    compiled, plain = on_both(lambda: SeriesLearner(problem, prior)(samples, slice(0, 5), NOISE).data)
    assert 0 < error(compiled, plain) < TOLERANCE


@pytest.mark.parametrize("method", [Nesta(), PipeIst(max_residual=3), BAYES], ids=lambda method: method.name)
def test_threads_and_blank_planes_change_nothing_on_the_plain_back_end(monkeypatch, method):
    monkeypatch.setenv("PIPEFILTERS_BACKEND", "plain")
    case = small((16,), points=300)
    case.full[..., :20] = 0
    one, three = (run(case, method, True, resources=Resources(threads=count)).data for count in (1, 3))
    assert np.array_equal(one, three)
    assert not one[..., :20].any()
