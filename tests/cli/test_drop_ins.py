import os
from pathlib import Path

import numpy as np
import pytest
from helpers import error, glue, header_of, load, make_schedule, peak_positions, save, worst, write_peaks
from scipy.ndimage import maximum_filter

PEAKS = [(8.6, 112, 62, 1.5, 1e6), (7.3, 124, 49, 7.2, -6e5), (9.4, 119, 53, 3.9, 3e5)]
PHASES = "-xP0 13 -xP1 0 -yP0 -90 -yP1 180"
REGION = "-xEXTX1 10.4ppm -xEXTXN 5.4ppm"
CONVERT = """bruk2pipe -in ./ser_full -bad 0.0 -aswap -AMX -decim 1680 -dspfvs 20 -grpdly 32 \\
 -xN 256 -yN 48 -zN 40 -xT 128 -yT 24 -zT 20 -xMODE DQD -yMODE Echo-AntiEcho -zMODE Complex \\
 -xSW 8000 -ySW 2000 -zSW 4500 -xOBS 600.13 -yOBS 60.818 -zOBS 150.91 -xCAR 4.773 -yCAR 118 -zCAR 56 \\
 -xLAB HN -yLAB 15N -zLAB 13C -ndim 3 -aq2D States -out ./fid/test%03d.fid -verb -ov"""


def simulate(cli, ndim, flags):
    write_peaks("peaks", *[(*peak[:ndim], peak[-1]) for peak in PEAKS])
    cli(f"nusSimulate -peakList peaks -noise 0.002 {flags}")


def heights(path):
    """At the listed peaks, which must be the extremes of their surroundings."""
    values, header = load(path), header_of(path)
    table = Path("peaks").read_text()
    names = {"XYZA"[axis.order]: "XYZA"[position] for position, axis in enumerate(header.axes)}
    head, rest = table.split("\n", 1)
    head = " ".join(names.get(word[0], "_") + word[1:] if word.endswith("_PPM") else word for word in head.split())
    Path("moved").write_text(f"{head}\n{rest}")
    at = peak_positions("moved", [axis.ppm() for axis in header.axes[::-1]])
    assert np.abs(values[at]) == pytest.approx(maximum_filter(np.abs(values), 7)[at], 0.05)
    return values[at]


def test_the_nus_workflow_of_nmrpipes_manual(cli, csh):
    count = len(make_schedule((24, 20), 0.3))
    modes = f"-xT 128 {PHASES} -yMODE echo-antiecho -zMODE states-tppi"
    simulate(cli, 3, f"{modes} -format bruker -sample nuslist -out . -ov")
    simulate(cli, 3, f"{modes} -format fid -yT 48 -zT 40 -out long.fid")
    printed = csh(f"""
nusExpand.tcl -mode bruker -sampleCount {count} -off 0 -in ./ser -out ./ser_full -sample ./nuslist
{CONVERT}
xyz2pipe -in ./fid/test%03d.fid \\
| nusExpand.tcl -mask -noexpand -mode pipe -sampleCount {count} -off 0 \\
  -in stdin -out ./mask/test%03d.fid -sample ./nuslist
basicFT2.com -xy -in fid/test%03d.fid -out xy.ft2 {PHASES} {REGION}
basicFT2.com -xz -in fid/test%03d.fid -out xz.ft2 -xP0 13 -xP1 0 {REGION} -yP0 0 -yP1 0 -yFTARG alt
basicFT3.com -in fid/test%03d.fid -out ft/test%03d.ft3 {PHASES} {REGION} -zFTARG alt
proj3D.tcl -in ft/test%03d.ft3 -abs
specStat.com -in ft/test%03d.ft3 -stat istMaxRes
ist3D.com -in fid/test%03d.fid -mask mask/test%03d.fid -out ist/test%03d.ft3 {PHASES} {REGION} -zFTARG alt
proj3D.tcl -in ist/test%03d.ft3 -abs
basicFT3.com -in long.fid -out long.ft3 {PHASES} {REGION} -zFTARG alt -apodDF
""")
    assert printed.split()[0] == "istMaxRes"
    assert 0 < float(printed.split()[1]) < 20
    assert load("ist/test%03d.ft3").shape == load("long.ft3").shape
    assert np.sign(heights("ft/test%03d.ft3")).tolist() == [1, -1, 1]
    ratios = heights("ist/test%03d.ft3") / heights("long.ft3")
    assert ratios == pytest.approx([0.8] * 3, abs=0.12)  # IST extrapolates less than a longer experiment holds
    assert np.array_equal(load("HN.15N.dat"), np.abs(load("ist/test%03d.ft3")).max(0))
    assert glue("profYZ.dat")[1].sum() == count
    for plane, order in (("xy.ft2", 1), ("xz.ft2", 2)):
        x_axis, y_axis = header_of(plane).axes
        y, x = np.unravel_index(np.abs(load(plane)).argmax(), load(plane).shape)
        assert (x_axis.ppm()[x], y_axis.ppm()[y]) == pytest.approx((8.6, PEAKS[0][order]), abs=0.8)


