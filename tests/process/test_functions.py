import inspect
import itertools

import nmrglue
import numpy as np
import pytest
from helpers import error, glue, header_of, load, rearranged, save, worst

from pipefilters import InputError
from pipefilters.formats import bruker
from pipefilters.formats.header import Axis
from pipefilters.process.functions import FUNCTIONS, step
from pipefilters.process.steps import axis_after, run_steps

AXIS = Axis(0, is_complex=True, sw=1000, obs=100, car=5).acquired(64)
TIME = np.arange(64)
FID = (np.exp((-2j * np.pi * 0.125 - 0.1) * TIME) + 0.5 * np.exp((2j * np.pi * 0.3 - 0.12) * TIME)).astype("c8")


def run(functions, data=FID, axis=AXIS):
    return run_steps([step(text) for text in functions.split("|")], data, axis)


@pytest.mark.parametrize(
    ("domain", "ours", "theirs"),
    [
        ("time", "SP -off 0.4 -end 0.9 -pow 2 -c 0.5", {"off": 0.4, "end": 0.9, "pow": 2, "c": 0.5}),
        ("time", "EM -lb 20 -inv", {"lb": 20, "inv": True}),
        ("time", "GM -g1 5 -g2 30 -g3 0.2", {"g1": 5, "g2": 30, "g3": 0.2}),
        ("time", "GMB -lb -9 -gb 0.3", {"lb": -9, "gb": 0.3}),
        ("time", "SP -off 0.5 -size 20 -start 5 -one", {"off": 0.5, "size": 20, "start": 5, "one": True}),
        ("time", "ZF -pad 9 -auto", {"pad": 9, "auto": True}),
        ("time", "FT -alt", {"alt": True}),
        ("time", "FT -real", {"real": True}),
        ("time", "FT -bruk", {"bruk": True}),
        ("spectrum", "FT -inv", {"inv": True}),
        ("spectrum", "PS -p0 30 -p1 -200", {"p0": 30, "p1": -200}),
        ("spectrum", "HT", {}),
        ("spectrum", "EXT -x1 5 -xn 30 -round 8 -sw", {"x1": 5, "xn": 30, "round": 8, "sw": True}),
        ("spectrum", "EXT -right -sw", {"right": True, "sw": True}),
        ("spectrum", "REV -sw", {"sw": True}),
        ("spectrum", "CS -ls 7 -neg -sw", {"dir": "ls", "pts": 7, "neg": True, "sw": True}),
        ("spectrum", "MC -pow", {"mode": "pow"}),
        ("spectrum", "MULT -r 2 -i -3 -x1 3 -xn 9", {"r": 2, "i": -3, "x1": 3, "xn": 9}),
    ],
)
def test_functions_agree_with_nmrglue(cli, domain, ours, theirs):
    cli("nusSimulate -xT 64 -yT 2 -format fid -out time")
    cli("nmrPipe -in time -fn FT -out spectrum")
    cli(f"nmrPipe -in {domain} -fn {ours} -out result")
    want_dic, want = getattr(nmrglue.pipe_proc, ours.split()[0].lower())(*glue(domain), **theirs)
    dic, got = glue("result")
    assert worst(got, want) < 1e-5
    for word in ("FDSIZE", "FDF2SW", "FDF2APOD", "FDF2FTFLAG") + ("FDF2ORIG",) * ("FT" not in ours):
        assert dic[word] == pytest.approx(want_dic[word], 1e-6), word


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_flag_sets_a_keyword_of_its_function(name):
    function = FUNCTIONS[name]
    parameters = inspect.signature(function.run).parameters
    keywords = set(parameters)
    if "parameters" in parameters:  # a window passes its other keywords on to the axis
        keywords |= set(vars(AXIS))
    assert {option.field for option in function.options if option.field} <= keywords


@pytest.mark.filterwarnings("ignore::pipefilters.InputNote")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_keeps_zeros_and_needs_no_data_for_its_axis(name):
    """The gaps of expanded data must stay empty, and the filters write the header before they read any row."""
    values, axis = run(name, np.zeros((2, AXIS.size), "c8"))
    assert not values.any()
    assert values.shape == (2, axis.size)
    assert axis_after([step(name)], AXIS) == axis


def test_a_peak_keeps_its_ppm():
    for more in ("NULL", "EXT -x1 5ppm -xn 300Hz -sw", "CS -rs 1ppm -sw", "EXT -x1 25% -xn -3 -sw | EXT -right -sw"):
        values, axis = run(f"ZF -zf 2 | FT -di | {more}")
        assert axis.ppm()[values.argmax()] == pytest.approx(5 - 1.25, abs=1e-6)


