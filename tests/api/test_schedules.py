import numpy as np
import pytest

from pipefilters import InputError, make_schedule


@pytest.mark.parametrize(
    ("sizes", "options", "flags"),
    [
        (64, {"count": 20}, "-yT 64 -sampleCount 20"),
        ((12, 10), {"fraction": 0.3, "tries": 4, "shuffle": True}, "-yT 12 -zT 10 -fraction 0.3 -tries 4 -shuffle"),
        (
            (12, 10),
            {"count": 30, "type": "exponential", "decays": [None, 3], "seed": 7},
            "-yT 12 -zT 10 -sampleCount 30 -type exponential -zDecay 3 -seed 7",
        ),
        (
            (12, 12),
            {"fraction": 0.5, "type": "lines", "p1": [180], "alias": [4]},
            "-yT 12 -zT 12 -fraction 0.5 -type lines -yP1 180 -alias 4",
        ),
    ],
)
def test_the_schedule_is_the_commands(cli, sizes, options, flags):
    cli(f"nusSchedule {flags} -out want")
    assert np.array_equal(make_schedule(sizes, **options), np.loadtxt("want", int, ndmin=2))


@pytest.mark.parametrize(
    ("sizes", "options", "message"),
    [
        (64, {}, "give either"),
        (64, {"count": 65}, "takes 2 to 64"),
        ((1,), {"count": 2}, "sizes needs a whole number"),
        ((4, 4, 4, 4), {"count": 9}, "sizes has 4 values"),
        (64, {"fraction": 2}, "fraction needs a number from 0 to 1"),
        (64, {"count": 9, "decays": [1]}, "needs -type exponential"),
        (64, {"count": 9, "sead": 1}, "did you mean seed?"),
    ],
)
def test_bad_arguments_are_refused(sizes, options, message):
    with pytest.raises(InputError) as refusal:
        make_schedule(sizes, **options)
    assert message in str(refusal.value)
