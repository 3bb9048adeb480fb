import itertools
import os

import numpy as np
import pytest
from helpers import load, save, worst

from pipefilters.formats.header import Axis, Header


@pytest.mark.parametrize("name", ["ft/test%03d%03d.ft4", "ft/test%03d.ft4"])
def test_proj4d_finds_its_input_and_writes_six_planes(cli, name):
    values = np.random.default_rng(0).normal(size=(2, 3, 4, 5))
    axes = [Axis(order, 5 - order, is_frequency=True, label=label) for order, label in enumerate("HNCP")]
    save(name, Header.new(axes), values)
    cli("proj4D.tcl -sum -outDir sums")
    assert len(os.listdir("sums")) == 6
    for across, down in itertools.combinations(range(4), 2):
        dropped = tuple(3 - position for position in range(4) if position not in (across, down))
        assert worst(load(f"sums/{'HNCP'[across]}.{'HNCP'[down]}.dat"), values.sum(dropped)) < 1e-6
