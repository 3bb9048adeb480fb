"""SMILE's command line, against data that was simulated at the output's length."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import header_of, load, make_schedule, rearranged, save, worst

HALF_DWELL = "-yP0 -90 -yP1 180 -yMODE states-tppi"


@pytest.fixture
def simulate(cli):
    """Writes `long`, and `nus` with the direct axis last: its first points, thinned out by `nuslist`."""

    def call(grid, lengths, flags="", fraction=0.5):
        sizes = " ".join(f"-{letter}T {size}" for letter, size in zip("yza", lengths))
        cli(f"nusSimulate -xT 16 -peaks 6 -range 3 -noise 0.002 {sizes} {flags} -out long -ov")
        header = header_of("long")
        for position, size in enumerate(grid, 1):
            header = header.with_axis(position, header.axes[position].acquired(size))
        save("short", header, load("long")[tuple(map(slice, header.shape))])
        make_schedule(grid, fraction)
        cli("nusMask -apply -sample nuslist -in short -out thinned -ov")
        order = [*range(1, header.ndim), 0]
        for source, target in (("thinned", "nus"), ("long", "long"), ("short", "short")):
            rearranged(source, target, order)

    return call


@pytest.fixture
def smile(cli):
    return lambda flags, fails=None, source="nus": cli(f"nusPipe -fn SMILE -in {source} -out got -ov {flags}", fails)


def test_the_defaults_extend_by_half_and_window(simulate, cli, chain):
    simulate([33], [49])
    printed = cli("nmrPipe -fn SMILE -in nus -out got -nDim 2 -sample nuslist -off 0 0 -maxMem 0 -nSigma 4 -xJ 9 -yT 8")
    chain("long", "SP -off 0.5 -end 0.98 -c 0.5", "want")
    assert worst(load("got"), load("want")) < 0.03
    assert header_of("got").axes == header_of("want").axes
    assert header_of("got").comment.endswith("bayes, not SMILE")
    assert printed.count("note:") == 1
    assert "nusBayes, not SMILE" in printed
    assert printed.endswith("no effect: -nSigma -xJ -yT\n")


@pytest.mark.parametrize(
    ("flags", "window"),
    [
        (
            "-xP1 40 -xQ1 0.4 -xQ2 0.9 -xQ3 2 -xELB 3 -xGLB 9 -xGOFF 0.2",
            "SP -off .4 -end .9 -pow 2 -elb 3 -glb 9 -goff .2 -c .5",
        ),
        ("-xP1 60 -xApod EM -xQ1 12 -xELB 50", "EM -lb 12"),
        ("-xP1 -180 -xApod GM -xQ1 5 -xQ2 30 -xQ3 0 -scaling 0.25", "GM -g1 5 -g2 30 | MULT -c 0.25"),
    ],
)
def test_measured_points_get_just_the_window(flags, window, simulate, smile, chain):
    simulate([24], [24])
    smile(f"-sample None -xT 24 {flags}", source="short")
    chain("short", window, "want")
    assert worst(load("got"), load("want")) < 1e-6


def test_wrong_phases_are_noted_and_do_no_harm(simulate, smile):
    simulate([48], [72], f"{HALF_DWELL} -xT 64 -peaks 20")
    assert "ask for" not in smile("-sample nuslist -xP0 90 -xP1 180 -xAlt")
    right = load("got")
    assert "and P1 180, not 0 and 180" in smile("-sample nuslist -xP1 180 -xAlt")
    assert np.array_equal(load("got"), right)
    assert "ask for" in smile("-sample nuslist -xP0 90 -xP1 180")
    assert worst(load("got"), right) < 0.02


def test_the_schedule_flags(simulate, smile):
    simulate([12, 10], [12, 10])
    smile("-sample nuslist -xT 12 -yT 10")
    want = load("got")
    schedule = np.loadtxt("nuslist", int)
    np.savetxt("other", (schedule + np.array([1, 2]))[:, ::-1], "%d")
    smile("-sample other -sampleReverse -sampleOffset 1 2 -xT 12 -yT 10")
    assert np.array_equal(load("got"), want)
    assert "60 points are all zeros" in smile("-xT 12 -yT 10")
    assert np.array_equal(load("got"), want)
    assert "40 samples" in smile("-sample nuslist -sampleCount 40 -xT 12 -yT 10 -xCT 12 -report 1")
    assert "decays 0 " in Path("smile.log").read_text()
    smile("-sample other", fails="other")


def test_letters_and_columns_follow_the_stream(simulate, smile):
    simulate([12, 10], [12, 10])
    smile("-sample nuslist -xT 13 -xQ3 2 -yT 10")
    rearranged("got", "want", [1, 0, 2])
    rearranged("nus", "swapped", [1, 0, 2])
    smile("-sample nuslist -sampleReverse -yT 13 -yQ3 2 -xT 10", source="swapped")
    assert worst(load("got"), load("want")) < 1e-6
    smile("-sample nuslist", fails="-rev", source="swapped")


def test_a_4d(simulate, smile, chain):
    simulate([8, 6, 7], [9, 8, 7], "-zP0 90 -zP1 180")
    smile("-nDim 4 -sample nuslist -xT 9 -yT 8 -zT 7 -yP0 90 -yP1 180 -zQ2 0.95")
    bell = "SP -off 0.5 -end"
    chain("long", f"{bell} 0.98 -c 0.5 | TP | {bell} 0.98 | TP | ZTP | {bell} 0.95 -c 0.5 | ZTP", "want")
    assert worst(load("got"), load("want")) < 0.03
    for got, want in zip(header_of("got").axes, header_of("want").axes):
        assert got.orig == pytest.approx(want.orig)
        assert got.but(orig=0) == want.but(orig=0)


def test_a_series(simulate, smile, chain):
    simulate([32], [48], "-series 0 0.02 0.05")
    chain("long", "SP -off 0.5 -end 0.98 -c 0.5", "want")
    assert "series" not in smile("-nDim 3 -pseudoND -sample nuslist")
    assert worst(load("got"), load("want")) < 0.03
    assert "taken for a series" in smile("-sample nuslist")
    rearranged("nus", "swapped", [1, 0, 2])
    smile("-pseudoND -sample nuslist -xT 40", fails="-xT names the series", source="swapped")


def test_refusals(simulate, smile, cli):
    simulate([32], [32])
    smile("-xApsod SP", fails="did you mean -xApod")
    smile("-xEA", fails="random quadrature")
    smile("-nDim 3", fails="the data is 2D")
    smile("-pseudoND", fails="MODE Real")
    smile("-sample nuslist -report 1 -log nuslist", fails="is an input too")
    smile("-sample nuslist -out nuslist", fails="is an input too")
    cli("nusSimulate -xT 16 -sample nuslist -out compact")
    smile("-sample nuslist", fails="expand it first", source="compact")


def test_other_functions_do_not_import_it():
    code = (
        "import sys; from pipefilters.cli import catalog\n"
        "catalog.load('nmrPipe').more_options(['-fn', 'FT']); catalog.load('basicFT3.com'); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "standins.nmrpipe" in loaded
    assert "smile" not in loaded
    assert "pipefilters.estimation" not in loaded
