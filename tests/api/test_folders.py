from pathlib import Path

import pytest
from helpers import make_schedule

from pipefilters import InputError, InputNote, process_folder


@pytest.fixture(autouse=True)
def _folder(cli):
    make_schedule((48,), 0.5)
    cli("nusSimulate -format bruker -xT 256 -sample nuslist -peaks 8 -range 2 -xP0 40 -yP0 20 -out raw")


def test_it_writes_and_finds_what_the_command_does(cli):
    printed = cli("nusAuto raw -out want -xEXTX1 11ppm -yCAR 100 -yT 60 -yZFARG zf=2 -rounds 4 -sampleCount 22")
    x = {"region_start": "11ppm"}
    y = {"car": 100, "size": 60, "zero_fill": "zf=2"}
    result = process_folder(Path("raw"), "got", x=x, y=y, rounds=4, sample_count=22)
    assert Path(result.spectrum).read_bytes() == Path("want/spectrum.ft2").read_bytes()
    assert Path(result.script).read_text() == Path("want/process.com").read_text()
    assert Path(result.report).stat().st_size
    assert [finding.line for finding in result.findings] == printed.splitlines()[:-2]
    assert result.summary.phases[0].p0 == pytest.approx(20, abs=4)
    assert result.summary.validation["missed"] < 0.1


def test_a_warning_among_the_findings_is_raised_too():
    with pytest.warns(InputNote, match="degrees off"):
        process_folder("raw", "out", y={"p0": 45, "p1": 0}, validate=False)


def test_nothing_is_overwritten_unless_asked():
    process_folder("raw", "out", validate=False)
    with pytest.raises(InputError, match="exists"):
        process_folder("raw", "out", validate=False)
    assert process_folder("raw", "out", validate=False, overwrite=True).summary.validation is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"z": {"p0": 3}}, "-zP0 names an axis that 2D data does not have"),
        ({"decays": [1, 1]}, "-zDecay names an axis"),
        ({"x": {"mode": "states"}}, "the X axis has no option mode"),
        ({"y": {"solvent": "SOL"}}, "the Y axis has no option solvent"),
        ({"y": {"ft": "atl"}}, "ft needs alt, neg"),
        ({"y": 90}, "y needs a dict"),
        ({"threads": 0}, "threads needs"),
        ({"validat": False}, "did you mean validate?"),
    ],
    ids=str,
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError) as refusal:
        process_folder("raw", "out", **arguments)
    assert message in str(refusal.value)
    assert not Path("out").exists()