def test_the_zero_fill_workflow_of_nmrpipes_manual(cli, csh):
    phases = "-xP0 -201.1 -xP1 0.0 -yP0 45.0 -yP1 0.0"
    simulate(cli, 3, f"-xT 128 -yT 16 -zT 12 {phases} -format fid -out fid/test%03d.fid")
    simulate(cli, 3, f"-xT 128 -yT 64 -zT 48 {phases} -format fid -out long.fid")
    flags = f"{phases} -xEXTX1 10.0ppm -xEXTXN 5.5ppm"
    csh(f"""
basicFT3.com -in fid/test%03d.fid -out ft/test%03d.ft3 {flags}
set level = (`specStat.com -in ft/test%03d.ft3 -stat istMaxRes -brief`)
nusZF.com -in fid/test%03d.fid -out nuszf/test%03d.fid -mask mask/test%03d.fid
ist3D.com -istMaxRes 0.11 -in nuszf/test%03d.fid -mask mask/test%03d.fid \\
  -out ist/test%03d.ft3 {flags} -xBASEARG POLY,auto
ist3D.com -istMaxRes $level -mask Auto -nusZF -out auto.ft3 {flags}
basicFT3.com -in long.fid -out long.ft3 {flags}
cp nmr.com again.com
mv long.ft3 first.ft3
tcsh -fe again.com
""")
    assert load("auto.ft3").shape[:2] == (64, 64)
    assert (heights("auto.ft3") / heights("ft/test%03d.ft3") > 2).all()
    ratios = heights("ist/test%03d.ft3") / heights("long.ft3")
    assert ratios / ratios[0] == pytest.approx([1] * 3, abs=0.15)
    assert 0.4 < ratios[0] < 1
    assert worst(load("long.ft3"), load("first.ft3")) < 1e-5


@pytest.mark.parametrize("method", ["pipe -istMaxRes 0.1", "nesta", "stern"])
@pytest.mark.parametrize(("grid", "p1"), [((64,), 0), ((64,), 70), ((20, 16), 180), ((10, 8, 8), 0)])
def test_reconstructed_heights_are_those_of_full_sampling(cli, method, grid, p1):
    ndim, sizes = len(grid) + 1, " ".join(f"-{name}T {size}" for name, size in zip("yza", grid))
    make_schedule(grid, 0.4)
    phases = f"-yP0 25 -yP1 {p1}"
    simulate(cli, ndim, f"-xT 64 {sizes} {phases} -format fid -out full")
    simulate(cli, ndim, f"-xT 64 {sizes} {phases} -format fid -out compact -sample nuslist")
    flags = f"{phases} -nonusZF -xSOL NULL -xBASEARG_FINAL NULL -method {method}"
    cli(f"ist{ndim}D.com -in full -us -out want {flags}")
    cli(f"ist{ndim}D.com -in compact -sample nuslist -out got {flags} -threads 1")
    tolerance = 0.1 if "pipe" in method else 0.04  # greedy, and so the less accurate
    assert heights("got") == pytest.approx(heights("want"), tolerance)
    assert header_of("got").axes == tuple(axis.but(orig=pytest.approx(axis.orig)) for axis in header_of("want").axes)
    if ndim < 4:
        cli(f"basicFT{ndim}.com -in full -out plain {phases} -xSOL NULL -xBASEARG_FINAL NULL")
        assert heights("got") == pytest.approx(heights("plain"), tolerance)
        assert header_of("want").axes == header_of("plain").axes
    cli(f"ist{ndim}D.com -in compact -sample nuslist -out again {flags} -threads 3 -maxMem 0.002")
    assert Path("again").read_bytes() == Path("got").read_bytes()


