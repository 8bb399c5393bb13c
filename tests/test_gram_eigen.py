"""Operators as the input of an eigenproblem: Gram operators, and Hermitian ones."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
from inertia import count_below
from method_checks import checked
from truth import EPS, allowance, modulated

from scipy_toeplitz_eig import (
    ToeplitzOperator,
    gallery,
    toeplitz_eigh,
    toeplitz_eigmax,
    toeplitz_eigmin,
)
from scipy_toeplitz_eig._problems import GramProblem
from scipy_toeplitz_eig.methods import PreconditionedLanczos


def noise(count, seed=0):
    return gallery.gaussian(count, seed)


EDGES = {
    "tall": lambda n: (noise(3 * n), noise(n, 1)),
    "square": lambda n: (noise(n), noise(n, 1)),
    "wide": lambda n: (noise(n // 2 + 1), noise(n, 1)),
    "complex": lambda n: (modulated(noise(2 * n)), 1j * noise(n, 1)),
    "complex-wide": lambda n: (modulated(noise(n // 3 + 1)), 1j * noise(n, 1)),
    "rank-one": lambda n: (np.ones(2 * n), np.ones(n)),
    "one-row": lambda n: (np.ones(1), np.ones(n)),
    "triangular": lambda n: (np.ones(n), np.zeros(n)),
    "identity": lambda n: (np.eye(n)[0], np.zeros(n)),
    "zero": lambda n: (np.zeros(n), np.zeros(n)),
    "tiny": lambda n: (1e-120 * noise(2 * n), 1e-120 * noise(n, 1)),
    "huge": lambda n: (1e120 * noise(2 * n), 1e120 * noise(n, 1)),
    "single": lambda n: (np.float32(noise(2 * n)), np.float32(noise(n, 1))),
}


def gram_of(name, n):
    column, row = EDGES[name](n)
    x = scipy.linalg.toeplitz(column, row)
    x = x.astype(np.result_type(x, float))
    return ToeplitzOperator(column, row).gram(), x.conj().T @ x


@pytest.mark.parametrize("largest", [False, True])
@pytest.mark.parametrize("name", EDGES)
def test_auto(name, largest):
    for n, method in ((1, "dense"), (12, "dense"), (201, "inverted-lanczos")):
        gram, matrix = gram_of(name, n)
        info = checked(gram, "auto", vectors=True, largest=largest, matrix=matrix)
        assert info.method == method


@pytest.mark.parametrize("method", ["inverted-lanczos", "preconditioned-lanczos"])
@pytest.mark.parametrize("name", EDGES)
def test_named_methods(name, method):
    for n in (1, 2, 21):
        gram, matrix = gram_of(name, n)
        checked(gram, method, vectors=True, matrix=matrix)
        checked(gram, method, tol=1e-6, largest=True, matrix=matrix)


@pytest.mark.parametrize("largest", [False, True])
def test_several_eigenvalues(largest):
    gram, matrix = gram_of("complex", 210)
    checked(gram, "auto", vectors=True, largest=largest, matrix=matrix, k=3)


@pytest.mark.parametrize("name", EDGES)
def test_several_eigenvalues_by_slicing(name):
    gram, matrix = gram_of(name, 70)
    for largest in (False, True):
        info = checked(gram, "shift-invert", 0, True, largest, matrix, k=5)
        assert info.method == "shift-invert"


def test_any_part_of_the_spectrum_beyond_the_dense_limit():
    n = 8200
    gram = ToeplitzOperator(np.r_[1, -1, np.zeros(n - 1)], np.zeros(n)).gram()
    w, v, info = toeplitz_eigh(gram, subset_by_index=(3000, 3002), return_info=True)
    truth = 4 * np.sin(np.arange(3001, 3004) * np.pi / (2 * n + 2)) ** 2
    assert np.all((info.lower <= truth) & (truth <= info.upper))
    assert np.linalg.norm(gram @ v - v * w, axis=0).max() <= allowance(n, 4)


def integer_problem(m, n, unit, sign, seed=0):
    """Return a problem, and its matrix in exact real and imaginary parts."""
    rng = np.random.default_rng(seed)
    parts = rng.integers(-(2**40), 2**40, (2, m + n))
    parts[1] *= unit != 0
    entries = parts[0] + unit * parts[1].astype(float)
    problem = GramProblem(entries[:m], np.r_[entries[0], entries[m + 1 :]], sign)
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
    problem = GramProblem(x[:, 0].copy(), x[0].copy())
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
            problem = GramProblem(column, row, sign)
            assert problem.test(value - 16 * EPS * norm, 0, False).definite
            assert not problem.test(value + 16 * EPS * norm, 0, False).definite


def test_very_tall_factor_is_never_formed():
    m = 200_000
    gram = ToeplitzOperator(np.ones(m), np.ones(150)).gram()
    checked(gram, "auto", largest=True, matrix=np.full((150, 150), float(m)))


def test_gram_refusals():
    gram, _ = gram_of("tall", 5)
    for method in ("shift-invert", "secular", "schur", "newton", "trench"):
        with pytest.raises(ValueError, match=r"Gram operator.*auto"):
            toeplitz_eigmin(gram, method=method)
    with pytest.raises(ValueError, match="needs a Toeplitz matrix"):
        toeplitz_eigmin(gram, method=PreconditionedLanczos("boman-koltracht"))
    with pytest.raises(ValueError, match="leave axis as None"):
        toeplitz_eigmin(gram, axis=0)
    with pytest.raises(ValueError, match="empty matrix"):
        toeplitz_eigmin(ToeplitzOperator([], [1, 2]).gram())
    for k in (1, 2):
        with pytest.raises(ValueError, match="limited to order 65536"):
            toeplitz_eigmin(ToeplitzOperator([1], np.ones(65537)).gram(), k)
    for entry, error in ((1e200, OverflowError), (1e-200, ValueError)):
        with pytest.raises(error, match="scale that matrix first"):
            toeplitz_eigmax(ToeplitzOperator([entry, 0]).gram())


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex128])
def test_hermitian_operator_is_its_column(dtype):
    c = gallery.kms(20)
    c = modulated(c) if dtype is np.complex128 else c.astype(dtype)
    rounded = c.conj() * (1 + 2 * np.finfo(dtype).eps)
    for operator in (ToeplitzOperator(c), ToeplitzOperator(c, rounded)):
        np.testing.assert_equal(toeplitz_eigmin(operator), toeplitz_eigmin(c))


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        (([2, 1, 0], [2, 1]), {}, r"not square.*gram"),
        (([2, 1, 0], [2, 1, 1e-9]), {}, r"not Hermitian: c\[0, 2\]"),
        (([2, 1j], [2, 1j]), {}, r"not Hermitian: c\[0, 1\]"),
        (([2 + 1j, 1],), {}, r"not Hermitian: c\[0, 0\]"),
        (([],), {}, "empty"),
        (([2, 1],), {"axis": 0}, "leave axis as None"),
    ],
)
def test_operator_refusals(edges, options, message):
    with pytest.raises(ValueError, match=message):
        toeplitz_eigmin(ToeplitzOperator(*edges), **options)
