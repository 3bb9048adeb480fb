import json
import re
from pathlib import Path

import pytest
from helpers import error, load, make_schedule

from benchmarks import papers
from benchmarks.cases import run, simulated
from benchmarks.score import score
from pipefilters import Phase
from pipefilters.solvers.methods.nesta import Nesta


@pytest.fixture
def _small(cli):
    make_schedule((20, 16), 0.35)
    cli("nusSimulate -xT 24 -xLAB 1H -peaks 5 -sample nuslist -out compact")


def report(cli, line):
    cli(f"{line} -sample nuslist -in compact -out rec -ov -report report.json")
    return json.loads(Path("report.json").read_text())


@pytest.mark.usefixtures("_small")
@pytest.mark.parametrize("command", ["nusNESTA", "nusIST", "nusIST -method drori", "nusIHT", "nusIRLS"])
def test_stopping_rules(cli, command):
    counted = report(cli, f"{command} -stop count -iter 30")
    assert counted["iterations"] == {"mean": 30, "most": 30}
    assert len(counted["history"]["residual"]) == len(counted["history"]["noise"]) >= 30
    history = report(cli, f"{command} -stop residual -residual 0.2")["history"]["residual"]
    assert 0.1 < history[-1] / history[0] <= 0.2
    by_noise = report(cli, f"{command} -stop noise")
    assert by_noise["noise"] == pytest.approx(1e4 * 2.9, 0.25)  # the FID's noise, through the window and the FT
    assert 0.6 < by_noise["history"]["noise"][-1] / by_noise["noise"] <= 1


@pytest.mark.usefixtures("_small")
def test_thresholds(cli):
    usual = report(cli, "nusIHT")["iterations"]["mean"]
    assert report(cli, "nusIHT -threshold 0.95")["iterations"]["mean"] > usual
    assert report(cli, "nusIHT -globalThreshold 0.1")["iterations"]["mean"] < usual / 3
    cli("nusIST -sample nuslist -in compact -out x -istTMult 0.8", fails="does not apply to -method stern")


@pytest.mark.usefixtures("_small")
def test_drori_changes_measured_points_unless_told(cli):
    cli("nusExpand -sample nuslist -in compact -out given")
    cli("nusIST -method drori -in given -out rec")
    measured = load("given") != 0
    assert 0 < error(load("rec")[measured], load("given")[measured]) < 0.1


def test_nesta_reaches_ists_l1_norm_in_a_third_of_the_iterations():
    nesta, ist = map(int, re.findall(r"\d+", next(papers.convergence())[2]))
    assert 0 < 3 * nesta < ist


@pytest.mark.parametrize("grid", [(128,), (32, 32)])
def test_reweighting_improves_on_l1_for_decaying_signals(grid):
    """With a weight from each point alone, lines become too sharp and too high, and the error grows."""
    case = simulated(grid, (Phase(),) * len(grid), 48, 30, 20, 0.01, 0.2, seed=6)
    plain, reweighted = (score(run(case, Nesta(reweightings=rounds), True).data, case) for rounds in (1, 4))
    assert reweighted.shape < 0.92 * plain.shape
