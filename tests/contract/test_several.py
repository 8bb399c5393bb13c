"""Several eigenvalues at once, against LAPACK and closed forms."""

import pickle
import tracemalloc

import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from subsets import assert_pairs, both_ends, solve, spread
from truth import FAMILIES, allowance, assert_promise, assert_true_bracket, modulated

from scipy_toeplitz_eig import (
    NoConvergence,
    gallery,
    toeplitz_eigh,
    toeplitz_eigmax,
    toeplitz_eigmin,
)


def assert_large(c, truth, norm, w, v, info):
    """Check the promise, and that every bracket closed, without a dense matrix."""
    delta = allowance(len(c), norm)
    assert np.all((info.lower <= truth) & (truth <= info.upper))
    assert np.all((info.lower <= w) & (w <= info.upper))
    assert np.all(info.upper - info.lower <= delta)
    assert_allclose(v.conj().T @ v, np.eye(len(w)), rtol=0, atol=1e-12)
    residuals = scipy.linalg.matmul_toeplitz(c, v) - v * w
    assert np.linalg.norm(residuals, axis=0).max() <= delta


@both_ends
@pytest.mark.parametrize(
    ("n", "k", "tol", "is_complex"),
    [(201, 8, 0, False), (100, 4, 0, True), (120, 8, 1e-3, False)],
)
@pytest.mark.parametrize("family", FAMILIES)
def test_families(family, n, k, tol, is_complex, largest):
    c = FAMILIES[family](n)
    c = modulated(c) if is_complex else c
    w, v, info = solve(c, k, largest, tol=tol)
    assert_promise(c, w, v, info, tol, largest)
    assert info.method == "shift-invert"
    assert np.all(np.diff(w) >= 0)
    norm = np.abs(np.linalg.eigvalsh(scipy.linalg.toeplitz(c))).max()
    assert np.all(info.upper - info.lower <= tol * np.abs(w) + allowance(n, norm))


