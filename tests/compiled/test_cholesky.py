import numpy as np
import pytest
from helpers import error

from pipefilters.compiled import cholesky


def filled(matrix, root):
    """The covariance of this root plus a noise of 1, and the matrix's part that now holds it."""
    size = len(root)
    if matrix.is_complex:
        root[1::2] = (1j * root[::2].view(complex)).view(float)
    covariance = root @ root.T + np.eye(size)
    own = matrix.values[:size, :size]
    own[np.triu_indices(size)] = covariance[np.triu_indices(size)]
    return covariance, own


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("size", [2, 6, 8, 14, 16, 50])
def test_cholesky_solves_and_inverts(size, is_complex):
    rng = np.random.default_rng(size)
    matrix = cholesky.new_matrix(size, is_complex)
    for for_inverse, count in ((True, cholesky.MOST_VECTORS), (False, 1), (True, 2)):  # in the same array
        covariance, own = filled(matrix, rng.standard_normal((size, size)))
        vectors = rng.standard_normal((count, size))
        got = np.empty_like(vectors)
        cholesky.factorise(matrix, vectors, 1.0, for_inverse)
        cholesky.solve(matrix, got)
        assert got == pytest.approx(np.linalg.solve(covariance, vectors.T).T)
        if for_inverse:
            cholesky.invert(matrix)
            assert np.tril(own) == pytest.approx(-np.tril(np.linalg.inv(covariance)))


@pytest.mark.parametrize("is_complex", [False, True])
def test_cholesky_is_stable_where_clusters_of_atoms_stand_far_above_the_noise(is_complex):
    rng = np.random.default_rng(0)
    frequencies = np.add.outer(rng.random(6), np.linspace(0, 0.03, 20)).ravel()
    atoms = 1e4 * np.exp(2j * np.pi * np.outer(np.arange(120), frequencies))
    matrix = cholesky.new_matrix(240, is_complex)
    covariance, _ = filled(matrix, np.stack([atoms, 1j * atoms], 1).reshape(240, -1).view(float))
    vectors = rng.standard_normal((1, 240))
    got = np.empty_like(vectors)
    cholesky.factorise(matrix, vectors, 1.0, False)
    cholesky.solve(matrix, got)
    assert error(got, np.linalg.solve(covariance, vectors.T).T) < 1e-3
