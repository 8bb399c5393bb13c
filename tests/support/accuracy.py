"""The promise of forward accuracy, as one check."""

import warnings

import numpy as np
import scipy.linalg
from numpy.linalg import LinAlgError, norm
from operators import noise
from scipy.linalg import LinAlgWarning
from systems import exact_slogdet, exact_solve, misfits

from scipy_toeplitz_eig import ToeplitzOperator

# The condition number is estimated, so either promise may apply between these two.
SURELY_MILD, SURELY_ILL = 5e13, 1e15


def by_lu(A, B):
    """Return pivoted LU's solutions for two roundings, since each is partly luck."""
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        factors = [scipy.linalg.lu_factor(s * A) for s in (1, 3)]
        first, second = (scipy.linalg.lu_solve(lu, B) for lu in factors)
    return [first, 3 * second]


def assert_accurate(ours, theirs, exact, axis=None):
    allowed = 3 * np.max([norm(x - exact, axis=axis) for x in theirs], axis=0)
    floor = 1e-12 * norm(exact, axis=axis)
    assert np.all(norm(ours - exact, axis=axis) <= np.maximum(allowed, floor))


def check_solve(c, r, solve):
    A, n = scipy.linalg.toeplitz(c, r), len(c)
    B = np.column_stack([noise(n), A @ noise(n, seed=1), np.ones(n)])
    condition = np.linalg.cond(A)
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            X = solve(c, r, B)
        except LinAlgError:
            assert condition > SURELY_ILL
            assert exact_slogdet(A)[1] == -np.inf
            return
    assert {warning.category for warning in caught} <= {LinAlgWarning}
    assert caught or condition < SURELY_ILL
    sizes = norm(A, 2) * norm(X, axis=0) + norm(B, axis=0)
    assert np.all(misfits(A, X, B) <= 1e-13 * sizes)
    if not caught:
        assert_accurate(X, by_lu(A, B), exact_solve(A, B), axis=0)
        return
    assert condition > SURELY_MILD
    # What LU leaves is chance, up to a rounding of the terms of Ax.
    with np.errstate(all="ignore"):
        usual = [
            np.maximum(misfits(A, x, B), 2.0**-53 * norm(abs(A) @ abs(x), axis=0))
            for x in by_lu(A, B)
        ]
    assert not np.any(misfits(A, X, B) > 10 * np.max(usual, axis=0))


def by_operator(c, r, B):
    return ToeplitzOperator(c, r).solve(B)
