import numpy as np
import pytest
from helpers import make_schedule, spectrum, worst, write_peaks

from pipefilters.formats.table import read_table
from pipefilters.sampling.lines import EchoGrid, find_subgroups


@pytest.mark.parametrize(
    ("sizes", "lines"),
    [("-yT 32 -zT 32", ""), ("-yT 24 -zT 36 -yP1 180", "-alias 4 3"), ("-yT 16 -zT 16 -aT 16 -aP1 180", "")],
)
def test_the_sparse_fft_fills_the_grid_and_lists_the_spectrum(cli, sizes, lines):
    ndim = 1 + sizes.count("T")
    write_peaks("peaks", (*(8.1, 112, 62, 1.5)[:ndim], 1), (*(8.1, 124, 49, 7.2)[:ndim], -0.5))
    cli(f"nusSchedule -type lines {sizes} {lines} -fraction {0.3 if ndim == 3 else 0.08} -out nuslist")
    simulation = f"nusSimulate -xT 8 {sizes} -yP0 30 -zMODE states-tppi -peakList peaks -noise 0.001"
    cli(f"{simulation} -sample nuslist -out compact")
    cli(f"{simulation} -out full")
    delays = [180 * (f"-{name}P1" in sizes) for name in "yza"[: ndim - 1]]
    flags = "-sample nuslist -in compact -yP0 30 -zFTARG alt " + " ".join(
        f"-{a}P0 {30 * (a == 'y')} -{a}P1 {p}" for a, p in zip("yza", delays)
    )
    cli(f"nusSFFT {flags} -out rec")
    cli(f"nusSFFT {flags} -sparse table")
    phases = [(30, delays[0]), (0, delays[1], True), (0, delays[-1])][: ndim - 1]
    (got, _), (want, _) = spectrum("rec", *phases), spectrum("full", *phases)
    assert worst(got, want) < 0.06
    table = read_table("table")
    assert len(table["HEIGHT"]) < 0.1 * want.size / 2 ** (ndim - 1)
    for row, peak in ((table["HEIGHT"].argmax(), (112, 62)), (table["HEIGHT"].argmin(), (124, 49))):
        x, *others = (int(table[f"{name}_AXIS"][row]) - 1 for name in "XYZA"[:ndim])
        height = want[(*(2 * at for at in others[::-1]), x)]
        assert (table["Y_PPM"][row], table["Z_PPM"][row]) == pytest.approx(peak, abs=0.6)
        assert table["HEIGHT"][row] == pytest.approx(height, 0.15)


def test_the_sparse_fft_is_exact_for_points_on_its_grid():
    from pipefilters.sampling.lines import line_schedule
    from pipefilters.solvers.methods.sfft import SparseFft
    from pipefilters.solvers.problem import Phase, Problem

    grid = EchoGrid((18, 18), (False, False))
    indices = line_schedule(grid, 170, np.random.default_rng(0), [3, 4])
    assert sum(len(steps) == 2 for steps in find_subgroups(grid, indices)) >= 2
    waves = np.exp(-2j * np.pi * indices * [5.5, -6.5] / 36)  # under the cosine window, two points on each axis
    y, z = (np.stack([wave.real, wave.imag], 1) for wave in waves.T)
    samples = (z[:, :, None] * y[:, None]).reshape(1, 1, -1, 4).astype("f4")
    for values in ("lsq", "median"):
        solver = SparseFft(values).solver(Problem(indices, (18, 18), (True, True), (Phase(),) * 2))
        points = solver(samples, slice(0, 1)).points[0]
        wanted = [[y, z, 18 * 18 / 4] for y in (23, 24) for z in (11, 12)]
        assert points == pytest.approx(np.array(wanted), 1e-3)


def test_the_sparse_fft_refuses_other_schedules(cli):
    make_schedule((20, 16), 0.35)
    cli("nusSimulate -xT 24 -sample nuslist -out compact")
    cli("nusSFFT -sample nuslist -in compact -out x", fails="not made of discrete lines")
