import numpy as np
import pytest

from pipefilters.sampling.point_spread import peak_to_sidelobe


@pytest.mark.parametrize("kind", ["poisson", "exponential", "random"])
@pytest.mark.parametrize("grid", [(128,), (40, 30), (12, 10, 14)])
def test_random_schedules(cli, kind, grid):
    line = f"nusSchedule -type {kind} -fraction 0.25 -ov " + " ".join(f"-{a}T {n}" for a, n in zip("yza", grid))
    said = cli(f"{line} -out plain")
    cli(f"{line} -out shuffled -shuffle -format varian")
    cli(f"{line} -out best -tries 12")
    plain, shuffled, best = (np.loadtxt(name, int, ndmin=2) for name in ("plain", "shuffled", "best"))
    assert len(np.unique(plain, axis=0)) == len(plain) == np.prod(grid) / 4
    assert tuple(plain.max(0) + 1) == grid
    assert not shuffled[0].any()
    assert sorted(shuffled.tolist()) == sorted(plain.tolist()) != shuffled.tolist()
    assert f"ratio {peak_to_sidelobe(plain, grid):.2f}" in said
    assert peak_to_sidelobe(best, grid) >= peak_to_sidelobe(plain, grid)
    if kind == "random":
        assert (plain / np.subtract(grid, 1)).mean() == pytest.approx(0.5, abs=0.05)  # no time is favoured
    else:
        assert (plain / grid).mean() < 0.46  # early times are favoured


def test_poisson_gaps_are_shorter_than_random_ones(cli):
    def longest(kind, seed):
        cli(f"nusSchedule -yT 512 -sampleCount 100 -type {kind} -seed {seed} -out list -ov")
        return np.diff(np.loadtxt("list")).max()

    assert np.mean([longest("poisson", seed) / longest("random", seed) for seed in range(5)]) < 0.85


def test_a_regular_comb_has_sidelobes_as_high_as_its_peak():
    for size in (63, 64):
        assert peak_to_sidelobe(np.arange(0, 64, 2)[:, None], (size,)) == pytest.approx(1)