def test_inverses_and_automatic_flags():
    delayed = AXIS.but(group_delay=5.3)
    there = "SP -off 0.3 -end 0.9 -elb 4 -c 0.5 | ZF | FT -alt -neg | PS -p0 20 -p1 77"
    assert (
        worst(run(f"{there} | PS -hdr -inv | FT -inv -alt -neg | ZF -inv | SP -hdr -inv", axis=delayed)[0], FID) < 1e-5
    )
    assert np.array_equal(run("FT -auto", axis=AXIS.but(aq_sign=18))[0], run("FT -alt -neg")[0])
    assert np.array_equal(run("FT -auto", axis=AXIS.but(aq_sign=16))[0], run("FT -neg")[0])
    assert np.array_equal(run("ZF | SP -off 0.5")[0], run("SP -off 0.5 | ZF")[0])


@pytest.mark.parametrize(("c", "p1"), [(0.5, 0), (1, 180)])
def test_the_hilbert_transform_is_exact_for_zero_filled_data(c, p1):
    spectrum, axis = run(f"EM -c {c} | ZF | FT | PS -p0 {-p1 / 2} -p1 {p1}")
    assert worst(run("NULL -di | HT -auto", spectrum, axis)[0], spectrum) < 1e-5


@pytest.mark.parametrize("mode", ["-f", "-fb"])
def test_linear_prediction_continues_sinusoids(mode):
    signal = np.exp(0.7j * TIME) + 0.3 * np.exp(-2.1j * TIME)
    longer, axis = run(f"LP {mode} -ord 4", signal[:32].astype("c8"), AXIS.acquired(32))
    assert error(longer, signal) < 1e-3
    assert axis == AXIS
    assert np.abs(run(f"LP {mode} -pred 200", FID[::-1].copy())[0]).max() < 10


def test_solvent_and_baseline_go_and_peaks_stay():
    axis, time = AXIS.acquired(512), np.arange(512)
    signal = np.exp((1.9j - 0.01) * time).astype("c8")
    for function in ("SOL", "SOL -fs 3", "POLY -time"):
        assert error(run(function, signal + 50 * (1 - time / 900).astype("f4") ** 2, axis)[0], signal) < 0.03
    peaks = sum(np.exp(-(((time - at) / 3) ** 2)) for at in (90, 200, 215, 400))
    peaks = (peaks + np.random.default_rng(0).normal(0, 0.005, 512)).astype("f4")
    for function in ("POLY -auto", "POLY -ord 2 -nl 10 150 300 500 -nw 8"):
        flat = run(function, peaks + ((time / 512 - 0.3) ** 2).astype("f4"), axis.but(is_complex=False))[0]
        assert worst(flat, peaks) < 0.005


@pytest.mark.parametrize(
    ("functions", "message"),
    [("FT | EXT -x1 40ppm -xn 30ppm", "outside"), ("LP -ord 40", "at least 80"), ("EM -lb -9999", "overflows")],
)
def test_impossible_requests(functions, message):
    with pytest.raises(InputError, match=message):
        run(functions)


def test_group_delays_agree_with_nmrglue():
    for dspfvs, delays in nmrglue.bruker.bruker_dsp_table.items():
        for decim, delay in delays.items():
            assert bruker.group_delay(-1, decim, dspfvs) == pytest.approx(delay)


@pytest.mark.parametrize(
    ("command", "order"),
    [
        ("nmrPipe -fn TP", (1, 0, 2, 3)),
        ("nmrPipe -fn ZTP", (2, 1, 0, 3)),
        ("nmrPipe -fn ATP", (3, 1, 2, 0)),
        ("xyz2pipe -y", (1, 0, 2, 3)),
        ("xyz2pipe -z", (2, 0, 1, 3)),
        ("xyz2pipe -a", (3, 0, 1, 2)),
        ("pipe2xyz -z", (1, 2, 0, 3)),
        ("pipe2xyz -a", (1, 2, 3, 0)),
    ],
)
def test_axis_moves_in_memory_and_on_disk(cli, command, order):
    for kind, memory in itertools.product(("fid", "ft1"), (1, 0.001)):
        cli(f"nusSimulate -xT 90 -yT 11 -zT 13 -aT 5 -format {kind} -out data -ov")
        cli(f"{command} -in data -out got -ov -maxMem {memory}")
        rearranged("data", "want", order)
        assert header_of("got").axes == header_of("want").axes
        assert np.array_equal(load("got"), load("want"))


def test_magnitude_data_keeps_its_imaginaries_on_x(cli):
    cli("nusSimulate -xT 16 -yT 6 -yMODE magnitude -out data")
    cli("nmrPipe -in data -fn TP -out moved")
    assert np.array_equal(load("moved"), load("data").T)
    assert [axis.is_complex for axis in header_of("moved").axes] == [True, False]


