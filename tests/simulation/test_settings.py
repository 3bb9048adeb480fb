import pytest
from helpers import header_of


@pytest.mark.parametrize(("flags", "ndim"), [("-yP0 0", 2), ("-zP0 0", 3), ("-aCAR 0", 4)])
def test_a_setting_of_zero_implies_its_axis(cli, flags, ndim):
    cli(f"nusSimulate -xT 4 -yT 4 {flags} -out made")
    assert header_of("made").ndim == ndim
