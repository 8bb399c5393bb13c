"""Least squares, against LAPACK's on the dense matrix."""

import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import norm
from operators import assert_close, noise, random_pair
from scipy.linalg import LinAlgWarning
from systems import by_lapack

from scipy_toeplitz_eig import ToeplitzOperator

SHAPES = [(1, 1), (7, 1), (1, 7), (9, 4), (4, 9), (100, 100), (900, 60), (60, 900)]


def assert_minimises(T, b, damp=0):
    A, x = T.toarray(), T.lstsq(b, damp=damp)
    best = by_lapack(A, b, damp)
    ours, theirs = (np.hypot(norm(A @ v - b), damp * norm(v)) for v in (x, best))
    assert ours <= theirs * (1 + 1e-8) + 1e-7 * norm(b)
    return x, best


def delays(signal, n):
    """Return the matrix whose columns are n delayed copies of the signal."""
    return ToeplitzOperator(signal[n - 1 :], signal[n - 1 :: -1])


@given(
    shape=st.sampled_from(SHAPES),
    dtypes=st.tuples(*[st.sampled_from([float, complex])] * 2),
    damp=st.sampled_from([0, 0.5, 300]),
    k=st.sampled_from([(), (3,)]),
)
def test_random_matrices(shape, dtypes, damp, k):
    T, A = random_pair(*shape, dtypes[0])
    b = noise((shape[0], *k), dtypes[1])
    assert_close(T.lstsq(b, damp=damp), by_lapack(A, b, damp), 1e4)


@pytest.mark.parametrize("wide", [False, True])
@pytest.mark.parametrize("floor", [1e-2, 1e-4, 1e-5, 1e-9])
def test_no_digits_go_to_the_normal_equations(floor, wide):
    T = delays(np.sin(0.3 * np.arange(1200)) + 20 * floor * noise(1200), 100)
    T = T.T if wide else T
    A = T.toarray()
    x = A.T @ noise(100) if wide else noise(100)
    error = norm(T.lstsq(A @ x) - x) / norm(x)
    assert error < 20 * 2.0**-52 * np.linalg.cond(A)


@pytest.mark.parametrize("damp", [0, 1e-14])
@pytest.mark.parametrize("unit", [1, 1j])
@pytest.mark.parametrize(("m", "n"), [(30, 8), (150, 150), (5000, 70), (70, 900)])
def test_pure_tones_get_the_shortest_solution(m, n, unit, damp):
    k = np.arange(m + n - 1)
    T = delays(np.cos(k / 4) + unit * np.sin(k / 2), n)
    for b in (T @ noise(n), noise(m)):
        x, best = assert_minimises(T, b, damp)
        assert norm(x) <= norm(best) * (1 + 1e-8)


@pytest.mark.parametrize("damp", [1e-10, 1e-6, 1e-2])
@pytest.mark.parametrize(("m", "n"), [(120, 120), (2500, 110), (110, 200)])
def test_deconvolution(m, n, damp):
    blur = np.exp(-((np.arange(2500) / 4) ** 2) / 2)
    T = ToeplitzOperator(blur[:m], blur[:n])
    assert_minimises(T, T @ np.sign(noise(n)) + 1e-9 * noise(m), damp)


@pytest.mark.parametrize("shape", [(9, 4), (900, 60)])
@pytest.mark.parametrize(("own", "side"), [(1e200, 1), (1e-300, 1e-290)])
def test_extreme_scales(shape, own, side):
    T, b = random_pair(*shape)[0], noise(shape[0])
    x = (own * T).lstsq(side * b, damp=own)
    assert_close(x * (own / side), T.lstsq(b, damp=1))


def test_zero_and_empty():
    for m, n in [(3, 2), (900, 60), (0, 2), (2, 0)]:
        x = ToeplitzOperator(np.zeros(m), np.zeros(n)).lstsq(np.ones(m))
        assert_close(x, np.zeros(n))
    assert_close(random_pair(900, 60)[0].lstsq(np.zeros((900, 2))), np.zeros((60, 2)))


def test_limits_of_size():
    x = ToeplitzOperator(np.ones(70_000)).lstsq(np.ones(70_000), damp=100)
    np.testing.assert_allclose(x, 70_000 / (70_000**2 + 100**2), rtol=1e-9)


@pytest.mark.parametrize("unit", [1, 1j])
@pytest.mark.parametrize(("m", "n"), [(6000, 5000), (5000, 6000), (5000, 5000)])
def test_a_large_matrix_of_low_rank_gets_the_shortest_solution(m, n, unit):
    # The entries are exact, and the rank is 1.
    left, right = (np.resize(unit ** np.arange(4), size) for size in (m, n))
    b = noise((m, 2)) + left[:, None]
    x = ToeplitzOperator(left, right.conj()).lstsq(b)
    assert_close(x, np.outer(right, left.conj() @ b) / (m * n), 1e7)


