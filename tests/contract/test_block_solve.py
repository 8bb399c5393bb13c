"""Solves, determinants and factors of block matrices, against LAPACK and 320 bits."""

import numpy as np
import pytest
import scipy.linalg
from block_matrices import DEFINITE, HERMITIAN, autoregression, formed, sampled, smooth
from numpy.linalg import LinAlgError, norm
from numpy.testing import assert_allclose
from operators import noise
from scipy.linalg import LinAlgWarning
from systems import exact_slogdet, exact_solve

from scipy_toeplitz_eig import BlockToeplitzOperator, toeplitz_eigmin

both_types = pytest.mark.parametrize("dtype", [float, complex])


def edges(name, n, p, dtype):
    if name == "general":
        return noise((n, p, p), dtype), noise((n, p, p), dtype, 1)
    return (HERMITIAN[name](n, p, dtype),)


def refined(A, b):
    """Return LU's solution, and that refined on residuals in extended precision."""
    lu = scipy.linalg.lu_factor(A)
    x = first = scipy.linalg.lu_solve(lu, b)
    for _ in range(4):
        residual = b - A.astype(np.result_type(A, np.longdouble)) @ x
        x = x + scipy.linalg.lu_solve(lu, residual.astype(A.dtype))
    return first, x


@both_types
@pytest.mark.parametrize(("n", "p"), [(1, 3), (9, 2), (70, 3), (40, 17), (400, 2)])
@pytest.mark.parametrize("name", [*DEFINITE, "random", "general"])
def test_solve_and_slogdet(name, n, p, dtype):
    B, A = (
        BlockToeplitzOperator(*edges(name, n, p, dtype)),
        formed(*edges(name, n, p, dtype)),
    )
    b = noise((n * p, 2), dtype, 5)
    by_lu, x = refined(A, b)
    assert norm(B.solve(b) - x) <= max(3 * norm(by_lu - x), 1e-12 * norm(x))
    assert_allclose(B.solve(1j * b[:, 0]), 1j * x[:, 0], atol=1e-9 * norm(x))
    assert_allclose(B.slogdet(), np.linalg.slogdet(A), rtol=1e-11, atol=1e-9)


@both_types
@pytest.mark.parametrize("jitter", [1e-6, 1e-10, 1e-13])
def test_ill_conditioned_covariances_against_exact_arithmetic(jitter, dtype):
    c = smooth(60, 2, dtype, jitter=jitter)
    B, A, b = BlockToeplitzOperator(c), formed(c), noise((120, 1), dtype)
    x, logarithm = exact_solve(A, b), exact_slogdet(A)[1]
    assert norm(B.solve(b) - x) <= 3 * max(
        norm(np.linalg.solve(M, b) - x) for M in (A, A * (1 + 2e-16))
    )
    assert B.slogdet()[1] == pytest.approx(logarithm, abs=1e-14 / jitter)


@pytest.mark.parametrize(
    ("name", "n", "p", "dtype"),
    [
        ("sampled", 5000, 3, float),
        ("autoregression", 3000, 2, complex),
        ("graded", 1100, 4, float),
        ("random", 2100, 2, float),
        ("hollow", 2100, 2, float),
        ("general", 1400, 3, complex),
    ],
)
def test_beyond_the_dense_limit(name, n, p, dtype):
    B, b = BlockToeplitzOperator(*edges(name, n, p, dtype)), noise(n * p, dtype, 5)
    x = B.solve(b)
    assert norm(B @ x - b) <= 1e-13 * norm(B @ b) / norm(b) * norm(x)


@pytest.mark.parametrize("jitter", [1e-8, 1e-13])
def test_a_large_ill_conditioned_covariance(jitter):
    """With entries and a solution of few bits, the right-hand side is exact."""
    k, x = np.arange(2100), np.round(4 * noise(4200))
    unit = 2.0 ** np.ceil(np.log2(jitter * 4200))
    c = np.array([[1, 0.5], [0.5, 1]]) * np.array([1, 0, -1, 0])[k % 4, None, None]
    c[0] += unit * np.eye(2)
    b = np.round(2 * (BlockToeplitzOperator(c).shifted(unit) @ x)) / 2 + unit * x
    assert norm(BlockToeplitzOperator(c).solve(b) - x) <= 1e-12 * norm(x)


