"""The promise of forward accuracy, against pivoted LU and 320-bit arithmetic."""

import math

import numpy as np
import pytest
import scipy.linalg
from accuracy import SURELY_MILD, assert_accurate, by_lu, by_operator, check_solve
from hypothesis import given
from hypothesis import strategies as st
from numpy.linalg import norm
from operators import noise
from scipy.linalg import LinAlgWarning
from systems import HARD, exact_slogdet, exact_solve, hard_edges, raised, unit

from scipy_toeplitz_eig import ToeplitzOperator, levinson, solve_toeplitz

JITTERS = [1e-3, 1e-8, 1e-11, 1e-13, 1e-17]


def by_function(c, r, B):
    return solve_toeplitz(c if r is None else (c, r), B)


@pytest.mark.parametrize("jitter", JITTERS)
@pytest.mark.parametrize("n", [5, 12, 33, 34, 70, 150])
@pytest.mark.parametrize("name", HARD)
def test_solutions(name, n, jitter):
    check_solve(*hard_edges(name, n, jitter), by_operator if n % 2 else by_function)


@given(st.sampled_from(HARD), st.integers(4, 60), st.floats(2, 16))
def test_any_order_and_jitter(name, n, digits):
    check_solve(*hard_edges(name, n, 10**-digits), by_operator)


@pytest.mark.parametrize("jitter", [1e-3, 1e-9])
@pytest.mark.parametrize(("n", "sides"), [(12, 1500), (64, 200), (150, 40)])
@pytest.mark.parametrize("name", HARD)
def test_many_right_hand_sides(name, n, sides, jitter):
    c, r = hard_edges(name, n, jitter)
    A, B = scipy.linalg.toeplitz(c, r), noise((n, sides))
    B = np.where(np.arange(sides) % 2, A @ B, B)
    if np.linalg.cond(A) > SURELY_MILD:
        pytest.skip("past the promise of forward accuracy")
    X, some = by_operator(c, r, B), np.r_[:8, -8:0]
    exact = exact_solve(A, B[:, some])
    for kind in (slice(0, None, 2), slice(1, None, 2)):
        theirs = [x[:, kind] for x in by_lu(A, B[:, some])]
        assert_accurate(X[:, some][:, kind], theirs, exact[:, kind])


@pytest.mark.parametrize("jitter", [1e-6, 1e-11])
@pytest.mark.parametrize("n", [8, 33, 71])
@pytest.mark.parametrize("name", HARD)
def test_entries_of_the_inverse(name, n, jitter):
    c, r = hard_edges(name, n, jitter)
    A = scipy.linalg.toeplitz(c, r)
    if np.linalg.cond(A) > SURELY_MILD:
        pytest.skip("past the promise of forward accuracy")
    inverse, offsets = ToeplitzOperator(c, r).inverse(), range(1 - n, n)
    exact, theirs = exact_solve(A, np.eye(n)), by_lu(A, np.eye(n))
    assert_accurate(inverse.toarray(), theirs, exact)
    for ours, part in [
        (inverse.trace(offsets), lambda X: np.array([X.trace(k) for k in offsets])),
        (
            np.concatenate([inverse.diagonal(k) for k in offsets]),
            lambda X: np.concatenate([X.diagonal(k) for k in offsets]),
        ),
    ]:
        assert_accurate(ours, map(part, theirs), part(exact))


@pytest.mark.parametrize("n", [149, 150, 151, 2000])
def test_the_gradient_of_a_tone_in_faint_noise(n):
    inverse = ToeplitzOperator(raised(np.cos(0.3 * np.arange(n)), 1e-10)).inverse()
    # All but two eigenvalues are the noise's, to within the rounding of the entries.
    assert inverse.trace() == pytest.approx((n - 2) * 1e10, rel=1e-3)
    assert inverse.diagonal().min() > 0


SINGULAR = {
    "sinc": lambda k: np.sinc(k / 2) / 2,
    "two sincs": lambda k: np.sinc(k / 2) / 2 - np.sinc(k / 4) / 2,
    "two tones": lambda k: np.cos(0.3 * k) - np.cos(k),
}


@pytest.mark.parametrize(
    ("name", "n"),
    [("sinc", 800), ("sinc", 30_000), ("two sincs", 800), ("two tones", 30_000)],
)
def test_noise_is_not_amplified_by_a_singular_matrix(name, n):
    c, b = SINGULAR[name](np.arange(n)), noise(n)
    with pytest.warns(LinAlgWarning, match="ill-conditioned"):
        x = solve_toeplitz(c, b)
    assert norm(scipy.linalg.matmul_toeplitz(c, x) - b) < 10 * norm(b)


