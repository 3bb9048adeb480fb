"""bruk2pipe and var2pipe: NMRPipe's header words, -DMX, pipes, and the flags of NUS scripts."""

import os
from pathlib import Path

import numpy as np
import pytest
from helpers import header_of, load, make_schedule, worst

EXTREMES_AND_DATE = [247, 248, 250, 251, 252, 283, 284, 285, 294, 295, 296]
F19 = "-ext -aswap -decim 1418.667 -dspfvs 20 -grpdly 67.9896545410156 -xN 28416 -xT 14097 -ndim 1"
PAPUA = "-noaswap -DMX -decim 24 -dspfvs 12 -xN 2048 -xT 1024 -yN 128 -yT 64 -yMODE Echo-AntiEcho"
SMALL = "-aswap -AM -xN 256 -xT 100 -xSW 8000 -xOBS 600 -xCAR 4.7"


def scale_flags(path):
    axes = zip("xyz", header_of(path).whole().axes)
    return " ".join(f"-{n}SW {a.sw} -{n}OBS {a.obs} -{n}CAR {a.car} -{n}LAB {a.label}" for n, a in axes)


def differing_words(ours, theirs):
    got, want = (np.fromfile(path, "<f4", 512) for path in (ours, theirs))
    assert got[16:24].tobytes() == want[16:24].tobytes()
    differing = np.setdiff1d(np.flatnonzero(~np.isclose(got, want, 3e-6, 0)), EXTREMES_AND_DATE)
    return {int(word): (got[word], want[word]) for word in differing}


def write_ser(rows):
    values = np.random.default_rng(0).integers(-999, 999, (rows, 256)).astype("<i4")
    values.tofile("ser")
    return values.reshape(rows, 128, 2) @ [1, 1j]


@pytest.mark.parametrize(
    ("raw", "converted", "flags"),
    [
        ("f19-dmx-base/fid", "f19-dmx-base/test.fid", f"{F19} -AMX"),
        ("f19-dmx-base/fid", "f19-dmx-base/test2.fid", f"{F19} -DMX"),
        (
            "xste-sol/ser",
            "xste-sol/test.fid",
            "-ext -aswap -AMX -grpdly 67.9862518310547 -xN 1024 -xT 512 -yN 10 -yT 10 -yMODE Real",
        ),
    ],
)
def test_real_pairs(cli, data, raw, converted, flags):
    theirs = data / "pairs" / converted
    cli(f"bruk2pipe -in {data / 'pairs' / raw} {flags} {scale_flags(theirs)} -out fid")
    assert worst(load("fid"), load(theirs)) < 1e-7
    assert differing_words("fid", theirs) == {}


@pytest.mark.parametrize(
    ("converted", "values", "flags"),
    [
        ("pairs/hmqc-real-y/test.fid", 1024 * 160, "-decim 16 -dspfvs 12 -xN 1024 -xT 512 -yN 160 -yT 160 -yMODE Real"),
        ("pairs/sofast-lp-cs/test.fid", 512 * 64, "-ext -grpdly 67.9859 -xN 512 -xT 215 -yN 64 -yT 32"),
        ("pairs/f19-sp-em/test.fid", 16384, "-ext -grpdly 67.9839 -xN 16384 -xT 8192 -ndim 1"),
        ("lisi-3d/fid/test001.fid", 2048 * 40 * 128, "-grpdly 68 -xN 2048 -yN 40 -zN 128 -zMODE States-TPPI -ndim 3"),
        ("basicft2-pair/hn.fid", 1024 * 64 * 100, "-AM -xN 1024 -yN 64 -zN 100 -ndim 3"),
    ],
)
def test_real_headers_whose_raw_data_is_not_public(cli, data, converted, values, flags):
    Path("ser").touch()
    os.truncate("ser", 4 * values)
    cli(f"bruk2pipe -in ser {flags} {scale_flags(data / converted)} -out fid%03d")
    assert differing_words("fid001", data / converted) == {}


@pytest.mark.parametrize(
    ("raw", "converted", "flags", "rule"),
    [
        ("pairs/f19-dmx-base/fid", "pairs/f19-dmx-base/test2.fid", f"{F19} -DMX", "newer"),
        ("papua-hsqc/ser", "papua-hsqc/data.fid", f"{PAPUA} -ext", "older"),
    ],
)
def test_either_folding_rule_can_be_forced(cli, data, raw, converted, flags, rule):
    for forced in ("older", "newer"):
        cli(f"bruk2pipe -in {data / raw} {flags} -dmxRule {forced} -out {forced}")
        assert (worst(load(forced), load(data / converted)) < 1e-6) == (forced == rule)


@pytest.mark.parametrize(("flags", "size", "first_folded"), [("-ext", 100, 20), ("", 128, 19)])
def test_a_whole_delay_is_a_shift_and_a_fold(cli, flags, size, first_folded):
    raw = write_ser(2)[:, :size]
    cli(f"bruk2pipe -in ser -aswap -DMX -grpdly 20 -xN 256 -xT 100 -yN 2 {flags} -out fid")
    want = raw[:, 20 : size - 2].copy()
    want[:, :16] += raw[:, first_folded - np.arange(16)]
    assert worst(load("fid"), want) < 1e-4


