import numpy as np
import pytest
from helpers import worst
from scipy.ndimage import gaussian_filter1d, median_filter

from pipefilters import InputError, InputNote
from pipefilters.formats.header import Axis, Sign
from pipefilters.process.functions import step

pytestmark = pytest.mark.filterwarnings("error")

AXIS = Axis(0, is_complex=True, sw=1000, obs=100, car=5).acquired(100)
POINTS = np.arange(100)
DATA = (np.random.default_rng(0).normal(size=(2, 3, 100, 2)) @ [1, 1j]).astype("c8")


def run(text, data=DATA, axis=AXIS):
    result, after = step(text)(data, axis)
    assert after == axis
    assert result.dtype == data.dtype
    return result


@pytest.mark.parametrize(
    ("flags", "points"), [("", np.r_[89:100]), ("-last 100", POINTS), ("-reg 3 10 50% 41", np.r_[2:10, 40:51])]
)
def test_cbf_subtracts_the_mean_of_its_points(flags, points):
    assert worst(run(f"CBF {flags}"), DATA - DATA[..., points].mean(-1, keepdims=True)) < 1e-6


def test_cbf_spares_the_group_delay():
    ones, delayed = np.ones(100, "c8"), AXIS.but(group_delay=7.98)
    assert np.array_equal(run("CBF", ones, delayed), POINTS < 8)
    assert not run("CBF -nodmx", ones, delayed).any()
    assert not run("CBF", ones, delayed.but(is_frequency=True, group_delay_flag=1)).any()


def test_cbf_has_two_constants_for_sequential_data():
    offsets, axis = np.tile(np.float32([1, 3]), 50), AXIS.but(is_complex=False, aq_sign=Sign.SEQUENTIAL)
    assert not run("CBF", offsets, axis).any()
    assert np.array_equal(run("CBF -noseq -last 100", offsets, axis), offsets - 2)


@pytest.mark.parametrize(("flags", "nodes"), [("-nl 60 20 90 20", [19, 59, 89]), ("-nl 40 -first -last", [0, 39, 99])])
def test_base_joins_its_nodes(flags, nodes):
    want = [row - np.interp(POINTS, nodes, row[nodes], 0, 0) for row in DATA[0]]
    assert worst(run(f"BASE {flags}")[0], np.array(want)) < 1e-6


def test_base_fits_the_points_around_two_nodes():
    row, fitted = DATA[0, 0].real, np.r_[0:6, 66:73]
    line = np.polyval(np.polyfit(fitted, row[fitted], 1), POINTS)
    want = np.where((POINTS >= 2) & (POINTS <= 69), row - line, row)
    assert worst(run("BASE -nl 3 70 -nw 3", row, AXIS.but(is_complex=False)), want) < 1e-6


def test_base_speaks_of_nodes_that_it_cannot_use():
    with pytest.warns(InputNote, match="changes nothing"):
        assert np.array_equal(run("BASE -nl 5"), DATA)
    with pytest.warns(InputNote, match="at 99ppm lies outside"):
        assert np.array_equal(run("BASE -nl 99ppm 50"), run("BASE -nl 1 50"))


@pytest.mark.parametrize(("flags", "nw", "sf", "sigma"), [("", 24, 16, 5), ("-nw 7 -sf 3 -sigma 2", 7, 3, 2)])
def test_med_is_a_smoothed_running_median_of_each_part(flags, nw, sf, sigma):
    def flattened(part):
        medians = median_filter(part, (1, 1, 2 * nw + 1), mode="mirror")
        return part - gaussian_filter1d(medians, sigma, radius=sf, mode="mirror")

    assert worst(run(f"MED {flags}"), flattened(DATA.real) + 1j * flattened(DATA.imag)) < 1e-6


@pytest.mark.parametrize("text", ["MED", "CBF", "BASE -first -last"])
def test_a_vector_shorter_than_the_window_loses_its_offset(text):
    assert np.abs(run(text, np.full(3, 2 + 1j, "c8"), AXIS.acquired(3))).max() < 1e-6


def test_cbf_refuses_half_a_region():
    with pytest.raises(InputError, match="a first and a last point"):
        run("CBF -reg 1 5 9")