def test_pipe_is_the_published_algorithm(cli):
    schedule = make_schedule((32,), 0.4)
    simulate(cli, 2, "-xT 32 -yT 32 -out full")
    cli("nusMask -apply -sample nuslist -in full -out nus")
    cli("nusIST -method pipe -istMaxRes 2 -yP0 0 -in nus -out got")
    weights = np.isin(np.arange(64), schedule) * np.r_[0.5, np.ones(63)]
    fids, result = np.pad((load("nus")[0::2] + 1j * load("nus")[1::2]).T, [(0, 0), (0, 32)]), 0
    for iteration in range(999):
        spectrum = np.fft.ifft(fids * weights, 128).real * 128
        most = np.abs(spectrum).max()
        first = first if iteration else most  # noqa: F821
        removed = 0.7 * np.sign(spectrum) * np.maximum(0, np.abs(spectrum) - 0.7 * most)
        result, fids = result + removed, np.fft.fft(spectrum - removed)[:, :64] / 64
        if 100 * most / first < 2:
            break
    want = np.fft.fft(result + spectrum - removed)[:, :32].T / 64
    assert worst(load("got")[0::2] + 1j * load("got")[1::2], want) < 1e-4


def test_further_flags(cli):
    make_schedule((12, 10), 0.5)
    simulate(cli, 3, "-xT 64 -yT 12 -zT 10 -format fid -sample nuslist -out compact")
    cli("nusExpand.tcl -in compact -out fid/test%03d.fid")
    cli("nusExpand.tcl -in compact -out mask/test%03d.fid -mask")
    cli("ist3D.com -retain -ft1 ft1 -yz -scaleTo 100 -title mine -yNUSZF size=15 -zNUSZF None")
    cli("basicFT3.com -ft1 plain.ft1 -yLP fb,ord=4")
    measured = load("plain.ft1") != 0
    assert np.array_equal(load("ft1")[:, :24][measured], load("plain.ft1")[measured])
    header = header_of("ist/test%03d.ft3")
    assert ([axis.label for axis in header.axes], header.title) == (["HN", "13C", "15N"], "mine")
    assert load("ft1").shape[:2] == (20, 30)
    assert heights("ist/test%03d.ft3")[0] == pytest.approx(100)
    assert header_of("ft/test%03d.ft3").axes[1].valid == 24
    cli("basicFT3.com -ist -nusZF -out basic")
    cli("ist3D.com -out same")
    assert Path("basic").read_bytes() == Path("same").read_bytes()


def test_faults_stop_the_command_at_once(cli):
    simulate(cli, 3, "-xT 64 -yT 12 -zT 10 -format fid -out fid/test%03d.fid")
    cli("nusZF.com -out longer")
    cli("ist3D.com", fails="grid of 24 x 20, but the data's is 12 x 10")
    cli("ist3D.com -us -xPO 13", fails="did you mean -xP0?")
    cli("ist3D.com -us -yZFARG zf=two", fails="ZF: -zf needs")
    cli("ist3D.com -us -xEXTX1 90ppm -xEXTXN 80ppm", fails="outside")
    cli("ist3D.com -us -method nesta -istTMult 0.8", fails="does not apply")
    cli("ist4D.com -us", fails="is 3D")
    cli("basicFT2Mag.com -in longer", fails="not magnitude")
    os.remove("fid/test007.fid")
    cli("ist3D.com -us", fails="test007.fid is missing")


def test_the_flags_of_nus_expand_tcl(cli):
    cli("nusSimulate -xT 2 -yT 6 -format fid -out test.fid")
    header = header_of("test.fid")
    save("test.fid", header.with_axis(1, header.axes[1].but(valid=2)), np.arange(1, 13)[:, None] * [1 + 0j, 1])
    Path("nuslist").write_text("1 1 1\n2 1 0.5\n1 1 1\n")

    def expanded(flags):
        cli(f"nusExpand.tcl -hasW -off 1 -out out {flags}")
        return load("out")[..., 0].real.tolist()

    assert expanded("") == [[5, 6, 5, 6], [7, 8, 7, 8]]
    assert expanded("-sum -multW") == [[10, 12, 2.5, 3], [14, 16, 3.5, 4]]
    assert expanded("-skip 2 -aqORD 1 -sign") == [[1, -3, 5, -7], [-2, 4, -6, 8]]
    assert expanded("-sampleCount 2 -yLoc 1 -zLoc 0 -yT 1") == [[1, 2], [3, 4], [5, 6], [7, 8]]
    assert expanded("-mask -noavg -profW") == [[2, 2, 1, 1]] * 2
    assert load("profYZ.dat").tolist() == [[1, 0.5]]
    assert "count from 1" in cli("nusExpand.tcl -hasW")


