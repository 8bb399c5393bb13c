"""Each family against its definition."""

import mpmath
import numpy as np
import pytest
import scipy.integrate
from numpy.testing import assert_allclose, assert_array_equal

from scipy_toeplitz_eig import gallery


@pytest.mark.parametrize("name", gallery.__all__)
def test_shape_type_and_bad_order(name):
    family = getattr(gallery, name)
    for n in (1, 2, 3, 20):
        assert family(n).shape == (n,)
        assert family(n).dtype == np.float64
        assert_array_equal(family(n), family(n))
    with pytest.raises(ValueError, match="n is 0"):
        family(0)
    with pytest.raises(TypeError, match="integer"):
        family(4.0)


@pytest.mark.parametrize("n", [1, 5, 64, 300])
def test_cvl_is_the_sum_of_its_cosines(n):
    weights, frequencies = np.random.default_rng(7).random((2, n))
    direct = np.cos(2 * np.pi * np.outer(np.arange(n), frequencies)) @ weights
    assert_allclose(gallery.cvl(n, rng=7), direct / weights.sum(), rtol=0, atol=1e-13)


def test_acf_is_the_biased_autocovariance():
    n = 20
    x = [0.0, 0.0]
    for noise in np.random.default_rng(3).standard_normal(8 * n):
        x.append(1.4 * x[-1] - 0.5 * x[-2] + noise)
    x = np.array(x[2:]) - np.mean(x[2:])
    direct = [x[k:] @ x[: len(x) - k] / len(x) for k in range(n)]
    assert_allclose(gallery.acf(n, rng=3), direct, rtol=0, atol=1e-12)


def test_fgn_keeps_its_digits_at_long_lags():
    c = gallery.fgn(1_000_001)
    with mpmath.workdps(40):
        for k in (0, 1, 7, 8, 9, 1000, 10**6):
            before, at, after = (mpmath.mpf(abs(j)) ** 1.6 for j in (k - 1, k, k + 1))
            assert_allclose(c[k], float(before - 2 * at + after) / 2, rtol=1e-13)


@pytest.mark.parametrize(
    ("column", "symbol"),
    [
        (gallery.quartic(6), lambda t: t**4 + 1),
        (gallery.frac(6), lambda t: (2 * np.sin(t / 2)) ** 1.5),
        (gallery.lap(6), lambda t: (2 * np.sin(t / 2)) ** 2),
        (gallery.biharmonic(6), lambda t: (2 * np.sin(t / 2)) ** 4),
        (gallery.kms(6, 0.5), lambda t: 0.75 / (1.25 - np.cos(t))),
        (gallery.prolate(6), lambda t: float(t < np.pi / 2)),
        (gallery.sinc(6), lambda t: 1e-6 + (t < 0.3 * np.pi)),
        (gallery.narrow(6), lambda t: float(t < 0.02 * np.pi)),
    ],
)
def test_fourier_coefficients(column, symbol):
    for k, entry in enumerate(column):
        integral, _ = scipy.integrate.quad(symbol, 0, np.pi, weight="cos", wvar=k)
        assert_allclose(entry, integral / np.pi, rtol=0, atol=1e-7)


def test_jakes_averages_the_doppler_shifts_from_every_direction():
    shifts = 0.2 * np.cos(np.pi * (np.arange(100) + 0.5) / 100)
    average = np.cos(np.outer(np.arange(200), shifts)).mean(axis=1)
    average[0] += 1e-3
    assert_allclose(gallery.jakes(200), average, rtol=0, atol=1e-14)


@pytest.mark.parametrize(
    ("family", "count", "spacing"), [(gallery.close, 2, 2), (gallery.comb, 40, 3)]
)
def test_adjacent_tones_sum_to_a_dirichlet_kernel(family, count, spacing):
    n = 500
    k = np.arange(1, n)
    half = spacing * k / (2 * n)
    tail = np.cos(0.3 * k + (count - 1) * half) * np.sin(count * half) / np.sin(half)
    assert_allclose(family(n), np.append(count + 0.1, tail), rtol=0, atol=1e-11)
