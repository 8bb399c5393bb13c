"""What products do on the way to their result."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from operators import (
    assert_close,
    dense_circulant,
    dense_sine,
    noise,
    random_pair,
    sine_basis,
)

from scipy_toeplitz_eig import ToeplitzOperator, gallery, toeplitz_eigh, toeplitz_eigmin
from scipy_toeplitz_eig._auto import laguerre
from scipy_toeplitz_eig._fft import fftw
from scipy_toeplitz_eig._fft.transform import pool
from scipy_toeplitz_eig._solve.edges import scaled
from scipy_toeplitz_eig._solve.sine import sine_transform


@pytest.mark.parametrize("kind", ["sine", "circulant"])
def test_the_scipy_backend_never_plans_with_fftw(kind, monkeypatch):
    pool.clear()
    monkeypatch.delattr(fftw.Planner, "plan")
    T, A = random_pair(400, 200, backend="scipy")
    nearest = (dense_sine if kind == "sine" else dense_circulant)(A.T @ A)
    x = noise(200)
    assert_close(T.gram().preconditioner(kind) @ (nearest @ x), x, 1000)


def test_subnormal_tails_never_reach_a_product():
    c = 0.5 ** np.arange(1200)
    kept = scaled(c, 0, c.dtype)
    assert np.all((kept == 0) | (kept * kept >= np.finfo(float).tiny))
    T, x = ToeplitzOperator(c), noise(1200)
    assert_close(T @ x, scipy.linalg.toeplitz(c) @ x)
    assert np.array_equal(T.toarray()[:, 0], c)


ORDERS = [1, 2, 3, 4, 15, 16, 100, 256]


@pytest.mark.parametrize("n", ORDERS)
def test_sine_transform(n):
    assert_close(sine_transform(np.eye(n)), sine_basis(n), 1000)


def test_the_scipy_backend_survives_algebra(monkeypatch):
    pool.clear()
    monkeypatch.delattr(fftw.Planner, "plan")
    T = random_pair(2000, 2000, backend="scipy")[0]
    for operator in T.T, T.H, -T, T * 3, T / 4, T + T, T - T.T, T.shifted(1j):
        assert_close(operator @ noise(2000), operator.toarray() @ noise(2000))


@pytest.mark.parametrize("n", [100, 2000])
def test_the_scipy_backend_reaches_every_eigensolver(n, monkeypatch):
    """The compiled loop is made to give up, so that its fallback runs."""
    run = laguerre._run

    def stalled(*arguments):
        results, converged, vectors, work = run(*arguments)
        return results, converged & False, vectors, work

    pool.clear()
    monkeypatch.delattr(fftw.Planner, "plan")
    monkeypatch.setattr(laguerre, "_run", stalled)
    T = ToeplitzOperator(gallery.acf(n), backend="scipy")
    values = np.linalg.eigvalsh(T.toarray())
    assert toeplitz_eigmin(T)[0] == pytest.approx(values[0])
    assert toeplitz_eigmin(T, 2)[0] == pytest.approx(values[:2])
    assert toeplitz_eigh(T, subset_by_index=(50, 51))[0] == pytest.approx(values[50:52])
