"""Each route of the linear solver on its own, and which of them a call needs."""

import warnings
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import scipy.signal
import scipy.sparse
from accuracy import by_operator, check_solve
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import LinAlgError, norm
from numpy.testing import assert_allclose
from operators import assert_close, noise, random_pair
from scipy.linalg import LinAlgWarning
from systems import (
    HARD,
    SINGULAR,
    assert_solves,
    backward_error,
    by_lapack,
    hard_edges,
    unit,
    with_corner,
)
from truth import FAMILIES, NINE, modulated

from scipy_toeplitz_eig import ToeplitzOperator, gallery, levinson, solve_toeplitz
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._linalg import solve as solve_module
from scipy_toeplitz_eig._solve import (
    Solver,
    cauchy,
    costs,
    least_squares,
    recurrences,
    singularity,
)
from scipy_toeplitz_eig._solve.choice import Job
from scipy_toeplitz_eig._solve.routes import ROUTES
from scipy_toeplitz_eig._solve.singularity import is_singular


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("upper", [False, True])
def test_substitution_by_halves(upper, dtype, monkeypatch):
    monkeypatch.setattr(costs, "MAX_DIRECT_BANDWIDTH", 50)
    c, b = noise(1101, dtype) / np.arange(1, 1102) ** 2, noise((1101, 3), dtype)
    c[0] = 2
    T = ToeplitzOperator(c, np.zeros(1101))
    T = T.T if upper else T
    assert_close(
        T.solve(b), scipy.linalg.solve_triangular(T.toarray(), b, lower=not upper)
    )


@pytest.mark.parametrize("n", [150, 401, 9001])
@pytest.mark.parametrize("unit", [1, 1j])
def test_singularity_is_decided_exactly(unit, n):
    c, r = noise((2, n), type(unit * 1.0))
    assert not singularity.is_singular(c, r)
    # A matrix whose diagonals have a period under n repeats a row.
    r[1:] = np.append(c[-2:0:-1], c[0])
    c[-1] = c[0]
    assert singularity.is_singular(c, r)
    c[-1] *= 1 + 2.0**-52
    assert not singularity.is_singular(c, r)


def test_large_orders_are_superfast(monkeypatch):
    monkeypatch.delattr(core, "predict")
    k, hurst = np.arange(1, 20_000), 0.3
    # Fractionally integrated noise has the partial autocorrelations d / (k − d).
    r = np.append(1, np.cumprod((k - 1 + np.longdouble(hurst)) / (k - hurst)))
    result = levinson([3 * r, 3 * modulated(r)], axis=1, workers=2)
    expected = -hurst / (k - hurst)
    assert_allclose(result.reflections[0], expected, rtol=0, atol=1e-11)
    assert_allclose(abs(result.reflections[1]), -expected, rtol=0, atol=1e-10)
    assert_allclose(result.errors[0, 1:], 3 * np.cumprod(1 - expected**2))


@pytest.mark.parametrize("shape", [(60_000, 300), (300, 60_000), (5000, 5000)])
def test_large_problems_are_never_formed(shape, monkeypatch):
    monkeypatch.delattr(least_squares, "dense")
    c, r, b = noise(shape[0], seed=1), noise(shape[1], seed=2), noise(shape[0])
    x = ToeplitzOperator(c, r).lstsq(b, damp=2)
    r[0] = c[0]
    residual = b - scipy.linalg.matmul_toeplitz((c, r), x)
    gradient = scipy.linalg.matmul_toeplitz((r, c), residual) - 4 * x
    assert norm(gradient) < 1e-14 * (norm(c) + norm(r)) * 30 * norm(b)


def test_a_large_square_matrix_is_solved_without_pivoting(monkeypatch):
    monkeypatch.delattr(cauchy, "cauchy_solve")
    T, x = ToeplitzOperator(gallery.fgn(70_000)), noise(70_000)
    assert_close(T.lstsq(T @ x), x, 1e4)
    blur = np.exp(-((np.arange(-4200, 4200) / 9 - 0.1) ** 2))
    T = ToeplitzOperator(blur[4200:], blur[4200:0:-1])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "the matrix is too ill-conditioned")
        assert_close(T @ T.lstsq(b := T @ x[:4200]), b, 1e7)


def test_the_factorization_is_kept(monkeypatch):
    (T, A), b = random_pair(3000, 600), noise(3000)
    first = T.lstsq(b, damp=1)
    monkeypatch.delattr(least_squares, "NormalEquations")
    assert_close(T.lstsq(2 * b, damp=1), 2 * first)
    assert_close(first, by_lapack(A, b, 1), 1e4)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("name", NINE)
