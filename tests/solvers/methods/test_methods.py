import json
import os
import re
from pathlib import Path

import numpy as np
import pytest
from helpers import error, header_of, load, make_schedule, save, spectrum, worst, write_peaks

from benchmarks import papers
from pipefilters.formats.table import read_table
from pipefilters.sampling.lines import EchoGrid, find_subgroups
from pipefilters.sampling.point_spread import peak_to_sidelobe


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


@pytest.mark.parametrize(
    ("grid", "code", "order"),
    [((16,), 21, [1, 0]), ((8, 8), 32, [0, 2, 1, 3]), ((4, 4, 4), 5724, [0, 4, 2, 6, 1, 5, 3, 7])],
)
def test_shuffled_components_and_thinning(cli, grid, code, order):
    schedule = make_schedule(grid, 0.5)
    np.savetxt("fewer", schedule[::-2], "%d")
    cli("nusSimulate -xT 8 -sample nuslist -out compact")
    save("shuffled", header_of("compact"), load("compact").reshape(len(schedule), -1, 8)[:, order])
    cli("nusExpand -sample nuslist -in compact -out expanded")
    cli("nusMask -apply -sample fewer -off 0 -in expanded -out thinned")
    cli("nusNESTA -in thinned -out want")
    cli(f"nusNESTA -sample nuslist -thin fewer -shuffle {code} -in shuffled -out got")
    assert np.array_equal(load("got"), load("want"))
    cli("nusNESTA -sample fewer -off 0 -thin nuslist -in thinned -out x", fails="is not in fewer")


def test_nestanmr(cli):
    schedule = make_schedule((12, 10), 0.4)
    cli("nusSimulate -xT 8 -sample nuslist -out compact")
    header = header_of("compact")
    axes = [header.axes[0], header.axes[1].acquired(2), header.spare[0].but(is_complex=False).acquired(len(schedule))]
    save("ft/test%04d.dat", header.with_axes(axes).but(nus_ndim=0), load("compact"))
    cli("NESTANMR")
    cli("nusNESTA -sample nuslist -in compact -out want")
    assert len(os.listdir("nesta")) == 20
    assert np.array_equal(load("nesta/test%04d.dat"), load("want"))
    cli("NESTANMR --fids=compact --outdir other -o r --method 0 --alt Z --sizeY 14 -t 1 -b")
    cli("nusNESTA -method sl0 -yT 14 -sample nuslist -in compact -out sl0")
    assert np.array_equal(load("other/r%04d.dat"), load("sl0") * np.tile([1, 1, -1, -1], 5)[:, None, None])


@pytest.mark.parametrize("kind", ["poisson", "exponential", "random"])
@pytest.mark.parametrize("grid", [(128,), (40, 30), (12, 10, 14)])
def test_random_schedules(cli, kind, grid):
    line = f"nusSchedule -type {kind} -fraction 0.25 -ov " + " ".join(f"-{a}T {n}" for a, n in zip("yza", grid))
    said = cli(f"{line} -out plain")
    cli(f"{line} -out shuffled -shuffle -format varian")
    cli(f"{line} -out best -tries 12")
    plain, shuffled, best = (np.loadtxt(name, int, ndmin=2) for name in ("plain", "shuffled", "best"))
    assert len(np.unique(plain, axis=0)) == len(plain) == np.prod(grid) / 4
    assert tuple(plain.max(0) + 1) == grid
    assert not shuffled[0].any()
    assert sorted(shuffled.tolist()) == sorted(plain.tolist()) != shuffled.tolist()
    assert f"ratio {peak_to_sidelobe(plain, grid):.2f}" in said
    assert peak_to_sidelobe(best, grid) >= peak_to_sidelobe(plain, grid)
    if kind == "random":
        assert (plain / np.subtract(grid, 1)).mean() == pytest.approx(0.5, abs=0.05)  # no time is favoured
    else:
        assert (plain / grid).mean() < 0.46  # early times are favoured


def test_poisson_gaps_are_shorter_than_random_ones(cli):
    def longest(kind, seed):
        cli(f"nusSchedule -yT 512 -sampleCount 100 -type {kind} -seed {seed} -out list -ov")
        return np.diff(np.loadtxt("list")).max()

    assert np.mean([longest("poisson", seed) / longest("random", seed) for seed in range(5)]) < 0.85


