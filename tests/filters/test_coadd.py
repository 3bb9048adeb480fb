import numpy as np
import pytest
from helpers import header_of, load, save, worst

from pipefilters.formats.header import Axis, Header


def make(sizes, is_complex=True):
    axes = [
        Axis(order, is_complex=is_complex, sw=100, obs=10, car=5).acquired(size) for order, size in enumerate(sizes)
    ]
    header = Header.new(axes)
    parts = np.random.default_rng(0).normal(size=(2, *header.shape[:-1], sizes[0]))
    save("in", header, parts[0] + 1j * parts[1] if is_complex else parts[0])
    return load("in")


@pytest.mark.parametrize("is_complex", [True, False])
@pytest.mark.parametrize(("name", "position"), [("X", 0), ("y", 1), ("Z", 2)])
def test_groups_are_summed_along_each_axis_of_a_4d(cli, name, position, is_complex):
    values = np.moveaxis(make([6, 9, 12, 2], is_complex), -1 - position, 0)
    cli(f"nmrPipe -in in -fn COADD -axis {name} -cList 1 -2 0.5 -time -out out")
    want = values[0::3] - 2 * values[1::3] + 0.5 * values[2::3]
    assert worst(load("out"), np.moveaxis(want, 0, -1 - position)) < 1e-6
    before = header_of("in").axes[position]
    after = header_of("out").axes[position]
    assert after == before.acquired(before.size // 3).but(orig=pytest.approx(before.acquired(after.size).orig))


def test_the_default_adds_pairs_of_points_and_keeps_the_valid_length(cli):
    values = make([8, 2])
    cli("nmrPipe -in in -fn COADD -out out")
    assert worst(load("out"), values[:, 0::2] + values[:, 1::2]) < 1e-6
    assert header_of("out").axes[0].valid == 8


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-axis Y", "do not divide the 3 complex points along Y"),
        ("-cList 1 1 1", "do not divide the 8 complex points along X"),
        ("-axis Z", "no Z axis"),
    ],
)
def test_refusals(cli, flags, message):
    make([8, 3])
    cli(f"nmrPipe -in in -fn COADD {flags} -out out", fails=message)
