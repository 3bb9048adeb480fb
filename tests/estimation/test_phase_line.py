"""The robust line through the phases of peaks."""

import numpy as np
import pytest

from pipefilters.estimation.phase_line import fit_phase_lines

POSITIONS = np.linspace(0.05, 0.95, 40)
EQUAL_WEIGHTS = np.full(40, 1 / 40)


def fit(corrections, weights=EQUAL_WEIGHTS, p0=None, p1s=range(-200, 201), tolerance=10, iterations=4):
    """`corrections` are in degrees."""
    doubled = np.exp(2j * np.radians(corrections))
    p1s = np.array(p1s, float)
    return fit_phase_lines(doubled, POSITIONS, weights, p0=p0, p1s=p1s, tolerance=tolerance, iterations=iterations)


@pytest.mark.parametrize(("p0", "p1", "expected_p0"), [(30, 0, 30), (-75.3, 180, -75.3), (130, -65, -50)])
def test_an_exact_line_is_found_modulo_a_half_turn_whatever_the_signs(p0, p1, expected_p0):
    half_turns = 180 * np.random.default_rng(0).integers(2, size=40)
    line = fit(p0 + p1 * POSITIONS + half_turns).best()
    assert (line.p0, line.p1) == (expected_p0, p1)
    assert line.agreement == pytest.approx(1)
    assert line.scatter == pytest.approx(0, abs=1e-6)


def test_reweighting_shuts_out_stray_peaks():
    corrections = np.full(40, 20.0)
    corrections[::5] += 50
    robust = fit(corrections, p1s=[0]).best()
    assert robust.p0 == pytest.approx(20, abs=0.5)
    assert robust.scatter < 0.5
    assert fit(corrections, p1s=[0], iterations=1).best().p0 > 25
    assert fit(corrections, p1s=[0], tolerance=1000).best().p0 > 25


def test_a_given_p0_is_kept_and_a_peak_at_the_tolerance_counts_half():
    line = fit(np.full(40, 22.25), p0=10.25, p1s=[0], tolerance=12).best()
    assert line.p0 == 10.25
    assert line.agreement == pytest.approx(0.5)
    assert line.scatter == pytest.approx(12)


def test_the_weights_decide_between_two_groups():
    is_heavy = np.arange(40) % 4 == 0
    weights = np.where(is_heavy, 0.085, 0.005)
    assert fit(np.where(is_heavy, 40, -20), weights, p1s=[0]).best().p0 == pytest.approx(40, abs=0.5)


def test_the_scatter_is_a_standard_deviation_and_each_p1_has_its_line():
    errors = np.random.default_rng(1).normal(0, 4, 40)
    lines = fit(10 + 90 * POSITIONS + errors, p1s=[0, 90])
    assert lines.best() == lines[1]
    assert lines[1].scatter == pytest.approx(errors.std(), rel=0.25)
    assert lines[0].p1 == 0
    assert lines[0].scatter > 20
