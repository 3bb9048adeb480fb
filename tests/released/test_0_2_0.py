"""What worked with release 0.2.0 must work with every later one.

The folder 0.2.0 holds that release's flags and files that it stored; its make.sh says how they were made.
Never make them again, and change an expectation here only to break with 0.2.0 on purpose.
"""

import inspect
import json
import pickle
import shlex
import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from helpers import error, glue, load

import pipefilters
from pipefilters.cli import catalog
from pipefilters.formats.table import read_table

STORED = Path(__file__).parent / "0.2.0"
ROUNDING = 2e-3  # the relative error that another processor may bring into a result

BAYES = "nusBayes -in input.ft1 -sample nuslist -validate"
NESTA = "nusNESTA -in input.ft1 -sample nuslist"


@pytest.fixture(autouse=True)
def _stored_files(_scratch_folder):
    """Each test works on a copy, since resuming writes into a checkpoint."""
    shutil.copytree(STORED, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)


# Flags

FLAGS = dict(line.split(" : ") for line in (STORED / "flags.txt").read_text().splitlines())


@pytest.mark.parametrize("line", FLAGS)
def test_every_flag_is_still_taken(line):
    name, *words = line.split()
    command = catalog.load(name)
    taken = set()
    for option in [*command.options, *command.more_options(words)]:
        taken.update(option.flags, option.aliases, option.opposites)
    assert set(FLAGS[line].split()) - taken == set()


# Data, schedules and tables


@pytest.mark.parametrize("name", ["input.ft1", "lines.ft1", "bayes.ft1", "nesta.ft1"])
def test_data_is_read(cli, name):
    cli(f"xyz2pipe -in {name} -out copy")
    _, want = glue(name)
    _, got = glue("copy")
    assert np.array_equal(got, want)


def test_a_schedule_of_one_axis_puts_the_rows_in_their_places(cli):
    cli("nusExpand -in input.ft1 -sample nuslist -out expanded")
    y = np.loadtxt("nuslist", int)
    want = np.zeros((24, 2, 256))
    want[y] = load("input.ft1").reshape(-1, 2, 256)
    assert np.array_equal(load("expanded"), want.reshape(48, 256))


def test_a_schedule_of_lines_puts_the_rows_in_their_places(cli):
    cli("nusExpand -in lines.ft1 -sample lines.nuslist -out expanded")
    y, z = np.loadtxt("lines.nuslist", int).T
    want = np.zeros((16, 2, 16, 2, 16))
    want[z, :, y] = load("lines.ft1").reshape(-1, 2, 2, 16)
    assert np.array_equal(load("expanded"), want.reshape(32, 32, 16))


def test_a_schedule_of_lines_still_serves_the_sparse_fft(cli):
    cli("nusSFFT -in lines.ft1 -sample lines.nuslist -sparse new.tab")
    got = read_table("new.tab")
    want = read_table("sparse.tab")
    got_top = got["HEIGHT"].argmax()
    want_top = want["HEIGHT"].argmax()
    for column in want.keys() - {"INDEX"}:  # rounding may add or drop a weak row
        assert got[column][got_top] == pytest.approx(want[column][want_top], rel=ROUNDING)


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("peaks.tab", "INDEX X_PPM Y_PPM XW_HZ YW_HZ HEIGHT RATE"),
        ("lines.tab", "INDEX X_PPM Y_PPM Z_PPM XW_HZ YW_HZ ZW_HZ HEIGHT RATE"),
        ("sparse.tab", "INDEX X_AXIS Y_AXIS Z_AXIS X_PPM Y_PPM Z_PPM HEIGHT PLANE"),
    ],
)
def test_tables_are_read(name, columns):
    table = read_table(name)
    got = np.column_stack([table[column] for column in columns.split()])
    assert np.array_equal(got, np.loadtxt(name, skiprows=6))


@pytest.mark.parametrize(
    ("flags", "stored"),
    [
        ("-peakList peaks.tab -sample nuslist -xT 256", "input.ft1"),
        ("-peakList lines.tab -sample lines.nuslist -xT 16", "lines.ft1"),
    ],
)
def test_a_peak_list_gives_its_data_again(cli, flags, stored):
    cli(f"nusSimulate {flags} -out again")
    assert error(load("again"), load(stored)) < 0.01  # the table rounds the peaks' positions


