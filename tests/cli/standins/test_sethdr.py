import os
from pathlib import Path

import numpy as np
import pytest
from helpers import header_of, load

from pipefilters.workflows import header_editing


@pytest.fixture(autouse=True)
def _files(cli):
    cli("nusSimulate -xT 16 -yT 4 -out two")
    cli("nusSimulate -xT 16 -yT 4 -zT 3 -out three")
    cli("pipe2xyz -in three -out p%03d")


def files():
    return {path: path.read_bytes() for path in Path().iterdir()}


def changed_words(old, new):
    return np.flatnonzero(np.frombuffer(old, "u4") != np.frombuffer(new, "u4")).tolist()


@pytest.mark.parametrize("order", "<>")
def test_only_the_named_words_change(cli, order):
    words = np.fromfile("two", "<f4")
    words[478] = 5  # a word that we do not know
    words = words.astype(order + "f4")
    words[297:299] = np.frombuffer(b"ab\0\0junk", order + "f4")
    words.tofile("two")
    os.link("two", "link")
    cli("sethdr two -title Run7 -tau 0.25 -yP0 90")
    assert changed_words(words.tobytes(), Path("link").read_bytes()) == [199, 245, 297, 298]
    header = header_of("two")
    assert (header.title, header.tau, header.axes[1].p0) == ("Run7", 0.25, 90)


def test_real_files_keep_all_other_bytes(cli, data):
    originals = [path for path in (data / "pipe-files").iterdir() if path.suffix.startswith(".f")]
    assert len(originals) > 8
    for original in [*originals, data / "basicft2-pair/hn.fid"]:
        Path("copy").write_bytes(original.read_bytes())
        cli("sethdr -in copy -tau 2")
        assert changed_words(original.read_bytes(), Path("copy").read_bytes()) == [199]


def test_the_scale_follows_the_carrier_of_the_axis_that_now_lies_first(cli, chain):
    chain("two", "TP | FT -di | EXT -x1 2 -xn 3 -sw", "spectrum")
    y_axis, x_axis = header_of("spectrum").axes
    cli(f"sethdr spectrum -xCAR {y_axis.car + 2} -xLAB N")
    new_y, new_x = header_of("spectrum").axes
    assert new_y.ppm() == pytest.approx(y_axis.ppm() + 2)
    assert (new_y.label, new_x) == ("N", x_axis)


def test_a_mode_keeps_the_stored_rows(cli):
    want = load("two")
    cli("sethdr two -yMODE Real -aq2D TPPI")
    header = header_of("two")
    assert (header.axes[1].size, header.mode) == (8, 1)
    assert np.array_equal(load("two"), want)
    assert "not combined" in cli("sethdr two -yMODE Echo-AntiEcho")


def test_a_plane_becomes_2d(cli):
    cli("sethdr p002 -ndim 2 -zN 1 -zT 1")
    assert np.fromfile("p002", "<f4", 512)[[9, 15, 50, 442]].tolist() == [2, 1, 1, 1]
    assert np.array_equal(load("p002"), load("three")[1])


def test_2d_files_become_a_series(cli):
    words = np.fromfile("two", "<f4")
    words[57] = 1  # as in a stream that was saved
    for number in (1, 2, 3):
        words.tofile(f"s{number}")
    cli("sethdr s%d -ndim 3 -zN 3 -zT 3 -zMODE Real")
    assert np.array_equal(load("s%d"), [load("two")] * 3)


def test_one_file_is_reshaped(cli):
    want = load("two")
    cli("sethdr two -ndim 3 -yN 4 -zN 2")
    assert np.array_equal(load("two"), want.reshape(2, 4, -1))


def test_every_file_of_a_4d_series_changes_and_no_other(cli):
    cli("nusSimulate -xT 4 -yT 2 -zT 2 -aT 2 -out q%02d%03d")
    os.remove("q01002")
    for other in ("q1001", "q01001.old", "q00000"):
        Path(other).write_text("something else")
    cli("sethdr q%02d%03d -title all")
    assert [header_of(path).title for path in Path().glob("q0[1-4]00?")] == ["all"] * 15


def test_an_experiment_that_stopped_early_is_mended(cli):
    want = load("three")[:4]
    os.truncate("three", 2048 + want.nbytes)
    assert cli("sethdr three -title early") == ""
    assert cli("sethdr three -zN 4 -zT 2") == ""
    assert np.array_equal(load("three"), want)


def test_fewer_planes_and_a_long_title_get_notes(cli):
    assert "the rest stays" in cli("sethdr three -zN 4")
    assert "holds the title only" in cli(f"sethdr two -title {'x' * 61}")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("two -yN 10", "the file holds"),
        ("two -xN 4", "the file holds"),
        ("three -yN 4", "the file holds"),
        ("two -yN 7", "even number"),
        ("p%03d -title new", "p007: cut short"),
        ("none%03d -title new", "no file"),
        ("none -title new", "No such file"),
        ("-title new", "name one file"),
    ],
)
def test_a_refusal_changes_nothing(cli, line, message):
    Path("p007").write_text("no header")
    before = files()
    cli(f"sethdr {line}", fails=message)
    assert files() == before


def test_a_fault_halfway_through_a_series_is_undone(cli, monkeypatch):
    overwrite = header_editing._overwrite_header

    def failing(path, raw):
        if path == "p004":
            raise OSError(5, "Input/output error", path)
        overwrite(path, raw)

    monkeypatch.setattr(header_editing, "_overwrite_header", failing)
    before = files()
    cli("sethdr p%03d -title new", fails="p004")
    assert files() == before
