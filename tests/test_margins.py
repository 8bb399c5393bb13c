"""The rounding errors that the bracket's margins have to cover."""

import numpy as np
import pytest
import scipy.linalg
from direct import is_definite
from hard import (
    HARD,
    beneath_a_comb,
    close_tones,
    hidden_by_a_corner,
    stagnating,
)
from inertia import count_below
from truth import (
    EPS,
    FAMILIES,
    allowance,
    assert_promise,
    long_quotient,
    modulated,
)

from scipy_toeplitz_eig import gallery, methods, toeplitz_eigmin
from scipy_toeplitz_eig._problems import ToeplitzProblem

COLUMNS = FAMILIES | HARD


def assert_encloses(c, info):
    assert is_definite(c, info.lower[0])
    assert not is_definite(c, info.upper[0])


def lowest_in_span(c, waves):
    """Return the long-double quotient of the lowest Ritz vector in their span."""
    basis = np.linalg.qr(waves)[0]
    projection = basis.conj().T @ scipy.linalg.matmul_toeplitz(c, basis)
    return long_quotient(c, basis @ np.linalg.eigh(projection)[1][:, 0])


@pytest.mark.parametrize("method", ["auto", "shift-invert"])
@pytest.mark.parametrize(
    "case",
    [
        (4096, 7e-4, 3.1, 1.4136939205072012, 2),
        (16384, 5e-5, 4.7, 0.496576256261592, 1),
    ],
)
def test_an_eigenvalue_that_the_predictor_does_not_see(case, method):
    c, (n, _, turn, _, omega) = hidden_by_a_corner(*case), case
    j = np.arange(n)
    waves = np.exp(1j * np.outer(j, np.array([0, turn, -turn]) / n))
    waves = np.c_[waves, j == 0, j == n - 1] * np.exp(1j * omega * j)[:, None]
    info = toeplitz_eigmin(c, method=method, return_info=True)[2]
    assert info.lower[0] <= lowest_in_span(c, waves) <= info.upper[0]


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("seed", range(8))
def test_the_verdict_after_a_reflection_near_one(seed):
    """Unless it is allowed for, that reflection's rounding costs many units."""
    n, rng = 4000, np.random.default_rng(seed)
    phases = np.outer(np.arange(n), rng.uniform(0, 20, 3) / n)
    c = np.cos(phases) @ [1, 1, -1e-7]
    truth = lowest_in_span(c, np.c_[np.cos(phases), np.sin(phases)])
    error = EPS * n
    problem = ToeplitzProblem(c)
    for side in (-1, 1):
        shift, margin = (truth + side * error) / problem.scale, error / problem.scale
        verdict = problem.test(shift, margin / 4, False)
        assert verdict.definite == (side < 0)
        assert verdict.error <= margin / 4


@pytest.mark.parametrize(
    "c",
    [
        gallery.fgn(20_000, 0.95),
        gallery.kms(20_000, 0.5)
        + np.cos(np.arange(20_000) / 2) * gallery.kms(20_000, 0.9999),
        stagnating(20_000, lag=250),
    ],
    ids=["long-memory", "resonance", "sparse"],
)
def test_a_cluster_away_from_the_error_is_enclosed(c):
    info = toeplitz_eigmin(c, method="shift-invert", return_info=True)[2]
    assert_encloses(c, info)


@pytest.mark.parametrize("vectors", [False, True])
@pytest.mark.parametrize(
    "case",
    [
        (3000, 20, 7.0, 3e-12, 4),
        (4000, 19, 6.9, 3e-12, 8),
        (2000, 13, 9.8, 7e-12, 8),
        (4000, 16, 7.6, 5e-12, 20),
        (1000, 24, 7.0, 4e-11, 50),
        (4000, 24, 9.4, 9e-13, 8),
    ],
)
def test_a_comb_of_tones_gets_a_true_bracket_without_a_warning(case, vectors):
    c = beneath_a_comb(*case)
    info = toeplitz_eigmin(c, return_eigenvectors=vectors, return_info=True)[-1]
    assert_encloses(c, info)


