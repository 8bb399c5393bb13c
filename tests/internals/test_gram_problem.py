"""The counts and error bounds of a Gram operator, against exact arithmetic."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg
from inertia import count_below
from series import series
from truth import EPS

from scipy_toeplitz_eig._problems import GramProblem, Rectangular
from scipy_toeplitz_eig._problems.remainder import remainder


def integer_problem(m, n, unit, sign, seed=0):
    """Return a problem, and its matrix in exact real and imaginary parts."""
    rng = np.random.default_rng(seed)
    parts = rng.integers(-(2**40), 2**40, (2, m + n))
    parts[1] *= unit != 0
    entries = parts[0] + unit * parts[1].astype(float)
    problem = GramProblem(
        Rectangular(entries[:m], np.r_[entries[0], entries[m + 1 :]]), sign
    )
    a, b = (scipy.linalg.toeplitz(part[:m], part[m:]).astype(object) for part in parts)
    scale = 1 / Fraction(problem.scale)
    return problem, (a.T @ a + b.T @ b) * scale, (a.T @ b - b.T @ a) * scale


def exactly(x):
    return (np.vectorize(Fraction, otypes="O")(part) for part in (x.real, x.imag))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("unit", [0, 1j])
@pytest.mark.parametrize(("m", "n"), [(1, 1), (3, 9), (40, 17)])
def test_error_bounds_against_exact_arithmetic(m, n, unit, sign):
    problem, real, imag = integer_problem(m, n, unit, sign)
    x = problem.noise(np.random.default_rng(1))
    x /= np.linalg.norm(x)
    value, (p, q) = float(np.vdot(x, problem.multiply(x)).real), exactly(x)
    residual, residual_error = problem.accurate_residual(x, value)
    (blocks,), exponents, _, uncertainty = problem.dense_form()
    matrix = blocks[0] * 2.0 ** exponents.item() / problem.scale
    matrix_error = uncertainty * problem.norm
    image = real @ p - imag @ q, real @ q + imag @ p
    shifted = image[0] - Fraction(value) * p, image[1] - Fraction(value) * q
    for computed, truth, bound, roundings in (
        (problem.multiply(x), image, problem.product_error, 2000),
        (residual, shifted, residual_error, 2),
        (matrix, (real, imag), matrix_error, 4),
    ):
        errors = [a - b for a, b in zip(exactly(computed), truth, strict=True)]
        assert np.linalg.norm(np.float64(errors)) <= bound
        assert bound <= roundings * EPS * problem.norm


@pytest.mark.parametrize("unit", [1, 1j])
@pytest.mark.parametrize(("m", "n"), [(5, 12), (30, 19)])
def test_counts_are_sharp_on_both_sides_of_every_eigenvalue(m, n, unit):
    rng = np.random.default_rng(m)
    edges = [rng.integers(-9, 9, k) * unit + rng.integers(-9, 9, k) for k in (m, n)]
    edges[1][0] = edges[0][0]
    x = scipy.linalg.toeplitz(*edges) * 1.0
    problem = GramProblem(Rectangular(x[:, 0], x[0]))
    matrix = x.conj().T @ x / problem.scale
    values, rounding = np.linalg.eigvalsh(matrix), EPS * problem.norm
    for shift in np.add.outer(values, [-2 * rounding, 2 * rounding]).flat:
        _, error, count, *_ = problem.count(shift, 0, True)
        assert error < rounding
        assert count_below(matrix, Fraction(shift) - Fraction(error)) <= count
        assert count_below(matrix, Fraction(shift) + Fraction(error)) >= count
    shift = 0.4 * values[-2] + 0.6 * values[-3]
    solution = problem.invert(shift).apply(x[0].copy())
    np.testing.assert_allclose(matrix @ solution - shift * solution, x[0], atol=1e-9)


@pytest.mark.parametrize("n", [500, 2000])
def test_definiteness_is_sharp_where_double_precision_is_not(n):
    sums = 0.25 / np.sin(np.array([2 * n - 1, 1]) * np.pi / (4 * n + 2)) ** 2
    for column, row, (least, norm) in (
        (np.ones(1), np.ones(n), (0, n)),
        (np.ones(2 * n), np.ones(n), (0, 2 * n * n)),
        (np.eye(1, n)[0], np.ones(n), sums),
        (np.ones(n), np.eye(1, n)[0], sums),
    ):
        for sign, value in ((1, least), (-1, -norm)):
            problem = GramProblem(Rectangular(column, row), sign)
            assert problem.test(value - 16 * EPS * norm, 0, False).definite
            assert not problem.test(value + 16 * EPS * norm, 0, False).definite


@pytest.mark.parametrize("name", ["noise", "complex", "low rank", "graded"])
@pytest.mark.parametrize(("m", "n"), [(1, 1), (9, 1), (2, 7), (24, 17)])
def test_sums_over_the_singular_values_are_tight_upper_bounds(name, m, n):
    x = series(name, m + n - 1)
    factor = Rectangular(x[n - 1 :], x[n - 1 :: -1])
    X = scipy.linalg.toeplitz(factor.column, factor.row)
    _, s, vh = np.linalg.svd(X)
    with mpmath.workdps(60):
        exact = mpmath.matrix(X)
        squares, fourths = (mpmath.mnorm(A, "F") ** 2 for A in (exact, exact.H * exact))
        assert squares <= factor.squares <= squares * (1 + 1e-12)
        assert fourths <= factor.fourth_powers <= fourths * (1 + 1e-9)
        for rank in {1, min(4, len(s)), len(s)}:
            V = mpmath.matrix(vh[:rank]).H
            rest = mpmath.mnorm(exact - exact * V * (V.H * V) ** -1 * V.H, "F")
            bound = remainder(factor, vh[:rank].conj())
            assert rest <= bound <= 1.01 * rest + 3e-14 * squares**0.5