def test_the_compiled_solve_serves_each_family(name, monkeypatch):
    monkeypatch.delattr(solve_module, "Solver")
    for c in (FAMILIES[name](16), modulated(FAMILIES[name](150))):
        A = scipy.linalg.toeplitz(c)
        for b in (noise(len(c)), A @ noise(len(c))):
            assert backward_error(A, solve_toeplitz(c, b), b) < 2e-15
            assert backward_error(A, solve_toeplitz([c, c], b)[1], b) < 2e-15


QUADRATIC = ("levinson", "dense", "cauchy")


def with_singular_minor(n):
    """Return a matrix whose inverse has a zero corner: Gohberg–Semencul fails."""
    c = gallery.gaussian(n)
    w = np.linalg.eigvalsh(scipy.linalg.toeplitz(c[:-1]))
    return with_corner(c, c[0] - w[n // 2]), None


MATRICES = {name: lambda n, name=name: (FAMILIES[name](n), None) for name in NINE} | {
    "negative": lambda n: (-gallery.fgn(n), None),
    "complex": lambda n: (modulated(gallery.acf(n)), None),
    "indefinite": lambda n: (gallery.gaussian(n), None),
    "zero-diagonal": lambda n: (with_corner(gallery.fgn(n), 0), None),
    "tiny-diagonal": lambda n: (with_corner(gallery.gaussian(n), 1e-16), None),
    "singular-minor": with_singular_minor,
    "nonsymmetric": lambda n: (noise(n, seed=1), noise(n, seed=2)),
    "nonhermitian": lambda n: (noise(n, complex, 1), noise(n, complex, 2)),
    "smooth": lambda n: (gallery.fgn(n), gallery.kms(n, -0.5)),
    "triangular": lambda n: (-gallery.kms(n), np.zeros(n)),
    "band": lambda n: (unit(n, 1) + 0.5j * unit(n, 0), unit(n, 1) + unit(n, 3) / 999),
    "rotation": lambda n: (unit(n, n // 3), -2 * unit(n, n - n // 3)),
}


@pytest.mark.parametrize("n", [7, 97, 513])
@pytest.mark.parametrize("name", MATRICES)
@pytest.mark.parametrize("compiled", [True, False])
def test_solve_and_slogdet(compiled, name, n, without):
    if not compiled:
        without("levinson")
    c, r = MATRICES[name](n)
    T, A = ToeplitzOperator(c, r), scipy.linalg.toeplitz(c, r)
    b = np.column_stack([noise(n), A @ noise(n), unit(n, 0), np.zeros(n)])
    x = T.solve(b)
    assert x.dtype == A.dtype
    assert_solves(c, r, x, b)
    # On aarch64, NumPy's complex LU raises floating-point flags for a regular matrix.
    with np.errstate(all="ignore"):
        expected = np.linalg.slogdet(A)
    actual = T.slogdet()
    rounding = n * (1e-11 + 1e-15 * abs(np.linalg.cond(A, 1)))
    assert type(actual.sign) is type(expected.sign)
    assert actual.sign == pytest.approx(expected.sign, abs=rounding)
    assert actual.logabsdet == pytest.approx(expected.logabsdet, rel=0, abs=rounding)


@pytest.mark.parametrize("name", sorted(set(MATRICES) - {"singular-minor"}))
def test_large_solves_need_no_quadratic_route(name, without):
    without(*QUADRATIC)
    (c, r), b = MATRICES[name](5000), noise(5000)
    assert_solves(c, r, ToeplitzOperator(c, r).solve(b), b)


@pytest.mark.parametrize("name", ["zero-diagonal", "indefinite", "smooth", "tones"])
def test_slogdet_needs_no_quadratic_route(name, without):
    without(*QUADRATIC)
    c, r = MATRICES[name](900)
    expected = np.linalg.slogdet(scipy.linalg.toeplitz(c, r))
    assert ToeplitzOperator(c, r).slogdet() == pytest.approx(expected, rel=0, abs=2e-8)


def suited(route, n, dtype):
    """Return a well-conditioned matrix that the route applies to."""
    c, r = noise((2, n), dtype) / np.arange(1, n + 1) ** 2
    c[0] = r[0] = 8
    band = np.arange(n) < 4
    for edges in [
        (c * band, c.conj() * band) if route == "band_cholesky" else (c, r),
        (c, c.conj()),
        (c, np.roll(c[::-1], 1)),
        (c, r * unit(n, 0)),
    ]:
        solver = Solver(*edges, DEFAULT_OPTIONS)
        if ROUTES.routes[route].applies(solver.matrix.shape):
            return solver.matrix, scipy.linalg.toeplitz(*edges)
    raise AssertionError(route)


@pytest.mark.parametrize("route", ROUTES.routes)
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("n", [16, 63, 200, 701])
def test_each_route_without_refinement(n, dtype, route):
    matrix, A = suited(route, n, dtype)
    with np.errstate(all="ignore"):
        factor = ROUTES.routes[route].build(matrix)
        determinant = factor.determinant and factor.determinant()
        expected = np.linalg.slogdet(A)
    for sides in (1, 3, 300):
        b = noise((sides, n), dtype)
        x = factor.approximation(Job(matrix.shape, sides)).solve(b)
        assert_close(x, np.linalg.solve(A, b.T).T, 1000)
    if determinant:
        assert determinant == pytest.approx(expected, rel=0, abs=1e-10)


@pytest.mark.parametrize("name", ["singular-minor", "rotation", "rbf", "nonhermitian"])
@pytest.mark.parametrize("route", ["cauchy_pair", "cauchy"])
def test_pivoted_routes_alone(name, route, monkeypatch):
    monkeypatch.setattr(ROUTES, "ranked", lambda job: [route])
    (c, r), b = MATRICES[name](200), noise(200)
    assert_solves(c, r, ToeplitzOperator(c, r).solve(b), b)


def test_vanishing_minors_need_no_pivoting(without):
    without(*QUADRATIC, "band")
    c, b = unit(600, 100) + unit(600, 300) / 4, noise(600)
    T = ToeplitzOperator(c)
    assert_solves(c, None, T.solve(b), b)
    assert T.slogdet() == pytest.approx(np.linalg.slogdet(T.toarray()), abs=1e-9)


def test_unconfirmed_determinant_warns(without):
    without(*QUADRATIC, "band", "perturbed", "far")
    c, r = with_corner(noise(600), 1e-17), noise(600, seed=1)
    with pytest.warns(LinAlgWarning, match="determinant may err by"):
        found = ToeplitzOperator(c, r).slogdet()
    assert found == pytest.approx(np.linalg.slogdet(scipy.linalg.toeplitz(c, r)))


@pytest.mark.parametrize("name", ["ones", "odd-path", "ring"])
def test_singular_past_the_pivoting_limit(name):
    with pytest.raises(LinAlgError, match="singular"):
        ToeplitzOperator(*SINGULAR[name](costs.MAX_PIVOTED_ORDER + 1)).inverse()


def exact_rank_is_full(A):
    rows = [[Fraction(entry) for entry in row] for row in A]
    while rows:
        pivot = max(rows, key=lambda row: abs(row[0]))
        if not pivot[0]:
            return False
        rows.remove(pivot)
        rows = [
            [a - row[0] / pivot[0] * p for a, p in zip(row, pivot, strict=True)][1:]
            for row in rows
        ]
    return True


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.lists(
        st.tuples(*[st.sampled_from([0, 0, 1, -1, 0.5])] * 2), min_size=1, max_size=7
    )
)
def test_small_matrices_are_solved_just_if_nonsingular(entries):
    c, r = np.array(entries, float).T.copy()
    T, b = ToeplitzOperator(c, r), noise(len(c))
    regular = exact_rank_is_full(T.toarray())
    assert is_singular(c, r) == (not regular)
    if regular:
        assert_solves(c, r, T.solve(b), b)
    else:
        with pytest.raises(LinAlgError):
            T.solve(b)


def test_a_likelihood_and_its_gradient_share_one_factorization(monkeypatch):
    calls, factor = [], recurrences.factor
    monkeypatch.setattr(
        recurrences, "factor", lambda *a, **k: calls.append(a) or factor(*a, **k)
    )
    T = ToeplitzOperator(gallery.fgn(3000))
    T.inverse() @ T.solve(noise((3000, 3)))
    T.slogdet(), T.inverse().trace(np.arange(3000))
    assert len(calls) == 1


@pytest.mark.parametrize("jitter", [1e-6, 1e-10, 1e-17])
@pytest.mark.parametrize("name", HARD)
def test_solutions_by_the_superfast_routes(name, jitter, without):
    without("levinson", "dense", "band")
    check_solve(*hard_edges(name, 131, jitter), by_operator)
