"""The three preconditioners, against their dense definitions."""

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import LinAlgError
from operators import (
    BACKENDS,
    assert_close,
    dense_circulant,
    dense_sine,
    noise,
    random_pair,
)
from scipy.sparse.linalg import cg

from scipy_toeplitz_eig import ToeplitzOperator, gallery

ORDERS = [1, 2, 3, 4, 15, 16, 100, 256]


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("shift", [0, -0.7])
@pytest.mark.parametrize("n", ORDERS)
def test_sine_kinds(n, shift, backend):
    c = gallery.fgn(n)
    T = ToeplitzOperator(c, backend=backend)
    A, corner = T.shifted(shift).toarray(), np.append(c, [0, 0])[2:]
    hankel = scipy.linalg.hankel(corner)
    for kind, expected in [
        ("sine", dense_sine(A)),
        ("boman-koltracht", A - hankel - hankel[::-1, ::-1]),
    ]:
        M = T.preconditioner(kind, shift)
        for x in (noise(n), noise((n, 3), complex)):
            assert_close(M @ x, np.linalg.solve(expected, x), 1e4)
            assert_close(M.H @ x, M @ x, 1e3)


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("shift", [0, 3, 2j])
@pytest.mark.parametrize("n", ORDERS)
def test_circulant(n, shift, dtype):
    T, A = random_pair(n, n, dtype)
    M, x = T.preconditioner("circulant", shift), noise((n, 2))
    expected = np.linalg.inv(dense_circulant(A - shift * np.eye(n)))
    assert_close(M @ x, expected @ x, 1e4)
    assert_close(M.rmatvec(x[:, 0]), expected.conj().T @ x[:, 0], 1e4)


@pytest.mark.parametrize(
    ("kind", "dense"), [("sine", dense_sine), ("circulant", dense_circulant)]
)
def test_absolute(kind, dense):
    T = ToeplitzOperator(gallery.gaussian(30))
    w, v = np.linalg.eigh(dense(T.toarray()))
    assert w[0] < 0
    assert_close(
        T.preconditioner(kind, absolute=True) @ np.eye(30), v / abs(w) @ v.T, 1e4
    )


@pytest.mark.parametrize("n", [65_535, 65_536, 100_000, 100_003])
def test_exact_for_a_tridiagonal_matrix_at_awkward_orders(n):
    c, x = gallery.lap(n), noise(n)
    T = ToeplitzOperator(c).shifted(-0.5)
    assert_close(T.preconditioner() @ (T @ x), x, 200)


@pytest.mark.parametrize("kind", ["sine", "boman-koltracht", "circulant"])
def test_cg_needs_few_steps(kind):
    T, b = ToeplitzOperator(gallery.quartic(2000)), noise(2000)
    assert cg(T, b, rtol=1e-10, maxiter=10, M=T.preconditioner(kind))[1] == 0
    assert cg(T, b, rtol=1e-10, maxiter=50)[1] > 0


@pytest.mark.parametrize("kind", ["sine", "circulant"])
@pytest.mark.parametrize("scale", [1e-200, 1e307])
def test_extreme_scales(kind, scale):
    T, x = ToeplitzOperator(gallery.fgn(200)), noise(200)
    assert_close(
        (scale * T).preconditioner(kind) @ (scale * x), T.preconditioner(kind) @ x
    )


@pytest.mark.parametrize("dtype", [np.float32, np.complex64, np.complex128])
def test_real_entries_in_any_dtype(dtype):
    T, x = ToeplitzOperator(gallery.kms(20, 0.5), dtype=dtype), noise(20, dtype)
    assert_close(
        T.preconditioner() @ x,
        np.linalg.solve(dense_sine(T.toarray()), x).astype(dtype),
    )


@pytest.mark.parametrize(
    ("edges", "arguments", "error", "message"),
    [
        ([[2, 1]], ["strang"], ValueError, "kind is 'strang'; pass one of"),
        ([[2, 1j]], [], ValueError, "pass kind='circulant'"),
        ([[2, 1], [2, 0]], ["boman-koltracht"], ValueError, "pass kind='circulant'"),
        ([[2, 1]], ["sine", 1j], ValueError, "real shift"),
        ([[2, 1], [2]], [], ValueError, "square"),
        ([[2, 1]], ["sine", np.inf], ValueError, "shift is inf"),
        ([[2, 1]], ["sine", 1], LinAlgError, "singular"),
        ([[1, 1, 1]], ["circulant"], LinAlgError, "singular"),
        ([[0, 0]], [], LinAlgError, "singular"),
    ],
)
def test_refusals(edges, arguments, error, message):
    with pytest.raises(error, match=message):
        ToeplitzOperator(*edges).preconditioner(*arguments)
