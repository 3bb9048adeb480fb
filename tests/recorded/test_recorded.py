"""A changed number is a scientific change. Where one is meant, `make record` stores the new outputs."""

import json
import re

import numpy as np
import pytest
from recorded.cases import CASES, INPUTS
from recorded.record import OUTPUTS, link_inputs, outputs_of

TOLERANCE = 2e-3  # of an output's norm: what the rounding of another processor can grow to in an iteration
BAYES_TOLERANCE = 1e-2  # nusBayes ends its solves early, and its families compete


def assert_as_recorded(case, outputs):
    prefix = f"{case}: "
    recorded = json.loads(OUTPUTS.read_text())
    wanted = {name.removeprefix(prefix): output for name, output in recorded.items() if name.startswith(prefix)}
    assert outputs.keys() == wanted.keys()
    uses_bayes = re.search("bayes|nusAuto|smile", " ".join(CASES.get(case, ())), re.IGNORECASE)
    for name, want in wanted.items():
        assert outputs[name].get("axes") == want.get("axes"), name
        distance = np.sqrt(np.mean(np.subtract(outputs[name]["sketch"], want["sketch"]) ** 2))
        assert distance <= (BAYES_TOLERANCE if uses_bayes else TOLERANCE) * want["sketch"][0], name


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return folder, outputs_of(INPUTS)


def test_the_simulated_inputs_are_as_recorded(inputs):
    assert_as_recorded("inputs", inputs[1])


@pytest.mark.parametrize("case", CASES)
def test_the_outputs_are_as_recorded(inputs, case):
    link_inputs(inputs[0])
    assert_as_recorded(case, outputs_of(CASES[case]))
