"""Each paper's iterates and stopping test, computed densely, against `info.history`."""

import numpy as np
import pytest
import scipy.fft
import scipy.linalg
from method_checks import dense_bounds
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from truth import allowance

from scipy_toeplitz_eig import gallery, methods, toeplitz_eigmin

# The methods aim a tenth inside the tolerance that they are given.
TOL, GOAL = 1e-6, 0.9e-6


def history(c, method, tol=TOL):
    options = {"tol": tol, "return_eigenvectors": False, "return_info": True}
    return toeplitz_eigmin(c, method=method, **options)[1].history


def root(function, left, right):
    return brentq(function, left, right, xtol=1e-18, rtol=1e-15)


class SecularFunction:
    """Kostić and Voss's f, from the eigenpairs of G."""

    def __init__(self, c):
        self.poles, vectors = np.linalg.eigh(scipy.linalg.toeplitz(c[:-1]))
        self.diagonal, self.weights = c[0], (c[1:] @ vectors) ** 2

    def __call__(self, x):
        return x - self.diagonal + np.sum(self.weights / (self.poles - x))

    def slope(self, x):
        return 1 + np.sum(self.weights / (self.poles - x) ** 2)

    def newton(self, x):
        return x - self(x) / self.slope(x)

    def phi(self, x, mu, power=1):
        """(7), or its derivative for the power 2."""
        return np.sum(self.weights / (self.poles - mu) ** 2 / (self.poles - x) ** power)

    def model_root(self, mu, b, pole):
        value, slope = self(mu), self.slope(mu)
        return root(
            lambda x: value + (x - mu) * slope + (x - mu) ** 2 * b / (pole - x),
            -1,
            pole - 1e-15,
        )

    def hermite_root(self, mu, nu):
        """(8), with b and c from (10)."""
        ratio = self.phi(nu, mu) / self.phi(nu, mu, 2)
        return self.model_root(mu, self.phi(nu, mu) * ratio, nu + ratio)

    def quadratic_root(self, below, above):
        value, slope, phi = self(below), self.slope(below), self.phi(above, below)
        return root(
            lambda x: value + (x - below) * (slope + (x - below) * phi), below, 1
        )

    def characteristic(self, x):
        return np.prod(1 - x / self.poles)


def secular_listing(c, step, origin=0.0, first=None):
    """Return the upper bound after each run of Durbin's recurrence."""
    f = SecularFunction(c)
    lower = pole = below = previous = origin
    uppers, above = [f.newton(origin)], None
    mu = (lower + uppers[0]) / 2 if first is None else min(first, uppers[0])
    while uppers[-1] - lower > GOAL * uppers[-1]:
        if mu > f.poles[0]:
            bound = (
                f.newton(previous) if step == "newton" else f.hermite_root(previous, mu)
            )
            uppers.append(min(uppers[-1], mu, bound))
            mu = (lower + uppers[-1]) / 2
            continue
        other = previous if step == "secant" else below
        bound = f.newton(mu) if step == "newton" else f.hermite_root(mu, other)
        uppers.append(min(uppers[-1], bound))
        if step != "false-position":
            chi, last_chi = f.characteristic(mu), f.characteristic(previous)
            pole = max(pole, mu - (mu - previous) * chi / (chi - last_chi))
            lower = max(
                lower, f.model_root(mu, (pole - below) * f.phi(below, mu), pole)
            )
        previous, is_below = mu, f(mu) < 0
        lower, below, above = (
            (max(lower, mu), mu, above) if is_below else (lower, below, mu)
        )
        if step == "false-position" and above is not None:
            lower = max(lower, f.quadratic_root(below, above))
        if is_below and step == "newton":
            mu = (lower + uppers[-1]) / 2
        elif is_below and abs(bound - f.newton(mu)) >= 0.01 * (bound - origin):
            mu = 0.1 * lower + 0.9 * uppers[-1]
        else:
            mu = bound
        if mu > uppers[-1]:
            mu = (lower + uppers[-1]) / 2
    return uppers


@pytest.mark.parametrize("step", ["secant", "false-position", "newton"])
def test_kostic_and_voss(step):
    for seed in range(40):
        c = gallery.cvl(32, seed)
        # For a tiny eigenvalue, rounding decides when to stop.
        if (expected := secular_listing(c, step))[-1] > 1e-6:
            ours = history(c, methods.Secular(step))
            assert_allclose(ours, expected, rtol=1e-10, atol=1e-14)


def krylov_basis(matrix, start, count):
    """Return orthonormal columns that span the Krylov space."""
    basis = (start / np.linalg.norm(start))[:, None]
    for _ in range(count - 1):
        basis = np.linalg.qr(np.c_[basis, matrix @ basis[:, -1]])[0]
    return basis


def inverted_ritz(matrix, start, solves, modified):
    """Return the Ritz value after so many solves, and Theorem 1's lower bound."""
    inverse = np.linalg.inv(matrix)
    metric = matrix if modified else np.eye(len(matrix))

    def largest(count):
        q = krylov_basis(inverse, start, count)
        values, y = scipy.linalg.eigh(q.T @ metric @ inverse @ q, q.T @ metric @ q)
        return 1 / values[-1], q @ y[:, -1]

    theta, z = largest(solves)
    residual = theta * inverse @ z - z
    value = largest(solves + modified)[0]
    return value, value / (1 + np.sqrt(residual @ metric @ residual))


