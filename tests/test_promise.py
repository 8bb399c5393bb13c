"""The promise for one eigenvalue, against LAPACK and closed forms."""

import tracemalloc

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
from direct import is_definite
from truth import FAMILIES, NINE, allowance, assert_promise, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigmax, toeplitz_eigmin
from scipy_toeplitz_eig._auto import laguerre
from scipy_toeplitz_eig._bracket import search
from scipy_toeplitz_eig._factor import inertia, superfast
from scipy_toeplitz_eig._problems import interior
from scipy_toeplitz_eig._problems import toeplitz as problem
from scipy_toeplitz_eig.methods._shift_invert import trials


def check(c, tol=0, vectors=True, largest=False, **options):
    solve = toeplitz_eigmax if largest else toeplitz_eigmin
    w, *v, info = solve(
        c, tol=tol, return_eigenvectors=vectors, return_info=True, **options
    )
    assert_promise(c, w, v[0] if vectors else None, info, tol, largest)
    return info


@pytest.mark.parametrize("method", ["auto", "shift-invert", "dense"])
@pytest.mark.parametrize("name", FAMILIES)
def test_every_small_order(name, method):
    for n in range(1, 71):
        c = FAMILIES[name](n)
        check(c, method=method)
        check(
            modulated(c), tol=(0, 1e-8, 1e-3)[n % 3], vectors=n % 4 > 0, method=method
        )


@pytest.mark.parametrize("name", FAMILIES)
def test_the_large_order_route_at_small_orders(name, monkeypatch):
    monkeypatch.setattr(laguerre, "MAX_THREADED_ORDER", 2)
    for n in range(3, 71, 3):
        check(FAMILIES[name](n), tol=(0, 1e-8)[n % 2], vectors=n % 4 > 1)
        check(modulated(FAMILIES[name](n + 1)))


@pytest.mark.parametrize("twist", [np.asarray, modulated])
def test_a_smooth_tail_is_continued_to_spare_the_factorization(twist):
    assert check(twist(gallery.fgn(900)), 1e-4, vectors=False).n_factorizations == 0


@pytest.mark.parametrize("omega", [0, np.pi, 2 * np.pi / 1792 * 100.5])
@pytest.mark.parametrize("c", [gallery.lap(896), gallery.kms(896, 0.5)])
def test_curvature_lifts_the_floor_to_spare_the_factorization(c, omega):
    c = modulated(c, omega)
    c = c if omega % np.pi else c.real
    assert check(c, 1e-7, vectors=False).n_factorizations == 0


def test_dense_values_stay_bracketed_where_the_qr_iteration_drifts():
    n = 480
    c = 1e-7 * gallery.tones(n)
    c[::240] += [-1.2, -1.1]
    w, info = toeplitz_eigmin(c, n, return_eigenvectors=False, return_info=True)
    assert_promise(c, w, None, info)


@pytest.mark.parametrize("name", FAMILIES)
def test_largest_eigenvalue(name):
    for n, method in [(9, "auto"), (9, "dense"), (40, "shift-invert"), (530, "auto")]:
        check(FAMILIES[name](n), largest=True, method=method)
    check(modulated(FAMILIES[name](100)), 1e-6, largest=True, method="shift-invert")


@pytest.mark.parametrize("name", FAMILIES)
@pytest.mark.parametrize("threshold", [laguerre.MAX_REAL_ORDER, superfast.MAX_LEAF + 1])
def test_both_sides_of_each_order_threshold(name, threshold):
    check(FAMILIES[name](threshold), tol=1e-8, vectors=False)
    check(FAMILIES[name](threshold + 1))


@pytest.mark.parametrize("name", FAMILIES)
def test_both_sides_of_the_complex_threshold(name):
    for n in laguerre.MAX_COMPLEX_ORDER, laguerre.MAX_COMPLEX_ORDER + 1:
        check(modulated(FAMILIES[name](n)))


@pytest.mark.parametrize("name", FAMILIES)
def test_complex_on_the_superfast_route(name):
    check(modulated(FAMILIES[name](780)))