def test_a_sparse_spectrum_serves_as_a_peak_list(cli):
    cli("nusSimulate -peakList sparse.tab -ndim 3 -xT 16 -out again -table again.tab")
    got = read_table("again.tab")
    want = read_table("sparse.tab")
    for column in ("X_PPM", "Y_PPM", "Z_PPM", "HEIGHT"):
        assert got[column] == pytest.approx(want[column])


# Reports


def types_in(value, path="report"):
    """Every place in a JSON value, with its type. The items of a list share one place."""
    found = {(path, type(value).__name__)}
    if isinstance(value, dict):
        for key, item in value.items():
            found |= types_in(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            found |= types_in(item, f"{path}[]")
    return found


def read_json(name):
    return json.loads(Path(name).read_text())


@pytest.mark.parametrize(("line", "stored"), [(BAYES, "bayes.json"), (NESTA, "nesta.json")], ids=["bayes", "nesta"])
def test_a_report_keeps_its_keys_and_their_types(cli, line, stored):
    cli(f"{line} -report new.json -out new.ft1")
    assert types_in(read_json(stored)) - types_in(read_json("new.json")) == set()


# Checkpoints


def resuming(method):
    """The command that made a checkpoint. nusBayes is given its estimates, which another processor rounds otherwise."""
    if method == "nesta":
        return f"{NESTA} -checkpoint nesta.checkpoint"
    report = read_json("bayes.json")
    settings = report["settings"]
    phase = report["phases"][0]
    model = f"-noise {settings['noise']} -yDecay {settings['decays'][0]} -pool {settings['pool']}"
    return f"{BAYES} {model} -yP0 {phase['p0']} -yP1 {phase['p1']} -checkpoint bayes.checkpoint"


def double_the_result_in(block):
    """Leaves a sound block with values that no solver would give. Returns how many direct points it holds."""
    with zipfile.ZipFile(block) as archive:
        comment = archive.comment
    with np.load(block) as archive:
        arrays = dict(archive)
    arrays["data"] *= 2
    np.savez(block, **arrays)
    with zipfile.ZipFile(block, "a") as archive:
        archive.comment = comment
    return len(arrays["data"])


@pytest.mark.parametrize("method", ["bayes", "nesta"])
def test_a_checkpoint_resumes_to_the_stored_result(cli, method):
    cli(f"{resuming(method)} -out resumed")
    assert error(load("resumed"), load(f"{method}.ft1")) < ROUNDING


@pytest.mark.parametrize("method", ["bayes", "nesta"])
def test_the_blocks_of_a_checkpoint_are_not_solved_again(cli, method):
    finished = sum(double_the_result_in(block) for block in Path(f"{method}.checkpoint").glob("block-*"))
    assert 0 < finished < 256
    cli(f"{resuming(method)} -out resumed")
    gaps = np.repeat(~np.isin(np.arange(24), np.loadtxt("nuslist", int)), 2)
    got = load("resumed")[gaps]
    want = load(f"{method}.ft1")[gaps]
    assert np.array_equal(got[:, :finished], 2 * want[:, :finished])
    cli(f"{resuming(method).partition(' -checkpoint')[0]} -out afresh")  # a method may have been improved since
    assert np.array_equal(got[:, finished:], load("afresh")[gaps][:, finished:])


def test_a_checkpoint_whose_estimates_come_out_otherwise_resumes_with_a_note(cli):
    """As they do on another processor, or once an estimate is corrected."""
    finished = sum(double_the_result_in(block) for block in Path("bayes.checkpoint").glob("block-*"))
    line = f"{BAYES} -checkpoint bayes.checkpoint -out resumed -ov -noise"
    for _ in range(2):
        assert "its settings cannot be compared" in cli(f"{line} 1e5")
        assert np.array_equal(load("resumed")[:, :finished], 2 * load("bayes.ft1")[:, :finished])
    cli(f"{line} 2e5", fails="other settings")


def test_a_checkpoint_of_other_data_or_sizes_is_refused_and_kept(cli):
    cli("nusSimulate -sample nuslist -xT 256 -seed 2 -out other")
    cli("nusNESTA -in other -sample nuslist -checkpoint nesta.checkpoint -out x", fails="other data")
    cli(f"{NESTA} -yT 30 -checkpoint nesta.checkpoint -out x", fails="other settings")
    cli(f"{NESTA} -checkpoint bayes.checkpoint -out x", fails="other settings")
    for path in Path().glob("*.checkpoint/*"):
        assert path.read_bytes() == (STORED / path).read_bytes()


# Launchers, which stay in the user's folder when the package is upgraded

LAUNCHER = """#!/bin/sh
# pipefilters stand-in
exec {python} -c "import sys; sys.path = [p for p in sys.path if p]; \
from pipefilters.cli.main import main; main('nmrPipe')" "$@"
"""


def test_a_stand_in_launcher_still_runs(shell):
    Path("nmrPipe").write_text(LAUNCHER.format(python=shlex.quote(sys.executable)))
    Path("nmrPipe").chmod(0o755)
    shell("./nmrPipe -fn MULT -c 2 < bayes.ft1 > doubled")
    assert np.array_equal(load("doubled"), 2 * load("bayes.ft1"))


# The Python API

PICKLED_PHASE = (
    b"\x80\x04\x95[\x00\x00\x00\x00\x00\x00\x00\x8c\x1bpipefilters.solvers.problem\x94\x8c\x05Phase\x94\x93\x94)\x81"
    b"\x94}\x94(\x8c\x02p0\x94G\xc0V\x80\x00\x00\x00\x00\x00\x8c\x02p1\x94G@f\x80\x00\x00\x00\x00\x00\x8c\x03alt\x94"
    b"\x88\x8c\x03neg\x94\x89ub."
)


def test_a_pickled_phase_still_loads():
    assert pickle.loads(PICKLED_PHASE) == pipefilters.Phase(-90.0, 180.0, True, False)


def test_the_public_names_are_still_there():
    assert set(pipefilters.__all__) >= {"InputError", "InputNote", "Phase", "__version__", "reconstruct"}
    assert issubclass(pipefilters.InputError, ValueError)
    assert issubclass(pipefilters.InputNote, Warning)


def released_reconstruct(
    dic,
    data,
    sample=None,
    *,
    method="bayes",
    phases=(),
    estimate_phases=None,
    sizes=(),
    grid=None,
    threads=None,
    **options,
):
    """The signature of 0.2.0."""


def test_reconstruct_keeps_its_signature():
    """It may gain keywords that have defaults."""
    released = inspect.signature(released_reconstruct).parameters
    kept = []
    for name, parameter in inspect.signature(pipefilters.reconstruct).parameters.items():
        if name in released:
            kept.append(parameter.replace(annotation=parameter.empty))
        else:
            assert parameter.kind is parameter.KEYWORD_ONLY
            assert parameter.default is not parameter.empty
    assert kept == list(released.values())


# Each method's options, as docs/python.md listed them, with a value other than the default.
STOPPING = [
    {"stop": "count", "max_iterations": 7},
    {"stop": "residual", "residual": 0.3},
    {"stop": "noise", "noise": 1e6},
]
GLOBAL_THRESHOLD = {"global_threshold": 0.1}
SOFT_THRESHOLDING = [{"effort": 2.0}, {"threshold": 0.8}, GLOBAL_THRESHOLD, *STOPPING]
OPTIONS = {
    "bayes": [{"noise": 1e6}, {"decays": (2.0,)}, {"pool": 3.0}, {"rounds": 3}],
    "nesta": [{"effort": 2.0}, {"reweightings": 2}, GLOBAL_THRESHOLD, *STOPPING],
    "stern": SOFT_THRESHOLDING,
    "ist": SOFT_THRESHOLDING,
    "drori": [{"retain": True}, *SOFT_THRESHOLDING],
    "sl0": SOFT_THRESHOLDING,
    "iht": [{"threshold": 0.9}, GLOBAL_THRESHOLD, *STOPPING],
    "irls": [{"norm": 0.5}, {"epsilon": 0.5}, *STOPPING],
    "pipe": [
        {"max_residual": 20.0},
        {"residual_factor": 5.0},
        {"t_mult": 0.9},
        {"c_mult": 0.6},
        {"max_iterations": 3},
        {"positive": True},
        {"retain": True},
    ],
    "sfft": [{"values": "median"}, {"votes": 0.5}],
}


@pytest.mark.filterwarnings("ignore::pipefilters.InputNote")
@pytest.mark.parametrize("method", OPTIONS)
def test_reconstruct_takes_every_option_and_heeds_it(method):
    name, schedule = ("lines.ft1", "lines.nuslist") if method == "sfft" else ("input.ft1", "nuslist")
    arguments = (*glue(name), schedule)
    phases = [pipefilters.Phase()]
    _, usual = pipefilters.reconstruct(*arguments, method=method, phases=phases)
    for options in OPTIONS[method]:
        _, result = pipefilters.reconstruct(*arguments, method=method, phases=phases, **options)
        assert np.isfinite(result).all(), options
        assert result.shape == usual.shape, options
        assert not np.array_equal(result, usual), options
