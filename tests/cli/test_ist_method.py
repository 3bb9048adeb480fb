"""PIPEFILTERS_METHOD, and what -verb says of the sampling."""

from pathlib import Path

import pytest
from helpers import header_of, make_schedule

IST = "ist2D.com -in test.fid -sample nuslist"


@pytest.fixture(autouse=True)
def _fid(cli):
    make_schedule((40,), 0.5)
    cli("nusSimulate -xT 64 -yT 40 -peaks 4 -format fid -out full.fid")
    cli("nusMask -apply -sample nuslist -in full.fid -out test.fid")


def test_a_script_for_nmrpipe_gets_the_environments_method_with_no_edit(cli, monkeypatch):
    cli(f"{IST} -method bayes -out want")
    monkeypatch.setenv("PIPEFILTERS_METHOD", "Bayes")
    assert cli(f"{IST} -istMaxRes Auto -out plain") == ""
    said = cli(f"{IST} -istMaxRes 0.1 -istTMult 0.8 -istIter 300 -noise 1e9 -rBASEARG NULL -out tuned")
    assert "have no effect: -istMaxRes, -istTMult, -istIter, -rBASEARG, -noise" in said
    cli("basicFT2.com -in test.fid -ist -nusZF -out basic")
    for name in ("plain", "tuned", "basic"):
        assert Path(name).read_bytes() == Path("want").read_bytes()
    assert header_of("want").comment.endswith("bayes")


@pytest.mark.parametrize(("value", "flags"), [("bayes", "-method pipe"), ("pipe", ""), ("", "")])
def test_nmrpipes_method_keeps_its_flags(cli, monkeypatch, value, flags):
    cli(f"{IST} -istMaxRes 0.5 -out want")
    monkeypatch.setenv("PIPEFILTERS_METHOD", value)
    cli(f"{IST} -istMaxRes 0.5 {flags} -out got")
    assert Path("got").read_bytes() == Path("want").read_bytes()


def test_the_methods_own_flags_apply_and_mistakes_are_refused(cli, monkeypatch):
    monkeypatch.setenv("PIPEFILTERS_METHOD", "bayes")
    assert "rounds 3" in cli(f"{IST} -rounds 3 -verb")
    cli(f"{IST} -effort 2", fails="-effort does not apply to -method bayes")
    monkeypatch.setenv("PIPEFILTERS_METHOD", "smile")
    cli(IST, fails="PIPEFILTERS_METHOD: there is no method 'smile'")


def test_the_sampling_is_stated_against_the_measured_grid(cli):
    for flags in ("", "-nonusZF", "-method nesta"):
        assert "20 samples on a grid of 40 (50.0%)" in cli(f"{IST} -verb {flags}")
    cli("nusZF.com -in full.fid -out longer.fid")
    assert "40 samples on a grid of 40 (100.0%)" in cli("ist2D.com -in longer.fid -verb")
