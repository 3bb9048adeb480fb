import csv
import tracemalloc
from pathlib import Path

import nmrglue
import numpy as np
import pytest
from helpers import glue, header_of, load, rearranged, save

import pipefilters
from benchmarks import peaks as benchmark
from benchmarks.cases import transform
from pipefilters import Phase
from pipefilters.formats.header import Axis, Header
from pipefilters.formats.table import read_table

POINTS = 32  # of time, on each axis; the spectrum has twice as many


def line(place, decay=1.5, p1=0, points=POINTS):
    """Of height 1 at this place, which is in points from 0."""
    times = np.arange(points) + p1 / 360

    def at(place):
        fid = np.exp(-2j * np.pi * (place / (2 * points) - 0.5) * times - decay * times / points)
        return transform(fid, Phase(-p1 / 2, p1))

    return at(place) / at(points).max()


def peak(*places, **shape):
    """Places are X first."""
    values = np.ones(())
    for place in places:
        values = np.multiply.outer(line(place, **shape), values)
    return values


def noise(shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def store(path, values, is_series=False, comment="", **changes):
    """`changes` gives some axes, by letter, other values. A series is the slowest axis."""
    axes = []
    for order, size in enumerate(values.shape[::-1]):
        axis = Axis(order, size, is_frequency=True, label="HNCH"[order], sw=1280, obs=600 / (order + 1), car=8)
        axes.append(axis.centered().but(**changes.get("xyza"[order], {})))
    axes[-1] = axes[-1].but(is_frequency=not is_series)
    save(path, Header.new(axes, comment=comment), values.astype("f4"))


def store_replicates(values, errors, **keywords):
    """In the folder rep. Their standard deviation is `errors` at every point, and their mean is the spectrum."""
    deviations = noise((8, *values.shape), 1)
    deviations = (deviations - deviations.mean(0)) / deviations.std(0, ddof=1)
    for number, deviation in enumerate(deviations, 1):
        store(f"rep/0{number}.ft2", values + errors * deviation, **keywords)


@pytest.fixture
def picked(cli):
    def call(words="a.ft2"):
        cli(f"nusPeaks {words} -out got.tab -ov")
        return nmrglue.pipe.read_table("got.tab")[2]

    return call


def places_of(table, letters="XY"):
    return np.column_stack([table[f"{letter}_AXIS"] - 1 for letter in letters])


@pytest.mark.parametrize("ndim", [2, 3, 4])
def test_peaks_between_points_have_their_true_figures(picked, ndim):
    """A parabola would make the first of these a tenth too low, and the window's wiggles stand far above the noise."""
    points = 16 if ndim == 4 else POINTS
    places = np.array([[8.5, 9.5, 7.45, 6.6], [22.2, 23, 21.7, 24.1]])[:, :ndim]
    values = 1e4 * peak(*places[0], points=points) - 3e3 * peak(*places[1], points=points)
    store("a.ft2", values + noise(values.shape))
    table = picked()
    assert places_of(table, "XYZA"[:ndim]) == pytest.approx(places, abs=0.01)
    assert table["HEIGHT"] == pytest.approx([1e4, -3e3], rel=0.01)

    offsets = np.arange(0, 2, 0.01)
    flank = [line(points - offset, points=points)[points] for offset in offsets]
    width = 2 * np.interp(-0.5, -np.array(flank), offsets)
    dic, data = glue("a.ft2")
    for axis, letter in enumerate("XYZA"[:ndim]):
        scale = nmrglue.pipe.make_uc(dic, data, ndim - 1 - axis)
        assert table[f"{letter}_PPM"] == pytest.approx([scale.ppm(place) for place in places[:, axis]], abs=1e-3)
        assert table[f"{letter}W_HZ"] == pytest.approx(width * 1280 / (2 * points), rel=0.02)


def test_a_peak_folded_over_the_edge_with_half_a_dwell_time(picked):
    values = 1e3 * np.outer(line(0.3, p1=180), line(30))
    store("a.ft2", values + noise(values.shape), y={"p1": 180})
    table = picked()
    assert places_of(table) == pytest.approx(np.array([[30, 0.3]]), abs=0.02)
    assert table["HEIGHT"] == pytest.approx([1e3], rel=0.01)


def test_a_very_broad_line_on_a_long_direct_axis_has_its_whole_width(picked):
    direct = 0.5 ** (((np.arange(4096) - 2000) / 700) ** 2)
    values = 1000 * np.outer(line(20), direct)
    store("a.ft2", values + 1e-3 * noise(values.shape))
    assert picked()["XW"] == pytest.approx([1400], rel=0.01)


def test_a_flank_at_the_edge_of_an_extracted_region_is_no_peak(picked):
    values = (100 * peak(9, 20) + 100 * peak(30, 40))[:, 10:]
    store("a.ft2", values + noise(values.shape), x={"x1": 11, "ft_size": 64})
    assert places_of(picked()).round().tolist() == [[20, 40]]


def test_multiplets_and_weak_neighbours_stay_but_t1_noise_goes(picked):
    triplet = 50 * (peak(10, 12) + 2 * peak(14, 12) + peak(18, 12))
    ridge = 8 * np.outer(noise(64, 2), line(52))
    values = triplet + 3000 * peak(30, 40, decay=0.5) + 150 * peak(30, 20) + ridge
    store("a.ft2", values + noise(values.shape))
    table = picked()
    assert places_of(table).round().tolist() == [[10, 12], [14, 12], [18, 12], [30, 20], [30, 40]]
    assert picked(f"a.ft2 -threshold {0.98 * table['SNR'][1]}")["SNR"].tolist() == table["SNR"][[1, 3, 4]].tolist()


def test_noise_on_a_broad_peak_does_not_split_it(picked):
    """Its highest point lies several points from its middle."""
    store("a.ft2", 40 * peak(250, 260, decay=80, points=256) + noise((512, 512)))
    assert places_of(picked()) == pytest.approx(np.array([[250, 260]]), abs=1.5)


@pytest.mark.parametrize("values", [noise((256, 256)), np.abs(noise((64, 64, 64))), np.zeros((8, 8))])
def test_noise_gives_an_empty_list(cli, values):
    store("a.ft2", values)
    for ending, lines in {"tab": 6 + values.ndim, "list": 2, "csv": 1}.items():
        assert "0 peaks" in cli(f"nusPeaks a.ft2 -out got.{ending} -verb")
        assert len(Path(f"got.{ending}").read_text().splitlines()) == lines


def test_replicates_set_the_errors_and_the_list(cli, picked):
    """Both peaks stand far above the baseline, but the replicates doubt the column of the second."""
    values = 100 * peak(15, 20) + 100 * peak(45, 40) + noise((64, 64))
    errors = 3 + 40 * (np.abs(np.arange(64) - 45) < 4)
    store("a.ft2", values, comment="pipefilters 0.2.0 bayes")
    store_replicates(values, errors)
    assert "this is a reconstruction" in cli("nusPeaks a.ft2")
    assert picked()["DHEIGHT"] == pytest.approx([1, 1], rel=0.15)
    assert "0 peaks" in cli("nusPeaks a.ft2 -threshold 150")

    assert "note" not in cli("nusPeaks a.ft2 -replicates rep -errors errors.ft2")
    assert load("errors.ft2") == pytest.approx(np.tile(errors, (64, 1)), rel=1e-4)
    table = picked("a.ft2 -replicates rep")
    assert places_of(table).round().tolist() == [[15, 20]]
    assert table["DHEIGHT"] == pytest.approx([3], rel=0.05)


def test_a_scatter_that_is_small_by_chance_is_raised(picked):
    values = 100 * (peak(15, 20) + peak(30, 30) + peak(45, 40)) + noise((64, 64))
    errors = np.full((64, 64), 4.0)
    errors[29:32, 29:32] = 0.01
    store("a.ft2", values)
    store_replicates(values, errors)
    assert picked("a.ft2 -replicates rep")["DHEIGHT"] == pytest.approx([4, 4 / 2**0.5, 4], rel=0.1)


@pytest.mark.parametrize("method", ["bayes", "FT"])
def test_errors_cover_the_truth_and_the_list_is_right(method):
    (case,), real = benchmark.simulated_cases((96, 96), 0.35, 3, 1, peak_count=40, dynamic_range=5, noise=0.15)
    full = benchmark.spectrum(case.full, case)
    values, *replicates = [full] if method == "FT" else benchmark.reconstructed(case, method, 8)
    got = benchmark.picked(values, replicates, case.phases)
    want = benchmark.picked(benchmark.spectrum(case.truth, case), [], case.phases)
    assert benchmark.distances(got.values.positions[:, ::-1], real, values).min(1).max() < 1
    assert len(got.significances) >= 38
    partners = benchmark.distances(got.values.positions, want.values.positions, values).argmin(1)
    for own, true, errors in zip(got.values, want.values, got.errors):
        deviations = np.abs(own - true[partners]) / errors
        assert np.mean(deviations < 2) > 0.85
        assert np.median(deviations) > 0.3


def relaxation():
    """The first peak is inverted and passes through zero. The second plane is the strongest."""
    profiles = np.array([[-300, 600], [-500, 1000], [0, 400], [200, 100]])
    values = np.einsum("dp,pyx->dyx", profiles, [peak(20.4, 15.3), peak(40, 44.5)])
    return values + noise(values.shape), profiles


def profiles_of(table, name="HEIGHT"):
    return np.array([table[f"{name}_{plane}"] for plane in (1, 2, 3, 4)])


@pytest.mark.parametrize("order", [(0, 1, 2), (0, 2, 1), (2, 0, 1), (1, 2, 0)])
def test_a_series_on_any_axis(picked, order):
    values, profiles = relaxation()
    store("a.ft2", values, is_series=True)
    store_replicates(values, np.array([2, 3, 4, 5])[:, None, None], is_series=True)
    for path in [Path("a.ft2"), *Path("rep").iterdir()]:
        rearranged(path, path, order)
    Path("a.delays").write_text("0.02\n0.01\n0.04\n0.08\n")
    table = np.sort(picked("a.ft2 -replicates rep -maxMem 0.001"), order="HEIGHT")
    letters = "XY" if order.index(0) < order.index(1) else "YX"
    assert places_of(table, letters) == pytest.approx(np.array([[20.4, 15.3], [40, 44.5]]), abs=0.02)
    assert profiles_of(table) == pytest.approx(profiles, abs=6)
    assert np.array_equal(table["HEIGHT"], table["HEIGHT_2"])
    assert profiles_of(table, "DHEIGHT").mean(1) == pytest.approx([2, 3, 4, 5], rel=0.4)
    assert profiles_of(table, "DELAY")[:, 0].tolist() == [0.02, 0.01, 0.04, 0.08]


def test_a_series_of_1d_spectra(picked):
    values = np.outer([800, 400, 200, 100], line(200.5, points=256))
    store("a.ft2", values + noise(values.shape), is_series=True)
    table = picked()
    assert table["X_AXIS"] == pytest.approx([201.5], abs=0.02)
    assert profiles_of(table)[:, 0] == pytest.approx([800, 400, 200, 100], abs=6)


@pytest.mark.parametrize("as_2d", [False, True])
def test_numbered_planes_with_their_delays_in_their_headers(cli, picked, as_2d):
    values, profiles = relaxation()
    store("a.ft2", values, is_series=True)
    cli("pipe2xyz -in a.ft2 -out ft/a%03d.ft2")
    assert "delays of this series are not known" in cli("nusPeaks ft/a%03d.ft2")
    for plane in (1, 2, 3, 4):
        cli(f"sethdr ft/a00{plane}.ft2 -tau 0.{plane}" + (" -ndim 2 -zN 1 -zT 1" if as_2d else ""))
    table = picked("ft/a%03d.ft2")
    assert profiles_of(table) == pytest.approx(profiles, abs=6)
    assert profiles_of(table, "DELAY")[:, 0].tolist() == [0.1, 0.2, 0.3, 0.4]
    Path("vdlist").write_text("5m\n10m\n20m\n1s\n")
    table = picked("ft/a%03d.ft2 -delays vdlist -plane 3")
    assert profiles_of(table, "DELAY").tolist() == [[0.005], [0.01], [0.02], [1]]


def test_every_form_of_the_list_agrees(cli, shell, picked):
    values = 100 * peak(10.2, 20.4, 30.6) - 50 * peak(40, 50, 12) + noise((64, 64, 64))
    store("a.ft2", values)
    table = picked()
    assert shell("cat a.ft2 | nusPeaks -maxMem 0.001").stdout.decode() == Path("got.tab").read_text()
    cli("nusPeaks a.ft2 -out got.csv")
    with open("got.csv") as file:
        rows = list(csv.DictReader(file))
    columns = pipefilters.pick_peaks(*glue("a.ft2"))
    assert list(columns) == list(table.dtype.names)
    assert list(rows[0]) == [*columns, "PIPEFILTERS_PEAKS_VERSION"]
    assert [float(row["Z_PPM"]) for row in rows] == table["Z_PPM"].tolist()
    assert columns["HEIGHT"] == pytest.approx(table["HEIGHT"], rel=1e-6)

    cli("nusPeaks a.ft2 -out got.list")
    cli("nusExport a.ft2 -out a.ucsf")
    dic, data = nmrglue.sparky.read("a.ucsf")
    head, _, *lines = Path("got.list").read_text().splitlines()
    assert head.split()[:6] == ["Assignment", "w1", "w2", "w3", "Data", "Height"]
    for text, true_place in zip(lines, [(12, 50, 40), (31, 20, 10)], strict=True):
        name, *shifts = text.split()[:4]
        place = tuple(nmrglue.sparky.make_uc(dic, data, axis)(float(ppm), "ppm") for axis, ppm in enumerate(shifts))
        assert (name, place) == ("?-?-?", true_place)


def test_python_takes_replicates_and_checks_its_keywords():
    values = 100 * peak(15, 20) + noise((64, 64))
    store("a.ft2", values)
    store_replicates(values, 5)
    replicates = [glue(path)[1] for path in Path("rep").iterdir()]
    assert pipefilters.pick_peaks(*glue("a.ft2"), replicates)["DHEIGHT"] == pytest.approx([5], rel=0.05)
    with pytest.raises(pipefilters.InputError, match="threshold needs a number from 2"):
        pipefilters.pick_peaks(*glue("a.ft2"), threshold=-1)


def test_a_large_4d_is_not_held(cli):
    values = np.random.default_rng(0).standard_normal((64,) * 4, "f4")
    values[:, :, :, 20] += 100 * peak(10, 30, 40)
    store("a.ft2", values)
    tracemalloc.start()
    cli("nusPeaks a.ft2 -out got.tab -maxMem 0.05")
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert most < values.nbytes / 3
    assert places_of(read_table("got.tab"), "XYZA").round().tolist() == [[20, 10, 30, 40]]


def test_a_protein_spectrum_from_nmrpipe(picked, data):
    """ACBP has 86 residues, of which the first and two prolines give no amide peak. The file is transposed."""
    table = picked(data / "acbp-hsqc/test.ft2")
    amides = table[table["Y_PPM"] > 6]
    assert 78 <= (amides["SNR"] > 50).sum() <= len(amides) <= 100


def test_refusals(cli):
    values = 100 * peak(15, 20) + noise((64, 64))
    store("a.ft2", values)
    store_replicates(values, 2)
    for number in range(1, 5):
        store(f"scaled/{number}.ft2", 1e6 * load(f"rep/0{number}.ft2"))
        store(f"shifted/{number}.ft2", load(f"rep/0{number}.ft2"), x={"orig": 0})
        store(f"same/{number}.ft2", values)
        store(f"raw/{number}.ft1", values)
    store("series", relaxation()[0], is_series=True)
    store("thin", values[:2])
    save("interferogram", header_of("a.ft2").with_axis(1, Axis(1, 64, is_complex=True)), values)
    Path("delays").write_text("1\n2\n")
    for words, message in [
        ("a.ft2 -out got.txt", "must end in .tab"),
        ("a.ft2 -errors errors.ft2", "-errors needs -replicates"),
        ("a.ft2 -replicates rep -errors rep/01.ft2 -ov", "is an input too"),
        ("a.ft2 -replicates rep/01.ft2 rep/02.ft2", "at least 4 replicates"),
        ("a.ft2 -replicates rep/01.ft2 rep/02.ft2 rep/03.ft2 a.ft2", "is the spectrum itself"),
        ("a.ft2 -replicates raw", "process the replicates like the spectrum"),
        ("a.ft2 -replicates scaled -out got.tab", "do not scatter about the spectrum"),
        ("a.ft2 -replicates same", "do not scatter about the spectrum"),
        ("a.ft2 -replicates shifted", "replicate 1 differs from the spectrum"),
        ("a.ft2 -plane 2", "not a series"),
        ("a.ft2 -delays delays", "-delays is for a series"),
        ("series -plane 5", "the series has 4"),
        ("series -delays delays", "2 delays, but the series has 4 planes"),
        ("thin", "at least 3 points"),
        ("interferogram", "in the time domain"),
    ]:
        cli(f"nusPeaks {words}", fails=message)
