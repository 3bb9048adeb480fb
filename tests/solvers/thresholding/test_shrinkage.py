import numpy as np
import pytest

from pipefilters.solvers.thresholding.shrinkage import (
    SOFT,
    gradient_step,
    largest_magnitude,
    set_shrink_factors,
    shrink_and_look_ahead,
)


@pytest.mark.parametrize("parts", [1, 2, 8])
def test_the_passes_over_a_tile_match_numpy(parts):
    values, current, other = np.random.default_rng(0).standard_normal((3, parts, 200), "f4")
    stepped = current + 0.3 * (current - other) + 1.5 * values
    shrunk = stepped * np.maximum(0, 1 - 2 / np.linalg.norm(stepped, axis=0))
    factors = np.empty(200, "f4")
    assert largest_magnitude(values, factors) == pytest.approx(np.linalg.norm(values, axis=0).max())

    gradient_step(values, 1.5, current, other, 0.3)
    set_shrink_factors(values, 2.0, SOFT, factors[:0], factors)
    squared_distance = shrink_and_look_ahead(values, factors, current, other, 0.5)
    assert squared_distance == pytest.approx(((shrunk - current) ** 2).sum(), 1e-4)
    assert other == pytest.approx(shrunk, abs=1e-5)
    assert values == pytest.approx(shrunk + 0.5 * (shrunk - current), abs=1e-5)
