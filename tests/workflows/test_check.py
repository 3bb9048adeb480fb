"""nusCheck names planted faults, and is quiet about clean data."""

from pathlib import Path

import numpy as np
import pytest
from helpers import make_schedule

from pipefilters.cli.main import run


@pytest.fixture
def check(capfd):
    """The exit status, and the lines that raise an alarm."""

    def call(line):
        capfd.readouterr()
        status = run("nusCheck", line.split())
        return status, "\n".join(
            text for text in capfd.readouterr().out.splitlines() if text.startswith(("warn", "fault"))
        )

    return call


def simulate(cli, grid=(20, 20), flags="-format bruker -out raw"):
    schedule = make_schedule(grid, 0.3)
    cli(f"nusSimulate -sample nuslist -xT 128 -peaks 12 -range 2 {flags}")
    return schedule


PLANTED = {
    "from one": (lambda s: s + 1, 0, "counts from 1"),
    "swapped": (lambda s: s[:, ::-1], 1, "-rev"),
    "sorted": (lambda s: s[np.lexsort(s.T)], 1, "was it sorted"),
    "short": (lambda s: s[:-9], 1, "does not fit"),
    "long": (lambda s: np.vstack([s, s[:9]]), 0, "-sampleCount 120"),
    "repeated": (lambda s: np.vstack([s[:-2], s[-3], s[-1]]), 0, "repeats 1"),
    "off the grid": (lambda s: s * 2, 1, "declare a grid of 20 x 20"),
    "a column more": (lambda s: s[:, [0, 1, 1]], 1, "3 column(s)"),
}


@pytest.mark.parametrize("fault", PLANTED)
def test_a_planted_fault_in_a_folders_schedule(cli, check, fault):
    change, status, words = PLANTED[fault]
    np.savetxt("raw/nuslist", change(simulate(cli)), "%d")
    found = check("raw")
    assert found[0] == status
    assert words in found[1]


@pytest.mark.parametrize("grid", [(20, 20), (14, 30)])
@pytest.mark.parametrize("kind", ["bruker", "varian", "ft1", "fid"])
def test_the_named_flag_mends_swapped_columns(cli, check, grid, kind):
    np.savetxt("swapped", simulate(cli, grid, f"-format {kind} -out raw")[:, ::-1], "%d")
    status, alarms = check("raw -sample swapped")
    assert status == 1
    assert "-rev" in alarms
    assert check("raw -sample swapped -rev") == (0, "")


def test_an_experiment_that_left_zeros(cli, check):
    simulate(cli)
    Path("raw/ser").write_bytes(Path("raw/ser").read_bytes()[: 402 * 1024] + bytes(78 * 1024))
    status, alarms = check("raw")
    assert status == 0
    assert "stopped early, so -sampleCount 100" in alarms


@pytest.mark.parametrize(("mode", "true", "false"), [("echo-antiecho", 6, 4), ("states", 4, 6)])
def test_a_wrong_quadrature_mode(cli, check, mode, true, false):
    simulate(cli, flags=f"-format bruker -zMODE {mode} -out raw")
    Path("raw/acqu3s").write_text(Path("raw/acqu3s").read_text().replace(f"FnMODE= {true}", f"FnMODE= {false}"))
    status, alarms = check("raw")
    assert status == 1
    assert f"-zMODE {mode}" in alarms
    assert check(f"raw -zMODE {mode}") == (0, "")


def test_a_wrong_phase(cli, check):
    simulate(cli, flags="-yP0 30 -out raw")
    assert check("raw -sample nuslist -yP0 30 -yP1 0") == (0, "")
    assert "degrees off" in check("raw -sample nuslist -yP0 42 -yP1 0")[1]


def test_a_schedule_whose_aliases_equal_the_peak(cli, check):
    np.savetxt("nuslist", [*range(0, 63, 2)], "%d")
    cli("nusSimulate -sample nuslist -xT 128 -out raw")
    status, alarms = check("raw -sample nuslist")
    assert status == 1
    assert "aliases" in alarms


def test_pure_noise(cli, check):
    simulate(cli, flags="-format bruker -out raw -peaks 0")
    status, alarms = check("raw")
    assert status == 0
    assert "no signal" in alarms


def test_real_data_raises_no_alarm(data, check):
    folders = [path.parent for name in ("acqus", "procpar") for path in data.rglob(name)]
    assert len(folders) >= 13
    expected = {"acbp-hsqc": ["counts", "quadrature"]}  # its procpar describes a whole series, and no echo-antiecho
    for folder in folders:
        status, alarms = check(str(folder))
        assert status == 0, alarms
        subjects = [alarm.split()[1] for alarm in alarms.splitlines()]
        assert subjects == expected.get(folder.name, []), alarms
    assert check(f"{data}/lisi-3d/fid/test%03d.fid") == (0, "")
    assert check(f"{data}/hdac-nus/hdac_ex.ft1 -sample {data}/hdac-nus/ss_hdac.out -yFTARG alt") == (0, "")