def test_a_large_ill_conditioned_matrix_of_full_rank():
    # A second difference has the condition number 1e7 here, and integers stay exact.
    n = 5000
    T = ToeplitzOperator(np.r_[1, -2, 1, np.zeros(n - 2)], np.zeros(n))
    x = np.round(100 * noise(n))
    assert_close(T.lstsq(np.convolve(x, [1, -2, 1])[: n + 1]), x, 1e4)


def test_a_singular_filter_design():
    k = np.arange(8001)
    T = ToeplitzOperator(0.2 * np.sinc(0.2 * k) + (k == 0) - 0.21 * np.sinc(0.21 * k))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the matrix is too ill-conditioned")
        taps = T.lstsq(0.2 * np.sinc(0.2 * (k - 4000)))
    gain = np.abs(np.fft.rfft(taps, 100_000))
    assert np.abs(gain[:10_000] - 1).max() < 1e-5
    assert gain[10_500:].max() < 1e-5
    assert gain.max() < 1.001


def test_a_cut_off_that_had_to_be_raised_is_reported():
    m, n = 5000, 6000
    T = ToeplitzOperator(*(0.4 * np.sinc(0.4 * np.arange(size)) for size in (m, n)))
    b = T @ noise(n)
    with pytest.warns(
        LinAlgWarning, match=r"under \de-\d+ times the largest"
    ) as caught:
        x = T.lstsq(b)
    assert caught[0].filename == __file__
    assert np.linalg.norm(T @ x - b) < 1e-8 * np.linalg.norm(b)


@pytest.mark.parametrize(
    ("b", "damp", "error", "message"),
    [
        ([1, 2], 0, ValueError, r"pass shape \(3,\)"),
        ([1, 2, np.inf], 0, ValueError, r"b\[2\] is inf"),
        ([1, 2, 3], -1, ValueError, "damp is -1"),
        ([1, 2, 3], 1j, ValueError, "damp is 1j"),
        ([1, 2, 3], None, TypeError, "damp is None"),
    ],
)
def test_bad_arguments(b, damp, error, message):
    with pytest.raises(error, match=message):
        ToeplitzOperator([1, 2, 3], [1, 4]).lstsq(b, damp=damp)


@pytest.mark.parametrize("rcond", [1e-2, 1e-6, -1])
@pytest.mark.parametrize(("m", "n"), [(40, 40), (300, 50), (50, 300), (22_000, 50)])
def test_rcond_is_numpys(m, n, rcond):
    T = delays(np.cos(np.arange(m + n - 1) / 4) + 1e-4 * noise(m + n - 1), n)
    b = noise((m, 2), seed=1)
    assert_close(
        T.lstsq(b, rcond=rcond), np.linalg.lstsq(T.toarray(), b, rcond)[0], 1e9
    )
    with pytest.raises(ValueError, match="rcond is 2"):
        T.lstsq(b, rcond=2)


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("damp", [0, 0.1])
@pytest.mark.parametrize(("m", "n"), [(308, 300), (300, 300), (300, 305), (500, 300)])
def test_bands(m, n, damp, dtype):
    c, r = np.zeros(m, dtype), np.zeros(n, dtype)
    c[:9], r[: 1 + 3 * (m != 308)] = noise(9, dtype) + 9 * np.eye(9)[0], 1
    T, b = ToeplitzOperator(c, r), noise((m, 50), dtype)
    assert_close(T.lstsq(b, damp=damp), by_lapack(T.toarray(), b, damp), 1e4)


@pytest.mark.parametrize("ratio", [3, 99, 101, 999, 1001, 1e5])
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(
    ("m", "n", "terms", "k"),
    [(9, 9, 9, 1), (40, 15, 40, 90), (15, 40, 40, 90), (300, 310, 4, 9)],
)
def test_each_strength_of_damping(m, n, terms, k, dtype, ratio):
    # A smooth kernel has singular values on both sides of the damping.
    lags = np.arange(max(m, n))
    c = np.exp(-((4 * lags / terms) ** 2)) * (lags < terms)
    c = c * np.exp(0.3j * lags) if dtype is complex else c
    T, b = ToeplitzOperator(c[:m], c[:n].conj()), noise((m, k), dtype)
    damp = (abs(c[:m]).sum() + abs(c[1:n]).sum()) / ratio
    b[:, ::2] = T @ noise((n, k), dtype, seed=1)[:, ::2]
    u, s, vh = np.linalg.svd(T.toarray(), full_matrices=False)
    expected = vh.conj().T @ ((u * (s / (s * s + damp * damp))).conj().T @ b)
    errors = norm(T.lstsq(b, damp=damp) - expected, axis=0) / norm(expected, axis=0)
    assert errors[::2].max() <= max(2e-12, 1e-14 * ratio)
    assert errors.max() <= max(2e-12, 1e-15 * ratio**2)
