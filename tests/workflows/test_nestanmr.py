import os

import numpy as np
from helpers import header_of, load, make_schedule, save


def test_nestanmr(cli):
    schedule = make_schedule((12, 10), 0.4)
    cli("nusSimulate -xT 8 -sample nuslist -out compact")
    header = header_of("compact")
    axes = [header.axes[0], header.axes[1].acquired(2), header.spare[0].but(is_complex=False).acquired(len(schedule))]
    save("ft/test%04d.dat", header.with_axes(axes).but(nus_ndim=0), load("compact"))
    cli("NESTANMR")
    cli("nusNESTA -sample nuslist -in compact -out want")
    assert len(os.listdir("nesta")) == 20
    assert np.array_equal(load("nesta/test%04d.dat"), load("want"))
    cli("NESTANMR --fids=compact --outdir other -o r --method 0 --alt Z --sizeY 14 -t 1 -b")
    cli("nusNESTA -method sl0 -yT 14 -sample nuslist -in compact -out sl0")
    assert np.array_equal(load("other/r%04d.dat"), load("sl0") * np.tile([1, 1, -1, -1], 5)[:, None, None])
