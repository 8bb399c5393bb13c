"""The dense solver's evidence, its refinement, and its kernels."""

import pickle

import numpy as np
import pytest
import scipy.linalg
from hard import HARD, stagnating
from numpy.testing import assert_array_equal
from truth import EPS, FAMILIES, allowance, assert_promise, modulated

from scipy_toeplitz_eig import (
    NoConvergence,
    ToeplitzOperator,
    gallery,
    toeplitz_eigh,
    toeplitz_eigmax,
    toeplitz_eigmin,
)


@pytest.mark.parametrize(
    ("n", "dtype", "sign", "want_vectors"),
    [(512, float, 1, True), (512, float, -1, False), (301, complex, 1, True)],
)
def test_a_nearly_constant_column(n, dtype, sign, want_vectors):
    c = sign * stagnating(n, lag=-5).astype(dtype)
    solve = toeplitz_eigmin if sign > 0 else toeplitz_eigmax
    options = {"method": "dense", "return_eigenvectors": want_vectors}
    w, *v, info = solve(c, 2, return_info=True, **options)
    assert_promise(c, w, v[0] if v else None, info, largest=sign < 0)


@pytest.mark.parametrize("phase", [0, 1j])
@pytest.mark.parametrize("shape", [(3000, 50), (70, 70)])
def test_a_gram_bracket_holds_for_the_exact_product(shape, phase):
    # Small integers make the dense product exact.
    rng = np.random.default_rng(0)
    edges = (rng.integers(5, 9, n) + phase * rng.integers(-3, 3, n) for n in shape)
    x = ToeplitzOperator(*edges)
    gram = x.toarray().conj().T @ x.toarray()
    for solve in (toeplitz_eigmin, toeplitz_eigmax):
        result = solve(x.gram(), 3, method="dense", return_info=True)
        assert_promise(gram, *result, largest=solve is toeplitz_eigmax)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("n", [1, 2, 3, 4, 5, 16, 33, 64])
def test_the_compiled_solver(n, is_complex):
    c = np.array([f(n) for f in (FAMILIES | HARD).values()] + [np.zeros(n)])
    c = modulated(np.ones(n)) * c if is_complex else c.real
    matrices = np.array([scipy.linalg.toeplitz(row) for row in c])
    w, v = toeplitz_eigh(c, axis=1)
    permitted = allowance(n, np.abs(w).max(axis=1, keepdims=True)) / 2
    assert np.all(np.abs(w - np.linalg.eigvalsh(matrices)) <= permitted)
    assert np.all(np.linalg.norm(matrices @ v - v * w[:, None], axis=1) <= permitted)
    assert np.abs(v.conj().mT @ v - np.eye(n)).max() < 64 * EPS
    # No lane depends on its neighbours, or on whether the vectors are wanted.
    assert_array_equal(toeplitz_eigh(c[::-1], axis=1)[1][::-1], v)
    assert_array_equal(toeplitz_eigh(c, axis=1, eigvals_only=True), w)
    _, _, info = toeplitz_eigh(c, axis=1, return_info=True)
    assert np.all(np.maximum(w - info.lower, info.upper - w) <= 2 * permitted)


@pytest.mark.parametrize(
    ("form", "axis"),
    [(np.array, None), (np.atleast_2d, None), (ToeplitzOperator, None), (np.vstack, 0)],
)
def test_no_convergence_has_scipys_shapes(form, axis):
    with pytest.raises(NoConvergence) as caught:
        toeplitz_eigmin(form(gallery.cvl(30)), method="trench", maxiter=1, axis=axis)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.eigenvalues.shape, error.eigenvectors.shape) == ((0,), (30, 0))
