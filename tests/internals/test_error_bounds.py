"""The rounding errors of the steps that a bracket rests on."""

import numpy as np
import pytest
import scipy.linalg
from direct import is_definite
from hard import HARD, beneath_a_comb, lowest_in_span, stagnating
from inertia import count_below
from precision import needs_long_double
from truth import EPS, FAMILIES, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigmin
from scipy_toeplitz_eig._problems import ToeplitzProblem

COLUMNS = FAMILIES | HARD


def assert_encloses(c, info):
    assert is_definite(c, info.lower[0])
    assert not is_definite(c, info.upper[0])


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
@needs_long_double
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


@pytest.mark.parametrize("twist", [np.asarray, modulated])
@pytest.mark.parametrize("ends", [0, 1])
def test_the_count_of_tones_above_a_floor(twist, ends):
    n = 700
    c = twist(gallery.tones(n) + ends * (0.3 + 0.2 * (-1.0) ** np.arange(n)))
    problem = ToeplitzProblem(c, -1)
    count = problem.count_outliers()
    assert count.most == 4 + 2 * ends
    assert count_below(problem.column, count.low) <= count.most
    assert count.low >= 0.1 / problem.scale - problem.allowance
    assert problem.norm <= np.linalg.norm(scipy.linalg.toeplitz(problem.column), 2)
