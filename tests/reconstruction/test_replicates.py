"""-replicates: how they scatter, how they are laid out, and what is refused."""

import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import error, glue, header_of, load, make_schedule, rearranged

import pipefilters
from benchmarks.cases import run, simulated
from benchmarks.errors import cube, deviations, plane, relaxing
from benchmarks.score import score, spectrum
from pipefilters.solvers.method import Method
from pipefilters.solvers.methods.bayes import Bayes
from pipefilters.solvers.methods.nesta import Nesta
from pipefilters.solvers.posterior.exact import ExactPosterior

pytestmark = pytest.mark.filterwarnings("ignore::pipefilters.InputNote")

NESTA = "nusNESTA -in data -sample nuslist"


@pytest.fixture
def _data(cli):
    make_schedule((48,), 0.5)
    cli("nusSimulate -xT 160 -peaks 6 -sample nuslist -out data")


def load_all(folder):
    return np.array([load(path) for path in sorted(Path(folder).iterdir())])


def replicates_of(result):
    return np.array([each.array() for each in result.summary.replicates])


# Their scatter


@pytest.mark.parametrize(
    ("case", "method"),
    [(plane(1), Bayes()), (cube(1), Bayes()), (relaxing((64,), 48, 0.02, 0.4, 1), Nesta())],
    ids=["2D", "3D", "series"],
)
def test_the_truth_lies_about_one_error_away(case, method):
    for found in deviations(case, method).values():
        assert np.mean(np.abs(found) < 2) >= 0.85
        assert 0.3 < np.median(np.abs(found)) < 0.9


@pytest.mark.parametrize("count", [5, 8, 20])
def test_fully_sampled_data_scatters_by_its_noise(count):
    """There the answer is known, if the method predicts nothing."""
    case = simulated((64,), (pipefilters.Phase(),), 64, 1, 1, 1000, 1)
    result = run(case, Nesta(max_iterations=1), replicate_count=count)
    sums = replicates_of(result)[:, 2:].sum(1)  # of 126 noisy values; the first sample is never left out
    assert np.sqrt(sums.var(0, ddof=1).mean()) == pytest.approx(1e8 * np.sqrt(126), rel=0.12)


@pytest.mark.parametrize("method", [Bayes(), Nesta()], ids=lambda method: method.name)
def test_a_warm_start_flatters_neither_the_scatter_nor_the_validation(method, monkeypatch):
    case = cube(2, noise=0.004, fraction=0.2).points(0, 10)
    warm = run(case, method, True, replicate_count=8)
    monkeypatch.setattr(type(method), "solvers", Method.solvers)
    cold = run(case, method, True, replicate_count=8)
    assert np.array_equal(warm.data, cold.data)
    assert not np.array_equal(replicates_of(warm), replicates_of(cold))
    scatter = spectrum(replicates_of(warm), case).var(0, ddof=1).mean() ** 0.5
    assert 1 < scatter / spectrum(warm.data - case.truth, case).std() < 2.5
    assert 0.8 < warm.summary.validation["error"] / cold.summary.validation["error"] < 1.25


def test_sharing_solves_among_direct_points_changes_neither_the_result_nor_the_scatter(monkeypatch):
    case = plane(3).points(0, 94)  # the last bundle is not full
    shared = run(case, Bayes(), True, replicate_count=8)
    monkeypatch.setattr(ExactPosterior, "largest_bundle", 1)
    apart = run(case, Bayes(), True, replicate_count=8)
    assert np.array_equal(shared.data, apart.data)
    assert not np.array_equal(replicates_of(shared), replicates_of(apart))
    true = spectrum(case.truth, case)
    first, second = (spectrum(replicates_of(each), case).std(0)[true > 0.1 * true.max()] for each in (shared, apart))
    assert np.median(first / second) == pytest.approx(1, abs=0.1)
    assert shared.summary.validation["error"] == pytest.approx(apart.summary.validation["error"], rel=0.05)


def test_a_spectrum_with_too_few_samples_for_its_peaks_gets_a_note():
    case = simulated((128,), (pipefilters.Phase(),), 64, 70, 10, 0.003, 0.125, seed=8)
    with pytest.warns(pipefilters.InputNote, match="further out than the replicates show"):
        result = run(case, Bayes(), True, replicate_count=8)
    assert 0.15 < score(result.data, case).shape / 100 < 1.5 * result.summary.validation["missed"]


# Their files


@pytest.mark.usefixtures("_data")
def test_they_lie_round_the_unchanged_result(cli):
    cli(f"{NESTA} -out plain")
    assert not cli(f"{NESTA} -out result -replicates r -report report.json")
    assert Path("result").read_bytes() == Path("plain").read_bytes()
    assert sorted(os.listdir("r")) == [f"0{number}.ft1" for number in range(1, 9)]
    assert header_of("r/08.ft1").axes == header_of("result").axes
    assert error(load_all("r").mean(0), load("result")) < 1e-6
    assert 0.001 < error(load("r/01.ft1"), load("result")) < 0.5
    assert json.loads(Path("report.json").read_text())["replicates"] == 8


