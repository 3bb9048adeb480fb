import numpy as np
import pytest
from helpers import header_of, load, make_schedule, save


@pytest.mark.parametrize(
    ("grid", "code", "order"),
    [((16,), 21, [1, 0]), ((8, 8), 32, [0, 2, 1, 3]), ((4, 4, 4), 5724, [0, 4, 2, 6, 1, 5, 3, 7])],
)
def test_shuffled_components_and_thinning(cli, grid, code, order):
    schedule = make_schedule(grid, 0.5)
    np.savetxt("fewer", schedule[::-2], "%d")
    cli("nusSimulate -xT 8 -sample nuslist -out compact")
    save("shuffled", header_of("compact"), load("compact").reshape(len(schedule), -1, 8)[:, order])
    cli("nusExpand -sample nuslist -in compact -out expanded")
    cli("nusMask -apply -sample fewer -off 0 -in expanded -out thinned")
    cli("nusNESTA -in thinned -out want")
    cli(f"nusNESTA -sample nuslist -thin fewer -shuffle {code} -in shuffled -out got")
    assert np.array_equal(load("got"), load("want"))
    cli("nusNESTA -sample fewer -off 0 -thin nuslist -in thinned -out x", fails="is not in fewer")
