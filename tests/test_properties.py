from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pipefilters.engine.resources import Resources
from pipefilters.filters.expand import expand
from pipefilters.filters.mask import apply_mask, make_mask
from pipefilters.filters.moves import permute
from pipefilters.formats.header import Axis, Header
from pipefilters.formats.header_words import decode, encode
from pipefilters.formats.reading import read
from pipefilters.formats.stream import Stream
from pipefilters.formats.writing import write
from pipefilters.layout.arrangement import arrange
from pipefilters.reconstruction.reconstruct import reconstruct
from pipefilters.reconstruction.settings import Settings
from pipefilters.sampling.reading import ScheduleFile
from pipefilters.sampling.schedule import Schedule, all_points
from pipefilters.solvers.methods.nesta import Nesta

quick = settings(
    max_examples=40, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
floats = st.floats(-1e6, 1e6, width=32)


@st.composite
def headers(draw, least=1, interferogram=False):
    axes = []
    for order in range(draw(st.integers(least, 4))):
        is_complex = order > 0 if interferogram else draw(st.booleans())
        axis = Axis(order, is_complex=is_complex, is_frequency=interferogram and order == 0)
        scale = {"sw": draw(floats), "orig": draw(floats), "label": draw(st.text("HN15C", max_size=8))}
        axes.append(axis.but(size=draw(st.integers(1 + interferogram, 5)), **scale))
    return Header.new(axes, title=draw(st.text("abc é", max_size=60)))


def values_of(header):
    values = np.random.default_rng(0).standard_normal((*header.shape[:-1], header.axes[0].size, 2), "f4")
    return values.view("c8")[..., 0] if header.axes[0].is_complex else values[..., 0]


@st.composite
def sampled(draw):
    header = draw(headers(2, interferogram=True))
    *others, corner = all_points([axis.size for axis in header.axes[1:]]).tolist()
    chosen = draw(st.lists(st.sampled_from(others), unique_by=tuple, max_size=len(others) - 1))
    return header, Schedule.of(draw(st.permutations([*chosen, corner])))


@quick
@given(headers(), st.sampled_from(["one", "s/%03d", "s/%d_%d"]), st.booleans())
def test_headers_and_series_round_trip(header, name, cubes):
    assert (decode(encode(header)).axes, decode(encode(header)).title) == (header.axes, header.title)
    with TemporaryDirectory() as folder:
        path = f"{folder}/{name if header.ndim == 4 else name.replace('_%d', '')}"
        write(Stream.of(header, values_of(header)), path, cubes=cubes)
        assert read(path).header.axes == header.axes
        assert np.array_equal(read(path).array(), values_of(header))


@quick
@given(headers(2), st.data(), st.sampled_from([64, 10**9]))
def test_an_axis_move_and_its_inverse(header, data, memory):
    order = data.draw(st.permutations(range(header.ndim)))
    moved = permute(Stream.of(header, values_of(header)), order, memory)
    assert moved.header.axes == tuple(header.axes[position] for position in order)
    assert np.array_equal(permute(moved, np.argsort(order).tolist(), memory).array(), values_of(header))


@quick
@given(sampled())
def test_expanding_the_measured_rows_equals_masking(drawn):
    header, schedule = drawn
    full, layout = values_of(header), arrange(header, schedule, "expanded")
    masked = apply_mask(Stream.of(header, full), layout).array()
    assert np.array_equal(masked, full * make_mask(layout).array())
    rows = full.reshape(header.rows, -1)[layout.cells.ravel()]
    compact = header.with_axes([header.axes[0], header.axes[1].but(length=len(rows))]).but(nus_ndim=header.ndim)
    assert np.array_equal(expand(Stream.of(compact, rows), arrange(compact, schedule)).array(), masked)


@quick
@given(
    sampled(),
    st.sampled_from([" ", "\t", ",", ";", " , ", "   "]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n", " # note\n"]),
    st.sampled_from(["{}", "{}.0", "{:04d}", '"{}"', "{:.18e}"]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]),
)
def test_schedule_spellings(drawn, separator, end, number, encoding):
    indices = drawn[1].indices.tolist()
    Path("list").write_bytes(
        ("Title" + end + end.join(separator.join(map(number.format, row)) for row in indices)).encode(encoding)
    )
    assert ScheduleFile(["list"], offsets=[0]).read().indices.tolist() == indices


@quick
@given(sampled(), st.integers(-60, 60), st.integers(2, 5))
def test_scale_and_threads_do_not_matter(drawn, exponent, threads):
    header, schedule = drawn
    masked = apply_mask(Stream.of(header, values_of(header)), arrange(header, schedule, "expanded")).array()

    def solved(scale, count):
        return (
            reconstruct(Stream.of(header, masked * scale), Nesta(), Settings(resources=Resources(count)))[0].array()
            / scale
        )

    assert np.array_equal(solved(np.float32(2.0**exponent), threads), solved(np.float32(1), 1))
