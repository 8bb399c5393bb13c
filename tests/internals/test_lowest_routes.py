"""The promise for one eigenvalue on every route, and when a step is misled."""

import tracemalloc

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
from direct import is_definite
from method_checks import check
from truth import FAMILIES, NINE, allowance, assert_promise, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigmax, toeplitz_eigmin
from scipy_toeplitz_eig._auto import laguerre
from scipy_toeplitz_eig._bracket import search
from scipy_toeplitz_eig._factor import inertia, superfast
from scipy_toeplitz_eig._problems import interior
from scipy_toeplitz_eig._problems import toeplitz as problem
from scipy_toeplitz_eig.methods._shift_invert import trials


@pytest.mark.parametrize("name", FAMILIES)
def test_the_large_order_route_at_small_orders(name, monkeypatch):
    monkeypatch.setattr(laguerre, "MAX_THREADED_ORDER", 2)
    for n in range(3, 71, 3):
        check(FAMILIES[name](n), tol=(0, 1e-8)[n % 2], vectors=n % 4 > 1)
        check(modulated(FAMILIES[name](n + 1)))


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("threshold", [laguerre.MAX_REAL_ORDER, superfast.MAX_LEAF + 1])
def test_both_sides_of_each_order_threshold(name, threshold):
    check(FAMILIES[name](threshold), tol=1e-8, vectors=False)
    check(FAMILIES[name](threshold + 1))


@pytest.mark.parametrize("name", FAMILIES)
def test_both_sides_of_the_complex_threshold(name):
    for n in laguerre.MAX_COMPLEX_ORDER, laguerre.MAX_COMPLEX_ORDER + 1:
        check(modulated(FAMILIES[name](n)))


@pytest.mark.parametrize("width", [inertia.MAX_DIRECT_BANDWIDTH + k for k in (1, 2)])
def test_both_sides_of_the_direct_bandwidth(width, monkeypatch):
    monkeypatch.setattr(inertia, "MAX_DIRECT_ORDER", 0)
    c = gallery.biharmonic(600)
    c[width - 1] = 1e-20
    check(c, vectors=False)


@pytest.mark.parametrize("name", [*NINE, "prolate", "gaussian"])
def test_large_order_in_linear_memory(name):
    n = 12_000
    c = FAMILIES[name](n)
    # The first transform imports the FFT library, which is no part of the call.
    toeplitz_eigmin(c[:600])
    tracemalloc.start()
    w, v, info = toeplitz_eigmin(c, return_info=True)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 80 * c.nbytes
    delta = allowance(n, max(toeplitz_eigmax(c, tol=1e-3)[0][0], -w[0]))
    assert info.upper[0] - info.lower[0] <= delta
    assert np.linalg.norm(scipy.linalg.matmul_toeplitz(c, v) - w * v) <= delta
    assert is_definite(c, info.lower[0])


@pytest.mark.parametrize("name", ["cvl", "tones", "acf", "prolate"])
@pytest.mark.parametrize("error", [-300, 300])
def test_unchecked_factorizations_that_err_cost_only_time(name, error, monkeypatch):
    honest = problem.ToeplitzProblem._factor

    def shifted(self, shift):
        return honest(self, shift + error * self.allowance)

    monkeypatch.setattr(problem.ToeplitzProblem, "_factor", shifted)
    check(FAMILIES[name](200), method="shift-invert")


def test_without_any_inertia_the_bracket_is_wider_but_true(monkeypatch):
    honest = problem.inertia

    def unbounded(*arguments, **options):
        return honest(*arguments, **options)._replace(error=1e-6)

    monkeypatch.setattr(problem, "inertia", unbounded)
    monkeypatch.setattr(interior, "inertia", unbounded)
    c = gallery.cvl(200)
    with pytest.warns(scipy.linalg.LinAlgWarning, match="wider"):
        result = toeplitz_eigmin(c, method="shift-invert", return_info=True)
    assert_promise(c, *result, narrow=False)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("n", [300, 301])
def test_an_isolated_eigenvalue_is_closed_by_a_count_above_it(
    n, is_complex, monkeypatch
):
    monkeypatch.setattr(search.Search, "closing_shift", None)
    c = (
        gallery.cvl(n) + modulated(gallery.cvl(n, 1)) / 8
        if is_complex
        else gallery.cvl(n)
    )
    assert check(c, method="shift-invert").n_factorizations == 2


@pytest.mark.parametrize("twist", [np.asarray, modulated])
@pytest.mark.parametrize("name", ["acf", "gaussian", "frac"])
@pytest.mark.parametrize("overshoot", [0.7, 1.5, 6.0])
def test_a_count_past_other_eigenvalues_costs_only_time(
    name, overshoot, twist, monkeypatch
):
    monkeypatch.setattr(trials, "OVERSHOOT", overshoot)
    check(twist(FAMILIES[name](150)), method="shift-invert")


@pytest.mark.parametrize("twist", [np.asarray, modulated])
@pytest.mark.parametrize("overshoot", [1e-9, 3.0, 100.0])
def test_a_first_count_that_is_misplaced_costs_only_time(overshoot, twist, monkeypatch):
    monkeypatch.setattr(trials, "OVERSHOOT", overshoot)
    check(twist(gallery.acf(400)))


@pytest.mark.parametrize("tol", np.geomspace(1e-4, 1e-2, 9))
def test_no_count_asks_for_a_margin_of_zero(tol, monkeypatch):
    """It would run through every precision in vain."""
    honest = problem.inertia

    def checked(column, shift, margin, **options):
        assert margin > 0
        return honest(column, shift, margin, **options)

    monkeypatch.setattr(problem, "inertia", checked)
    check(gallery.acf(600), tol)
