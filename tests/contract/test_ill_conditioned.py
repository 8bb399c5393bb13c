"""Systems that are singular to working precision, and triangular ones."""

import numpy as np
import pytest
import scipy.linalg
import scipy.signal
from numpy.linalg import LinAlgError
from numpy.testing import assert_array_equal
from operators import assert_close, noise
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig import ToeplitzOperator, gallery, solve_toeplitz

SOLVERS = [
    lambda c, r, b: ToeplitzOperator(c, r).solve(b),
    lambda c, r, b: solve_toeplitz((c, r), b),
]


def bell(t):
    return np.exp(-((t / 0.2) ** 2) / 2)


def system(name, n):
    """Return a column, a row and a right-hand side that is nearly in the range."""
    t, k = np.linspace(0, 1, n), np.arange(n)
    wave, turn = np.sin(6 * t), np.exp(0.3j * k)
    c, r, b = {
        "bell": (bell(t), None, wave),
        "noisy": (bell(t), None, wave + 1e-3 * noise(n)),
        "negative": (-bell(t) * turn, None, wave * turn),
        "prolate": (gallery.prolate(n, 0.3), None, np.sin(0.2 * k)),
        "tones": (np.cos(0.3 * k) + np.cos(k), None, np.sin(0.3 * k)),
        "indefinite": (bell(t) * (1 - 30 * t * t), None, wave),
        "nonsymmetric": (bell(t - 0.05), bell(t + 0.05), wave),
    }[name]
    return c, c.conj() if r is None else r, b


@pytest.mark.parametrize("solve", SOLVERS)
@pytest.mark.parametrize("n", [60, 200, 700])
@pytest.mark.parametrize(
    "name",
    ["bell", "noisy", "negative", "prolate", "tones", "indefinite", "nonsymmetric"],
)
def test_the_misfit_is_near_that_of_lu(name, n, solve):
    c, r, b = system(name, n)
    A = scipy.linalg.toeplitz(c, r)
    with pytest.warns(LinAlgWarning, match="ill-conditioned"):
        x = solve(c, r, b)
    misfit = np.linalg.norm(A @ x - b)
    # LU's own misfit is a matter of chance, so two roundings of it are compared.
    theirs = max(np.linalg.norm(A @ np.linalg.solve(s * A, s * b) - b) for s in (1, 3))
    assert misfit <= 20 * theirs
    assert misfit <= 1e-13 * (np.linalg.norm(A) * np.linalg.norm(x) + np.linalg.norm(b))


@pytest.mark.parametrize(("name", "n"), [("bell", 66_000), ("prolate", 12_000)])
def test_the_fit_at_large_orders(name, n):
    c, _, b = system(name, n)
    with pytest.warns(LinAlgWarning, match="ill-conditioned"):
        x = solve_toeplitz(c, b)
    misfit = np.linalg.norm(scipy.linalg.matmul_toeplitz(c, x) - b)
    assert misfit < 2e-8 * np.linalg.norm(b)


@pytest.mark.filterwarnings("ignore::scipy.linalg.LinAlgWarning")
def test_projection_on_a_narrow_band_signal():
    s = np.sin(0.1 * np.arange(16_000)) * np.hanning(16_000)
    y = s + 0.1 * s.std() * noise(16_000)
    lags, cross = (scipy.signal.correlate(x, s)[15_999:][:512] for x in (s, y))
    projection = np.convolve(s, solve_toeplitz(lags, cross))
    distortion = np.pad(y, (0, 511)) - projection
    ratio = 20 * np.log10(np.linalg.norm(projection) / np.linalg.norm(distortion))
    assert ratio == pytest.approx(20, abs=0.3)


@pytest.mark.filterwarnings("ignore::scipy.linalg.LinAlgWarning")
@pytest.mark.parametrize("solve", SOLVERS)
@pytest.mark.parametrize("n", [4, 30, 200, 3000])
@pytest.mark.parametrize("unit", [1, 1j])
def test_substitution_is_exact(unit, n, solve):
    c, r = np.zeros((2, n), type(unit * 1.0))
    c[:2], r[0], x = (1, 1.5 * unit), 1, np.arange(n) % 4
    b = scipy.signal.lfilter(c[:2], 1, x)
    assert_array_equal(solve(c, r, b), x)
    assert_array_equal(solve(r, c, b[::-1]), x[::-1])
    assert_array_equal(solve_toeplitz(([c, c], r), b), [x, x])


def test_an_unstable_filter_warns_or_overflows():
    c, r = np.eye(2, 3000)[0] + 1.5 * np.eye(2, 3000)[1], np.zeros(3000)
    with pytest.warns(LinAlgWarning, match="ill-conditioned"):
        x = solve_toeplitz((c[:1500], r[:1500]), np.eye(1500)[0])
    assert_close(x, (-1.5) ** np.arange(1500), 1000)
    with pytest.raises(LinAlgError, match=r"range.*lstsq"):
        solve_toeplitz((c, r), noise(3000))


def test_long_sums_keep_the_promise():
    c, x = np.full(4000, 0.1), np.full(4000, 1 / 3)
    b = c * np.arange(1, 4001) * x
    found = solve_toeplitz((c, 0 * c), b).astype(np.longdouble)
    misfit = np.linalg.norm((np.cumsum(found) * c - b).astype(float))
    assert misfit <= 1e-13 * np.linalg.norm(b)
