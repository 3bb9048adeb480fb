import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from helpers import error, header_of, load, make_schedule, rearranged, save, spectrum, worst

import pipefilters
from pipefilters.formats.header import Mode

FILTERS = ["nusNESTA", "nusIST", "nusBayes"]
OTHERS = ["nusNESTA -rwiter 3", "nusNESTA -method sl0", "nusIST -method drori -retain", "nusIHT", "nusIRLS"]


def simulate(cli, grid=(20, 16), fraction=0.35, more="", noise=0.002):
    make_schedule(grid, fraction)
    sizes = " ".join(f"-{name}T {size}" for name, size in zip("yza", grid))
    for name, flags in (("truth", "-noise 0"), ("full", f"-noise {noise}")):
        cli(f"nusSimulate -xT 24 -xLAB 1H {sizes} -peaks 5 -decay 0.5 {more} {flags} -out {name}")
    cli("nusMask -apply -sample nuslist -in full -out nus")


def compact_copy():
    """The rows of the 3D `nus`, in schedule order."""
    header, values, schedule = header_of("nus"), load("nus"), np.loadtxt("nuslist", int)
    rows = np.stack([values[2 * z : 2 * z + 2, 2 * y : 2 * y + 2] for y, z in schedule])
    save("compact", header.with_axes([header.axes[0], header.axes[1].acquired(2 * len(schedule))]), rows)


@pytest.mark.parametrize("command", FILTERS + OTHERS)
@pytest.mark.parametrize(
    ("grid", "more"),
    [
        ((64,), ""),
        ((20, 16), ""),
        ((10, 8, 8), ""),
        ((64,), "-series 0 0.02 0.1"),
        ((20, 16), "-series 0 0.05"),
        ((64,), "-yMODE magnitude"),
        ((20, 16), "-yMODE magnitude -zMODE magnitude"),
    ],
)
def test_gaps_are_filled_and_measured_points_kept(cli, command, grid, more):
    simulate(cli, grid, more=more)
    cli(f"{command} -sample nuslist -in nus -out rec")
    got, given = load("rec"), load("nus")
    assert np.array_equal(got[given != 0], given[given != 0])
    assert error(got, load("truth")) < 0.2 * error(given, load("truth"))
    assert header_of("rec").axes == header_of("nus").axes
    assert header_of("rec").comment.startswith(f"pipefilters {pipefilters.__version__}")


@pytest.mark.parametrize("command", [*FILTERS, "nusIRLS", "nusIST -method pipe"])
def test_threads_memory_layout_and_source_of_the_schedule_do_not_matter(cli, command):
    simulate(cli, more="-xT 48")
    compact_copy()
    cli("nusMask -sample nuslist -in nus -out mask")
    cli(f"{command} -sample nuslist -in nus -threads 1 -out want")
    for flags in ("-in nus -threads 5", "-in nus -mask mask", "-in nus -maxMem 0.001", "-in compact -sample nuslist"):
        cli(f"{command} {flags} -out got -ov")
        assert np.array_equal(load("got"), load("want")), flags
    for order in itertools.permutations(range(3)):
        rearranged("nus", "moved", order)
        cli(f"{command} -sample nuslist -in moved -out got -ov")
        rearranged("got", "back", np.argsort(order))
        assert np.array_equal(load("back"), load("want")), order


@pytest.mark.parametrize("command", FILTERS)
@pytest.mark.parametrize("scale", [1e-6, 1e-30, 1e12])
def test_the_scale_does_not_matter(cli, command, scale):
    simulate(cli)
    values = load("nus")
    values[..., 3] = 0
    save("nus", header_of("nus"), values)
    save("scaled", header_of("nus"), values * scale)
    cli(f"{command} -in nus -out want")
    cli(f"{command} -in scaled -out got")
    tolerance = 3e-3 if command == "nusBayes" else 1e-4  # its solves end early, where rounding still shows
    assert worst(load("got") / scale, load("want")) < tolerance
    assert not load("got")[..., 3].any()


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (2, 1, 0)])
def test_both_parts_of_a_complex_direct_axis(cli, order):
    simulate(cli)
    header, real = header_of("nus"), load("nus")
    save("complex", header.with_axis(0, header.axes[0].but(is_complex=True)), real + 1j * real[..., ::-1])
    rearranged("complex", "moved", order)
    cli("nusNESTA -in nus -out want")
    cli("nusNESTA -in moved -out got")
    rearranged("got", "back", np.argsort(order))
    assert worst(load("back"), load("want") + 1j * load("want")[..., ::-1]) < 1e-6


def test_an_interleaved_series_and_tppi_data(cli):
    simulate(cli, (64,), 0.5, "-series 0 0.05")
    header, values = header_of("nus"), load("nus")
    x_axis, y_axis, series = header.axes
    save("inner", header.with_axes([x_axis, series.but(order=1), y_axis.but(order=2)]), values.swapaxes(0, 1))
    cli("nusNESTA -sample nuslist -in nus -out want")
    cli("nusNESTA -sample nuslist -in inner -out got")
    assert np.array_equal(load("got").swapaxes(0, 1), load("want"))
    save("tppi", header.with_axes([x_axis, y_axis.but(is_complex=False)]).but(mode=Mode.TPPI), values[0, 0::2])
    cli("nusNESTA -sample nuslist -in tppi -out real")
    assert error(load("real"), load("truth")[0, 0::2]) < 0.25


