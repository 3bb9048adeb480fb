import itertools
import shutil
from pathlib import Path

import nmrglue
import numpy as np
import pytest
from helpers import glue, header_of, load, make_schedule, rearranged, save, worst

from pipefilters.formats import varian
from pipefilters.formats.header import Axis, Header

SMALL = {1: "-xT 8 -yT 12", 2: "-xT 8 -yT 6 -zT 5", 3: "-xT 8 -yT 4 -zT 3 -aT 5"}
GRIDS = {1: (12,), 2: (6, 5), 3: (4, 3, 5)}


def simulate(cli, axes, more=""):
    """Writes the same data as full, compact and masked."""
    schedule = make_schedule(GRIDS[axes], 0.4)
    cli(f"nusSimulate {SMALL[axes]} -noise 0 -yP0 20 -out full {more}")
    cli(f"nusSimulate {SMALL[axes]} -noise 0 -yP0 20 -sample nuslist -out compact {more}")
    cli("nusMask -apply -sample nuslist -in full -out masked")
    return schedule


@pytest.mark.parametrize("more", ["", "-format fid"])
@pytest.mark.parametrize("axes", [1, 2, 3])
def test_expanding_equals_masking(cli, axes, more):
    schedule = simulate(cli, axes, more)
    cli("nusExpand -sample nuslist -in compact -out expanded")
    cli("nusMask -sample nuslist -in compact -out mask")
    wanted = np.zeros(GRIDS[axes][::-1])
    wanted[tuple(schedule.T[::-1])] = 1
    wanted = np.kron(wanted, np.ones((2,) * axes))[..., None]
    assert worst(load("expanded"), load("full") * wanted) < 1e-6
    assert np.array_equal(load("masked"), load("full") * wanted)
    assert (load("mask") == wanted * (1 + 1j if more else 1)).all()
    for got, want in zip(header_of("expanded").axes, header_of("full").axes):
        assert got == want.but(orig=pytest.approx(want.orig))


@pytest.mark.parametrize("y_complex", [False, True])
@pytest.mark.parametrize("axes", [1, 2, 3])
@pytest.mark.parametrize("order", [(0, 1, 2), (1, 2, 0), (1, 0, 2)])
def test_pseudo_3d_data_in_any_order(cli, axes, y_complex, order):
    schedule = simulate(cli, axes)
    header = header_of("compact")
    y_axis = header.axes[1].but(is_complex=y_complex).but(length=2**axes)
    z_axis = header.spare[0].but(is_complex=False).acquired(len(schedule))
    pseudo = header.with_axes([header.axes[0], y_axis, z_axis]).but(nus_ndim=0)
    save("pseudo", pseudo, load("compact"))
    rearranged("pseudo", "moved", order)
    cli("nusExpand -sample nuslist -in moved -out expanded")
    rearranged("expanded", "sorted", np.argsort([axis.order for axis in header_of("expanded").axes]))
    assert worst(load("sorted"), load("masked")) < 1e-6


@pytest.mark.parametrize(("axes", "more"), [(1, "-series 0 .1 .2"), (2, "-series 0 .1"), (1, "-yMODE magnitude")])
def test_series_and_magnitude_data_expand(cli, axes, more):
    simulate(cli, axes, more)
    cli("nusExpand -sample nuslist -in compact -out expanded")
    assert worst(load("expanded"), load("masked")) < 1e-6


def test_repeats_are_averaged_and_a_long_schedule_is_noted(cli):
    header = Header.new([Axis(0, 1, is_frequency=True), Axis(1, is_complex=True, sw=1).acquired(3)])
    save("compact", header, np.arange(1, 7, dtype="f4"))
    Path("nuslist").write_text("0\n3\n0\n4\n")
    said = cli("nusExpand -sample nuslist -in compact -out expanded")
    assert "averaged" in said
    assert "3 of the 4 samples" in said
    assert load("expanded").ravel().tolist() == [3, 4, 0, 0, 0, 0, 3, 4, 0, 0]


def test_misfits_are_refused(cli):
    simulate(cli, 2)
    cli("nusExpand -sample nuslist -in masked -out x", fails="expanded already")
    cli("nusExpand -sample nuslist -in compact -yT 3 -out x", fails="off the grid")
    cli("nusMask -apply -sample nuslist -rev -in full -out x", fails="-rev")
    Path("short").write_text("0 0\n1 1\n")
    cli("nusExpand -sample short -in compact -out x", fails="48 rows, and its 2 entries need 8")


