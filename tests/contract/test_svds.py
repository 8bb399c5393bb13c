"""The largest singular triplets of Hankel and Toeplitz matrices."""

import warnings

import mpmath
import numpy as np
import pytest
import scipy.linalg
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from series import EPS, SERIES, assert_triplets, series

from scipy_toeplitz_eig import HankelOperator, ToeplitzOperator, toeplitz_eigmax


def trajectory(name, m, n, seed=0):
    x = series(name, m + n - 1, seed)
    return HankelOperator(x[:m], x[m - 1 :])


def check(operator, k, tol=0):
    truth = scipy.linalg.svdvals(operator.toarray())
    for return_info in (False, True):
        result = operator.svds(k, tol=tol, return_info=return_info)
        assert_triplets(operator, truth, result, tol)
    return result


@pytest.mark.parametrize(("m", "n", "k"), [(400, 400, 9), (250, 520, 2), (31, 12, 12)])
@pytest.mark.parametrize("name", SERIES)
def test_every_kind_of_series(name, m, n, k):
    check(trajectory(name, m, n), k)


@given(
    st.sampled_from(sorted(SERIES)),
    st.integers(1, 200),
    st.integers(1, 200),
    st.integers(1, 12),
    st.sampled_from([0, 1e-8, 1e-2]),
)
def test_any_shape_and_tolerance(name, m, n, k, tol):
    check(trajectory(name, m, n), min(k, m, n), tol)


@pytest.mark.parametrize(
    "name", ["noise", "complex", "graded", "low rank", "faint noise"]
)
def test_brackets_hold_the_exact_values(name):
    H = trajectory(name, 30, 21)
    with mpmath.workdps(40):
        truth = sorted(mpmath.svd(mpmath.matrix(H.toarray()), compute_uv=False))[::-1]
    for k in (2, 7, 21):
        info = H.svds(k, return_info=True)[3]
        for lower, value, upper in zip(info.lower, truth, info.upper, strict=False):
            assert lower <= value <= upper


@pytest.mark.parametrize("level", [1e-6, 1e-10])
def test_small_values_are_not_lost_in_a_square(level):
    # Tones with whole periods are orthogonal, so each gives a known double value.
    n, period = 20_000, np.arange(20)
    tones = np.cos(np.pi / 10 * np.outer([1, 3, 7], period))
    x = np.resize([1, 1e-3, level] @ tones, 2 * n - 1)
    truth = n / 2 * np.repeat([1, 1e-3, level, 0], 2)
    H = HankelOperator(x[:n], x[n - 1 :])
    assert_triplets(H, truth, H.svds(7, return_info=True))


@pytest.mark.parametrize("k", [2, 3, 4, 11])
@pytest.mark.parametrize("seed", range(3))
def test_repeated_values_are_all_found(k, seed):
    # A real circulant has the moduli of its transform, nearly all of them twice.
    c = series("noise", 3000, seed)
    T = ToeplitzOperator(c, np.roll(c[::-1], 1))
    assert_triplets(T, np.sort(np.abs(np.fft.fft(c)))[::-1], T.svds(k))


def test_a_clustered_top_hands_over_to_inverses():
    n = 6000
    T = ToeplitzOperator(np.r_[1, -1, np.zeros(n - 1)], np.zeros(n))
    truth = 2 * np.cos(np.pi / 2 * np.arange(1, n) / (n + 1))
    assert_triplets(T, truth, T.svds(3))
    assert_triplets(T, truth, T.svds(3, return_info=True))


@pytest.mark.parametrize(("m", "n"), [(1_000_000, 3), (150_000, 150_000)])
def test_long_series(m, n):
    H = HankelOperator(np.full(m, 0.1), np.full(n, 0.1))
    s, info = H.svds(2, return_singular_vectors=False, return_info=True)
    truth = np.array([0.1 * (m * n) ** 0.5, 0])
    assert_allclose(s, truth, rtol=0, atol=256 * EPS * truth[0])
    assert ((info.lower <= truth) & (truth <= info.upper)).all()
    assert info.residual_norm is None


@pytest.mark.parametrize("k", [1, 5])
def test_the_top_of_a_long_gram_operator_needs_no_inverse(k):
    n = 70_000 if k == 1 else 5000
    x = series("tone in noise", 2 * n)
    X = ToeplitzOperator(x[n - 1 :], x[n - 1 :: -1])
    w, _, info = toeplitz_eigmax(X.gram(), k, return_info=True)
    assert info.n_solves == 0
    assert_allclose(w[::-1], X.svds(k)[1] ** 2, rtol=0, atol=1e-13 * w[-1])


@pytest.mark.parametrize("k", [1, 2, 3])
def test_strong_tones_are_bracketed_without_a_count(k):
    t = np.arange(40_000)
    x = np.cos(np.outer(t, [0.3, 0.77, 1.9])) @ [1, 0.6, 0.3] + series("noise", len(t))
    info = HankelOperator(x[:20_000], x[19_999:]).svds(k, return_info=True)[3]
    assert info.n_factorizations == 0


@pytest.mark.parametrize("scale", [1e-310, 1e-200, 1e200])
def test_scaling(scale):
    x = np.round(64 * series("noise", 299))
    truth = scipy.linalg.svdvals(scipy.linalg.hankel(x[:150], x[149:]))[:3]
    scale = 2.0 ** np.round(np.log2(scale))
    _, s, _, info = (scale * HankelOperator(x[:150], x[149:])).svds(3, return_info=True)
    assert_allclose(s / scale, truth, rtol=1e-13)
    assert ((info.lower <= s) & (s <= info.upper)).all()


def test_values_that_counts_cannot_resolve_keep_a_true_bracket():
    t = np.arange(1199)
    x = np.resize([1, 0, -1, 0], len(t)) + 1e-12 * series("noise", len(t))
    H = HankelOperator(x[:600], x[599:])
    truth = scipy.linalg.svdvals(H.toarray())
    with warnings.catch_warnings(action="ignore"):
        u, s, vh, info = H.svds(4, return_info=True)
    assert_triplets(H, truth, (u, s, vh))
    assert (truth[2:4] <= info.upper[2:]).all()
    assert (info.upper[2:] < 1e-10 * s[0]).all()


def test_a_call_is_reproducible_and_takes_a_generator():
    H = trajectory("noise", 300, 400)
    for first, second in zip(H.svds(3), H.svds(3), strict=True):
        assert_array_equal(first, second)
    values = H.svds(3, rng=np.random.default_rng(5), return_singular_vectors=False)
    assert_allclose(values, H.svds(3)[1], rtol=1e-13)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"k": 4}, ValueError, "has 3 singular values"),
        ({"k": 0}, ValueError, "k is 0"),
        ({"k": 1.0}, TypeError, "k is 1.0"),
        ({"k": 1, "tol": -1}, ValueError, "tol is -1"),
        ({"k": 1, "rng": "a"}, TypeError, "rng is 'a'"),
        ({"k": 1, "return_singular_vectors": "u"}, TypeError, "True or False"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        HankelOperator([1, 2, 3]).svds(**options)


def test_overflow():
    with pytest.raises(OverflowError, match="divide the matrix"):
        HankelOperator(np.full(9, 1e308)).svds(1)
