"""Solves, inverses and determinants, by every route, against LAPACK."""

import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.linalg import LinAlgError
from operators import BACKENDS, assert_close, noise, random_pair
from scipy.linalg import LinAlgWarning
from systems import unit
from truth import FAMILIES, NINE, modulated

from scipy_toeplitz_eig import ToeplitzOperator, gallery
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS
from scipy_toeplitz_eig._solve import Solver, costs, recurrences
from scipy_toeplitz_eig._solve.choice import Job
from scipy_toeplitz_eig._solve.routes import ROUTES
from scipy_toeplitz_eig._solve.singularity import is_singular


def assert_solves(c, r, x, b):
    """Check the backward error, with a lower bound on ‖T‖₂ from SciPy's products."""
    r = np.conj(c) if r is None else r
    v = noise(len(c))
    for _ in range(3):
        v = scipy.linalg.matmul_toeplitz((c, r), v[::-1].conj() / np.linalg.norm(v))
    residuals = np.linalg.norm(b - scipy.linalg.matmul_toeplitz((c, r), x), axis=0)
    sizes = np.linalg.norm(v) * np.linalg.norm(x, axis=0) + np.linalg.norm(b, axis=0)
    assert x.shape == np.shape(b)
    assert np.all(residuals <= 1e-13 * sizes)


QUADRATIC = ("levinson", "dense", "cauchy")


def with_corner(c, value):
    return np.append(value, c[1:])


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


@pytest.mark.parametrize(
    ("c", "b", "x"),
    [
        ([4], [2], [0.5]),
        ([0, 1], [2, 3], [3, 2]),
        ([1e-16, 1, 0.5], [1, 2, 3], [3, 1.5, -1]),
        ([1, 2, 3, 4], [1, 2, 3, 4], [1, 0, 0, 0]),
        ([2, 1j], [2, 1j], [1, 0]),
    ],
)
def test_known_solutions(c, b, x):
    np.testing.assert_allclose(ToeplitzOperator(c).solve(b), x, rtol=0, atol=4e-15)


SINGULAR = {
    "zeros": lambda n: (np.zeros(n), None),
    "ones": lambda n: (np.ones(n), None),
    "odd-path": lambda n: (unit(n, 1), None),
    "linear": lambda n: (3.0 + np.arange(n), 3.0 - np.arange(n)),
    "rotating": lambda n: (np.resize([1, 1j, -1, -1j], n) / 3, None),
    "skew": lambda n: (np.append(0, noise(n - 1)), np.append(0, -noise(n - 1))),
    "nilpotent": lambda n: (with_corner(noise(n), 0), np.zeros(n)),
    "ring": lambda n: (2 * unit(n, 0) - unit(n, 1) - unit(n, n - 1), None),
}


@pytest.mark.parametrize("n", [3, 9, 101, 601])
@pytest.mark.parametrize("name", SINGULAR)
def test_singular(name, n):
    T = ToeplitzOperator(*SINGULAR[name](n))
    for call in (T.inverse, lambda: T.solve(T @ np.ones(n))):
        with pytest.raises(LinAlgError, match=r"matrix is singular$"):
            call()
    assert T.slogdet() == (0, -np.inf)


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


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("n", [3, 12, 30])
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("corner", [1, 1e-7, 1e-15])
def test_slogdet_through_small_minors_against_mpmath(corner, dtype, n):
    T = ToeplitzOperator(with_corner(noise(n, dtype, 1), corner), noise(n, dtype, 2))
    with mpmath.workdps(60):
        exact = mpmath.det(mpmath.matrix(T.toarray()))
        expected = complex(exact / abs(exact)), float(mpmath.log(abs(exact)))
    assert T.slogdet() == pytest.approx(expected, rel=0, abs=1e-13)


@pytest.mark.parametrize("n", [701, 1000])
def test_a_compiled_factorization_serves_the_ffts(n):
    c, b = 1e40 * modulated(gallery.acf(n)), noise((n, 2))
    T = ToeplitzOperator(c)
    assert_solves(c, None, T.solve(b), b)
    assert_solves(c, None, T.inverse() @ b[:, 0], b[:, 0])


def test_a_tiny_determinant_warns_too():
    with pytest.warns(LinAlgWarning, match="ill-conditioned"):
        sign, logarithm = ToeplitzOperator([1, 1 - 2.0**-52]).slogdet()
    assert (sign, logarithm) == pytest.approx((1, -51 * np.log(2)))


