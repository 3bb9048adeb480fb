"""The automatic stop of NMRPipe's IST."""

import re

import numpy as np
import pytest
from helpers import error, load, make_schedule, solve
from scipy.ndimage import maximum_filter

from benchmarks.cases import simulated
from benchmarks.score import score
from pipefilters import Phase

PIPE = "nusIST -method pipe -retain"
NOISE = 100  # of the crowded case


def crowded():
    """Every plane holds peaks, so the first spectrum's floor is artefacts, some fifty times the noise."""
    return simulated((32, 48), (Phase(),) * 2, 12, 30, 200, NOISE / 1e5, 0.25, seed=3)


def sparse(planes=200):
    """Most planes hold only noise."""
    return simulated((128,), (Phase(),), planes, 8, 5, NOISE / 1e5, 0.3, seed=3)


def in_deviations(percent, case):
    """A level over the true noise of the first spectrum, which is worked out here with NumPy alone."""
    values = case.expanded.astype(float)
    weights = np.ones(len(case.schedule))
    for axis, times in enumerate(case.schedule.T):
        rows = np.moveaxis(values, -2 - axis, -1)
        fids = rows[..., 0::2] + 1j * rows[..., 1::2]
        fids[..., 0] /= 2
        values = np.moveaxis(np.fft.fft(fids, 4 * fids.shape[-1]).real, -1, -2 - axis)
        weights *= np.where(times == 0, 0.5, 1)
    return percent / 100 * np.abs(values).max() / (NOISE * np.linalg.norm(weights))


@pytest.mark.parametrize("make", [crowded, sparse])
def test_auto_ends_near_two_deviations_of_the_true_noise(cli, make):
    case = make()
    _, report = solve(cli, f"{PIPE} -yP0 0", case)
    assert 1.2 < in_deviations(report["settings"]["max_residual"], case) < 3.5


@pytest.mark.parametrize("phases", ["-yP0 0", ""])
def test_auto_is_nearly_as_good_as_going_on_for_ever(cli, phases):
    case = crowded()
    automatic, _ = solve(cli, f"{PIPE} {phases}", case)
    deepest, _ = solve(cli, f"{PIPE} {phases} -istMaxRes 0.001", case)
    assert score(automatic, case).shape < 1.15 * score(deepest, case).shape


@pytest.mark.parametrize("factor", [0.5, 1, 20])
def test_the_level_that_auto_reports_gives_its_result_again(cli, factor):
    case = sparse(planes=64)  # so that the search follows them all
    _, usual = solve(cli, f"{PIPE} -yP0 0", case)
    automatic, report = solve(cli, f"{PIPE} -yP0 0 -mult {factor}", case)
    level = report["settings"]["max_residual"]
    assert level == pytest.approx(factor * usual["settings"]["max_residual"])
    assert np.array_equal(solve(cli, f"{PIPE} -yP0 0 -istMaxRes {level}", case)[0], automatic)


def test_planes_that_the_search_does_not_follow_come_out_as_well(cli):
    case = simulated((96,), (Phase(),), 600, 300, 100, NOISE / 1e5, 0.3, seed=3)
    automatic, report = solve(cli, f"{PIPE} -yP0 0", case)
    all_followed, _ = solve(cli, f"{PIPE} -yP0 0 -istMaxRes {report['settings']['max_residual']}", case)
    assert not np.array_equal(automatic, all_followed)
    errors = [np.linalg.norm(result - case.truth, axis=0) for result in (automatic, all_followed)]
    assert np.linalg.norm(errors[0]) < 1.03 * np.linalg.norm(errors[1])
    assert errors[0].max() < 1.1 * errors[1].max()


@pytest.mark.parametrize("phases", ["-yP0 0", ""])
@pytest.mark.parametrize(("grid", "fraction"), [((96,), 0.1), ((128,), 0.8), ((32, 40), 0.05), ((8, 8, 8), 0.2)])
def test_pure_noise_gains_no_speckles(cli, grid, fraction, phases):
    make_schedule(grid, fraction)
    cli("nusSimulate -xT 64 -peaks 0 -sample nuslist -out compact")
    cli("nusExpand -sample nuslist -in compact -out expanded")
    assert "no signal stands clear" in cli(f"{PIPE} {phases} -in expanded -out result")
    assert load("result").std() < 1.1 * load("expanded").std()  # the transform alone leaks a little into the gaps


def test_few_samples_of_many_peaks_are_not_taken_for_noise(cli):
    case = simulated((48,), (Phase(),), 24, 30, 2, 0.002, 0.4, seed=2)
    result, _ = solve(cli, f"{PIPE} -yP0 0", case)
    assert error(result, case.truth) < 0.6 * error(case.expanded, case.truth)


def test_a_level_far_above_the_noise_gets_a_note_with_a_better_one(cli):
    solve(cli, f"{PIPE} -yP0 0", crowded())
    line = f"{PIPE} -yP0 0 -in case.ft1 -out result -ov"
    said = cli(f"{line} -istMaxRes 5")
    better = re.search(r"-istMaxRes 5 stopped far above the noise.* about (\S+)", said)[1]
    assert float(better) < 0.5
    assert cli(f"{line} -istMaxRes {better}") == ""
    assert "5 iterations ended far above the noise" in cli(f"{line} -istIter 5")


@pytest.mark.parametrize(("ndim", "grid"), [(2, (128,)), (3, (32, 32))])
def test_the_ist_commands_reach_the_noise_from_the_fid(cli, ndim, grid):
    """With their windows and their extrapolation. NMRPipe's own level, from specStat.com, stops among the artefacts."""
    make_schedule(grid, 0.25)
    sizes = " ".join(f"-{letter}T {size}" for letter, size in zip("yz", grid))
    cli(f"nusSimulate -xT 32 -xLAB 1H {sizes} -peaks 40 -range 200 -noise 0.001 -format fid -out full")
    cli("nusMask -apply -sample nuslist -in full -out nus")
    cli(f"basicFT{ndim}.com -in nus -out gaps")
    level = cli("specStat.com -in gaps -stat istMaxRes -brief")
    cli(f"ist{ndim}D.com -in full -us -out want")
    assert cli(f"ist{ndim}D.com -in nus -mask Auto -out automatic") == ""
    assert "far above the noise" in cli(f"ist{ndim}D.com -in nus -mask Auto -istMaxRes {level} -out early")
    want = load("want")
    is_weak_peak = (want == maximum_filter(np.abs(want), 9)) & (want > 0.01 * want.max()) & (want < 0.1 * want.max())
    automatic, early = (error(load(name)[is_weak_peak], want[is_weak_peak]) for name in ("automatic", "early"))
    assert automatic < 0.6 * early