@both_ends
@pytest.mark.parametrize("stride", [2, 5, 13])
@pytest.mark.parametrize("family", ["acf", "gaussian", "lap"])
def test_every_copy_of_a_multiple_eigenvalue_is_found(family, stride, largest):
    c = spread(FAMILIES[family](260 // stride), stride)
    assert_promise(c, *solve(c, 15, largest), largest=largest)


@pytest.mark.parametrize("size", [1e-14, 1e-11, 1e-8])
@pytest.mark.parametrize("stride", [7, 50, 100])
def test_clusters_within_a_cluster(stride, size):
    c = spread(gallery.gaussian(200 // stride), stride)
    c += size * gallery.gaussian(len(c), rng=1) + size * gallery.tones(len(c))
    assert_promise(c, *solve(c, 9, largest=True), largest=True)


@both_ends
@pytest.mark.parametrize("n", [2, 3, 4, 7, 24, 53, 54, 55])
@pytest.mark.parametrize("is_complex", [False, True])
def test_small_orders_up_to_the_whole_spectrum(is_complex, n, largest):
    c = modulated(gallery.gaussian(n)) if is_complex else gallery.gaussian(n)
    for k in sorted({2, max(n // 2, 2), n}):
        assert_promise(c, *solve(c, k, largest), largest=largest)


@both_ends
@pytest.mark.parametrize("n", [5, 700])
@pytest.mark.parametrize("diagonal", [0, 3, 3 + 0j])
def test_multiples_of_the_identity(diagonal, n, largest):
    c = np.append(diagonal, np.zeros(n - 1))
    assert_promise(c, *solve(c, 5, largest), largest=largest)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    family=st.sampled_from(sorted(FAMILIES)),
    n=st.integers(30, 70),
    stride=st.integers(1, 4),
    k=st.integers(2, 12),
    tol=st.sampled_from([0, 1e-10, 1e-4, 0.1]),
    scale=st.sampled_from([1, -1, 1e-200, 1e200]),
    omega=st.sampled_from([None, 0.0, 2.0]),
    vectors=st.booleans(),
)
def test_promise(family, n, stride, k, tol, scale, omega, vectors):
    c = spread(FAMILIES[family](n), stride) * scale
    c = c if omega is None else modulated(c, omega)
    w, *v, info = solve(c, k, tol=tol, return_eigenvectors=vectors)
    assert_promise(c, w, v[0] if v else None, info, tol)


def test_twenty_pairs_at_a_large_order():
    n, k = 65_535, 20
    c = gallery.lap(n)
    truth = 4 * np.sin(np.arange(1, k + 1) * np.pi / (2 * n + 2)) ** 2
    w, v, info = toeplitz_eigmin(c, k, return_info=True)
    assert_large(c, truth, 4, w, v, info)
    assert info.n_solves < 6 * k


@pytest.mark.parametrize("unit", [1, 1j])
def test_an_outlier_and_then_a_distant_cluster(unit):
    n = 16_384
    c = np.resize(np.array([1, unit, unit**2, unit**3]), n)
    truth = np.append(np.zeros(5), n)
    assert_large(c, truth, n, *toeplitz_eigmax(c, 6, return_info=True))


def test_outliers_and_then_a_continuum():
    c = gallery.tones(700) + gallery.kms(700, 0.5)
    w, v, info = toeplitz_eigmax(c, 12, return_info=True)
    assert_promise(c, w, v, info, largest=True)
    assert info.n_solves < 150


def test_memory_is_proportional_to_the_vectors():
    n, k = 8191, 20
    c = modulated(gallery.kms(n))
    # The first large call of a process imports pyFFTW.
    toeplitz_eigmin(c)
    tracemalloc.start()
    try:
        _, v = toeplitz_eigmin(c, k, tol=1e-9)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak < 4 * v.nbytes + 100 * c.nbytes


@both_ends
def test_dozens_of_close_tones(largest):
    n = 1400
    lags = np.arange(n)
    c = np.cos(np.outer(lags, 0.3 + 3 / n * np.arange(40))).sum(axis=1)
    c[0] += 0.1
    w, v, info = solve(c, 3, largest)
    assert_pairs(c, n - 3 if largest else 0, w, v, info)
    assert info.n_factorizations < 16


@pytest.mark.parametrize("family", ["fgn", "tones"])
def test_a_dominant_end_needs_no_factorization(family):
    c = FAMILIES[family](700)
    w, v, info = toeplitz_eigmax(c, return_info=True)
    assert_promise(c, w, v, info, largest=True)
    assert info.n_solves == info.n_factorizations == 0


def test_a_separated_end_needs_no_factorization():
    c = gallery.fgn(700)
    w, v, info = toeplitz_eigmax(c, 10, return_info=True)
    assert_promise(c, w, v, info, largest=True)
    assert (info.n_solves, info.n_factorizations) == (0, 0)


def test_an_eigenvalue_that_a_leading_block_shares():
    # Each eigenvalue is sevenfold, and the second belongs to a leading block too.
    c = spread(gallery.lap(35), 7)
    w, v, info = solve(modulated(c), 10)
    assert_promise(modulated(c), w, v, info)
    assert np.all(np.diff(info.lower) >= 0)


@pytest.mark.parametrize(
    ("n", "k", "method"),
    [(300, 2, "dense"), (600, 100, "dense"), (600, 3, "shift-invert")],
)
def test_auto_goes_dense_for_a_large_share_of_the_spectrum(n, k, method):
    c = gallery.acf(n)
    w, v, info = toeplitz_eigmin(c, k, return_info=True)
    assert info.method == method
    assert_promise(c, w, v, info)


@pytest.mark.parametrize("method", ["auto", "shift-invert"])
def test_a_request_beyond_the_memory_limit_is_refused(method):
    with pytest.raises(ValueError, match=r"k is 50000.*memory.*pass k <= 1342$"):
        toeplitz_eigmin(gallery.lap(100_000), 50_000, method=method)


def test_a_misleading_start_changes_nothing():
    c = gallery.acf(200)
    _, vectors = np.linalg.eigh(scipy.linalg.toeplitz(c))
    for v0 in (vectors[:, 0], vectors[:, 4], vectors[:, -1], np.ones(200)):
        assert_promise(c, *solve(c, 4, v0=v0))


def test_rng_chooses_the_basis_of_a_multiple_eigenvalue():
    c = gallery.tones(200)
    first, again, other = (solve(c, 4, rng=seed) for seed in (1, 1, 2))
    assert_array_equal(first[1], again[1])
    assert not np.allclose(first[1], other[1])
    assert_promise(c, *other)
    assert_array_equal(solve(c, 4)[1], solve(c, 4)[1])


@both_ends
def test_callback_and_history(largest):
    c, seen = gallery.fgn(200), []
    w, _, info = solve(c, 4, largest, callback=seen.append)
    assert [step.iterations for step in seen] == list(range(1, info.iterations + 1))
    assert info.history.shape == (info.iterations, 4)
    assert_allclose(info.history[-1], w, rtol=1e-12)
    for step in seen:
        assert_true_bracket(c, step, largest)


@both_ends
@pytest.mark.parametrize("maxiter", [1, 5])
def test_out_of_steps(maxiter, largest):
    c = gallery.acf(200)
    with pytest.raises(NoConvergence, match=f"in {maxiter} steps") as caught:
        solve(c, 6, largest, maxiter=maxiter)
    info = pickle.loads(pickle.dumps(caught.value)).info
    assert info.iterations == maxiter
    assert_true_bracket(c, info, largest)


def test_out_of_steps_keeps_the_bounds_that_were_reached():
    c = gallery.fgn(700)
    with pytest.raises(NoConvergence) as caught:
        toeplitz_eigmax(c, 3, maxiter=8)
    truth, _ = assert_true_bracket(c, caught.value.info, largest=True)
    assert_allclose(caught.value.info.lower, truth, rtol=0.01)


@pytest.mark.parametrize(
    "call",
    [
        lambda c: toeplitz_eigmin(c, method="newton"),
        lambda c: toeplitz_eigmax(c, 1000),
        toeplitz_eigh,
    ],
)
def test_a_refusal_comes_before_any_copy(call):
    c = np.broadcast_to(np.float32(1), 1 << 40)
    with pytest.raises(ValueError, match=r"order 1099511627776"):
        call(c)
