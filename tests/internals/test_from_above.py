"""Closing the bracket from a count above the eigenvalue, against LAPACK."""

import numpy as np
import pytest
import scipy.linalg
from truth import assert_promise, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigmin
from scipy_toeplitz_eig._bracket import Request, ToeplitzSearch
from scipy_toeplitz_eig._problems import ToeplitzProblem
from scipy_toeplitz_eig.methods._shift_invert.from_above import close_from_above

both_types = pytest.mark.parametrize("twist", [np.asarray, modulated])


def new_search(problem):
    request = Request(1, 0.0, None, None, False, None, None)
    search = ToeplitzSearch(problem, request, "shift-invert", 100)
    search.bound_by_best_tone()
    return search


@both_types
@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_every_eigenvalue_under_the_shift_is_found(count, twist):
    problem = ToeplitzProblem(twist(gallery.frac(201)))
    values = np.linalg.eigvalsh(scipy.linalg.toeplitz(problem.column))
    shift = 0.9 * values[count - 1] + 0.1 * values[count]
    search = new_search(problem)
    start = problem.classes.split(search.noise())
    assert close_from_above(search, shift, 1e-3 * values[0], start) is not None
    assert search.lower <= values[0] <= search.upper
    assert search.closed


@pytest.mark.parametrize("seed", range(20))
def test_any_vectors_give_a_true_bound(seed):
    """Mixtures that repeat or skip an eigenvector must not pass for all three."""
    rng = np.random.default_rng(seed)
    problem = ToeplitzProblem(modulated(gallery.gaussian(30, rng=seed)))
    values, vectors = np.linalg.eigh(scipy.linalg.toeplitz(problem.column))
    parts = np.array([problem.classes.parts_of_guess(x)[0] for x in vectors.T[:5]])

    def bounded_by(members):
        search = new_search(problem)
        assert search.count(values[3] - 1e-6, 1e-9, 5)[0] == 3
        search.bound_by_temple({0: list(members)})
        return search

    for _ in range(20):
        weights = rng.standard_normal((3, 5)) * 10 ** rng.uniform(-4, 0, (3, 1))
        weights[np.arange(3), np.sort(rng.integers(0, 3, 3))[::-1]] = 1
        assert bounded_by(weights @ parts).lower <= values[0]
    assert bounded_by(parts[2:0:-1]).lower <= values[0]
    search = bounded_by(parts[2::-1])
    assert search.lower <= values[0]
    assert search.closed


def test_a_narrow_gap_takes_the_accurate_residual():
    """Here the square of a product's error bound is too large for the gap."""
    problem = ToeplitzProblem(gallery.cvl(400))
    (value,), vectors = scipy.linalg.eigh(
        scipy.linalg.toeplitz(problem.column), subset_by_index=[0, 0]
    )
    search = new_search(problem)
    problem.product_error = 8 * search.allowance
    search.count(value + 21 * search.allowance, search.allowance, 1)
    parts = problem.classes.split(vectors[:, 0].copy())
    home = int(np.abs(parts).max(axis=1).argmax())
    search.bound_by_temple({home: [parts[home]]})
    assert search.closed
    assert search.lower <= value <= search.upper


@both_types
@pytest.mark.parametrize("seed", range(4))
def test_a_rough_spectrum_takes_two_factorizations(seed, twist):
    c = twist(gallery.gaussian(600, rng=seed))
    w, v, info = toeplitz_eigmin(c, method="shift-invert", return_info=True)
    assert_promise(c, w, v, info)
    assert info.n_factorizations <= 2