@pytest.mark.parametrize("symmetry", [False, True])
@pytest.mark.parametrize("variant", ["modified", "standard"])
@pytest.mark.parametrize(("n", "seed"), [(30, 1), (31, 2), (64, 0), (64, 3)])
def test_voss(n, seed, variant, symmetry):
    c, eye, tol = gallery.cvl(n, seed), np.eye(n), 1e-4
    starts = [eye[0] + eye[-1], eye[0] - eye[-1]] if symmetry else [eye[0]]
    matrix, expected, gap = scipy.linalg.toeplitz(c), [], np.inf
    while gap > 0.9 * tol:
        solves, modified = len(expected) + 1, variant == "modified"
        pairs = [inverted_ritz(matrix, u, solves, modified) for u in starts]
        value, bound = np.min(pairs, axis=0)
        expected.append(value)
        gap = 1 - bound / value
    ours = history(c, methods.InvertedLanczos(variant, symmetry), tol)
    assert_allclose(ours, expected, rtol=1e-7)


def algorithm_5(c, threshold):
    """Return the lower bound after each pass, and the upper bound."""
    matrix, lowers = scipy.linalg.toeplitz(c), [0.0]
    while True:
        r = scipy.linalg.qr(matrix - lowers[-1] * np.eye(len(c)))[1]
        below, above = dense_bounds(r)
        if abs(r[-1, -1]) <= threshold * np.sqrt(len(c)):
            return [*lowers[1:], lowers[-1]], lowers[-1] + above
        lowers.append(lowers[-1] + below)


@pytest.mark.parametrize("threshold", [1e-4, 3e-3])
@pytest.mark.parametrize("seed", range(8))
def test_mastronardi_van_barel_and_vandebril(seed, threshold):
    c = gallery.cvl(24, seed)
    lowers, upper = algorithm_5(c, threshold)
    interval = methods.Schur(threshold).interval(c)
    assert_allclose(interval.history, lowers, rtol=0, atol=1e-9)
    # The last factor is the nearest to singular, and so the least accurate.
    assert_allclose(interval[:2], [lowers[-1], upper], rtol=0, atol=1e-7)

    spectrum, start = np.linalg.eigvalsh(scipy.linalg.toeplitz(c)), interval.history[-1]
    ours = history(c, methods.Schur(threshold))[len(lowers) :]
    assert ours[0] == pytest.approx(
        start + 1 / np.sum(1 / (spectrum - start)), abs=1e-13
    )
    ours = history(c, methods.Schur(threshold, "secular"))[len(lowers) :]
    expected = secular_listing(c, "secant", start, interval.upper)
    # The dense solves behind `expected` are only as good as a rounding of the matrix.
    assert_allclose(ours, expected, rtol=1e-10, atol=allowance(len(c), spectrum[-1]))


def table_1_1(c, preconditioner, steps):
    """Return Ng's Rayleigh quotient after each product."""
    matrix, eye = scipy.linalg.toeplitz(c), np.eye(len(c))
    sines = scipy.fft.dst(eye, type=1, norm="ortho")
    delta = np.diag(sines @ matrix @ sines)
    x, rho, quotients = sines[delta.argmin()], delta.min(), []
    if preconditioner == "boman-koltracht":
        hankel = scipy.linalg.hankel(np.r_[c[2:], 0, 0])
        delta = np.diag(sines @ (matrix - hankel - hankel[::-1, ::-1]) @ sines)
    while len(quotients) < steps:
        floor = 0.1 * np.ptp(np.sort(delta)[:3])
        q = (
            sines * np.sqrt(np.maximum(abs(delta - rho), floor))
            if preconditioner
            else eye
        )
        b = np.linalg.solve(q, np.linalg.solve(q, matrix - rho * eye).T)
        for count in range(1, steps + 1):
            basis = krylov_basis(b, q.T @ x, count)
            thetas, vectors = np.linalg.eigh(basis.T @ b @ basis)
            theta, y = thetas[0], basis @ vectors[:, 0]
            iterate = np.linalg.solve(q.T, y)
            quotients.append(iterate @ matrix @ iterate / (iterate @ iterate))
            if preconditioner and -theta > np.linalg.norm(b @ y - theta * y):
                break
        x, rho = iterate, quotients[-1]
    return quotients[:steps]


@pytest.mark.parametrize("preconditioner", ["sine", "boman-koltracht", None])
@pytest.mark.parametrize("c", [gallery.cvl(40, 2), gallery.acf(41), gallery.frac(40)])
def test_ng(c, preconditioner):
    ours = history(c, methods.PreconditionedLanczos(preconditioner), 0)[:10]
    assert_allclose(ours, table_1_1(c, preconditioner, 10), rtol=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_trench(seed):
    c = gallery.cvl(32, seed)
    f, shifts, left, right = SecularFunction(c), [0.0], 0.0, c[0]
    while right > f.poles[0]:
        shifts.append(middle := (left + right) / 2)
        is_below = middle < f.poles[0] and f(middle) < 0
        left, right = (middle, right) if is_below else (left, middle)
    # Pegasus, until the safeguard on the least step begins to act.
    kept, kept_value, latest = left, f(left), right
    while abs(step := f(latest) * (kept - latest) / (f(latest) - kept_value)) > 1e-11:
        shifts.append(shift := latest + step)
        if f(shift) * f(latest) > 0:
            kept_value *= f(latest) / (f(latest) + f(shift))
        else:
            kept, kept_value = latest, f(latest)
        latest = shift
    assert_allclose(history(c, "trench", 0)[: len(shifts)], shifts, rtol=0, atol=1e-13)
