import os
from pathlib import Path

import numpy as np
import pytest
from helpers import header_of, load, worst


@pytest.fixture(autouse=True)
def _files(cli):
    cli("nusSimulate -format fid -xT 8 -yT 4 -out a")
    cli("nusSimulate -format fid -xT 8 -yT 4 -seed 2 -xLAB other -out b")


@pytest.mark.parametrize(("flags", "c1", "c2"), [("", 1, 1), ("-sub", 1, -1), ("-c1 2 -c2 -0.5 -add", 2, -0.5)])
def test_sums(cli, flags, c1, c2):
    assert cli(f"addNMR -in1 a -in2 b -out sum {flags}") == ""
    assert worst(load("sum"), c1 * load("a") + c2 * load("b")) < 1e-6
    assert header_of("sum").axes == header_of("a").axes


def test_a_product_applies_a_mask_to_complex_data(cli):
    Path("nuslist").write_text("0\n3\n")
    cli("nusMask -in a -sample nuslist -out mask")
    cli("nusMask -in a -sample nuslist -apply -out want")
    cli("addNMR -in1 a -in2 mask -out got -mul")
    assert np.array_equal(load("got"), load("want"))


@pytest.mark.parametrize("write", ["xyz2pipe -out s%03d", "pipe2xyz -out s%03d", "pipe2xyz -out s%02d%02d"])
def test_a_4d_series_is_replaced_in_its_own_form(cli, write):
    name = write.split()[-1]
    cli("nusSimulate -xT 4 -yT 2 -zT 2 -aT 3 -out whole")
    cli(f"{write} -in whole")
    sizes = {path: path.stat().st_size for path in Path().iterdir()}
    cli(f"addNMR -in1 {name} -in2 whole -out {name}")
    assert np.array_equal(load(name), 2 * load("whole"))
    assert {path: path.stat().st_size for path in Path().iterdir()} == sizes


def test_another_scale_gets_a_note(cli):
    cli("nusSimulate -xT 8 -yT 4 -xCAR 4 -out one")
    cli("nusSimulate -xT 8 -yT 4 -xCAR 7 -out other")
    assert "differ in the ppm scale along X" in cli("addNMR -in1 one -in2 other -out sum")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-in2 longer", "a has 8 complex x 4 complex points, and longer 8 complex x 5 complex"),
        ("-in2 real", "sizes differ"),
        ("-in2 cut", "cut short"),
        ("-in2 b -add -sub", "only one"),
        ("-in2 b -c1 1e30 -c2 1e30 -mult", "overflows"),
    ],
)
def test_a_refusal_keeps_the_input(cli, chain, flags, message):
    cli("nusSimulate -format fid -xT 8 -yT 5 -out longer")
    chain("a", "ZF -di", "real")
    os.link("b", "cut")
    if "cut" in flags:
        os.truncate("cut", 2100)
    before = Path("a").read_bytes()
    cli(f"addNMR -in1 a -out a {flags}", fails=message)
    assert Path("a").read_bytes() == before