@pytest.mark.parametrize("width", [inertia.MAX_DIRECT_BANDWIDTH + k for k in (1, 2)])
def test_both_sides_of_the_direct_bandwidth(width, monkeypatch):
    monkeypatch.setattr(inertia, "MAX_DIRECT_ORDER", 0)
    c = gallery.biharmonic(600)
    c[width - 1] = 1e-20
    check(c, vectors=False)


@pytest.mark.parametrize("n", [30, 601])
@pytest.mark.parametrize("lags", [[-1], [2], [5, -2], [-3, -2, -1]])
def test_isolated_lags(n, lags):
    """These split into copies of a smaller matrix, and hide from smooth tones."""
    c = np.zeros(n)
    c[lags] = 1
    check(c)
    check(c, method="shift-invert")


def kms_eigenvalue(n, rho):
    """Kac, Murdock and Szegő's equation, with ψ = π − φ and its n-th root."""

    def phase(phi):
        return n * phi + 2 * np.arctan((1 - rho) / (1 + rho) * np.tan(phi / 2)) - np.pi

    phi = scipy.optimize.brentq(phase, 0, np.pi / n, xtol=1e-300)
    return (1 - rho**2) / (1 + 2 * rho * np.cos(phi) + rho**2)


def test_the_kms_closed_form_itself():
    dense = np.linalg.eigvalsh(scipy.linalg.toeplitz(gallery.kms(40, 0.7)))[0]
    assert abs(kms_eigenvalue(40, 0.7) - dense) < 1e-14


@pytest.mark.parametrize("tol", [0, 1e-8])
@pytest.mark.parametrize("n", [4095, 10_007, 65_536, 140_000])
@pytest.mark.parametrize("name", ["kms", "lap"])
def test_closed_forms_at_large_order(name, n, tol):
    c = FAMILIES[name](n)
    truth, norm = 4 * np.sin(np.pi / (2 * n + 2)) ** 2, 4
    if name == "kms":
        truth, norm = kms_eigenvalue(n, 0.99), 199
    w, v, info = toeplitz_eigmin(c, tol=tol, return_info=True)
    permitted = tol * truth + allowance(n, norm)
    assert info.lower[0] <= truth <= info.upper[0] <= info.lower[0] + permitted
    assert np.linalg.norm(scipy.linalg.matmul_toeplitz(c, v) - w * v) <= permitted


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


@pytest.mark.parametrize("index", [1, 2, -1])
def test_a_start_on_another_eigenvector_does_not_mislead(index):
    c = gallery.acf(90)
    v0 = np.linalg.eigh(scipy.linalg.toeplitz(c))[1][:, index]
    check(c, v0=v0, method="shift-invert")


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
def test_a_rough_spectrum_is_closed_by_its_first_count(twist):
    columns = [twist(gallery.acf(600, seed)) for seed in range(5)]
    assert np.median([check(c).n_factorizations for c in columns]) == 1


@pytest.mark.parametrize("twist", [np.asarray, modulated])
@pytest.mark.parametrize("overshoot", [1e-9, 3.0, 100.0])
def test_a_first_count_that_is_misplaced_costs_only_time(overshoot, twist, monkeypatch):
    monkeypatch.setattr(trials, "OVERSHOOT", overshoot)
    check(twist(gallery.acf(400)))


def test_multiple_ritz_values_converge():
    c = np.zeros(400)
    c[::4] = np.random.default_rng(2425).standard_normal(100)
    check(c)


@pytest.mark.parametrize("tol", np.geomspace(1e-4, 1e-2, 9))
def test_no_count_asks_for_a_margin_of_zero(tol, monkeypatch):
    """It would run through every precision in vain."""
    honest = problem.inertia

    def checked(column, shift, margin, **options):
        assert margin > 0
        return honest(column, shift, margin, **options)

    monkeypatch.setattr(problem, "inertia", checked)
    check(gallery.acf(600), tol)