@pytest.mark.parametrize("n", [30, 400, 2100])
def test_a_singular_covariance_is_fitted_with_a_warning(n):
    B = BlockToeplitzOperator(smooth(n, 2))
    b = B @ noise(2 * n)
    with pytest.warns(LinAlgWarning, match="ill-conditioned"):
        x = B.solve(b)
    assert norm(B @ x - b) <= 1e-12 * norm(b)


@pytest.mark.parametrize("n", [3, 3000])
def test_a_repeated_channel_is_singular(n):
    B = BlockToeplitzOperator(sampled(n, 2)[:, [0, 1, 0]][:, :, [0, 1, 0]])
    with pytest.raises(LinAlgError, match="singular"):
        B.solve(np.ones(3 * n))
    assert B.slogdet() == (0, -np.inf)


def test_the_determinant_of_a_long_autoregression():
    c, n = autoregression(2, 3), 6000
    error = c[0] - c[1] @ np.linalg.solve(c[0], c[1].T)
    expected = np.linalg.slogdet(c[0])[1] + (n - 1) * np.linalg.slogdet(error)[1]
    found = BlockToeplitzOperator(autoregression(n, 3)).slogdet()
    assert found == pytest.approx((1, expected), abs=1e-9)


def test_determinants_that_are_refused():
    with pytest.raises(ValueError, match="limited to 4096 rows"):
        BlockToeplitzOperator(*edges("general", 2100, 2, float)).slogdet()
    with pytest.raises(LinAlgError, match="limited to 4096 rows"):
        BlockToeplitzOperator(*edges("hollow", 2100, 2, float)).slogdet()


@pytest.mark.parametrize("name", ["sampled", "general"])
@pytest.mark.parametrize("shift", [0, 0.3, 1j])
def test_the_inverse_and_its_adjoint(name, shift):
    B = BlockToeplitzOperator(*edges(name, 150, 2, complex))
    inverse, expected = B.inverse(shift), np.linalg.inv(B.shifted(shift).toarray())
    tolerance = 1e-11 * norm(expected)
    assert_allclose(inverse.toarray(), expected, atol=tolerance)
    assert_allclose(
        inverse.H @ np.ones(300), expected.conj().sum(axis=0), atol=tolerance
    )
    assert_allclose(inverse.T @ np.ones(300), expected.sum(axis=0), atol=tolerance)


@pytest.mark.parametrize("scale", [1e-250, 1e250])
def test_the_scale_does_not_matter(scale):
    B, b = BlockToeplitzOperator(sampled(300, 2)), noise(600)
    assert_allclose((B * scale).solve(b) * scale, B.solve(b), atol=1e-11)
    assert_allclose(
        (B * scale).cholesky() @ b / scale**0.5, B.cholesky() @ b, atol=1e-11
    )


@both_types
@pytest.mark.parametrize(("n", "p"), [(1, 2), (7, 3), (701, 3)])
@pytest.mark.parametrize("name", ["sampled", "graded", "smooth"])
def test_the_cholesky_factor(name, n, p, dtype):
    c = HERMITIAN[name](n, p, dtype)
    B = BlockToeplitzOperator(c).shifted(-1e-11 * (name == "smooth"))
    L, z = B.cholesky(), noise(n * p, dtype)
    size = norm(B @ z) / norm(z)
    assert norm(L @ (L.H @ z) - B @ z) <= 1e-13 * size * norm(z)
    for factor in L, L.H:
        x = factor.solve(z)
        assert norm(factor @ x - z) <= 1e-13 * size**0.5 * norm(x)
    if name != "smooth":
        expected = np.linalg.cholesky(formed(c))
        assert_allclose(L @ z, expected @ z, atol=1e-11)
        assert_allclose(L.diagonal(), expected.diagonal(), rtol=1e-11)
        assert_allclose(L.toarray(), expected, atol=1e-11)


@pytest.mark.parametrize("n", [20, 2500])
def test_an_indefinite_matrix_has_no_factor_until_it_is_shifted(n):
    B = BlockToeplitzOperator(sampled(n, 2)).shifted(1.0)
    with pytest.raises(LinAlgError, match=r"info\.lower"):
        B.cholesky()
    lower = toeplitz_eigmin(B, return_info=True)[2].lower[0]
    assert B.shifted(lower - 1e-9).cholesky().diagonal().real.min() > 0
