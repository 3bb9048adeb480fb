import json
from pathlib import Path

import nmrglue
import numpy as np
import pytest
from helpers import glue, header_of, load, make_schedule

import pipefilters
from pipefilters import InputError, Phase


@pytest.fixture
def planes(cli):
    """A 3D on its grid, as numbered files."""
    make_schedule((20, 16), 0.35)
    cli("nusSimulate -xT 24 -xLAB 1H -yT 20 -zT 16 -yP0 30 -peaks 8 -out full")
    cli("nusMask -apply -sample nuslist -in full -out planes/%03d")
    return glue("planes/%03d")


def test_the_result_equals_the_filters(cli, planes):
    dic, values = planes
    cli("nusIST -in planes/%03d -out want/%03d -yP0 0 -zT 20")
    before = values.copy()
    for sample in ("nuslist", Path("nuslist"), np.loadtxt("nuslist"), None):
        new_dic, got = pipefilters.reconstruct(dic, values, sample, method="ist", phases=[Phase()], sizes=[None, 20])
        assert np.array_equal(got, load("want/%03d"))
        assert new_dic == glue("want/%03d")[0]
    assert np.array_equal(values, before)


@pytest.mark.parametrize("name", ["one.ft1", "numbered%03d.ft1"])
@pytest.mark.parametrize("copied", [False, True])
def test_what_was_read_from_numbered_files_can_be_written_under_either_kind_of_name(planes, name, copied):
    dic, filled = pipefilters.reconstruct(*planes, method="nesta", sizes=[None, 18])
    assert dic["FDPIPEFLAG"] == 0
    nmrglue.pipe.write(name, dic.copy() if copied else dic, filled)
    assert np.array_equal(glue(name)[1], filled)
    assert np.array_equal(load(name), filled)


def test_a_4d_goes_back_into_numbered_files(cli):
    make_schedule((4, 4, 4), 0.5)
    cli("nusSimulate -xT 8 -sample nuslist -out compact")
    cli("nusExpand -sample nuslist -in compact -out in/%03d%03d")
    dic, filled = pipefilters.reconstruct(*glue("in/%03d%03d"), method="nesta")
    nmrglue.pipe.write("out/%03d%03d", dic, filled)
    assert np.array_equal(load("out/%03d%03d"), filled)
    assert header_of("out/%03d%03d").axes == header_of("in/%03d%03d").axes


def test_what_was_read_from_one_file_stays_so(cli, planes):
    cli("xyz2pipe -in planes/%03d -out one")
    dic, _ = pipefilters.reconstruct(*glue("one"), method="nesta")
    assert dic["FDPIPEFLAG"] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "nesta", "max_iterations": 0}, "max_iterations needs a whole number above 0, not 0"),
        ({"method": "nesta", "max_iterations": 2.5}, "max_iterations needs a whole number"),
        ({"method": "nesta", "effort": 0}, "effort needs a number from 0.1 to 100"),
        ({"method": "nesta", "stop": "never"}, "stop needs one of auto"),
        ({"method": "nesta", "efort": 2}, "no option efort; did you mean effort?"),
        ({"method": "stern", "threshold": 7}, "threshold needs a number between 0 and 1"),
        ({"method": "pipe", "positive": "no"}, "positive needs True or False"),
        ({"method": "irls", "global_threshold": 0.1}, "no global threshold"),
        ({"method": "sfft", "values": "mean"}, "values needs one of lsq, median"),
        ({"method": None}, "there is no method"),
        ({"noise": -5}, "noise needs a number above 0"),
        ({"noise": float("nan")}, "noise needs a number above 0"),
        ({"noise": np.ones(2)}, "noise needs a number above 0"),
        ({"pool": -1.0}, "pool needs a number from 0 to 30"),
        ({"decays": 1.0}, "decays needs a list with a value for each axis"),
        ({"decays": [1, -1]}, "decays needs a number from 0 to 20"),
        ({"sizes": (0,)}, "sizes needs a whole number above 0"),
        ({"sizes": 64}, "sizes needs a list with a value for each axis"),
        ({"sizes": [20, 16, 8]}, "not there"),
        ({"sizes": [20, 16, None, 8]}, "sizes has 4 values"),
        ({"grid": 0}, "grid needs a number from 1 to 8"),
        ({"threads": 0}, "threads needs a whole number"),
        ({"phases": [Phase(0, 1e9)]}, "p1 needs a number from -36000 to 36000"),
        ({"phases": [Phase(float("inf"))]}, "p0 needs a number"),
        ({"phases": Phase()}, "phases needs a list"),
        ({"phases": [90, 0]}, "phases needs a Phase or None for each axis, not 90"),
        ({"sample": [[0, 0], [1]]}, "same number of indices"),
    ],
    ids=str,
)
def test_bad_arguments_are_refused_by_the_flags_own_ranges(planes, arguments, message):
    with pytest.raises(InputError) as refusal:
        pipefilters.reconstruct(*planes, **arguments)
    assert message in str(refusal.value)


def test_data_that_its_dic_does_not_describe_is_refused(planes):
    dic, values = planes
    with pytest.raises(InputError, match="dic describes"):
        pipefilters.reconstruct(dic, values[1:])


def test_arguments_whose_meaning_is_plain_are_taken(planes):
    _, want = pipefilters.reconstruct(*planes, method="nesta", phases=[Phase(30, 0)], sizes=[24])
    plain = {"phases": [(30, 0)], "sizes": np.array([24.0]), "global_threshold": 0, "effort": None, "stop": "Auto"}
    _, got = pipefilters.reconstruct(*planes, method="NESTA", **plain)
    assert np.array_equal(got, want)


def test_the_summary_is_the_filters_report(cli, planes):
    cli("nusBayes -in planes/%03d -out want -validate -report report.json")
    report = json.loads(Path("report.json").read_text())
    _, got, summary = pipefilters.reconstruct_with_summary(*planes, validate=True)
    assert np.array_equal(got, load("want"))
    assert summary.noise == report["noise"]
    assert summary.validation == report["validation"]
    assert summary.settings["pool"] == report["settings"]["pool"]
    assert summary.phases[0].p0 == pytest.approx(30, abs=3)


def test_the_summary_has_the_noise_even_if_the_method_needs_none(planes):
    _, _, summary = pipefilters.reconstruct_with_summary(*planes, method="nesta")
    assert summary.noise == pytest.approx(1e4 * 2.9, rel=0.25)  # the FID's, through the window and the FT
    assert summary.phases is None
    assert summary.validation is None