@pytest.mark.parametrize("n", [40, 600])
def test_ill_conditioned_warns_at_the_callers_line(n):
    c, b = gallery.prolate(n), noise(n)
    T = ToeplitzOperator(c)
    with pytest.warns(LinAlgWarning, match="ill-conditioned") as caught:
        x, _, _ = T.solve(b), T.inverse(), T.slogdet()
    assert [warning.filename for warning in caught] == [__file__] * 3
    assert_solves(c, None, x, b)


@pytest.mark.parametrize("n", [50, 3000])
def test_nearly_ill_conditioned_is_silent(n):
    c, b = gallery.rbf(n, nugget=1e-11), noise(n)
    with warnings.catch_warnings(action="error"):
        assert_solves(c, None, ToeplitzOperator(c).solve(b), b)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("shift", [0, 0.3, 2j])
@pytest.mark.parametrize("n", [5, 530])
def test_inverse_and_its_adjoint(n, shift, dtype, backend):
    T, A = random_pair(n, n, dtype, backend=backend)
    inverse, expected = T.inverse(shift), np.linalg.inv(A - shift * np.eye(n))
    assert inverse.dtype == expected.dtype
    for x in (noise(n), noise((n, 3), complex)):
        assert_close(inverse @ x, expected @ x, 1e4)
        assert_close(inverse.H @ x, expected.conj().T @ x, 1e4)
        assert_close(inverse.T @ x, expected.T @ x, 1e4)


@pytest.mark.parametrize(
    ("own", "side"), [(1e200, 1), (1e-200, 1), (1e-300, 1e-300), (1e307, 1e307)]
)
@pytest.mark.parametrize("n", [5, 200])
def test_extreme_scales(n, own, side):
    c, b = gallery.fgn(n), noise(n)
    T = ToeplitzOperator(c * own)
    assert_solves(c, None, T.solve(b * side) * (own / side), b)
    expected = np.linalg.slogdet(scipy.linalg.toeplitz(c)).logabsdet + n * np.log(own)
    assert T.slogdet() == pytest.approx((1, expected), rel=1e-14)


@pytest.mark.parametrize("scale", [1e200, 1e-200])
def test_solution_out_of_range(scale):
    with pytest.raises(LinAlgError, match="range"):
        ToeplitzOperator([2 * scale, scale]).solve([1 / scale, 0])


def test_right_hand_side_forms():
    c = gallery.kms(200, 0.5).astype(np.float32)
    T, A = ToeplitzOperator(c), scipy.linalg.toeplitz(c.astype(float))
    for b in (
        noise(200, np.float32),
        np.arange(200),
        noise((200, 1), complex),
        np.ones((200, 0)),
    ):
        before = b.copy()
        assert_close(T.solve(b), np.linalg.solve(A, b))
        assert np.array_equal(b, before)
    assert_close(T.solve(scipy.sparse.eye_array(200)), np.linalg.inv(A))
    assert (T.inverse() @ noise(200, np.float32)).dtype == np.float32


def test_a_likelihood_and_its_gradient_share_one_factorization(monkeypatch):
    calls, factor = [], recurrences.factor
    monkeypatch.setattr(
        recurrences, "factor", lambda *a, **k: calls.append(a) or factor(*a, **k)
    )
    T = ToeplitzOperator(gallery.fgn(3000))
    T.inverse() @ T.solve(noise((3000, 3)))
    T.slogdet(), T.inverse().trace(np.arange(3000))
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("operation", "error", "message"),
    [
        (lambda T: T.solve([1, 2, 3]), ValueError, "b has shape"),
        (lambda T: T.solve(np.ones((2, 2, 2))), ValueError, "b has shape"),
        (lambda T: T.solve([1, np.nan]), ValueError, r"b\[1\] is nan"),
        (lambda T: T.inverse() @ [1, np.inf], ValueError, "must be finite"),
        (lambda T: T.inverse(np.nan), ValueError, "shift is nan"),
        (lambda T: T.inverse("1"), TypeError, "shift is"),
        (lambda T: T.inverse(1), LinAlgError, "singular"),
        (lambda _: ToeplitzOperator([1, 2], [1]).slogdet(), ValueError, "square"),
        (lambda _: ToeplitzOperator([1, 2], [1]).solve([1, 2]), ValueError, "square"),
    ],
)
def test_bad_arguments(operation, error, message):
    with pytest.raises(error, match=message):
        operation(ToeplitzOperator([2, 1]))
