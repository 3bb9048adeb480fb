"""basicFT's ways to reconstruct, its scripts, -inv and -xP0 auto."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
from helpers import error, header_of, load, make_schedule, save, worst

SIMULATE = "nusSimulate -format fid -xLAB H -xT 64 -peaks 12 -range 3"
HALF_DWELL = "-yP0 -90 -yP1 180"


def halve(source, target):
    header = header_of(source)
    for position in header.indirect:
        header = header.with_axis(position, header.axes[position].acquired(header.axes[position].size // 2))
    save(target, header, load(source)[tuple(map(slice, header.shape[:-1]))])


@pytest.fixture
def thinned(cli):
    """Writes `long`, and `nus`: its first half, thinned out by `nuslist`."""

    def call(grid, flags=""):
        sizes = " ".join(f"-{letter}T {2 * size}" for letter, size in zip("yz", grid))
        cli(f"{SIMULATE} {sizes} {flags} -noise 0.002 -out long")
        halve("long", "short")
        make_schedule(grid, 0.6)
        cli("nusMask -apply -sample nuslist -in short -out nus")

    return call


@pytest.mark.parametrize("flags", ["", "-yC1 0.8 -yAPOD EM -yQ1 20", "-yQ1 0.4 -yELB 5 -yP1 180 -yBASEARG POLY,auto"])
def test_smile_leaves_the_processing_as_it_is(flags, thinned, cli):
    thinned([32])
    cli(f"basicFT2.com -in short -out got -smile -nonusZF {flags}")
    cli(f"basicFT2.com -in short -out want {flags}")
    assert worst(load("got"), load("want")) < 1e-5


def test_smile_gives_the_spectrum_of_data_twice_as_long(thinned, cli):
    thinned([32])
    cli("basicFT2.com -in nus -out got -nus -smile -sample nuslist")
    cli("basicFT2.com -in long -out want")
    assert worst(load("got"), load("want")) < 0.08
    assert header_of("got").axes[1].valid == 64


def test_the_script_remakes_the_spectrum(thinned, cli, csh):
    thinned([10, 8], f"-xP0 130 {HALF_DWELL} -yMODE states-tppi")
    line = f"basicFT3.com -in nus -out got -xP0 auto {HALF_DWELL} -yFTARG auto -zC1 0.6 -smile -sample nuslist -off 0"
    cli(f"{line} -noexec -script run.com")
    assert not Path("got").exists()
    script = Path("run.com").read_text()
    assert "| pipefilters nusPipe -fn SMILE" in script
    csh(script)
    os.rename("got", "scripted")
    cli(line)
    assert worst(load("scripted"), load("got")) < 1e-6
    assert header_of("scripted").axes == header_of("got").axes


def test_list_prints_the_script_and_writes_nothing(thinned, cli):
    thinned([16])
    printed = cli("basicFT2.com -in short -list")
    assert not {"nmr.com", "test.ft2"} & set(os.listdir())
    cli("basicFT2.com -in short")
    assert printed == Path("nmr.com").read_text()
    assert "note: the script leaves out what these flags do: -scaleTo" in cli("basicFT2.com -in short -list -scaleTo 9")


def test_ist_takes_the_schedule_and_retain(thinned, cli):
    thinned([16])
    flags = "-in nus -sample nuslist -sampleCount 8 -retain"
    assert "no script" in cli(f"basicFT2.com {flags} -out got -nus -ist -script run.com")
    cli(f"ist2D.com {flags} -out want -nonusZF")
    assert np.array_equal(load("got"), load("want"))


def test_no_flag_is_silently_ignored(thinned, cli):
    thinned([16])
    line = "basicFT2.com -in nus"
    assert "no effect: -nus -retain -sample" in cli(f"{line} -nus -retain -sample nuslist")
    assert "-retain has no effect" in cli(f"{line} -smile -retain")
    cli(f"{line} -smile -ist", fails="choose one")
    cli(f"{line} -smile -yLP fb", fails="-yLP does not go with -smile")
    cli(f"{line} -smile -sampleCount 5", fails="needs -sample")
    cli(f"{line} -us -smile -sample nuslist", fails="-us")
    cli(f"{line} -ist -list", fails="-list")
    cli(f"{line} -smile -sample nuslist -script nuslist", fails="is an input too")
    cli(f"{line} -xP0 auto -xP0EXT 5", fails="-xP0EXT")


def test_inv_predicts_y_better(cli, chain):
    cli(f"{SIMULATE} -xT 8 -yT 32 -zT 32 -peaks 40 -decay 0.5 {HALF_DWELL} -yMODE states-tppi -out long")
    halve("long", "short")
    flags = f"{HALF_DWELL} -yFTARG auto"
    cli(f"basicFT3.com -in long -out want {flags}")
    assert "-inv has no effect" in cli(f"basicFT3.com -in long -out same {flags} -inv")
    cli(f"basicFT3.com -in short -out plain {flags} -yLP fb,ord=6 -zLP fb,ord=6")
    cli(f"basicFT3.com -in short -out got {flags} -yLP fb,ord=6 -zLP fb,ord=6 -inv")
    assert error(load("got"), load("want")) < 0.8 * error(load("plain"), load("want"))
    assert header_of("got").axes == header_of("want").axes
    functions = re.findall(r"-fn (.*) \\", Path("nmr.com").read_text())
    chain("short", "|".join(functions), "scripted")
    assert worst(load("scripted"), load("got")) < 1e-6


def found_p0(printed):
    return float(re.search(r"-xP0 auto is (\S+):", printed)[1])


@pytest.mark.parametrize(
    ("needed", "flags", "want"),
    [
        ("-xP0 70", "", 70),
        ("-xP0 -110 -xP1 50", "-xP1 50", -110),
        ("-xP0 70", "-yP0 180 -ist", -110),
        ("-xP0 70", "-xFTARG neg", -70),
    ],
)
def test_auto_makes_the_peaks_positive(needed, flags, want, cli):
    cli(f"{SIMULATE} -xT 128 -yT 32 {needed} -out test.fid")
    p0 = found_p0(cli(f"basicFT2.com -xP0 auto {flags}"))
    assert p0 == pytest.approx(want, abs=3)
    cli(f"basicFT2.com -xP0 {p0} {flags} -out want -script None")
    assert np.array_equal(load("test.ft2"), load("want"))


def test_auto_refuses_noise(cli):
    cli(f"{SIMULATE} -xT 256 -yT 32 -noise 1000 -out test.fid")
    cli("basicFT2.com -xP0 auto", fails="no peak")


@pytest.mark.parametrize(
    ("name", "flags", "want"), [("lisi-hsqc", "-yP0 90", 137.6), ("acbp-hsqc", "-yFTARG neg", 208.3 - 360)]
)
def test_auto_finds_the_owners_phase(name, flags, want, cli, data):
    printed = cli(f"basicFT2.com -in {data / name}/test.fid -xP0 auto {flags} -list")
    assert found_p0(printed) == pytest.approx(want, abs=5)
    assert f"PS -p0 {found_p0(printed):g} " in printed
