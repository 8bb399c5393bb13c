"""The Gram operator and its preconditioners, against dense matrices."""

import numpy as np
import pytest
from numpy.linalg import LinAlgError
from operators import assert_close, dense_circulant, dense_sine, noise, random_pair
from scipy.sparse.linalg import cg

from scipy_toeplitz_eig import ToeplitzOperator, gallery

SHAPES = [(1, 1), (2, 2), (5, 1), (1, 5), (9, 4), (4, 9), (300, 100), (130, 256)]


@pytest.mark.parametrize("dtype", [np.float32, float, complex])
@pytest.mark.parametrize(("m", "n"), SHAPES)
def test_products(m, n, dtype):
    T, X = random_pair(m, n, dtype)
    G = T.gram()
    for x in (noise(n, dtype), noise((n, 2), complex)):
        assert_close(G @ x, X.conj().T @ (X @ x))
        assert_close(G.H @ x, X.conj().T @ (X @ x))


@pytest.mark.parametrize(
    ("kind", "dense"), [("sine", dense_sine), ("circulant", dense_circulant)]
)
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(("m", "n"), SHAPES)
def test_preconditioners(m, n, dtype, kind, dense):
    T, X = random_pair(m, n, dtype)
    expected, x = dense(X.conj().T @ X + np.eye(n) / 2), noise((n, 2))
    M = T.gram().preconditioner(kind, shift=-0.5)
    assert_close(M @ x, np.linalg.solve(expected, x), 1e4)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_extreme_scales(scale):
    T, x = random_pair(300, 200)[0], noise(200)
    G, plain = (scale * T).gram(), T.gram()
    assert_close(G @ (x / scale) / scale, plain @ x)
    assert_close(G.preconditioner() @ (x * scale) * scale, plain.preconditioner() @ x)


def test_least_squares():
    T = ToeplitzOperator(gallery.kms(3000, 0.9), gallery.kms(1000, 0.8))
    G, x = T.gram(), noise(1000)
    found, info = cg(G, G @ x, rtol=1e-12, maxiter=20, M=G.preconditioner())
    assert info == 0
    np.testing.assert_allclose(found, x, atol=1e-7)
    assert cg(G, G @ x, rtol=1e-12, maxiter=200)[1] > 0


@pytest.mark.parametrize(
    ("c", "arguments", "error", "message"),
    [
        ([2, 1], ["boman-koltracht"], ValueError, "pass one of 'sine', 'circulant'"),
        ([2, 1], ["sine", 1j], ValueError, "pass a real number"),
        ([], [], ValueError, "shape"),
        ([0, 0], [], LinAlgError, "singular"),
    ],
)
def test_refusals(c, arguments, error, message):
    with pytest.raises(error, match=message):
        ToeplitzOperator(c).gram().preconditioner(*arguments)