@pytest.mark.parametrize("axes", [1, 2, 3])
def test_raw_files_expand_as_streams_do(cli, axes):
    schedule = simulate(cli, axes, "-format fid")
    for vendor in ("bruker", "varian"):
        cli(f"nusSimulate {SMALL[axes]} -noise 0 -format {vendor} -out {vendor}-full")
        cli(f"nusSimulate {SMALL[axes]} -noise 0 -format {vendor} -out {vendor} -sample nuslist")
    cli("nusExpand -mode bruker -in bruker/ser -sample bruker/nuslist")
    ours, full = (np.fromfile(path, "<i4").reshape(-1, 256) for path in ("bruker/ser_full", "bruker-full/ser"))
    measured = ours.any(1)
    assert np.array_equal(measured, load("masked").reshape(-1, 8).any(1) & full.any(1))
    assert np.abs(ours - full)[measured].max() <= 2

    cli("nusExpand -mode varian -in varian/fid -sample varian/sampling.sch")
    ours, full = (nmrglue.varian.read_fid(path, as_2d=True)[1] for path in ("varian/fid_full", "varian-full/fid"))
    kept = np.isin(np.arange(len(full)) // 2**axes, np.ravel_multi_index(schedule.T, GRIDS[axes], order="F"))
    assert worst(ours, full * kept[:, None]) < 1e-6


def test_ser_full_is_reproduced_byte_for_byte(cli, data):
    folder = data / "ubq-hsqc-nus"
    cli(f"nusExpand -mode bruker -in {folder}/ser -sample {folder}/nuslist -out ser_full")
    assert Path("ser_full").read_bytes() == (folder / "ser_full").read_bytes()


def test_a_ser_stopped_early_expands(cli, data):
    for name in ("acqus", "nuslist"):
        shutil.copy(data / "ubq-hsqc-nus" / name, name)
    Path("ser").write_bytes((data / "ubq-hsqc-nus/ser").read_bytes()[: 41 * 4096].ljust(72 * 4096, b"\0"))
    assert "20 of the 36 samples" in cli("nusExpand -mode bruker -sample nuslist")
    assert np.fromfile("ser_full", "i4").reshape(362, -1).any(1).sum() == 40


def test_the_mask_agrees_with_nmrpipes(cli, data):
    folder = data / "mask-plane"
    plane = header_of(folder / "sim_test010.ft1")
    whole = plane.with_axes([*plane.axes, plane.spare[0]])
    save("full", whole, np.broadcast_to(load(folder / "sim_test010.ft1"), whole.shape))
    cli(f"nusMask -sample {folder}/nuslist_25pct -in full -out mask%03d")
    cli(f"nusMask -sample {folder}/nuslist_25pct -in full -apply -out masked")
    assert np.array_equal(glue("mask010")[1], load(folder / "mask_test010.ft1"))
    assert np.array_equal(load("masked")[9] != 0, load(folder / "simNUS_test010.ft1") != 0)


@pytest.mark.parametrize(("mode", "unit"), [("bruker", 1j), ("varian", -1j)])
@pytest.mark.parametrize("axis", [0, 1, 2])
def test_rance_kay_on_a_grid_and_on_compact_data(cli, mode, unit, axis):
    simulate(cli, 3, "-format fid")
    cli(f"nusRanceKay -mode {mode} -axis {'yza'[axis]} -in masked -out grid")
    cli(f"nusRanceKay -mode {mode} -nShuf {axis + 1} -in compact -out shuffled")
    cli("nusExpand -sample nuslist -in shuffled -out expanded")
    before, after = (np.moveaxis(load(name), 2 - axis, 0) for name in ("masked", "grid"))
    assert np.array_equal(after[0::2], before[0::2] - before[1::2])
    assert np.array_equal(after[1::2], unit * (before[0::2] + before[1::2]))
    assert worst(load("expanded"), load("grid")) < 1e-6


def test_rance_kay_matches_var2pipe(cli, data):
    raw = varian.open_fid(str(data / "acbp-hsqc/fid"))
    fids = raw.numbers(raw.read_bytes(0, 256)).astype("f4").view("c8").conj()
    save("raw", header_of(data / "acbp-hsqc/test.fid"), fids)
    cli("nusRanceKay -mode varian -in raw -out shuffled")
    assert worst(load("shuffled"), load(data / "acbp-hsqc/test.fid")) < 1e-6


def test_rance_kay_needs_the_imaginaries(cli):
    simulate(cli, 1)
    cli("nusRanceKay -in full -out x", fails="before -di")


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_zero_fill_in_every_order(cli, order):
    simulate(cli, 2)
    rearranged("full", "moved", order)
    cli("nusZF -in moved -zT 7 -out longer -mask mask -sample zf.list")
    for name in ("longer", "mask"):
        rearranged(name, name + ".xyz", np.argsort(order))
    assert np.array_equal(load("longer.xyz"), np.pad(load("full"), [(0, 4), (0, 12), (0, 0)]))
    assert np.array_equal(load("mask.xyz"), np.pad(np.ones((10, 12, 8)), [(0, 4), (0, 12), (0, 0)]))
    assert np.loadtxt("zf.list").shape == (30, 2)
    y_axis = header_of("longer.xyz").axes[1]
    assert (y_axis.valid, y_axis.td_size, y_axis.center) == (12, 12, 7)
    assert y_axis.ppm()[6] == pytest.approx(118)


@pytest.mark.parametrize("command", ["nusExpand", "nusNESTA"])
def test_an_index_far_past_all_others_is_pointed_out(cli, command):
    lines = [f"{index}\n" for index in (0, 1, 2, 4, 5, 7, 9, 12, 31)]
    Path("list").write_text("".join(lines))
    cli("nusSimulate -xT 16 -sample list -out compact")
    assert "typo" not in cli(f"{command} -sample list -in compact -out good")
    Path("list").write_text("".join(lines).replace("12", "1212"))
    assert "list, line 8: index 1212 is far past the next, 31" in cli(f"{command} -sample list -in compact -out long")
