import numpy as np
import pytest

from pipefilters.compiled import cholesky


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("size", [2, 6, 8, 14, 16, 50])
def test_cholesky_solves_and_inverts(size, is_complex):
    rng = np.random.default_rng(size)
    matrix = cholesky.new_matrix(size, is_complex)
    got = np.empty(size)
    for for_inverse in (True, False, True):  # in the same array
        root = rng.standard_normal((size, size))
        vector = rng.standard_normal(size, "f4")
        if is_complex:
            root[1::2] = (1j * root[::2].view(complex)).view(float)
        covariance = root @ root.T + np.eye(size)
        own = matrix.values[:size, :size]
        own[np.triu_indices(size)] = covariance[np.triu_indices(size)]
        cholesky.factorise(matrix, vector, 1.0, for_inverse)
        cholesky.solve(matrix, got)
        assert got == pytest.approx(np.linalg.solve(covariance, vector))
        if for_inverse:
            cholesky.invert(matrix)
            assert np.tril(own) == pytest.approx(-np.tril(np.linalg.inv(covariance)))
