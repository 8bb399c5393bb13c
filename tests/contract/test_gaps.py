"""Covariances with gaps or an uneven diagonal."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import LinAlgError, norm
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import eigsh

from scipy_toeplitz_eig import ToeplitzOperator, gallery

KERNELS = {
    "fgn": gallery.fgn,
    "smooth": lambda n: (
        np.exp(-((np.arange(n) / 20) ** 2) / 2) + 1e-6 * (np.arange(n) == 0)
    ),
    "complex": lambda n: gallery.fgn(n) * np.exp(0.4j * np.arange(n)),
    "band": lambda n: np.append([2.5, -1, 0.2], np.zeros(n))[:n],
}
PATTERNS = {
    "none": lambda t, rng: t >= 0,
    "scattered": lambda t, rng: rng.random(len(t)) > 0.05,
    "outage": lambda t, rng: abs(t - len(t) // 3) > len(t) // 20,
    "mostly missing": lambda t, rng: rng.random(len(t)) > 0.9,
    "regular": lambda t, rng: t % 3 == 1,
}
NOISES = {
    "none": lambda n, rng: np.zeros(n),
    "a few raised": lambda n, rng: 0.1 + 50 * (rng.random(n) < 0.02),
    "a few lowered": lambda n, rng: (
        0.1 + rng.uniform(-0.1, 0.1, n) * (rng.random(n) < 0.02)
    ),
    "uneven": lambda n, rng: 10 ** rng.uniform(-3, 1, n),
}


def assert_solved(A, b, size):
    x = A.solve(b)
    assert x.shape == b.shape
    assert (norm(A @ x - b, axis=0) <= 1e-13 * size * norm(x, axis=0)).all()
    return x


def check(c, observed, d):
    A = ToeplitzOperator(c).add_diagonal(d).restrict(observed)
    matrix = (scipy.linalg.toeplitz(c) + np.diag(d))[np.ix_(observed, observed)]
    assert_array_equal(A.toarray(), matrix)
    factor = scipy.linalg.cho_factor(matrix)
    b = np.random.default_rng(1).standard_normal((len(matrix), 2))
    x = assert_solved(A, b, norm(matrix, 1))
    assert norm(x - scipy.linalg.cho_solve(factor, b)) <= 1e-6 * norm(x)
    sign, logarithm = A.slogdet()
    assert sign == 1
    expected = 2 * np.log(factor[0].diagonal().real).sum()
    assert_allclose(logarithm, expected, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("pattern", PATTERNS)
@pytest.mark.parametrize("kernel", KERNELS)
def test_against_dense_cholesky(kernel, pattern, noise):
    n, rng = 900, np.random.default_rng(0)
    check(
        KERNELS[kernel](n), PATTERNS[pattern](np.arange(n), rng), NOISES[noise](n, rng)
    )


@given(
    st.sampled_from(sorted(KERNELS)),
    st.sampled_from(sorted(NOISES)),
    st.integers(1, 500),
    st.sampled_from([0.003, 0.05, 0.5]),
    st.integers(0, 99),
)
def test_any_pattern(kernel, noise, n, missing, seed):
    rng = np.random.default_rng(seed)
    observed = rng.random(n) > missing
    observed[rng.integers(n)] = True
    check(KERNELS[kernel](n), observed, NOISES[noise](n, rng))


@pytest.mark.parametrize("pattern", ["scattered", "outage", "mostly missing"])
def test_a_long_markov_series_has_its_closed_form(pattern):
    n, rho = 20_000, 0.999
    observed = np.flatnonzero(PATTERNS[pattern](np.arange(n), np.random.default_rng(0)))
    A = ToeplitzOperator(rho ** np.arange(n)).restrict(observed)
    links = rho ** np.diff(observed)
    assert_allclose(A.slogdet().logabsdet, np.log1p(-(links**2)).sum(), rtol=1e-11)
    y = np.cos(observed / 30)
    squares = y[0] ** 2 + ((y[1:] - links * y[:-1]) ** 2 / (1 - links**2)).sum()
    assert_allclose(y @ A.solve(y), squares, rtol=1e-9)


@pytest.mark.parametrize("kernel", ["fgn", "smooth", "complex"])
@pytest.mark.parametrize("noise", ["none", "uneven"])
def test_solves_have_no_limit_but_determinants_do(kernel, noise):
    n, rng = 20_000, np.random.default_rng(0)
    c = KERNELS[kernel](n) + 1e-30
    A = (
        ToeplitzOperator(c)
        .add_diagonal(NOISES[noise](n, rng))
        .restrict(rng.random(n) > 0.5)
    )
    size = abs(eigsh(A, 1, tol=1e-2, v0=np.ones(A.shape[0]))[0][0])
    assert_solved(A, rng.standard_normal(A.shape[0]), size)
    with pytest.raises(ValueError, match=r"at most 8192 rows.*cut the series"):
        A.slogdet()


@pytest.mark.parametrize("shift", [0, -1e-3])
def test_gaps_can_make_a_singular_or_indefinite_matrix_definite(shift):
    # T is I less a projection Q Qᵀ, so the determinant is that of a 2 × 2 matrix.
    n, rng = 10_000, np.random.default_rng(0)
    angles = np.pi / 2 * np.arange(n)
    Q = (
        np.array([np.cos(angles), np.sin(angles)]).round().T
        * (2 * (1 - shift) / n) ** 0.5
    )
    c = np.eye(1, n)[0] - Q @ Q[0]
    observed = rng.random(n) > 0.03
    A = ToeplitzOperator(c).restrict(observed)
    expected = np.linalg.slogdet(np.eye(2) - Q[observed].T @ Q[observed]).logabsdet
    assert_allclose(A.slogdet().logabsdet, expected, atol=1e-7)
    assert_solved(A, rng.standard_normal(A.shape[0]), 1)


@pytest.mark.parametrize("n", [6, 900, 20_000])
def test_an_indefinite_matrix_is_refused_with_a_remedy(n):
    d = np.zeros(n)
    d[[2, 4]] = -5
    A, b = ToeplitzOperator(gallery.fgn(n)).add_diagonal(d), np.ones(n)
    for call in A.slogdet, lambda: A.solve(b):
        with pytest.raises(LinAlgError, match=r"not positive definite.*add_diagonal"):
            call()
    assert_solved(A.add_diagonal(5), b, 5)


@pytest.mark.parametrize("backend", ["fftw", "scipy"])
@pytest.mark.parametrize("dtype", "fdFD")
def test_it_composes_and_behaves_as_an_operator(dtype, backend):
    c = KERNELS["complex" if dtype in "FD" else "fgn"](700).astype(dtype)
    d, kept = np.linspace(0, 1, 350, dtype=dtype.lower()), np.arange(350) % 7 > 0
    T = ToeplitzOperator(c, backend=backend)
    A = T.restrict(range(0, 700, 2)).add_diagonal(d).restrict(kept).add_diagonal(2)
    matrix = (T.toarray()[::2, ::2] + np.diag(d + 2))[np.ix_(kept, kept)]
    x = np.random.default_rng(0).standard_normal((300, 3)).astype(dtype)
    for operator, dense in (
        (A, matrix),
        (A.T, matrix.T),
        (pickle.loads(pickle.dumps(A.H)), matrix),
    ):
        for operand in x, x[:, 0], 1j * x:
            product = operator @ operand
            assert product.dtype == (dense @ operand).dtype
            assert_allclose(product, dense @ operand, atol=1000 * np.finfo(dtype).eps)
    with ThreadPoolExecutor(3) as pool:
        solutions = list(pool.map(A.solve, x.T))
    assert_array_equal(solutions, [A.solve(b) for b in x.T])


@pytest.mark.parametrize("scale", [2.0**-700, 2.0**700])
@pytest.mark.parametrize("n", [30, 900])
def test_scaling(n, scale):
    observed, d = np.arange(n) % 29 > 0, 1.0 * (np.arange(n) == 5)
    A, B = (
        ToeplitzOperator(s * gallery.fgn(n)).add_diagonal(s * d).restrict(observed)
        for s in (1, scale)
    )
    b = np.ones(A.shape[0])
    assert_allclose(B.solve(b) * scale, A.solve(b), rtol=1e-11)
    assert_allclose(B @ b / scale, A @ b, rtol=1e-13)
    assert_allclose(B.slogdet()[1], A.slogdet()[1] + len(b) * np.log(scale), rtol=1e-14)


def test_nothing_observed():
    A = ToeplitzOperator([2, 1]).restrict([])
    assert (A.shape, A.solve([]).shape, A.slogdet()) == ((0, 0), (0,), (1, 0))


@pytest.mark.parametrize("level", [1e6, 1e12, 1e15, 1e40, 1e200])
@pytest.mark.parametrize("most", [False, True])
@pytest.mark.parametrize("n", [50, 900])
def test_a_huge_variance_only_switches_its_own_row_off(n, most, level):
    d = np.where((np.arange(n) % 50 > 0) == most, level, 0.01)
    check(0.95 ** np.arange(n), np.arange(n) != 7, d)


@pytest.mark.parametrize("n", [290, 1000])
def test_an_even_number_of_negative_eigenvalues_is_noticed(n):
    k = np.arange(n)
    A = ToeplitzOperator(0.5**k - 0.02 * np.cos(0.5 * k)).add_diagonal(k == 3)
    with pytest.raises(LinAlgError, match="not positive definite"):
        A.slogdet()


def test_a_diagonal_that_cancels_costs_a_product_no_digits():
    A = ToeplitzOperator(np.r_[1e16, 0.5 ** np.arange(1, 2000)]).add_diagonal(4 - 1e16)
    assert_allclose(A @ np.ones(2000), A.toarray().sum(axis=1), rtol=1e-13)


def test_underflow_raises_no_floating_point_error():
    with np.errstate(all="raise"):
        A = ToeplitzOperator([1, 0.5]).add_diagonal([1e-200, 1])
        assert_allclose(A @ np.array([1e-200, 1]), [0.5, 2])
        assert ToeplitzOperator([1], dtype="f").add_diagonal(1e-50).toarray() == 1


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda T: T.restrict([True, False]), ValueError, r"mask of shape \(3,\)"),
        (lambda T: T.restrict([1, 0, 1]), ValueError, "increasing indices"),
        (lambda T: T.restrict([-1]), ValueError, "from 0 to 2"),
        (lambda T: T.restrict([3]), ValueError, "from 0 to 2"),
        (lambda T: T.restrict([0.0, 1.0]), TypeError, "booleans or integer"),
        (lambda T: T.add_diagonal([1, 2]), ValueError, r"shape \(3,\)"),
        (lambda T: T.add_diagonal(1j), ValueError, "d.real"),
        (lambda T: T.add_diagonal([1, np.inf, 1]), ValueError, r"d\[1\] is inf"),
        (lambda T: T.add_diagonal(1e308).add_diagonal(1e308), OverflowError, "scale"),
        (lambda T: (1j * T).restrict([0]), ValueError, "Hermitian"),
        (lambda T: T.restrict([0, 2]).solve([1, 2, 3]), ValueError, r"shape \(2,\)"),
    ],
)
def test_bad_arguments(call, error, message):
    with pytest.raises(error, match=message):
        call(ToeplitzOperator([2, 1, 0]))
