from typing import NamedTuple

import numpy as np
import pytest

from pipefilters.compiled import count, item, kernel, listing, pack, store


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "_folders", lambda: [tmp_path / "code"])
    return tmp_path / "code"


class Line(NamedTuple):
    slope: float
    points: np.ndarray
    is_raised: bool


@kernel
def square(value) -> float:
    return value * value


@kernel
def apply(function, line, row, out) -> float:
    if row < 0:
        raise ValueError("no such row")
    for k in range(len(out)):
        out[k] = function(line.slope * line.points[row, k] + line.is_raised)
    return out[-1]


@pytest.mark.parametrize("dtype", ["f4", "f8", "i8"])
def test_every_kind_of_argument_arrives(dtype):
    line = Line(np.float32(0.5), np.arange(6, dtype=dtype).reshape(2, 3), np.True_)
    out = np.zeros(3)
    assert apply(square, line, 1, out) == apply(square, pack(line), np.int32(1), out) == 3.5**2
    assert out.tolist() == [2.5**2, 3**2, 3.5**2]


@kernel
def clipped(value, least, most) -> float:
    return min(max(value[0], least, -3), most)


@pytest.mark.parametrize(("value", "least", "want"), [(1.5, 0, 1.5), (-7, -5.5, -3), (-7, 1, 1), (9, 0.5, 2)])
def test_max_and_min_take_any_mixture_of_numbers(value, least, want):
    assert clipped(np.float32([value]), least, 2) == want


def test_faults_are_raised():
    line = Line(0.5, np.ones((2, 3)), True)
    with pytest.raises(TypeError, match="contiguous"):
        apply(square, line, 0, np.zeros(6)[::2])
    with pytest.raises(RuntimeError, match="apply"):
        apply(square, line, -1, np.zeros(3))


def test_stored_code_is_not_used_if_stale_misnamed_or_short_of_a_symbol(folder, monkeypatch):
    store._write("a", b"memset\ncode")
    store._write("b", b"memset no_such_symbol\ncode")
    (folder / "c.code").write_bytes((folder / "a.code").read_bytes())
    assert [store._read(name) for name in "abc"] == [b"memset\ncode", None, None]
    monkeypatch.setattr(store, "_stamp", lambda: b"other sources")
    assert store._read("a") is None


@kernel
def sum_of_lines(lines) -> float:
    total = 0.0
    for number in range(count(lines)):
        line = item(lines, number)
        total += line.slope * line.points[-1]
    return total


def test_a_listing_of_any_length_is_compiled_once(folder):
    lines = [Line(0.5 * size, np.arange(size + 1.0), False) for size in (1, 2, 3)]
    assert [sum_of_lines(listing(lines[:length])) for length in (1, 2, 3)] == [0.5, 2.5, 7]
    assert len(list(folder.iterdir())) == 1
    with pytest.raises(TypeError, match="one type"):
        listing([lines[0], lines[0]._replace(points=np.arange(2))])
