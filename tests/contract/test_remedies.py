"""Each error's or warning's advice, followed to a right answer."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from numpy.linalg import LinAlgError, norm
from numpy.testing import assert_allclose
from operators import noise
from scipy.linalg import LinAlgWarning
from scipy.sparse.linalg import aslinearoperator
from systems import unit

from scipy_toeplitz_eig import (
    NoConvergence,
    ToeplitzOperator,
    block_levinson,
    gallery,
    levinson,
    matmul_toeplitz,
    solve_toeplitz,
    toeplitz_eigh,
    toeplitz_eigmax,
    toeplitz_eigmin,
)

C = np.array([4.0, 1.0, 0.5])
T, A = ToeplitzOperator(C), scipy.linalg.toeplitz(C)
B, W = A @ np.ones(3), np.linalg.eigvalsh(A)
SPARSE, TALL = scipy.sparse.csr_array(A), ToeplitzOperator(C, C[:2])
SKEW, ONES = ToeplitzOperator(C, -C), np.ones(3)

# The advice, a call that earns it, the call that follows it, and the right result.
ADVICE = [
    (
        "as a list or an array",
        lambda: solve_toeplitz(tuple(C), B),
        lambda: solve_toeplitz(list(C), B),
        ONES,
    ),
    (
        r"ToeplitzOperator\(c, r\).lstsq",
        lambda: solve_toeplitz((C, C[:2]), B),
        lambda: ToeplitzOperator(C, C[:2]).lstsq(A[:, 0]),
        [1, 0],
    ),
    ("use lstsq", lambda: TALL.solve(B), lambda: TALL.lstsq(A[:, 1]), [0, 1]),
    (
        r"b\[..., None\]",
        lambda: solve_toeplitz([C, C], [B, B]),
        lambda: solve_toeplitz([C, C], np.array([B, B])[..., None]),
        np.ones((2, 3, 1)),
    ),
    ("own solve or @", lambda: matmul_toeplitz(T, ONES), lambda: T @ ONES, B),
    (
        r"b.toarray\(\)",
        lambda: solve_toeplitz(C, SPARSE),
        lambda: solve_toeplitz(C, SPARSE.toarray()),
        np.eye(3),
    ),
    (
        "as two arguments",
        lambda: ToeplitzOperator((C, C)),
        lambda: ToeplitzOperator(C, C).toarray(),
        A,
    ),
    (
        "from_matrix",
        lambda: ToeplitzOperator(A),
        lambda: ToeplitzOperator.from_matrix(A).toarray(),
        A,
    ),
    (
        "pass a complex dtype",
        lambda: ToeplitzOperator(C + 0j, dtype=float),
        lambda: ToeplitzOperator(C + 0j, dtype=complex).toarray(),
        A,
    ),
    (r"T.shifted\(-a\)", lambda: T + 2, lambda: T.shifted(-2) @ ONES, B + 2),
    (
        r"aslinearoperator\(A\)",
        lambda: T + np.diag(C),
        lambda: (T + aslinearoperator(np.diag(C))) @ ONES,
        B + C,
    ),
    (
        r"c.filled\(value\)",
        lambda: ToeplitzOperator(np.ma.masked_equal(C, 1)),
        lambda: ToeplitzOperator(np.ma.masked_equal(C, 1).filled(1)).toarray(),
        A,
    ),
    (
        "kind='circulant'",
        SKEW.preconditioner,
        lambda: SKEW.preconditioner(kind="circulant") @ ONES,
        ONES / 4,
    ),
    (
        "another shift",
        lambda: ToeplitzOperator([2, 0]).preconditioner(shift=2),
        lambda: ToeplitzOperator([2, 0]).preconditioner(shift=1) @ [1, 2],
        [1, 2],
    ),
    (
        "from a first column alone",
        SKEW.cholesky,
        lambda: ToeplitzOperator(C).cholesky().toarray(),
        np.linalg.cholesky(A),
    ),
    (
        "rescale b",
        lambda: (1e-200 * T).solve(1e200 * B),
        lambda: (1e-200 * T).solve(1e-200 * B),
        ONES,
    ),
    (
        "pass axis=",
        lambda: levinson([C, C]),
        lambda: levinson([C, C], axis=1).errors[:, 1],
        [3.75, 3.75],
    ),
    (
        "axis=",
        lambda: toeplitz_eigmin([C, C]),
        lambda: toeplitz_eigmin([C, C], axis=1)[0],
        [W[:1], W[:1]],
    ),
    (
        "pass subset_by_index",
        lambda: toeplitz_eigh([C, C], axis=1, subset_by_value=(0, 9)),
        lambda: toeplitz_eigh([C, C], axis=1, subset_by_index=(0, 2))[0],
        [W, W],
    ),
    (
        "method='auto'",
        lambda: toeplitz_eigmin(C, 2, method="secular"),
        lambda: toeplitz_eigmin(C, 2, method="auto")[0],
        W[:2],
    ),
    (
        "that entry's .real",
        lambda: toeplitz_eigmin(C + 1j * unit(3, 0)),
        lambda: toeplitz_eigmin(C + 0j)[0],
        W[:1],
    ),
    (
        "divide c by a constant",
        lambda: toeplitz_eigmax(4e307 * C),
        lambda: toeplitz_eigmax(C)[0],
        W[2:],
    ),
]


@pytest.mark.parametrize(("advice", "wrong", "right", "result"), ADVICE)
def test_arguments(advice, wrong, right, result):
    with pytest.raises((ValueError, TypeError, OverflowError), match=advice):
        wrong()
    assert_allclose(right(), result, rtol=0, atol=1e-13)


def test_more_iterations():
    c = gallery.lap(500)
    with pytest.raises(NoConvergence, match="raise maxiter"):
        toeplitz_eigmin(c, method="newton", maxiter=1)
    w = toeplitz_eigmin(c, method="newton", maxiter=100)[0]
    assert w == pytest.approx(4 * np.sin(np.pi / 1002) ** 2, abs=1e-13)


@pytest.mark.parametrize("mark", [np.ma.masked_invalid, np.asarray])
def test_missing_observations(mark):
    # The covariance of a Markov chain, whose likelihood is known across any gaps.
    T, b = ToeplitzOperator(0.9 ** np.arange(60)), noise(60)
    b[[3, 20, 21]] = np.nan
    with pytest.raises(ValueError, match=r"restrict\(observed\).solve\(b\[observed"):
        T.solve(mark(b))
    observed = np.flatnonzero(np.isfinite(b))
    y, decay = b[observed], 0.9 ** np.diff(observed)
    found = y @ T.restrict(observed).solve(y)
    innovations = (y[1:] - decay * y[:-1]) ** 2 / (1 - decay**2)
    assert found == pytest.approx(y[0] ** 2 + innovations.sum())


def test_lags_of_a_vector_series():
    # For x(t) = F x(t − 1) + noise, lag k is Fᵏ times lag 0.
    F = noise((3, 3)) / 5
    lag0 = scipy.linalg.solve_discrete_lyapunov(F, np.eye(3))
    r = np.array([np.linalg.matrix_power(F, k) @ lag0 for k in range(3)])
    with pytest.raises(ValueError, match="use block_levinson"):
        levinson(r)
    assert_allclose(block_levinson(r).predictor, [np.eye(3), -F, 0 * F], atol=1e-13)


def test_lags_that_are_no_autocovariance():
    x = np.array([1.0, -0.2, 1.0])
    sums = np.correlate(x, x, "full")[2:]
    with pytest.warns(LinAlgWarning, match="the same length, or add to lag 0"):
        levinson(sums / [3, 2, 1])
    assert levinson(sums / 3).errors.min() > 0
    assert levinson(sums / [3, 2, 1] + unit(3, 0)).errors.min() > 0


@pytest.mark.parametrize("c", [np.linspace(1, -1, 170), gallery.gaussian(300)])
def test_the_shift_that_makes_a_factor(c):
    with pytest.raises(LinAlgError, match=r"a little under info\.lower\[0\]"):
        ToeplitzOperator(c).cholesky()
    lower = toeplitz_eigmin(c, return_info=True)[2].lower[0]
    T = ToeplitzOperator(c).shifted(lower - 1e-13)
    L = T.cholesky().toarray()
    assert_allclose(L @ L.T, T.toarray(), rtol=0, atol=1e-12)


@pytest.mark.filterwarnings("ignore::scipy.linalg.LinAlgWarning")
def test_least_squares_past_the_limits():
    x, b = noise((2, 5000))
    T = ToeplitzOperator(gallery.kms(5000, 0.5))
    with pytest.raises(ValueError, match="leave rcond as None"):
        T.lstsq(b, rcond=1e-3)
    assert_allclose(T.lstsq(T @ x, damp=1e-7), x, atol=1e-10)


def test_an_unstable_filter():
    T, b = (
        ToeplitzOperator(unit(3000, 0) + 1.5 * unit(3000, 1), np.zeros(3000)),
        noise(3000),
    )
    with pytest.raises(LinAlgError, match="lstsq with damp"):
        T.solve(b)
    x = T.lstsq(b, damp=1e-3)
    assert norm(T.T @ (b - T @ x) - 1e-6 * x) < 1e-12 * norm(b)