def test_a_triangle_of_noise_is_fitted():
    T = ToeplitzOperator(noise(300), np.zeros(300))
    b = T.toarray().sum(axis=1)
    with pytest.warns(LinAlgWarning, match="ill-conditioned"):
        x = T.solve(b)
    assert norm(T.toarray() @ x - b) < 1e-13 * norm(b)  # LU leaves 1e-14 to 2e-14


def test_a_lone_far_diagonal():
    n = 70_000
    T, x = ToeplitzOperator(unit(n, 500)), noise(n)
    b = np.pad(x[500:], (0, 500)) + np.pad(x[:-500], (500, 0))
    assert norm(T.solve(b) - x) < 1e-12 * norm(x)
    # It is 500 paths of an even length, each with the determinant ±1.
    assert T.slogdet() == pytest.approx((1, 0), abs=1e-8)


def test_symmetric_noise_past_the_limit_of_pivoting():
    c, x = noise((2, 70_000))
    found = solve_toeplitz(c, scipy.linalg.matmul_toeplitz(c, x))
    assert norm(found - x) < 1e-9 * norm(x)


@pytest.mark.parametrize("name", ["random", "shift"])
def test_determinants_of_large_circulants(name):
    c = noise(70_000) if name == "random" else unit(70_000, 1)
    eigenvalues = np.fft.fft(c)
    expected = (
        np.sign(c.sum() * eigenvalues[35_000].real),
        np.log(abs(eigenvalues)).sum(),
    )
    found = ToeplitzOperator(c, np.roll(c[::-1], 1)).slogdet()
    assert found == pytest.approx(expected, rel=0, abs=1e-8)


@pytest.mark.parametrize("n", [9, 40, 90])
@pytest.mark.parametrize("name", HARD)
def test_determinants(name, n):
    T = ToeplitzOperator(*hard_edges(name, n, 1e-7))
    A = T.toarray()
    rounding = n * 2.0**-52 * np.linalg.cond(A)
    if rounding > 1e-2:
        pytest.skip("no digit is promised")
    assert T.slogdet() == pytest.approx(exact_slogdet(A), rel=0, abs=1e-12 + rounding)


@pytest.mark.parametrize("jitter", [1e-2, 1e-4, 1e-6, 1e-8])
@pytest.mark.parametrize("name", ["kernel", "complex", "negative", "tone"])
def test_large_determinants_are_as_good_as_lapacks(name, jitter):
    k = np.arange(2500)
    c = np.cos(0.3 * k) if name == "tone" else np.exp(-((k / 80) ** 2))
    c = raised(c * np.exp(0.5j * k) if name == "complex" else c, jitter)
    # This recurrence is in double-double, and shares no code with the determinant's.
    exact = math.fsum(np.log(levinson(c).errors))
    found = ToeplitzOperator(-c if name == "negative" else c).slogdet()
    # LAPACK's Cholesky errs by 5e-15 to 1e-14 over the jitter.
    assert found == pytest.approx((1, exact), rel=0, abs=2e-10 + 1e-15 / jitter)


@pytest.mark.parametrize(
    "case",
    [
        ("negative", 131, 1.4207099742193176e-15),
        ("negative", 73, 6.676026219973749e-16),
        ("circulant", 101, 1.5163956944929578e-18),
        ("delay", 16, 4.161874214149373e-17),
    ],
)
def test_fits_where_one_rounding_is_far_luckier_than_another(case):
    check_solve(*hard_edges(*case), by_operator)


@pytest.mark.parametrize("sides", [1, 3, 19])
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize(("below", "above"), [(0, 0), (1, 1), (0, 3), (5, 0), (4, 9)])
def test_narrow_bands(below, above, dtype, sides, instruction_set):
    n, k = 140, np.arange(140)
    c, r = noise((2, n), dtype) * [k <= below, k <= above]
    c[0] = r[0] = 0.7 * (abs(c).sum() + abs(r).sum())
    A, B = scipy.linalg.toeplitz(c, r), noise((n, sides), dtype)
    assert_accurate(by_function(c, r, B), by_lu(A, B), exact_solve(A, B), axis=0)
    assert ToeplitzOperator(c, r).slogdet() == pytest.approx(exact_slogdet(A))
