import numpy as np
import pytest
from helpers import error

from pipefilters import InputError, InputNote
from pipefilters.formats.header import Axis
from pipefilters.process.functions import step

pytestmark = pytest.mark.filterwarnings("error")


def tones(size, count=3, decay=0.02, delay=0.0):
    frequencies = np.linspace(-0.41, 0.37, count)[:, None]
    return np.exp((2j * np.pi * frequencies - decay) * (np.arange(size) + delay)).sum(0).astype("c8")


def noise(shape, scale):
    return (np.random.default_rng(0).normal(0, scale, (*shape, 2)) @ [1, 1j]).astype("c8")


def axis_of(size):
    return Axis(1, is_complex=True, sw=1000, obs=100, car=5).acquired(size)


def lp(flags, data):
    return step(f"LP {flags}")(data, axis_of(data.shape[-1]))


@pytest.mark.parametrize("flags", ["-b", "-b -after", "-f -auto", "-ord 0", "-nofix", "-fb -nofix", "-fix -fixMode 1"])
def test_decaying_signals_are_continued(flags):
    longer, axis = lp(flags, tones(32))
    assert error(longer, tones(64)) < 1e-3
    assert axis == axis_of(64)


@pytest.mark.parametrize(("right", "wrong", "delay"), [("-ps0-0", "-ps90-180", 0), ("-ps90-180", "-ps0-0", 0.5)])
def test_the_right_mirror_image_fixes_eight_signals_with_twelve_points(right, wrong, delay):
    signal = tones(24, count=8, decay=0, delay=delay)
    assert error(lp(f"{wrong} {right} -ord 10", signal[:12])[0], signal) < 1e-3
    assert error(lp(f"{right} {wrong} -ord 10", signal[:12])[0], signal) > 0.1


def test_the_last_mode_wins():
    fid = tones(32) + noise((32,), 0.1)
    results = {mode: lp(mode, fid)[0] for mode in ("-f", "-b", "-fb")}
    for first in results:
        for last, want in results.items():
            assert np.array_equal(lp(f"{first} {last}", fid)[0], want)
            assert (first == last) == np.array_equal(results[first], want)


def test_order_zero_is_half_the_points():
    fid = tones(24) + noise((24,), 0.1)
    assert np.array_equal(lp("-ord 0", fid)[0], lp("-ord 12", fid)[0])


def test_a_high_order_keeps_its_precision():
    assert error(lp("-ord 100", tones(300, decay=0.002) + noise((300,), 0.01))[0], tones(600, decay=0.002)) < 0.02


def test_fixing_turns_growth_into_decay_and_decay_into_growth():
    growing, decaying = tones(16, count=1, decay=-0.05), tones(16, count=1, decay=0.05)

    def rate(flags, fid):
        longer = lp(f"-ord 1 {flags}", fid)[0]
        return np.log(abs(longer[-1] / longer[-2]))

    assert [rate(flags, growing) for flags in ("", "-nofix", "-fixMode 0")] == pytest.approx([-0.05, 0.05, 0.05], 1e-3)
    with pytest.warns(InputNote, match="will grow"):
        assert rate("-fixMode -1", decaying) == pytest.approx(0.05, 1e-3)


@pytest.mark.parametrize(("flags", "count"), [("-before", 1), ("-b -before -pred 4", 4)])
def test_the_first_points_are_replaced_without_amplifying_noise(flags, count):
    spoilt = tones(64) + noise((50, 64), 0.02)
    spoilt[:, :count] = 9
    mended, axis = lp(flags, spoilt)
    assert error(mended[:, :count], np.tile(tones(count), (50, 1))) < 0.04
    assert np.array_equal(mended[:, count:], spoilt[:, count:])
    assert axis == axis_of(64)


@pytest.mark.parametrize("flag", ["-f", "-fb", "-fixMode -1"])
def test_a_flag_that_before_does_not_use_gets_a_note(flag):
    with pytest.warns(InputNote, match="LP -before"):
        assert error(lp(f"-before {flag}", tones(32))[0], tones(32)) < 1e-4


@pytest.mark.parametrize("flags", ["-xn 30 -pred 2", "-before -x1 33 -pred 2"])
def test_points_in_the_middle_are_replaced_and_the_rest_stay(flags):
    spoilt = tones(64)
    spoilt[30:32] = 9
    mended, axis = lp(flags, spoilt)
    assert error(mended, tones(64)) < 1e-4
    assert axis == axis_of(64)


@pytest.mark.parametrize("flags", ["-b", "-fb", "-before", "-ps0-0", "-ord 0"])
def test_zeros_stay_zeros(flags):
    assert not lp(flags, np.zeros((2, 32), "c8"))[0].any()


@pytest.mark.parametrize(
    ("flags", "size", "message"),
    [
        ("-ps0-0 -before", 32, "needs the first point"),
        ("-ps90-180 -x1 3", 32, "needs the first point"),
        ("-ps0-0 -ord 12", 12, "at least 24 points, not 23"),
        ("-before -x1 2 -pred 3", 32, "cannot replace 3 points"),
        ("-before -pred 40", 32, "cannot replace 40 points"),
        ("-nofix -fixMode 1", 32, "contradicts"),
        ("-ord 0", 600, "means 300 here"),
        ("-ord 1 -nofix -pred 9000", 32, "grows beyond"),
    ],
)
def test_refusals(flags, size, message):
    with pytest.raises(InputError, match=message):
        lp(flags, tones(size, count=1, decay=-0.02))
