"""The matrices that are measured."""

from collections.abc import Callable
from functools import partial

import numpy as np
import scipy.fft
import scipy.signal

from scipy_toeplitz_eig import gallery

from .recordings import electrocardiogram, pulse_wave

# The package was tuned on these.
NINE = ("cvl", "kms", "quartic", "acf", "fgn", "tones", "rbf", "lap", "frac")
BAND_LIMITED = ("sinc", "narrow", "jakes", "close", "comb")


def doppler(n: int) -> np.ndarray:
    """Return a complex covariance: two clutter bands off centre, and white noise."""
    k = np.arange(n)
    near, far = np.exp((-0.05 + 0.7j) * k), np.exp((-0.2 - 2.1j) * k)
    return near + 0.3 * far + 0.01 * (k == 0)


def ar6(n: int) -> np.ndarray:
    """Return an AR(6) covariance whose spectrum is least inside (0, π)."""
    poles = np.array([0.95, 0.8, 0.9]) * np.exp(1j * np.array([0.3, 0.9, 2.8]))
    polynomial = np.poly(np.append(poles, poles.conj())).real
    # 1024 lags beyond n, the aliased tail has decayed by 0.95**1024 < eps.
    size = 2 * scipy.fft.next_fast_len(n + 1024)
    column = scipy.fft.irfft(np.abs(scipy.fft.rfft(polynomial, size)) ** -2)[:n]
    column[1024:] = 0
    return column


def matern(n: int) -> np.ndarray:
    """Return the Matérn 3/2 kernel with a length of 30 samples, and no nugget."""
    distance = np.sqrt(3) * np.arange(n) / 30
    return (1 + distance) * np.exp(-distance)


def banded(n: int) -> np.ndarray:
    """Return the covariance of a moving average with 17 random weights."""
    weights = np.random.default_rng(0).standard_normal(17)
    return np.pad(np.correlate(weights, weights, "full")[16:], (0, n))[:n]


def autocovariance(series: np.ndarray, n: int, biased: bool = True) -> np.ndarray:
    """Return the estimate at the first `n` lags. The unbiased one may be indefinite."""
    if n > len(series):
        raise ValueError(f"{len(series)} samples are too few for {n} lags")
    x = series - series.mean()
    sums = scipy.signal.correlate(x, x, method="fft")[len(x) - 1 :][:n]
    sums[0] = sums[0].real
    return sums / (len(x) if biased else len(x) - np.arange(n))


def biased_estimate(load: Callable[[], np.ndarray], n: int) -> np.ndarray:
    """Return the biased autocovariance of a whole recording."""
    return autocovariance(load(), n)


def unbiased_estimate(load: Callable[[], np.ndarray], n: int) -> np.ndarray:
    """Return the indefinite autocovariance of at most 2n samples of a recording."""
    return autocovariance(load()[: 2 * n], n, biased=False)


def two_channels(n: int) -> np.ndarray:
    """Return a complex autocovariance: the two halves of the ECG as I and Q."""
    in_phase, quadrature = electrocardiogram().reshape(2, -1)
    return autocovariance(in_phase + 1j * quadrature, n)


def walk(n: int) -> np.ndarray:
    """Return the sample autocovariance of a random walk of 4n steps."""
    return autocovariance(np.random.default_rng(2).standard_normal(4 * n).cumsum(), n)


def notch(n: int) -> np.ndarray:
    """Return a moving average's covariance, whose symbol vanishes at θ = 1.2."""
    weights = np.convolve([1, -2 * np.cos(1.2), 1], [1, 0.5, -0.2])
    return np.pad(np.correlate(weights, weights, "full")[4:], (0, n))[:n]


def seasonal(n: int) -> np.ndarray:
    """Return a periodic kernel that fades over ten periods of 52.18, with a nugget."""
    periods = np.arange(n) / 52.18
    column = np.exp(-2 * np.sin(np.pi * periods) ** 2 - periods / 10)
    column[0] += 0.01
    return column


def rational(n: int) -> np.ndarray:
    """Return the rational quadratic kernel with a length of 5, and a nugget."""
    column = (1 + (np.arange(n) / 5) ** 2) ** -0.5
    column[0] += 1e-4
    return column


# The package is not tuned on these, so they show whether its gains carry over.
SECOND_SET = {
    "ecg": partial(biased_estimate, electrocardiogram),
    "ecg-unbiased": partial(unbiased_estimate, electrocardiogram),
    "ecg-complex": two_channels,
    "pulse": partial(biased_estimate, pulse_wave),
    "pulse-unbiased": partial(unbiased_estimate, pulse_wave),
    "walk": walk,
    "notch": notch,
    "seasonal": seasonal,
    "rational": rational,
    "doppler": doppler,
}
OTHERS = {
    "gaussian": gallery.gaussian,
    "ar6": ar6,
    "matern": matern,
    "banded": banded,
}
FAMILIES = {name: getattr(gallery, name) for name in NINE + BAND_LIMITED}
FAMILIES |= SECOND_SET | OTHERS


def operand(n: int) -> np.ndarray:
    """Return the vector to multiply by, or to solve for."""
    return np.random.default_rng(1).standard_normal(n)


def cvl_batch(count: int, n: int) -> np.ndarray:
    """Return `count` different cvl columns, one in each row."""
    weights, frequencies = np.random.default_rng(0).random((2, count, n))
    lags = [(weights * np.cos(2 * np.pi * k * frequencies)).sum(1) for k in range(n)]
    return np.stack(lags, axis=1) / lags[0][:, None]


def stacked(columns: np.ndarray) -> np.ndarray:
    """Return the dense matrices of a batch of real columns."""
    lags = np.arange(columns.shape[-1])
    return np.ascontiguousarray(columns[..., np.abs(lags[:, None] - lags)])