@pytest.mark.parametrize("command", ["nusBayes", "nusNESTA"])
@pytest.mark.usefixtures("_data")
def test_neither_resources_nor_a_validation_change_them(cli, command):
    line = f"{command} -in data -sample nuslist -out result -ov -yP0 0"
    cli(f"{line} -replicates want -threads 1")
    assert "held-out error" in cli(f"{line} -replicates got -threads 3 -validate")
    cli(f"{line} -replicates spooled -maxMem 0.001")
    assert np.array_equal(load_all("got"), load_all("want"))
    assert np.array_equal(load_all("spooled"), load_all("want"))


def test_they_follow_the_axis_order_and_sizes_of_a_3d(cli):
    make_schedule((12, 10), 0.4)
    cli("nusSimulate -xT 8 -peaks 3 -sample nuslist -out compact")
    cli("nusExpand -in compact -sample nuslist -out first")
    rearranged("first", "last", (1, 2, 0))
    for name in ("first", "last"):
        cli(f"nusNESTA -in {name} -yT 9 -zT 14 -out {name}%03d.out -replicates {name}.r")
    assert error(load_all("first.r").mean(0), load("first%03d.out")) < 1e-6
    rearranged("first.r/03.ft1", "moved", (1, 2, 0))
    assert np.array_equal(load("moved"), load("last.r/03.ft1"))


@pytest.mark.parametrize("method", ["pipe", "nesta"])
def test_an_ist_command_finishes_them_like_its_spectrum(cli, method):
    make_schedule((12, 10), 0.5)
    cli("nusSimulate -xT 64 -peaks 3 -sample nuslist -format fid -out fid")
    line = f"ist3D.com -in fid -sample nuslist -method {method} -nonusZF -yz -scaleTo 100 -title T"
    line += " -xBASEARG_FINAL NULL"  # it is not linear, and would move their mean
    cli(f"{line} -out plain")
    assert "held-out" not in cli(f"{line} -out result -replicates r")
    assert Path("result").read_bytes() == Path("plain").read_bytes()
    assert header_of("r/01.ft3") == header_of("result")
    assert error(load_all("r").mean(0), load("result")) < 1e-4
    assert np.abs(load_all("r")).max((1, 2, 3)).std() > 0.01  # each scaled alone would have just 100


@pytest.mark.usefixtures("_data")
def test_python_writes_the_same_files(cli):
    cli(f"{NESTA} -out result -replicates want -replicateCount 6")
    arguments = (*glue("data"), "nuslist")
    pipefilters.reconstruct(*arguments, method="nesta", replicates=Path("got"), replicate_count=6)
    assert np.array_equal(load_all("got"), load_all("want"))
    with pytest.raises(pipefilters.InputError, match="needs replicates"):
        pipefilters.reconstruct(*arguments, replicate_count=6)


@pytest.mark.usefixtures("_data")
def test_a_checkpoint_keeps_them(cli):
    line = f"{NESTA} -out result -ov -checkpoint saved"
    cli(f"{line} -replicates want")
    kept, lost = sorted(Path().glob("saved/block-*"))
    lost.unlink()
    stamp = kept.stat().st_mtime_ns
    cli(f"{line} -replicates got")
    assert np.array_equal(load_all("got"), load_all("want"))
    assert kept.stat().st_mtime_ns == stamp
    cli(f"{line} -replicates more -replicateCount 9", fails="other settings")
    cli(f"{line} -validate", fails="other settings")


def test_a_checkpoint_of_format_1_has_none(cli):
    shutil.copytree(
        Path(__file__).parents[1] / "released/0.2.0", ".", dirs_exist_ok=True, copy_function=shutil.copyfile
    )
    line = "nusNESTA -in input.ft1 -sample nuslist -checkpoint nesta.checkpoint -out result"
    cli(f"{line} -replicates r", fails="other settings")
    cli(line)


# Refusals and notes


@pytest.mark.usefixtures("_data")
def test_no_earlier_replicate_is_lost_or_left_among_them(cli):
    cli(f"{NESTA} -out first -replicates r -replicateCount 9")
    cli(f"{NESTA} -out second -replicates r -replicateCount 9", fails="add -ov")
    cli(f"{NESTA} -out second -replicates r -ov", fails="09.ft1 would be taken for one of these 8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{NESTA} -replicateCount 6", "needs -replicates"),
        (f"{NESTA} -replicates r -replicateCount 1", "-replicateCount needs"),
        (f"{NESTA} -replicates r -replicateCount 24", "at least 25 samples, and the data has 24"),
        (f"{NESTA} -replicates nuslist", "not a writable folder"),
        ("nusSFFT -in data -sample nuslist -replicates r", "would break the lines"),
    ],
)
@pytest.mark.usefixtures("_data")
def test_refusals(cli, line, message):
    cli(f"{line} -out result", fails=message)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("-sampleCount 12", "12 samples are too few"),
        ("-replicateCount 3", "only rough errors"),
        ("-yT 96", "how the extrapolation scatters"),
    ],
)
@pytest.mark.usefixtures("_data")
def test_notes(cli, flags, words):
    assert words in cli(f"{NESTA} {flags} -out result -replicates r")
