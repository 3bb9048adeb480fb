from pathlib import Path

import numpy as np
import pytest
from helpers import header_of, load, make_schedule, peak_positions, write_peaks
from macro_evaluator import run_macro

from pipefilters.formats.stream import as_rows


@pytest.fixture
def macros(cli):
    return Path(cli("pipefilters macros").strip())


@pytest.mark.parametrize(("prefix", "mode"), [("bruk", "bruker"), ("var", "varian")])
@pytest.mark.parametrize("shuffle", [1, 2, 3])
def test_the_macros_and_their_stand_in_equal_the_filter(cli, macros, prefix, mode, shuffle):
    macro = macros / f"nus_{prefix}_ranceN.M"
    cli("nusSimulate -xT 5 -yT 12 -format fid -out fid")
    cli(f"nusRanceKay -in fid -mode {mode} -nShuf {shuffle} -out want")
    cli(f"nmrPipe -in fid -fn MAC -macro {macro.name} -noRd -noWr -var nShuf {shuffle} -out got")
    assert np.array_equal(run_macro(macro.read_text(), as_rows(load("fid")), nShuf=shuffle), as_rows(load("want")))
    assert np.array_equal(load("got"), load("want"))


@pytest.mark.parametrize(
    ("template", "grid", "result"),
    [
        ("recon2D.com", (48,), "test.ft2"),
        ("extend2D.com", (24,), "test.ft2"),
        ("recon3D.com", (16, 16), "ft/test%03d.ft3"),
        ("recon4D.com", (8, 8, 8), "ft/test%03d%03d.ft4"),
    ],
)
def test_the_templates_put_a_peak_at_its_ppm(cli, csh, macros, template, grid, result):
    make_schedule(grid, 1 if "extend" in template else 0.3)
    write_peaks("peaks", (*(8.3, 112, 61, 2.5)[: len(grid) + 1], 1))
    sampling = "-yT 24" if "extend" in template else "-sample nuslist"
    cli(f"nusSimulate -xT 64 {sampling} -peakList peaks -format fid -out test.fid")
    csh((macros / template).read_text())
    values, scales = load(result), [axis.ppm() for axis in header_of(result).axes[::-1]]
    assert values[peak_positions("peaks", scales)] == values.max()


def test_stand_ins_never_replace_other_programs(cli):
    cli("pipefilters standins mine")
    cli("pipefilters standins mine")
    Path("mine/nmrPipe").write_bytes(b"\x7fELF")
    cli("pipefilters standins mine", fails="not one of ours")
