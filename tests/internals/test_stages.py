"""The evidence that spares auto a factorization, piece by piece against LAPACK."""

import mpmath
import numpy as np
import pytest
import scipy.linalg
from direct import is_definite
from hard import HARD
from hypothesis import given, settings
from hypothesis import strategies as st
from truth import EPS, FAMILIES, allowance, assert_promise, modulated

from scipy_toeplitz_eig import NoConvergence, gallery, toeplitz_eigmin
from scipy_toeplitz_eig._auto import davidson, deflation, stages
from scipy_toeplitz_eig._bracket import ToeplitzSearch
from scipy_toeplitz_eig._bracket.result import Request
from scipy_toeplitz_eig._problems import ToeplitzProblem
from scipy_toeplitz_eig._problems.esprit import RADIANS, Phasors, find_tones
from scipy_toeplitz_eig._problems.low_rank import LowRankBound
from scipy_toeplitz_eig.methods._shift_invert.shifts import ShiftInvertIteration

COLUMNS = FAMILIES | HARD
both_types = pytest.mark.parametrize("twist", [np.asarray, modulated])


@pytest.fixture(autouse=True)
def deflate_at_orders_that_lapack_checks_quickly(monkeypatch):
    monkeypatch.setattr(deflation, "MIN_NUMBERS", 0)


def solve(c, tol=0, vectors=True):
    w, *v, info = toeplitz_eigmin(
        c, tol=tol, return_eigenvectors=vectors, return_info=True
    )
    return w, v[0] if vectors else None, info


def factorizations(c, tol=0, vectors=True):
    result = solve(c, tol, vectors)
    assert_promise(c, *result, tol)
    return result[-1].n_factorizations


def periodic_kernel(n, period=365.25):
    c = np.exp(-(np.sin(np.pi * np.arange(n) / period) ** 2) / 2)
    c[0] += 1e-3
    return c


def capped_matrix(problem, count):
    """Build the whole skew-circulant, cap its spectrum, and return its corner."""
    n, length = problem.order, problem.embedding.length
    first = np.zeros(length, problem.dtype)
    first[:n], first[length - n + 1 :] = problem.column, -problem.column[:0:-1].conj()
    values, vectors = np.linalg.eigh(scipy.linalg.toeplitz(first))
    cap = values[count if np.iscomplexobj(first) else 2 * count]
    return (vectors[:n] * np.minimum(values, cap)) @ vectors[:n].conj().T


@both_types
@pytest.mark.parametrize("name", ["frac", "acf", "gaussian", "tones"])
@pytest.mark.parametrize(("n", "count"), [(37, 2), (64, 8), (101, 30)])
def test_the_capped_matrix_against_its_dense_form(name, n, count, twist):
    problem = ToeplitzProblem(twist(FAMILIES[name](n)))
    bound, matrix = (
        LowRankBound(problem.embedding, n, count),
        capped_matrix(problem, count),
    )
    truth, x = np.linalg.eigvalsh(matrix), bound.vector()
    np.testing.assert_allclose(bound.lowest, truth[:count], 0, 1e-11)
    assert np.linalg.norm(matrix @ x - truth[0] * x) <= 1e-11 * np.linalg.norm(x)


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("name", COLUMNS)
def test_low_rank_bounds_lie_under_the_smallest_eigenvalues(name, sign):
    for c in (COLUMNS[name](301), modulated(COLUMNS[name](200))):
        problem = ToeplitzProblem(c, sign)
        truth = np.linalg.eigh(scipy.linalg.toeplitz(problem.column))[0]
        for count in (2, 8, 60):
            bound = LowRankBound(problem.embedding, len(c), count)
            assert np.all(bound.lowest <= truth[:count] + 32 * EPS * problem.norm)
        assert np.all(problem.lower_bounds(12) <= truth[:12] + 32 * EPS * problem.norm)


def test_the_low_rank_bound_is_sharp_for_a_tone_at_a_large_order():
    """The matrix is minus one tone's outer product, so nothing is lost by capping."""
    n = 2**16
    phases = np.pi * (np.arange(n) * 3 % (4 * n)) / (2 * n)
    problem = ToeplitzProblem(-np.exp(1j * phases))
    bound = LowRankBound(problem.embedding, n, 16).lowest[0] * problem.scale
    assert -1.001 * n < bound <= -n


@both_types
@pytest.mark.parametrize("name", ["frac", "lap", "biharmonic"])
@pytest.mark.parametrize("direction", [1, 2, 10, -1])
def test_the_residual_bound_is_true_and_of_second_order(name, direction, twist):
    problem = ToeplitzProblem(twist(FAMILIES[name](120)))
    values, vectors = np.linalg.eigh(scipy.linalg.toeplitz(problem.column))
    for size in 10.0 ** np.arange(2, -9, -1):
        request = Request(1, 0.0, None, None, False, None, None)
        search = ToeplitzSearch(problem, request, "shift-invert", 1)
        search.offer(vectors[:, 0] + size * vectors[:, direction])
        search.bound_by_resolvent(8)
        assert search.lower <= values[0]
    assert search.closed


@both_types
@pytest.mark.parametrize("c", [gallery.frac(900), -gallery.kms(900, 0.8)])
def test_an_isolated_eigenvalue_of_a_smooth_symbol_takes_no_factorization(c, twist):
    assert factorizations(twist(c), 1e-8, vectors=False) == 0


