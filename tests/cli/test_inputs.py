"""Files as users bring them give the result of the clean ones."""

from pathlib import Path

import numpy as np
import pytest
from helpers import header_of, load, make_schedule, peak_positions, spectrum, write_peaks

from pipefilters import InputError
from pipefilters.cli.main import run
from pipefilters.engine.resources import Resources
from pipefilters.estimation.ranking import PlaneRanking
from pipefilters.estimation.survey import DataSurvey

READERS = [
    "nusExpand -in compact",
    "nusNESTA -in compact",
    "nusMask -in full",
    "nusExpand -mode bruker -in bruker/ser",
    "nusExpand -mode varian -ndim 3 -in varian/fid",
    "ist3D.com -istIter 5 -in compact.fid",
]


@pytest.fixture
def schedule(cli):
    indices = make_schedule((8, 6), 0.5)
    for name, kind in {"compact": "ft1", "compact.fid": "fid", "bruker": "bruker", "varian": "varian"}.items():
        cli(f"nusSimulate -xT 48 -sample nuslist -format {kind} -out {name} -ov")
    cli("nusSimulate -xT 48 -yT 8 -zT 6 -out full")
    return indices


@pytest.mark.parametrize("reader", [*READERS, "nusExpand.tcl -in compact", "nusExpand.tcl -mode bruker -in bruker/ser"])
def test_every_command_reads_schedules_alike(cli, schedule, reader):
    cli(f"{reader} -sample nuslist -out want")
    np.savetxt("one-based", schedule + 1, "%d")
    np.savetxt("flat", schedule.ravel(), "%d")
    np.savetxt("reversed", schedule[:, ::-1], "%d")
    np.savetxt("weighted", np.column_stack([schedule, np.full(24, 0.5)]), "%g")
    np.savetxt("y", schedule[:, 0], "%d")
    np.savetxt("z", schedule[:, 1], "%d")
    Path("sheet").write_bytes(("Y;Z\r\n" + "\r\n".join(f"{y},0;{z},0" for y, z in schedule)).encode("utf-16"))
    own = ["one-based -off 1"] if "tcl" in reader else ["one-based", "y z"]
    for variant in [*own, "flat", "reversed -rev", "weighted -hasW", "sheet"]:
        cli(
            f"{reader} -sample {variant} -out got -ov"
            if "tcl" not in reader
            else f"{reader} -sample {variant} -out got"
        )
        assert Path("got").read_bytes() == Path("want").read_bytes(), variant


@pytest.mark.parametrize("reader", [reader for reader in READERS if "nusMask" not in reader])
def test_every_command_refuses_a_short_schedule(cli, schedule, reader):
    np.savetxt("short", schedule[:20], "%d")
    said = cli(f"{reader} -sample short -out got", fails="short, line 20")
    assert "96 rows" in said
    assert "need 80" in said


def test_stale_header_words_do_no_harm(cli, schedule):
    cli("nusNESTA -sample nuslist -in compact -out want")
    words = np.fromfile("compact", "<f4")
    words[[96, 386, 247, 248, 442, 413]] = 4096, 7, np.nan, 1e17, 99, 0
    words.tofile("stale")
    cli("nusNESTA -sample nuslist -in stale -out got")
    assert np.array_equal(load("got"), load("want"))
    assert [list(axis.ppm()) for axis in header_of("got").axes] == [list(axis.ppm()) for axis in header_of("want").axes]


@pytest.mark.parametrize(("dtype", "code"), [(">i4", 0), ("<f8", 2), (">f8", 2)])
def test_other_kinds_of_ser(cli, schedule, dtype, code):
    cli("nusExpand -mode bruker -in bruker/ser -sample nuslist -out want")
    width = 1024 // np.dtype(dtype).itemsize
    np.fromfile("bruker/ser", "<i4").reshape(-1, 256)[:, :width].astype(dtype).tofile("ser")
    acqus = Path("bruker/acqus").read_text().replace("DTYPA= 0", f"DTYPA= {code}")
    acqus = acqus.replace("BYTORDA= 0", f"BYTORDA= {int(dtype[0] == '>')}") + "$$ 25 °C, Jürgen\n"
    Path("acqus").write_bytes(acqus.replace("\n", "\r\n").encode("latin-1"))
    cli("nusExpand -mode bruker -sample nuslist")
    assert np.array_equal(
        np.fromfile("ser_full", dtype).reshape(-1, width), np.fromfile("want", "<i4").reshape(-1, 256)[:, :width]
    )
    flags = f"{'-aswap' * (dtype[0] == '<')} {'-ws 8 -noi2f' * (code == 2)}"
    cli(f"bruk2pipe -in ser_full {flags} -xN 96 -yN 192 -out got.fid")
    cli("bruk2pipe -in want -aswap -xN 96 -yN 192 -out want.fid")
    assert np.array_equal(load("got.fid"), load("want.fid"))


def test_a_varian_header_that_claims_too_much(cli, schedule):
    Path("fid").write_bytes(Path("varian/fid").read_bytes()[: 32 + 80 * (28 + 96 * 4)])
    assert "holds 80 rows, although its header claims 96" in cli("nusExpand -mode varian -sample nuslist")


@pytest.mark.parametrize("command", ["nusBayes", "nusNESTA"])
@pytest.mark.parametrize("mode", ["states", "states-tppi", "echo-antiecho"])
def test_a_quarter_of_the_width_and_a_folded_peak(cli, command, mode):
    make_schedule((64,), 0.3)
    width = 2000 / 60.818
    write_peaks("peaks", (8.1, 118 + width / 4, 1), (6.5, 118 - 0.1 * width - width, 0.6))
    cli(f"nusSimulate -xT 32 -yP0 -90 -yP1 180 -yMODE {mode} -peakList peaks -noise 0.002 -sample nuslist -out compact")
    cli(f"{command} -sample nuslist -in compact -out rec")
    values, scales = spectrum("rec", (-90, 180, mode == "states-tppi"))
    write_peaks("seen", (8.1, 118 + width / 4, 1), (6.5, 118 - 0.1 * width, 1), (8.1, 118 - width / 4, 0))
    heights = values[peak_positions("seen", scales)] / values.max()
    assert heights == pytest.approx([1, -0.6, 0], abs=0.1)
    assert abs(heights[2]) < 0.01


@pytest.mark.parametrize("changes", [{100: -8000}, {40: -1}, {256: 0}, {256: 0, 51: 1}, {95: -1}])
def test_odd_header_words_that_fuzzing_found(cli, changes):
    cli("nusSimulate -xT 48 -yT 6 -zT 5 -format fid -out fid")
    words = np.fromfile("fid", "<f4")
    words[list(changes)] = list(changes.values())
    words.tofile("odd")
    cli("ist3D.com -in odd -us -istIter 3 -out out")
    assert header_of("out").axes[1].size == 32
    assert load("out").any()


def test_an_empty_function_name(shell):
    done = shell("nusSimulate > data; pipefilters nmrPipe -in data -fn ''", check=False)
    assert done.stderr.count(b"\n") == 1


def test_absurd_numbers_that_fuzzing_found(cli, schedule):
    assert "no baseline points" in cli("nmrPipe -in full -fn POLY -nl 1e30 -out out")
    acqus = Path("bruker/acqus")
    acqus.write_text(acqus.read_text().replace("BF1= 600", "BF1= 60099999999999"))
    assert run("nusCheck", ["bruker"]) == 1
    with pytest.raises(InputError, match="overflows"):
        PlaneRanking(DataSurvey(lambda: iter([np.full((2, 1, 3, 2), np.nan, "f4")]), 2, Resources(1)))
