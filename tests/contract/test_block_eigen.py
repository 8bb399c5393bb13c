"""Eigenvalues of block matrices, against LAPACK, closed forms and exact counts."""

import numpy as np
import pytest
from block_matrices import HERMITIAN, formed, sampled
from truth import allowance, assert_promise

from scipy_toeplitz_eig import (
    BlockToeplitzOperator,
    gallery,
    toeplitz_eigh,
    toeplitz_eigmax,
    toeplitz_eigmin,
)


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("name", HERMITIAN)
@pytest.mark.parametrize(("largest", "k"), [(False, 1), (True, 1), (False, 4)])
def test_the_promise(name, dtype, largest, k):
    c, solve = (
        HERMITIAN[name](30, 3, dtype),
        toeplitz_eigmax if largest else toeplitz_eigmin,
    )
    result = solve(BlockToeplitzOperator(c), k, method="shift-invert", return_info=True)
    assert result[2].method == "shift-invert"
    assert_promise(formed(c), *result, largest=largest)


@pytest.mark.parametrize("method", ["auto", "dense", "inverted-lanczos"])
def test_each_method(method):
    c = sampled(20, 2)
    result = toeplitz_eigmin(BlockToeplitzOperator(c), method=method, return_info=True)
    assert_promise(formed(c), *result)


@pytest.mark.parametrize("method", ["secular", "preconditioned-lanczos"])
def test_a_method_for_scalars_refuses(method):
    with pytest.raises(ValueError, match=r"block operator.*auto"):
        toeplitz_eigmin(BlockToeplitzOperator(sampled(5, 2)), method=method)


@pytest.mark.parametrize("name", HERMITIAN)
def test_subsets_against_lapack(name):
    c = HERMITIAN[name](350, 2)
    A, B = formed(c), BlockToeplitzOperator(c)
    spectrum = np.linalg.eigvalsh(A)
    delta = allowance(700, np.abs(spectrum).max())
    for first in 0, 600:
        w, v, info = toeplitz_eigh(
            B, subset_by_index=(first, first + 2), return_info=True
        )
        assert np.abs(w - spectrum[first : first + 3]).max() <= delta
        assert (info.upper - info.lower).max() <= delta
        assert np.linalg.norm(A @ v - v * w, axis=0).max() <= delta


def test_the_laplacian_on_a_long_strip():
    n, p = 5000, 8
    c = np.zeros((n, p, p))
    c[0], c[1] = formed(gallery.lap(p)[:, None, None]) + 2 * np.eye(p), -np.eye(p)
    exact = 4 * np.sin(np.pi / (2 * p + 2)) ** 2 + 4 * np.sin(np.pi / (2 * n + 2)) ** 2
    (w,), _, info = toeplitz_eigmin(BlockToeplitzOperator(c), return_info=True)
    assert info.lower <= exact <= info.upper
    assert max(info.upper - info.lower, abs(w - exact)) <= allowance(n * p, 8)


def test_an_interval_of_values():
    c = sampled(200, 3)
    spectrum = np.linalg.eigvalsh(formed(c))
    ends = spectrum[[100, 106]] + 1e-9
    w = toeplitz_eigh(BlockToeplitzOperator(c), eigvals_only=True, subset_by_value=ends)
    np.testing.assert_allclose(w, spectrum[101:107], rtol=1e-11)


def test_the_bracket_holds_for_the_hermitian_part():
    c = sampled(20, 2).astype(np.float32)
    B = BlockToeplitzOperator(c, c.swapaxes(1, 2) + np.float32(1e-5))
    A = B.toarray().astype(float)
    info = toeplitz_eigmax(B, return_info=True)[2]
    assert info.lower <= np.linalg.eigvalsh((A + A.T) / 2)[-1] <= info.upper


def test_the_zero_matrix():
    w, v = toeplitz_eigmin(BlockToeplitzOperator(np.zeros((300, 2, 2))), 2)
    assert not w.any()
    assert np.array_equal(v.T @ v, np.eye(2))