@pytest.mark.parametrize(
    "c", [gallery.fgn(700), gallery.quartic(700), 1 / (1 + (np.arange(700) / 3) ** 2)]
)
def test_nor_does_its_vector(c):
    assert factorizations(c) == 0


def test_a_tail_that_only_falls_is_not_searched_for_tones(monkeypatch):
    searched = []
    monkeypatch.setattr(deflation, "find_tones", searched.append)
    solve(gallery.fgn(700, 0.95))
    assert not searched
    solve(gallery.tones(800))
    assert searched


@both_types
def test_a_flat_floor_gives_its_vector_in_one_product(twist):
    c = twist(gallery.rbf(900, length=5.0))
    result = solve(c)
    assert_promise(c, *result)
    assert (result[-1].n_matvecs, result[-1].n_factorizations) == (1, 0)


def test_phasors_keep_their_digits_at_late_lags():
    n, turns = 10**6, np.array([2**63 - 1, -(3**39), 7**21])
    total = Phasors(turns, n).sum(np.ones(3), np.dtype(complex))
    with mpmath.workprec(150):
        for k in (1, 999, 543_210, n - 1):
            truth = sum(mpmath.expjpi(mpmath.mpf(int(t) * k) / 2**63) for t in turns)
            assert abs(total[k] - complex(truth)) < 3 * 4 * EPS


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 2**32), st.integers(1, 8), st.booleans())
def test_tones_are_recovered_from_under_a_decaying_part(seed, count, is_real):
    rng, k = np.random.default_rng(seed), np.arange(3000)
    angles = np.sort(rng.choice(np.arange(1, 800), count, replace=False)) / 256
    powers = 10 ** rng.uniform(-4, 0, count)
    c = np.exp(1j * np.outer(k, angles)) @ powers + gallery.kms(len(k), 0.9)
    tones = find_tones(c.real.copy() if is_real else c)
    order = np.argsort(tones.phasors.turns)[-count:]
    np.testing.assert_allclose(tones.phasors.turns[order] * RADIANS, angles, 0, 1e-13)
    np.testing.assert_allclose(tones.powers[order] * (1 + is_real), powers, 0, 1e-13)


@pytest.mark.parametrize("name", ["cvl", "fgn", "prolate", "gaussian", "lap"])
def test_no_tones_are_found_where_there_are_none(name):
    assert find_tones(FAMILIES[name](3000)) is None


def test_a_negative_or_damped_tone_is_not_deflated():
    assert find_tones(-gallery.tones(3000)) is None
    assert find_tones(gallery.tones(3000) * gallery.kms(3000, 0.999)) is None


@both_types
@pytest.mark.parametrize("vectors", [False, True])
@pytest.mark.parametrize(
    "c",
    [gallery.tones(800), gallery.ones(800), 1 + (-1.0) ** np.arange(801)],
    ids=["tones", "ones", "ends"],
)
def test_tones_in_white_noise_take_no_factorization(c, vectors, twist):
    assert factorizations(twist(c), vectors=vectors) == 0


def test_tones_in_coloured_noise_take_no_factorization():
    c = gallery.tones(1200) + gallery.kms(1200, 0.7)
    assert factorizations(c, 1e-8, vectors=False) == 0


@pytest.mark.parametrize("vectors", [False, True])
def test_a_tone_on_the_remainders_lowest_mode_still_keeps_the_promise(vectors):
    """Here the remainder's bound is not attained, so the search has to go on."""
    assert factorizations(gallery.lap(700) + 1, vectors=vectors) > 0


@pytest.mark.parametrize("make", [gallery.tones, periodic_kernel])
def test_tones_at_a_large_order_against_the_inertia(make):
    n = 20_000
    c = make(n)
    w, v, info = solve(c)
    assert info.n_factorizations == 0
    assert is_definite(c, info.lower[0])
    assert not is_definite(c, info.upper[0])
    delta = allowance(n, -toeplitz_eigmin(-c, tol=1e-6)[0][0])
    assert info.upper[0] - info.lower[0] <= delta
    assert np.linalg.norm(scipy.linalg.matmul_toeplitz(c, v) - w * v) <= delta


def test_running_out_of_steps_in_the_remainder_reports_the_matrix():
    c = gallery.frac(700) + np.cos(0.002 * np.arange(700))
    c[175:] = np.cos(0.002 * np.arange(175, 700))
    with pytest.raises(NoConvergence) as caught:
        toeplitz_eigmin(c, maxiter=2)
    info = caught.value.info
    assert info.lower[0] <= np.linalg.eigvalsh(scipy.linalg.toeplitz(c))[0]
    assert np.linalg.eigvalsh(scipy.linalg.toeplitz(c))[0] <= info.upper[0]
    assert info.iterations == 2


def test_slow_davidson_steps_do_not_undo_an_estimate_that_had_converged(monkeypatch):
    monkeypatch.setattr(davidson, "_iterate", lambda *_: False)
    monkeypatch.setattr(stages, "STAGES", [davidson.improve_vector])
    monkeypatch.setattr(ShiftInvertIteration, "is_nearly_converged", lambda _: True)
    tried, close = [], ShiftInvertIteration.try_closing

    def record(self, *arguments):
        tried.append(len(self.trials))
        return close(self, *arguments)

    monkeypatch.setattr(ShiftInvertIteration, "try_closing", record)
    toeplitz_eigmin(gallery.fgn(2000))
    assert tried[0] == 0
