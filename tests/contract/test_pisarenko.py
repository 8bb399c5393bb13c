"""Pisarenko's decomposition, against the tones that made the autocovariance."""

import pickle

import numpy as np
import pytest
import scipy.linalg
import scipy.signal
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from scipy_toeplitz_eig import gallery, pisarenko


def lags(count, frequencies, powers, noise, real=True):
    r = np.exp(2j * np.pi * np.outer(np.arange(count), frequencies)) @ powers
    r[0] += noise
    return r.real if real else r


def assert_recovers(r, frequencies, powers, noise, atol=1e-10, tones=None):
    result = pisarenko(r, tones=tones)
    assert result.frequencies.shape == result.powers.shape == (len(frequencies),)
    assert_allclose(result.frequencies, frequencies, rtol=0, atol=atol)
    assert_allclose(result.powers, powers, rtol=0, atol=atol)
    assert_allclose(result.noise_variance, noise, rtol=0, atol=atol)
    assert result.noise_variance >= 0


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    p=st.integers(1, 30),
    seed=st.integers(0, 1000),
    noise=st.sampled_from([0, 1e-3, 50]),
    real=st.booleans(),
)
def test_exact_on_exact_autocovariances(p, seed, noise, real):
    rng = np.random.default_rng(seed)
    places = (np.arange(p) + rng.uniform(0.25, 0.75, p)) / p
    tones = places / 2 if real else places - 0.5, rng.uniform(0.1, 3, p), noise
    assert_recovers(lags(2 * p + 1 if real else p + 1, *tones, real), *tones)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_any_estimate_is_reproduced(seed, is_complex):
    r = gallery.gaussian(15, seed) + 1j * gallery.gaussian(15, seed + 9)
    r[0] = 1
    r = r if is_complex else r.real
    with pytest.warns(UserWarning, match="cannot be an autocovariance"):
        result = pisarenko(r)
    assert_allclose(lags(15, *result, not is_complex), r, rtol=0, atol=1e-12)
    smallest = np.linalg.eigvalsh(scipy.linalg.toeplitz(r))[0]
    assert result.noise_variance == pytest.approx(smallest)
    assert smallest < 0
    assert np.all(result.powers > 0)


def test_conventions_on_a_sampled_signal():
    t = np.arange(2000) / 1000
    x = 3 * np.exp(2j * np.pi * 100 * t) + np.exp(-2j * np.pi * 250 * t + 1j)
    for signal, count, frequencies, powers in [
        (x, 3, [-250, 100], [1, 9]),
        (x.real, 5, [100, 250], [4.5, 0.5]),
    ]:
        r = [np.mean(np.roll(signal, -k) * signal.conj()) for k in range(count)]
        result = pisarenko(r, fs=1000)
        assert_allclose(result.frequencies, frequencies)
        assert_allclose(result.powers, powers)


@pytest.mark.parametrize(
    ("count", "frequencies", "real"),
    [
        (3, [0], True),
        (3, [0.5], True),
        (3, [0, 0.5], True),
        (5, [0, 0.2], True),
        (5, [0.2, 0.5], True),
        (5, [0, 0.2, 0.5], True),
        (7, [0, 0.2, 0.5], True),
        (2, [-0.5], False),
        (4, [-0.5, 0, 0.2], False),
    ],
)
def test_tones_at_zero_and_nyquist(count, frequencies, real):
    tones = frequencies, 1.0 + np.arange(len(frequencies)), 0.25
    assert_recovers(lags(count, *tones, real), *tones)


def test_close_and_weak_tones():
    tones = [0.2, 0.201, 0.4], [1, 2, 1e-4], 0.1
    assert_recovers(lags(7, *tones), *tones, atol=1e-6)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize(
    ("count", "frequencies", "real", "keep"),
    [
        (7, [0.1, 0.3], True, 5),
        (301, [0.1, 0.3], True, 5),
        (9, [0, 0.3], True, 5),
        (4, [-0.1, 0.3], False, 3),
        (5, [], True, 1),
    ],
)
def test_too_many_lags(count, frequencies, real, keep, dtype):
    tones = frequencies, np.ones(len(frequencies)), 0.5
    r = lags(count, *tones, real).astype(dtype if real else np.result_type(dtype, 1j))
    with pytest.raises(ValueError, match=rf"multiplicity.*keep {keep} lag.*:{keep}\]"):
        pisarenko(r)
    assert_recovers(r[:keep], *tones, atol=1e-5)


@pytest.mark.parametrize("scale", [1e-310, 1e-200, 1e200, 4e307])
def test_any_scale(scale):
    result = pisarenko(lags(5, [0.1, 0.3], [2, 1], 0.5) * scale)
    assert_allclose(result.frequencies, [0.1, 0.3], rtol=1e-10)
    assert_allclose(result.powers / scale, [2, 1], rtol=1e-10)
    assert_allclose(result.noise_variance / scale, 0.5, rtol=1e-10)


def test_input_forms_and_the_result():
    r = np.array([3.0, 0, -2])
    for form in ([3, 0, -2], r[:, None], r.astype(">f4"), r):
        assert_recovers(form, [0.25], [2], 1)
    assert_array_equal(r, [3, 0, -2])
    result = pickle.loads(pickle.dumps(pisarenko(r)))
    assert result._fields == ("frequencies", "powers", "noise_variance")
    assert type(result.noise_variance) is float


