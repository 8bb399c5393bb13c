"""The promise for one eigenvalue, against LAPACK and closed forms."""

import numpy as np
import pytest
import scipy.linalg
import scipy.optimize
from method_checks import check
from truth import FAMILIES, allowance, assert_promise, modulated

from scipy_toeplitz_eig import gallery, toeplitz_eigmin


@pytest.mark.parametrize("method", ["auto", "shift-invert", "dense"])
@pytest.mark.parametrize("name", FAMILIES)
def test_every_small_order(name, method):
    for n in range(1, 71):
        c = FAMILIES[name](n)
        check(c, method=method)
        check(
            modulated(c), tol=(0, 1e-8, 1e-3)[n % 3], vectors=n % 4 > 0, method=method
        )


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
def test_complex_on_the_superfast_route(name):
    check(modulated(FAMILIES[name](780)))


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


@pytest.mark.parametrize("index", [1, 2, -1])
def test_a_start_on_another_eigenvector_does_not_mislead(index):
    c = gallery.acf(90)
    v0 = np.linalg.eigh(scipy.linalg.toeplitz(c))[1][:, index]
    check(c, v0=v0, method="shift-invert")


@pytest.mark.parametrize("twist", [np.asarray, modulated])
def test_a_rough_spectrum_is_closed_by_its_first_count(twist):
    columns = [twist(gallery.acf(600, seed)) for seed in range(5)]
    assert np.median([check(c).n_factorizations for c in columns]) == 1


def test_multiple_ritz_values_converge():
    c = np.zeros(400)
    c[::4] = np.random.default_rng(2425).standard_normal(100)
    check(c)