@pytest.mark.parametrize(
    ("flags", "message"),
    [("-dmxRule older", "needs -DMX"), ("-DMX -xMODE Real", "complex X"), ("-yN 0", "-yN is required")],
)
def test_refusals(cli, flags, message):
    write_ser(2)
    cli(f"bruk2pipe -in ser -grpdly 20 -xN 256 -yN 2 {flags} -out fid", fails=message)


def assert_carriers_in_the_middle(path, *carriers):
    axes = sorted(header_of(path).axes, key=lambda axis: axis.order)
    assert [axis.ppm()[axis.size // 2] for axis in axes] == pytest.approx(carriers, abs=1e-4)


@pytest.mark.parametrize("transform", ["FT", "ZF -auto | FT", "FT -real"])
def test_the_scales_of_ext_and_of_a_real_y_end_right(cli, chain, transform):
    write_ser(20)
    cli(f"bruk2pipe -in ser {SMALL} -ext -yN 20 -yMODE Real -ySW 2000 -yOBS 60 -yCAR 118 -aq2D Magnitude -out fid")
    assert [axis.center for axis in header_of("fid").axes] == [65, 6]
    chain("fid", f"FT | TP | {transform}", "spectrum")
    assert_carriers_in_the_middle("spectrum", 4.7, 118)


@pytest.mark.parametrize("command", ["nusExpand", "nusExpand.tcl", "nusIST -iter 2"])
@pytest.mark.parametrize("sizes", ["-ndim 3 -yN 4 -yT 4 -zN 12 -zT 12 -zMODE Real", "-ndim 2 -yN 48 -yT 48"])
def test_the_scales_of_compact_data_with_real_axes_end_right(cli, chain, command, sizes):
    make_schedule((8, 6), 0.25)
    write_ser(48)
    scales = "-ySW 2000 -yOBS 60 -yCAR 118 -zSW 3000 -zOBS 150 -zCAR 176"
    cli(f"bruk2pipe -in ser {SMALL} -ext {sizes} -yMODE Real {scales} -aN 0 -aT 0 -out fid")
    chain("fid", "FT -di | EXT -x1 47 -xn 55 -sw", "compact")
    cli(f"{command} -in compact -sample nuslist -out filled")
    assert_carriers_in_the_middle("filled", 4.7, 118, 176)


def test_phases_go_into_the_header_alone(cli):
    raw = write_ser(4)
    cli(f"bruk2pipe -in ser {SMALL} -yN 4 -xP0 -35 -xP1 12 -yP0 90 -yP1 180 -zP0 7 -aN 1 -out fid")
    assert np.fromfile("fid", "<f4", 512)[[109, 110, 245, 246, 60]].tolist() == [-35, 12, 90, 180, 7]
    assert np.array_equal(load("fid"), raw)


@pytest.mark.parametrize(
    ("command", "raw", "line"),
    [
        ("bruk2pipe -aswap", "bruker/ser", "cat {raw} | {convert}"),
        ("bruk2pipe -aswap", "bruker/ser", "{convert} -in <(cat {raw})"),
        ("var2pipe", "varian/fid", "{convert} < {raw}"),
    ],
)
def test_a_pipe_gives_what_its_file_does(cli, shell, command, raw, line):
    vendor = Path(raw).parent
    cli(f"nusSimulate -format {vendor} -xT 48 -yT 4 -out {vendor}")
    convert = f"pipefilters {command} -xN 96 -yN 8"
    cli(f"{convert} -in {raw} -out want")
    os.mkdir("spool")
    shell(line.format(raw=raw, convert=convert) + " > got", env=os.environ | {"TMPDIR": os.path.abspath("spool")})
    assert np.array_equal(load("got"), load("want"))
    assert not os.listdir("spool")


@pytest.mark.parametrize(("size", "message"), [(0, b"stdin is empty"), (3072, b"stdin holds 3 rows")])
def test_a_short_pipe_is_refused(shell, size, message):
    done = shell(f"pipefilters bruk2pipe {SMALL} -yN 4", check=False, input=bytes(size))
    assert (done.returncode, done.stdout) == (1, bytes(2048))
    assert message in done.stderr


@pytest.mark.parametrize(("z_mode", "has_note"), [("Real", False), ("Complex", True)])
def test_aq_ord_has_nothing_to_reorder_with_real_axes(cli, z_mode, has_note):
    cli("nusSimulate -format varian -xT 8 -yT 12 -out varian")
    convert = f"var2pipe -in varian/fid -ndim 3 -xN 16 -yN 4 -zN 6 -yMODE Real -zMODE {z_mode}"
    cli(f"{convert} -out want")
    assert ("note" in cli(f"{convert} -aqORD 1 -out got")) == has_note
    assert np.array_equal(load("got"), load("want"))


def test_nofs_changes_nothing(cli):
    cli("nusSimulate -xT 4 -yT 2 -zT 2 -out made")
    cli("pipe2xyz -in made -nofs -out p%03d")
    assert np.array_equal(load("p%03d"), load("made"))