def test_nmrview_tiles(cli):
    cli("nusSimulate -xT 40 -yT 10 -zT 9 -format fid -out fid")
    cli("basicFT3.com -in fid -out spectrum -xSOL NULL")
    cli("pipe2xyz -in spectrum -nv -out a.nv")
    words, values = np.fromfile("a.nv", ">i4", 512), load("spectrum")
    assert words[[0, 3, 5, 6, 256, 288, 320]].tolist() == [874032077, 2048, 4096, 3, *values.shape[::-1]]
    tiles = np.fromfile("a.nv", ">f4", offset=2048).reshape(2, 2, -1, 16, 16, 16)
    assert np.array_equal(tiles[1, 0, 2], values[16:, :16, 32:48])
    sw, refpt, refval = words.view(">f4")[263:266]
    assert refval + refpt * sw / values.shape[-1] / 600.13 == pytest.approx(
        header_of("spectrum").axes[0].ppm()[0], 1e-5
    )


def test_what_the_stand_ins_lack_is_named(cli):
    cli("nusSimulate -format fid -out fid")
    save("other", header_of("fid"), load("fid"))
    for words, message in [
        ("-fn QART", "QART is not supported"),
        ("-fn SP -of 0.5", "unknown flag -of; did you mean -off?"),
        ("-fn MAC -macro mine.M", "mine.M is not supported"),
        ("-fn ZTP", "no Z axis"),
        ("-fn MULT -c 1e37", "overflows"),
    ]:
        cli(f"nmrPipe -in fid -out x {words}", fails=message)
    cli("nmrPipe -in fid -fn FT -out other", fails="-ov")
    assert "8000.000000" in cli("showhdr fid")


@pytest.mark.parametrize(("flags", "shift"), [("-rs 2.6", 3), ("-ls 1ppm", -6), ("-ls 105Hz", -7), ("-rs 10%", 6)])
def test_cs_shifts_by_the_nearest_whole_number(flags, shift):
    assert np.array_equal(run(f"CS {flags}")[0], np.roll(FID, shift))


def test_cs_inv_negates_what_wraps_round():
    assert np.array_equal(run("CS -rs 5 -inv")[0], np.r_[-FID[-5:], FID[:-5]])


@pytest.mark.parametrize("function", ["SOL -fl 4", "POLY -time"])
@pytest.mark.parametrize(("delay", "flag", "skipped"), [(7.98, 0, 8), (8, 0, 8), (7.98, 1, 8), (7.98, -1, 0)])
def test_solvent_filters_start_after_the_group_delay(function, delay, flag, skipped):
    result, _ = run(function, FID + 1, AXIS.but(group_delay=delay, group_delay_flag=flag))
    assert np.flatnonzero(result != FID + 1)[0] == skipped


def test_set_reaches_the_zero_rows_of_expanded_data(cli):
    cli("nusSimulate -xT 8 -yT 4 -format fid -out fid")
    values = load("fid")
    values[2:6] = 0
    save("gaps", header_of("fid"), values)
    for flags, value in [("-c 3", 3 + 3j), ("-c 3 -i -1", 3 - 1j), ("-r 2", 2), ("", 0)]:
        cli(f"nmrPipe -in gaps -fn SET {flags} -x1 2 -xn 3 -out out -ov")
        assert np.array_equal(load("out"), np.where(np.isin(range(8), [1, 2]), value, values))


@pytest.mark.parametrize(
    ("words", "meaning", "noted"),
    [
        ("ZF -size -auto", "ZF -auto", ""),
        ("ZF -zf -size 30", "ZF -size 30", ""),
        ("ZF -size", "ZF", "-size"),
        ("PS -p0 -p1 -20", "PS -p1 -20", "-p0"),
        ("COADD -cList -time", "COADD -time", "-cList"),
    ],
)
def test_a_flag_without_its_value_keeps_its_default(cli, words, meaning, noted):
    cli("nusSimulate -xT 12 -yT 2 -format fid -out fid")
    printed = cli(f"nmrPipe -in fid -out got -fn {words}")
    cli(f"nmrPipe -in fid -out want -fn {meaning}")
    assert np.array_equal(load("got"), load("want"))
    assert f"note: {noted} has no value" in printed if noted else not printed


def test_other_flags_still_need_their_values(cli):
    cli("nusSimulate -xT -out fid", fails="-xT needs")
    cli("nmrPipe -fn ZF -in -out x", fails="-in needs")


@pytest.mark.parametrize(
    ("functions", "flag"),
    [("TP", 1), ("TP | TP", 0), ("TP -nohdr", 0), ("ZTP", 0), ("TP | ZTP", 1), ("ZTP | TP", 1), ("TP | ZTP | TP", 0)],
)
def test_only_tp_toggles_the_transposed_flag(cli, chain, functions, flag):
    cli("nusSimulate -xT 8 -yT 4 -zT 4 -format fid -out fid")
    chain("fid", functions, "moved")
    assert header_of("moved").transposed == flag
