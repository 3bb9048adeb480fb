"""nusExpand.tcl at the edges of what it takes."""

from pathlib import Path

import numpy as np
import pytest
from helpers import load


@pytest.mark.parametrize("flags", ["", "-sum"])
def test_noexpand_keeps_a_repeated_sample_as_it_is(cli, flags):
    Path("nuslist").write_text("0 0\n2 1\n3 2\n2 1\n")
    cli("nusSimulate -xT 8 -yT 4 -zT 3 -out full")
    cli("nusMask -apply -sample nuslist -in full -out want")
    cli(f"nusExpand.tcl -noexpand -in full -out got {flags}")
    assert np.array_equal(load("got"), load("want"))


@pytest.mark.parametrize("out", ["-", "stdout"])
def test_a_failure_is_sent_down_the_pipe(shell, out):
    done = shell(f"nusExpand.tcl -in missing -out {out}", check=False)
    assert (done.returncode, done.stdout) == (1, bytes(2048))


@pytest.mark.parametrize(
    ("flags", "named"), [("-noexpand", "-noexpand"), ("-nomask -noexpand", "-noexpand"), ("-mask", "-mask")]
)
def test_a_refusal_names_the_flag_that_was_typed(cli, flags, named):
    cli(f"nusExpand.tcl -mode bruker {flags}", fails=f": {named} needs -mode pipe")