def test_nesta_reaches_ists_l1_norm_in_a_third_of_the_iterations():
    nesta, ist = map(int, re.findall(r"\d+", next(papers.convergence())[2]))
    assert 0 < 3 * nesta < ist


def test_a_regular_comb_has_sidelobes_as_high_as_its_peak():
    for size in (63, 64):
        assert peak_to_sidelobe(np.arange(0, 64, 2)[:, None], (size,)) == pytest.approx(1)


@pytest.mark.parametrize(
    ("sizes", "lines"),
    [("-yT 32 -zT 32", ""), ("-yT 24 -zT 36 -yP1 180", "-alias 4 3"), ("-yT 16 -zT 16 -aT 16 -aP1 180", "")],
)
def test_the_sparse_fft_fills_the_grid_and_lists_the_spectrum(cli, sizes, lines):
    ndim = 1 + sizes.count("T")
    write_peaks("peaks", (*(8.1, 112, 62, 1.5)[:ndim], 1), (*(8.1, 124, 49, 7.2)[:ndim], -0.5))
    cli(f"nusSchedule -type lines {sizes} {lines} -fraction {0.3 if ndim == 3 else 0.08} -out nuslist")
    simulation = f"nusSimulate -xT 8 {sizes} -yP0 30 -zMODE states-tppi -peakList peaks -noise 0.001"
    cli(f"{simulation} -sample nuslist -out compact")
    cli(f"{simulation} -out full")
    delays = [180 * (f"-{name}P1" in sizes) for name in "yza"[: ndim - 1]]
    flags = "-sample nuslist -in compact -yP0 30 -zFTARG alt " + " ".join(
        f"-{a}P0 {30 * (a == 'y')} -{a}P1 {p}" for a, p in zip("yza", delays)
    )
    cli(f"nusSFFT {flags} -out rec")
    cli(f"nusSFFT {flags} -sparse table")
    phases = [(30, delays[0]), (0, delays[1], True), (0, delays[-1])][: ndim - 1]
    (got, _), (want, _) = spectrum("rec", *phases), spectrum("full", *phases)
    assert worst(got, want) < 0.06
    table = read_table("table")
    assert len(table["HEIGHT"]) < 0.1 * want.size / 2 ** (ndim - 1)
    for row, peak in ((table["HEIGHT"].argmax(), (112, 62)), (table["HEIGHT"].argmin(), (124, 49))):
        x, *others = (int(table[f"{name}_AXIS"][row]) - 1 for name in "XYZA"[:ndim])
        height = want[(*(2 * at for at in others[::-1]), x)]
        assert (table["Y_PPM"][row], table["Z_PPM"][row]) == pytest.approx(peak, abs=0.6)
        assert table["HEIGHT"][row] == pytest.approx(height, 0.15)


def test_the_sparse_fft_is_exact_for_points_on_its_grid():
    from pipefilters.sampling.lines import line_schedule
    from pipefilters.solvers.methods.sfft import SparseFft
    from pipefilters.solvers.problem import Phase, Problem

    grid = EchoGrid((18, 18), (False, False))
    indices = line_schedule(grid, 170, np.random.default_rng(0), [3, 4])
    assert sum(len(steps) == 2 for steps in find_subgroups(grid, indices)) >= 2
    waves = np.exp(-2j * np.pi * indices * [5.5, -6.5] / 36)  # under the cosine window, two points on each axis
    y, z = (np.stack([wave.real, wave.imag], 1) for wave in waves.T)
    samples = (z[:, :, None] * y[:, None]).reshape(1, 1, -1, 4).astype("f4")
    for values in ("lsq", "median"):
        solver = SparseFft(values).solver(Problem(indices, (18, 18), (True, True), (Phase(),) * 2))
        points = solver(samples, slice(0, 1)).points[0]
        wanted = [[y, z, 18 * 18 / 4] for y in (23, 24) for z in (11, 12)]
        assert points == pytest.approx(np.array(wanted), 1e-3)


@pytest.mark.usefixtures("_small")
def test_the_sparse_fft_refuses_other_schedules(cli):
    cli("nusSFFT -sample nuslist -in compact -out x", fails="not made of discrete lines")
