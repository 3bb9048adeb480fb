"""-validate's estimate of the error, and its verdict."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import make_schedule

from benchmarks.cases import run, simulated
from benchmarks.score import score
from pipefilters import Phase
from pipefilters.reconstruction.verdict import verdict
from pipefilters.solvers.methods.bayes import Bayes
from pipefilters.solvers.methods.iht import Iht
from pipefilters.solvers.methods.nesta import Nesta

pytestmark = pytest.mark.filterwarnings("ignore::pipefilters.InputNote")


def case_of(grid, points, peaks, noise, fraction):
    return simulated(grid, (Phase(),) * len(grid), points, peaks, 10, noise, fraction, seed=8)


def test_validation_ranks_and_warns(cli):
    missed = []
    warned = []
    for fraction in (0.04, 0.1, 0.3):
        make_schedule((32, 32), fraction)
        cli("nusSimulate -xT 32 -xLAB 1H -peaks 60 -range 3 -sample nuslist -out compact -ov")
        said = cli("nusNESTA -sample nuslist -in compact -out rec -ov -validate -report report.json")
        assert "held-out error" in said
        warned.append("too sparse" in said)
        missed.append(json.loads(Path("report.json").read_text())["validation"]["missed"])
    assert warned == [True, False, False]
    assert missed[0] > 0.35 > missed[1] > missed[2] > 0


@pytest.mark.parametrize("method", [Bayes(), Nesta(), Iht()], ids=lambda method: method.name)
@pytest.mark.parametrize(
    ("grid", "points", "peaks", "fraction"),
    [((128,), 96, 150, 0.12), ((128,), 64, 400, 0.12), ((24, 24), 24, 200, 0.06)],
)
def test_misfit_among_crowded_peaks_is_not_taken_for_noise(method, grid, points, peaks, fraction):
    case = case_of(grid, points, peaks, 0.003, fraction)
    result = run(case, method, True, validates=True)
    true_error = score(result.data, case).shape / 100
    summary = result.summary
    assert true_error > 0.15
    assert true_error / 2 < summary.validation["missed"] < 2 * true_error
    assert summary.is_noise_bound
    assert summary.verdict.is_warning
    assert "noise of at most" in summary.validation_line()


@pytest.mark.parametrize(("grid", "noise"), [((128,), 0.01), ((32, 32), 0.01), ((32, 32), 0.3)])
def test_empty_direct_points_show_the_true_noise(grid, noise):
    summary = run(case_of(grid, 128, 5, noise, 0.3), Bayes(), True, validates=True).summary
    assert not summary.is_noise_bound
    assert summary.noise == pytest.approx(1e5 * noise, 0.1)
    assert summary.validation["missed"] == summary.validation["least_missed"]


def test_a_given_noise_is_no_mere_bound():
    summary = run(case_of((128,), 96, 150, 0.003, 0.12), Bayes(noise=300), True, validates=True).summary
    assert not summary.is_noise_bound
    assert summary.verdict.is_warning


def test_an_extrapolation_is_said_to_be_untested():
    case = replace(case_of((64,), 32, 5, 0.003, 0.5), schedule=np.arange(32)[:, None])
    assert "extrapolation past the last sample is not tested" in run(case, Nesta(), validates=True).summary.verdict.text


@pytest.mark.parametrize(
    ("rms", "least", "missed", "words", "is_warning"),
    [
        (10, 0, 0, "no more than the noise. That is good", False),
        (10, 0.1, 0.1, "about 10.0%. That is fair", False),
        (10, 0.2, 0.2, "That is poor", True),
        (10, 0, 0.5, "is 0% to 50%, since no direct point shows the noise alone", True),
        (1, 0, 0, "too little signal", True),
    ],
)
def test_the_verdict_follows_the_figures(rms, least, missed, words, is_warning):
    figures = {"error": 1.2, "noise": 1, "rms": rms, "missed": missed, "least_missed": least}
    found = verdict(figures, is_noise_bound=least < missed, extrapolates=False)
    assert words in found.text
    assert found.is_warning == is_warning
