"""Every file that the real NMRPipe wrote, and whose input we have, is made again."""

from pathlib import Path

import numpy as np
import pytest
from helpers import header_of, load, save, worst

EXTREMES, DATE = {247, 248, 250, 251, 252}, {283, 284, 285, 294, 295, 296}
SP = "SP -off 0.5 -end {} -pow {} -c 0.5"


def assert_same_header(ours, theirs, but=()):
    a, b = (np.fromfile(path, "<f4", 512) for path in (ours, theirs))
    assert a[16:24].tobytes() == b[16:24].tobytes()
    differing = set(np.flatnonzero(~np.isclose(a, b, 3e-6, 0))) - EXTREMES - DATE - set(but)
    assert {int(word): (a[word], b[word]) for word in differing} == {}


def scale_flags(path):
    flags = []
    for name, axis in zip("xyz", header_of(path).axes):
        flags.append(f"-{name}SW {axis.sw} -{name}OBS {axis.obs} -{name}CAR {axis.car} -{name}LAB {axis.label}")
    return " ".join(flags)


def error_over_peaks(got, want, order=None, axes=(1,)):
    """With an order, a baseline of that order along these axes is discounted."""
    difference = got - want
    for axis in () if order is None else axes:
        basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, want.shape[axis]), order)
        difference = difference - (difference.swapaxes(axis, 1) @ np.linalg.pinv(basis).T @ basis.T).swapaxes(axis, 1)
    size = np.abs(want)
    return np.abs(difference[size > 0.05 * size.max()]).max() / size.max()


@pytest.mark.parametrize(
    ("command", "raw", "converted", "flags"),
    [
        (
            "bruk2pipe",
            "lisi-hsqc/ser",
            "lisi-hsqc/test.fid",
            "-ext -aswap -AMX -grpdly 68 -xN 1024 -xT 512 -yN 512 -yT 256 -xMODE DQD -yMODE Echo-AntiEcho",
        ),
        (
            "bruk2pipe",
            "ubq-sofast/ser",
            "ubq-sofast/test.fid",
            "-bad 0.0 -ext -aswap -AMX -grpdly 76 -xN 2048 -xT 1024 -yN 128 -yT 64 -xMODE DQD -yMODE States-TPPI",
        ),
        (
            "bruk2pipe",
            "papua-hsqc/ser",
            "papua-hsqc/data.fid",
            "-noaswap -DMX -decim 24 -dspfvs 12 -grpdly 0 -xN 2048 -xT 1024 -yN 128 -yT 64 -yMODE Echo-AntiEcho",
        ),
        (
            "var2pipe",
            "acbp-hsqc/fid",
            "acbp-hsqc/test.fid",
            "-noaswap -xN 1024 -xT 512 -yN 256 -yT 128 -yMODE Rance-Kay",
        ),
    ],
)
def test_conversions(cli, data, command, raw, converted, flags):
    cli(f"{command} -in {data / raw} {flags} {scale_flags(data / converted)} -ndim 2 -aq2D States -out fid")
    assert worst(load("fid"), load(data / converted)) < 1e-6
    assert_same_header("fid", data / converted)


def test_a_chain_without_inferred_maths(chain, data):
    folder, window = data / "papua-hsqc", SP.format(0.99, 2)
    chain(folder / "data.fid", f"{window} | ZF -auto | FT -auto | PS -p0 87 -p1 0 -di | EXT -left -sw | TP", "ft1")
    assert worst(load("ft1"), load(folder / "data.ft1")) < 1e-5
    assert_same_header("ft1", folder / "data.ft1")


def test_a_chain_with_poly(chain, data):
    folder, poly = data / "papua-hsqc", "POLY -auto -ord 1"
    chain(
        folder / "data.ft1",
        f"{SP.format(0.99, 2)} | ZF -auto | FT | PS -p0 -90 -p1 20 -di | {poly} | TP | {poly}",
        "ft2",
    )
    assert error_over_peaks(load("ft2"), load(folder / "data.ft2"), 1, axes=(0, 1)) < 5e-3
    assert_same_header("ft2", folder / "data.ft2")


def test_a_chain_with_sol(chain, data):
    folder, window = data / "lisi-hsqc", SP.format(1, 1)
    direct = f"SOL | {window} | ZF -size 2048 | FT -auto | PS -p0 137.6 -di | EXT -x1 11ppm -xn 5.5ppm -sw"
    chain(folder / "test.fid", f"{direct} | TP | {window} | ZF -auto | FT -auto | PS -p0 90 -di", "ft2")
    assert worst(load("ft2"), load(folder / "test.ft2")) < 1e-4
    assert_same_header("ft2", folder / "test.ft2")


def test_a_chain_with_poly_time(chain, data):
    folder, window = data / "acbp-hsqc", SP.format(0.98, 2)
    direct = f"POLY -time | {window} | ZF -auto | FT | PS -p0 208.3 -di | POLY -auto -xn 5.5ppm -ord 1 | EXT -sw"
    chain(folder / "test.fid", f"{direct} | TP | {window} | ZF -auto | FT -neg | PS -di", "ft2")
    amides = slice(0, 440)
    assert error_over_peaks(load("ft2").T[:, amides], load(folder / "test.ft2").T[:, amides], 1) < 5e-3
    assert_same_header("ft2", folder / "test.ft2")


def test_a_chain_with_lp(chain, data):
    folder = data / "ubq-sofast"
    direct = "SOL | SP -off 0.5 | ZF -auto | FT | PS -p0 56 -p1 -173 -di | EXT -x1 341 -xn 908 -sw"
    chain(
        folder / "test.fid",
        f"{direct} | TP | LP -fb | SP -off 0.5 | ZF -auto | FT -auto | PS -p0 90 -p1 180 -di",
        "ft2",
    )
    assert_same_header("ft2", folder / "test.ft2")
    assert worst(load("ft2"), load(folder / "test.ft2")) < 3e-6


