"""The promise for any run of indices, checked by counts in high precision."""

import numpy as np
import pytest
import scipy.fft
import scipy.linalg
import scipy.special
from inertia import count_below
from numpy.testing import assert_allclose, assert_array_equal
from truth import allowance, count_up_to

from scipy_toeplitz_eig import toeplitz_eigmax, toeplitz_eigmin


def spread(c, stride):
    """Return the column of T ⊗ I, which has each eigenvalue `stride` times."""
    column = np.zeros(len(c) * stride, c.dtype)
    column[::stride] = c
    return column


def assert_pairs(c, first, w, v, info):
    """Check the pairs from index `first` on, with no dense matrix.

    The two outermost bounds are counted. Orthonormal vectors with small residuals then
    leave the others no room to be wrong by more than those residuals.
    """
    n, k = len(c), len(w)
    embedding = scipy.fft.fft(np.r_[c, 0, c[:0:-1].conj()])
    delta = allowance(n, np.abs(embedding).max())
    assert count_below(c, info.lower[0]) <= first
    assert count_up_to(c, info.upper[-1]) >= first + k
    assert np.all(np.diff(w) >= 0)
    assert np.all((info.lower <= w) & (w <= info.upper))
    assert np.all(info.upper - info.lower <= delta)
    assert_allclose(v.conj().T @ v, np.eye(k), rtol=0, atol=1e-13)
    residuals = scipy.linalg.matmul_toeplitz(c, v) - v * w
    assert np.linalg.norm(residuals, axis=0).max() <= delta
    if np.isrealobj(c):
        parities = np.sign(np.vecdot(v.T, v[::-1].T))
        assert_array_equal(v[::-1], v * parities)


both_ends = pytest.mark.parametrize("largest", [False, True], ids=["min", "max"])


def solve(c, k, largest=False, **options):
    function = toeplitz_eigmax if largest else toeplitz_eigmin
    return function(c, k, **{"method": "shift-invert", "return_info": True} | options)


def laplacian_values(n):
    return 4 * np.sin(np.arange(1, n + 1) * np.pi / (2 * n + 2)) ** 2