@pytest.mark.parametrize(
    ("r", "fs", "error", "message"),
    [
        ([], 1, ValueError, "r has 0 lags"),
        (np.ones(100_001), 1, ValueError, "r has 100001 lags"),
        ([3, 1, 0, 1], 1, ValueError, r"odd number.*r\[:3\]"),
        ([3, np.nan, 0], 1, ValueError, r"r\[1\] is nan"),
        (np.eye(3), 1, ValueError, "r has shape"),
        (np.ma.masked_equal([3, 1, 0], 1), 1, ValueError, "r has masked"),
        (["a"], 1, TypeError, "r must hold"),
        ([1 + 1j, 0.5], 1, ValueError, r"r\[0\].*real"),
        ([-1, 0.5, 0], 1, ValueError, r"r\[0\].*not negative"),
        ([0, 0, 0], 1, ValueError, "keep 1 lag,"),
        ([3, 0, -2], 0, ValueError, "fs is 0"),
        ([3, 0, -2], np.nan, ValueError, "fs is nan"),
        ([3, 0, -2], np.inf, ValueError, "fs is inf"),
        ([3, 0, -2], "1", TypeError, "fs is '1'"),
        ([3, 0, -2], 1j, TypeError, "fs is 1j"),
    ],
)
def test_bad_input(r, fs, error, message):
    with pytest.raises(error, match=message):
        pisarenko(r, fs=fs)


@settings(max_examples=25)
@given(
    p=st.integers(1, 5),
    extra=st.sampled_from([0, 1, 10, 75]),
    noise=st.sampled_from([0, 1e-3, 50]),
    real=st.booleans(),
)
def test_more_lags_are_exact_on_exact_autocovariances(p, extra, noise, real):
    places = (np.arange(p) + 0.4) / p
    model = places / 2 if real else places - 0.5, 1.0 + np.arange(p), noise
    count = (2 * p if real else p) + 1 + extra
    assert_recovers(lags(count, *model, real), *model, tones=p)


@pytest.mark.parametrize(
    ("count", "frequencies"), [(20, [0, 0.2]), (21, [0.2, 0.5]), (6000, [0.1, 0.1003])]
)
def test_tones_at_the_ends_and_from_thousands_of_lags(count, frequencies):
    model = frequencies, [1, 2], 0.25
    assert_recovers(lags(count, *model), *model, tones=2, atol=1e-9)


def noisy_signal(seed, real, size=2000):
    rng, t = np.random.default_rng(seed), np.arange(size)
    x = np.exp(2j * np.pi * (np.outer(t, [0.1, 0.17]) + rng.random(2))) @ [2, 1]
    x += rng.standard_normal(size) + 1j * rng.standard_normal(size)
    return x.real if real else x


def estimate(x, count):
    sums = scipy.signal.correlate(x, x)[len(x) - 1 :][:count]
    return sums / (len(x) - np.arange(count))


@pytest.mark.parametrize("real", [True, False])
def test_more_lags_are_far_more_accurate_on_estimates(real):
    few, many = [], []
    for seed in range(10):
        r = estimate(noisy_signal(seed, real), 60)
        result = pisarenko(r, tones=2)
        many.append(result.frequencies - [0.1, 0.17])
        few.append(pisarenko(r[: 5 if real else 3]).frequencies[:2] - [0.1, 0.17])
        assert_allclose(result.powers, [2, 0.5] if real else [4, 1], rtol=0.2)
        assert result.noise_variance == pytest.approx(1 if real else 2, rel=0.1)
        assert result.powers.sum() + result.noise_variance == pytest.approx(r[0].real)
    assert np.linalg.norm(many) < np.linalg.norm(few) / 50


@pytest.mark.parametrize(
    ("r", "tones", "error", "message"),
    [
        (lags(30, [0.1], [1], 0.5), 3, ValueError, "pass tones=1"),
        ([1, 0, 0, 0], 1, ValueError, "white noise"),
        ([3, 1, 0, 1], 2, ValueError, "at least 5"),
        ([3, 1j], 2, ValueError, "at least 3"),
        ([3, 0, -2], 0, ValueError, "tones is 0"),
        ([3, 0, -2], 1.0, TypeError, "tones is 1.0"),
    ],
)
def test_bad_tones(r, tones, error, message):
    with pytest.raises(error, match=message):
        pisarenko(r, tones=tones)


def complaint(r, tones):
    """Return the warning or, where r[0] can be no variance, the error."""
    with pytest.raises((UserWarning, ValueError)) as caught:
        pisarenko(r, tones=tones)
    assert (caught.type is ValueError) == (r[0].real < 0 or abs(r[0].imag) > 1e-9)
    return str(caught.value)


@pytest.mark.parametrize("tones", [None, 2])
@pytest.mark.parametrize("real", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_likely_mistakes_are_named(seed, real, tones):
    x = noisy_signal(seed, real, 41)
    assert "raw signal" in complaint(x, tones)
    assert "raw signal" in complaint(np.r_[np.abs(x).max(), x[1:]], tones)
    for method in ("direct", "fft"):
        both_sides = scipy.signal.correlate(x, x, method=method)
        assert "two-sided" in complaint(both_sides, tones)
        assert "r[4:]" in complaint(both_sides[36:45], tones)
        pisarenko(both_sides[40:], tones=tones)