# By data set in `pairs`: the functions that made NMRPipe's result from test.fid, that file, and our largest error.
PAIRS = {
    "f19-dmx-base": (
        "EM -lb 5 -c 0.5 | ZF -auto | FT | PS -p0 49 -di | BASE -nl -119ppm -140ppm -nw 50"
        " | EXT -x1 -120ppm -xn -128ppm -sw",
        "test.ft1",
        5e-5,
    ),
    "f19-sp-em": (
        "SP -off 0.45 -end 0.99 -c 0.5 | ZF -auto | EM -lb 20 | FT | PS -p0 -111 -p1 100 -di",
        "test.DAT",
        1e-6,
    ),
    "xste-sol": (
        "SOL | SP -off 0.5 | ZF -auto | FT | PS -p0 -65 -di | EXT -x1 10ppm -xn 6ppm -sw",
        "test.ft1",
        5e-6,
    ),
    "sofast-lp-cs": (
        f"{SP.format(0.97, 2)} | ZF -auto | FT | PS -p0 -55 -di | TP"
        " | LP -pred 30 | SP -off 0.45 -pow 2 | ZF -auto | FT -di | CS -rs 10.1ppm",
        "test.DAT",
        1e-6,
    ),
    "hmqc-real-y": (
        f"POLY -time | {SP.format(0.97, 2)} | ZF -auto | FT | PS -p0 102 -di | EXT -x1 4ppm -xn -1ppm -sw | TP"
        " | LP -pred 30 | SP -off 0.45 -pow 2 | ZF -auto | FT -auto | PS -p0 -117 -di | CS -rs 30.1ppm | REV -sw",
        "test.DAT",
        3.3e-3,  # POLY -time's fit is not NMRPipe's. Starting it a point sooner or later gives 3.5e-3 or more
    ),
}


@pytest.mark.parametrize("name", PAIRS)
def test_a_pair(chain, data, name):
    functions, result, limit = PAIRS[name]
    folder = data / "pairs" / name
    chain(folder / "test.fid", functions, "ours")
    assert worst(load("ours"), load(folder / result)) < limit
    assert_same_header("ours", folder / result)


def test_basic_ft2(cli, data):
    folder = data / "basicft2-pair"
    cli(f"basicFT2.com -in {folder}/hn.fid -out ft2 -xP0 -117 -xEXTX1 196 -xEXTXN 468 -scaleTo 100 -title HN")
    got, want = load("ft2"), load(folder / "hn.ft2")
    assert error_over_peaks(got * np.vdot(got, want) / np.vdot(got, got), want, 4) < 5e-3
    assert worst(got, want) < 0.03
    assert_same_header("ft2", folder / "hn.ft2")


def test_a_3d_spectrum_and_its_projections(cli, data):
    folder = data / "lisi-3d"
    flags = "-xSOL SOL -xQ2 0.98 -yQ2 0.98 -zQ2 0.98 -xP0 230 -xEXTX1 11ppm -xEXTXN 5.5ppm -yP0 90 -zFTARG alt"
    cli(f"basicFT3.com -in {folder}/fid/test%03d.fid {flags}")
    cli("proj3D.tcl")
    largest = np.abs(load(folder / "1Hx.15Ny.dat")).max()
    references = [*folder.glob("ft/*"), *folder.glob("*.dat")]
    assert len(references) == 7  # four planes and three projections
    for theirs in references:
        ours = Path(theirs).relative_to(folder)
        got, want = load(ours), load(theirs)
        peaks = np.abs(want) > 0.05 * np.abs(want).max()
        assert np.abs(np.abs(got) - np.abs(want))[peaks].max() < 5e-3 * largest, ours
        assert (np.sign(got) == np.sign(want))[peaks].mean() > 0.98
        assert_same_header(ours, theirs)


def test_the_small_files_are_transformed_and_transposed_alike(chain, data):
    folder = data / "pipe-files"
    chain(folder / "nmrpipe_2d_time.fid", "TP", "time_tp")
    chain(folder / "nmrpipe_2d_freq.ft2", "TP", "freq_tp")
    for ours, theirs in {"time_tp": "2d_time_tp.fid", "freq_tp": "2d_freq_tp.ft2"}.items():
        assert_same_header(ours, folder / f"nmrpipe_{theirs}")
        assert np.array_equal(load(ours), load(folder / f"nmrpipe_{theirs}"))


def test_a_small_file_is_extracted_alike(chain, data):
    """NMRPipe's result holds values that its input lacks, so only its header can be compared."""
    folder = data / "pipe-files"
    save("numbered", header_of(folder / "nmrpipe_1d_freq.fid"), np.arange(1, 17, dtype="f4"))
    chain("numbered", "EXT -x1 4 -xn 11 -sw", "ext")
    assert_same_header("ext", folder / "nmrpipe_1d_ext.fid")
    assert load("ext").tolist() == [4, 5, 6, 7, 8, 9, 10, 11]


def test_nus_expand_tcl_makes_ser_full(cli, data):
    folder = data / "ubq-hsqc-nus"
    cli(f"nusExpand.tcl -mode bruker -sampleCount 36 -off 0 -in {folder}/ser -sample {folder}/nuslist")
    assert Path("ser_full").read_bytes() == (folder / "ser_full").read_bytes()
    assert np.flatnonzero(load("profY.dat")).tolist() == sorted(np.loadtxt(folder / "nuslist", int))