@pytest.mark.parametrize("ndim", [3, 4])
def test_simulated_folders_convert_to_the_simulated_fid(cli, ndim):
    sizes = " ".join(["-xT 8 -yT 4 -zT 3", "-aT 2 -aMODE echo-antiecho"][: ndim - 2])
    for kind in ("fid", "varian"):
        cli(f"nusSimulate {sizes} -yMODE echo-antiecho -noise 0 -format {kind} -out {kind}")
    cli(f"var2pipe -in varian/fid -ndim {ndim} -xN 16 -yN 8 -zN 6 -aN 4 -yMODE Rance-Kay -aMODE Rance-Kay -out got")
    assert worst(load("got"), load("fid")) < 1e-6


def strong_peaks_agree(got, want, level, tolerance):
    size = np.abs(want)
    peaks = (size == maximum_filter(size, 9)) & (size > level * size.max())
    found = maximum_filter(np.abs(got), 5)[peaks]
    assert peaks.sum() >= 3
    assert error(found / found.max(), size[peaks] / size.max()) < tolerance
    assert np.abs(got)[maximum_filter(size, 15) < 0.02 * size.max()].max() < 0.08 * np.abs(got).max()


def test_a_real_hsqc_shows_the_peaks_of_its_twin(cli, data):
    convert = "-xN 1924 -yMODE Rance-Kay -xSW 6410.256 -ySW 20105.554 -xOBS 399.758 -yOBS 100.528 -xLAB H1"
    folder = data / "indanone-hsqc-nus"
    cli(f"nusExpand.tcl -mode varian -in {folder}/fid -sample {folder}/sampling.sch")
    cli(f"var2pipe -in fid_full {convert} -yN 250 -out test.fid")
    cli(f"nusExpand.tcl -mask -noexpand -sample {folder}/sampling.sch -out mask.fid")
    cli(f"var2pipe -in {data}/indanone-hsqc-full/fid {convert} -yN 256 -out full.fid")
    cli("ist2D.com -xP0 25.42")
    cli("basicFT2.com -in full.fid -xP0 25.42 -yZFARG zf=2,auto")
    strong_peaks_agree(load("ist.ft2"), load("test.ft2"), 0.2, 0.15)


def test_a_real_cosy_shows_the_peaks_of_its_twin(cli, data):
    convert = "-xN 1150 -yMODE Real -aq2D Magnitude -xSW 3834.356 -ySW 3834.356 -xOBS 399.758 -yOBS 399.758"
    folder = data / "gcosy-mag-nus"
    cli(f"var2pipe -in {folder}/fid {convert} -nusDim 2 -yN 256 -yT 511 -out nus.fid")
    cli(f"nusExpand.tcl -in nus.fid -out test.fid -sample {folder}/sampling.sch")
    cli(f"nusExpand.tcl -in nus.fid -out mask.fid -sample {folder}/sampling.sch -mask")
    cli(f"var2pipe -in {data}/gcosy-mag-full/fid {convert} -yN 512 -out full.fid")
    cli("ist2DMag.com -yFTARG neg -nonusZF")
    cli("basicFT2Mag.com -in full.fid -yFTARG neg")
    strong_peaks_agree(load("ist.ft2"), load("test.ft2"), 0.1, 0.15)


def test_a_thinned_out_3d_shows_the_peaks_of_its_real_projection(cli, data):
    make_schedule((20, 64), 0.35)
    cli(f"nusMask -apply -sample nuslist -in {data}/lisi-3d/fid/test%03d.fid -out fid/test%03d.fid")
    flags = "-xSOL SOL -xQ2 0.98 -yQ2 0.98 -zQ2 0.98 -xP0 230 -xEXTX1 11ppm -xEXTXN 5.5ppm -yP0 90 -zFTARG alt"
    cli(f"ist3D.com -sample nuslist -nonusZF {flags}")
    cli("proj3D.tcl -in ist/test%03d.ft3")
    strong_peaks_agree(load("1Hx.15Ny.dat")[:, :640], load(data / "lisi-3d/1Hx.15Ny.dat")[:, :640], 0.2, 0.1)