@pytest.mark.parametrize("p1", [0, 180, -180, 360, 65])
def test_right_phases_help_and_wrong_ones_hurt(cli, p1):
    simulate(cli, (64,), 0.2, f"-yP0 30 -yP1 {p1} -yMODE states-tppi -peaks 12")
    errors = []
    for flags in (f"-yP0 30 -yP1 {p1} -yFTARG alt", "", f"-yP0 90 -yP1 {p1} -yFTARG alt"):
        cli(f"nusNESTA -in nus -out rec -ov {flags}")
        errors.append(error(load("rec"), load("truth")))
    assert errors == sorted(errors)


def test_extrapolation(cli):
    cli("nusSimulate -xT 24 -xLAB 1H -yT 64 -peaks 4 -decay 0.5 -noise 0 -out truth")
    header = header_of("truth")
    save("short", header.with_axis(1, header.axes[1].acquired(48)), load("truth")[:96])
    cli("nusNESTA -in short -yT 64 -yP0 0 -out longer")
    cli("nusZF -in short -yT 64 -out padded")
    cli("nusNESTA -in padded -yP0 0 -out filled")
    assert header_of("longer").axes == header.axes
    assert np.array_equal(load("longer"), load("filled"))
    assert error(load("longer")[96:], load("truth")[96:]) < 0.5


def test_an_experiment_stopped_early(cli):
    simulate(cli)
    compact_copy()
    rows = load("compact")
    rows[4 * 80 + 2 :] = 0
    save("stopped", header_of("compact"), rows)
    assert "32 of the 112 samples" in cli("nusNESTA -sample nuslist -in stopped -out got")
    cli("nusNESTA -sample nuslist -sampleCount 80 -in nus -out want")
    assert np.array_equal(load("got"), load("want"))


def test_what_does_not_fit_is_refused(cli):
    simulate(cli, (16, 16))
    schedule = np.loadtxt("nuslist", int)
    np.savetxt("short", schedule[:30], "%d")
    np.savetxt("other", make_schedule((20, 16), 0.3, path=None), "%d")
    cli("nusSimulate -ndim 3 -format fid -xT 8 -out fid")
    cli("nusSimulate -ndim 3 -xT 8 -out other.ft1")
    header = header_of("nus")
    save("ft2", header.with_axis(1, header.axes[1].but(is_frequency=True)), load("nus"))
    for flags, message in [
        ("-sample nuslist -rev", "columns are swapped"),
        ("-sample nuslist -off -1", "off the grid"),
        ("-sample short", "lists 30 samples, but the data has 90"),
        ("-sample other", "off the grid of 16 x 16"),
        ("-sample missing", "missing: No such file"),
        ("-sample nuslist -in full", "nusMask -apply"),
        ("-mask other.ft1", "grid of 32 x 48"),
        ("-in fid", "its FT belongs before"),
        ("-in ft2", "Y axis is already transformed"),
        ("-aP0 0", "not there"),
        ("-sampel nuslist", "did you mean -sample?"),
        ("-threads 0", "from 1 to"),
        ("-yFTARG atl", "not 'atl'"),
        ("-out full", "add -ov"),
        ("-out nus -ov", "an input too"),
    ]:
        cli(f"nusNESTA -in nus -out rec {flags}", fails=message)


def test_the_report_and_the_summary(cli):
    simulate(cli)
    said = cli("nusNESTA -in nus -out rec -yP0 -90 -zFTARG alt -verb -report report.json")
    assert "-yP0 -90 -yP1 0 -zP0 0 -zP1 0 -zFTARG alt" in said
    report = json.loads(Path("report.json").read_text())
    assert (report["format_version"], report["method"], report["samples"]) == (1, "nesta", 112)


def test_real_compact_data(cli, data):
    folder = data / "hdac-nus"
    cli(f"nusNESTA -in {folder}/hdac_ex.ft1 -sample {folder}/ss_hdac.out -yP0 -90 -yP1 180 -yFTARG alt -out rec")
    cli(f"nusExpand -in {folder}/hdac_ex.ft1 -sample {folder}/ss_hdac.out -out expanded")
    before, after = (spectrum(name, (-90, 180, True))[0] for name in ("expanded", "rec"))
    assert load("rec").shape == (376, 408)
    assert np.abs(after).max() / np.median(np.abs(after)) > 4 * np.abs(before).max() / np.median(np.abs(before))


def test_a_thinned_out_hnco(cli, data):
    make_schedule((39, 51), 0.2)
    full = data / "ubq-hnco3d/ft/spec%03d.ft1"
    cli(f"nusMask -apply -sample nuslist -in {full} -out nus")
    cli("nusNESTA -sample nuslist -in nus -out rec")
    got, want = (spectrum(name, (-90,), (0, 0, True))[0] for name in ("rec", full))
    peaks = np.abs(want) > 0.1 * np.abs(want).max()
    assert error(got[peaks], want[peaks]) < 0.08