def test_the_vector_survives_an_inexact_inverse():
    n = 8000
    j = np.arange(n)
    c = np.cos((2.2 + 0.8 / n) * j) - 0.002 * np.cos(2.2 * j)
    w, v = toeplitz_eigmin(c)
    residual = scipy.linalg.matmul_toeplitz(c, v) - w * v
    assert np.linalg.norm(residual) <= allowance(n, n / 2)


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("name", COLUMNS)
def test_the_cheap_bounds(name):
    for c in (COLUMNS[name](300), modulated(COLUMNS[name](200))):
        problem = ToeplitzProblem(c)
        c, tones = problem.column, problem.tones
        norm = np.abs(np.linalg.eigvalsh(scipy.linalg.toeplitz(problem.column))).max()
        assert norm / 4 <= problem.norm <= norm * (1 + 1e-13)
        assert count_below(c, problem.floor) == 0
        assert count_below(c, tones.lowest + tones.error) > 0


@pytest.mark.parametrize("name", COLUMNS)
def test_products_and_quotients_stay_within_their_bounds(name):
    for c in (COLUMNS[name](1100), modulated(COLUMNS[name](200))):
        problem = ToeplitzProblem(c)
        x = toeplitz_eigmin(problem.column, tol=1e-3)[1][:, 0].copy()
        wide = scipy.linalg.toeplitz(problem.column).astype(np.clongdouble) @ x
        product, error = problem.multiply_for_quotient(x)
        assert np.linalg.norm(product - wide) <= problem.product_error
        assert abs(np.vdot(x, product - wide)) <= error
        value = np.vdot(x, product).real
        residual, error = problem.accurate_residual(x, value)
        assert error <= 2 * EPS * problem.norm
        truth = wide - np.longdouble(value) * x.astype(np.clongdouble)
        assert np.linalg.norm(residual - truth) <= error + EPS * problem.norm / 8


@pytest.mark.usefixtures("instruction_set")
@pytest.mark.parametrize("name", HARD)
@pytest.mark.parametrize("n", [90, 512, 700])
def test_the_promise_on_hard_columns(name, n):
    c = HARD[name](n)
    assert_promise(c, *toeplitz_eigmin(c, return_info=True))
    w, info = toeplitz_eigmin(c, tol=1e-11, return_eigenvectors=False, return_info=True)
    assert_promise(c, w, None, info, 1e-11)


@pytest.mark.parametrize("name", methods.__all__)
def test_every_method_on_a_stagnating_column(name):
    c = stagnating(500, 1.1e-8)
    c[0] = 2
    method = getattr(methods, name)()
    assert_promise(c, *toeplitz_eigmin(c, method=method, return_info=True))


@pytest.mark.parametrize(
    ("n", "size", "seed", "k"), [(2000, 3e-14, 488563, 1), (1000, 1e-13, 657094, 2)]
)
def test_a_tight_cluster_on_a_stagnating_column(n, size, seed, k):
    c = stagnating(n, lag=-5)
    c[-4:] += size * np.random.default_rng(seed).normal(size=4)
    assert_promise(c, *toeplitz_eigmin(c, k, return_info=True))


@pytest.mark.parametrize("n", [4000, 8000])
@pytest.mark.parametrize("gap", [0.5, 2, 4])
def test_close_tones_leave_the_noise_floor(n, gap):
    # With a power of two for the gap, the phases are exact.
    c = close_tones(n, gap * n / 2 ** round(np.log2(n)))
    info = toeplitz_eigmin(c, return_eigenvectors=False, return_info=True)[1]
    assert info.lower[0] <= 1 <= info.upper[0]


@pytest.mark.parametrize("c", [[1, 1e-170j], [1e300, 1e-300], [-3, 0, 1e-200]])
def test_an_entry_whose_square_underflows_still_counts(c):
    w, info = toeplitz_eigmin(c, return_eigenvectors=False, return_info=True)
    assert info.lower[0] < c[0] == w[0]
