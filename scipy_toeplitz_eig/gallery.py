"""First columns of real symmetric Toeplitz test matrices.

Each function takes the order `n` and returns a float64 array. The random families take
`rng`, a seed or a generator, and give the same column for the same seed.

`sinc`, `narrow`, `jakes`, `close` and `comb` are band-limited covariances. They are
common in signal processing, and they magnify a factorization's rounding errors most.

Examples
--------
>>> from scipy_toeplitz_eig import gallery
>>> gallery.lap(4)
array([ 2., -1.,  0.,  0.])
"""

import math
from typing import TypeAlias

import numpy as np
import scipy.fft
import scipy.special

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._types import FloatArray
from scipy_toeplitz_eig._validation import as_integer

__all__ = [
    "acf",
    "biharmonic",
    "close",
    "comb",
    "cvl",
    "fgn",
    "frac",
    "gaussian",
    "jakes",
    "kms",
    "lap",
    "narrow",
    "ones",
    "prolate",
    "quartic",
    "rbf",
    "sinc",
    "tones",
]

_Seed: TypeAlias = int | np.random.Generator | None


@standard_arithmetic
def cvl(n: int, rng: _Seed = 0) -> FloatArray:
    """Return Cybenko and Van Loan's sum of `n` cosines with random weights.

    ``c[k] = Σ w[j] cos(2π θ[j] k) / Σ w[j]``, with w and θ uniform on [0, 1). No
    preconditioner helps, and the smallest eigenvalue falls below n⁻².
    """
    lags = _lags(n)
    weights, frequencies = np.random.default_rng(rng).random((2, n))
    # A non-uniform FFT: snap each frequency to a grid, and expand the offset's phase,
    # which is at most π/4, in a Taylor series. 18 terms reach working precision.
    size = 1 << (4 * n - 1).bit_length()
    nearest = np.rint(frequencies * size)
    offsets, bins = frequencies * size - nearest, nearest.astype(np.intp) % size
    column, factor = np.zeros(n), np.ones(n, complex)
    for term in range(1, 19):
        column += (factor * scipy.fft.rfft(np.bincount(bins, weights, size))[:n]).real
        weights = weights * offsets
        factor *= (-2j * math.pi / (size * term)) * lags
    return column / column[0]


@standard_arithmetic
def kms(n: int, rho: float = 0.99) -> FloatArray:
    """Return the Kac–Murdock–Szegő column ``rho**k``, whose low end is clustered."""
    with np.errstate(under="ignore"):
        return float(rho) ** _lags(n)


@standard_arithmetic
def quartic(n: int) -> FloatArray:
    """Return the Fourier coefficients of θ⁴ + 1, whose gaps shrink like n⁻⁴."""
    k = _lags(n)[1:]
    tail = (1 - 2 * (k % 2)) * (4 * math.pi**2 / k**2 - 24 / k**4)
    return np.append(1 + math.pi**4 / 5, tail)


@standard_arithmetic
def acf(n: int, rng: _Seed = 0) -> FloatArray:
    """Return the biased sample autocovariance of an AR(2) series, a rough spectrum.

    The series is ``x[k] = 1.4 x[k-1] - 0.5 x[k-2] + noise``, of length 8n.
    """
    # Imported here because it would double the time to import the package.
    from scipy.signal import lfilter

    count = 8 * len(_lags(n))
    noise = np.random.default_rng(rng).standard_normal(count)
    series = lfilter([1.0], [1.0, -1.4, 0.5], noise)
    size = scipy.fft.next_fast_len(count + n, real=True)
    power = np.abs(scipy.fft.rfft(series - series.mean(), size)) ** 2
    return scipy.fft.irfft(power, size)[:n] / count


@standard_arithmetic
def fgn(n: int, hurst: float = 0.8) -> FloatArray:
    """Return the slowly decaying covariance of fractional Gaussian noise."""
    k, power = _lags(n), 2 * hurst
    column = (np.abs(k - 1) ** power - 2 * k**power + (k + 1) ** power) / 2
    # That second difference loses k² roundings, so the tail uses its binomial series.
    far = k[8:]
    term, total = np.ones_like(far), np.zeros_like(far)
    for j in range(0, 20, 2):
        term = term * ((power - j) * (power - j - 1) / ((j + 1) * (j + 2))) / far**2
        total = total + term
    column[8:] = far**power * total
    return column


@standard_arithmetic
def tones(n: int) -> FloatArray:
    """Return ``cos(0.3 k) + cos(1.1 k) / 2``, plus 0.1 on the diagonal.

    The smallest eigenvalue is 0.1, with multiplicity n − 4, up to the rounding of the
    cosines' arguments.
    """
    k = _lags(n)
    column = np.cos(0.3 * k) + 0.5 * np.cos(1.1 * k)
    column[0] += 0.1
    return column


@standard_arithmetic
def rbf(n: int, length: float = 20.0, nugget: float = 1e-6) -> FloatArray:
    """Return a Gaussian kernel plus a nugget, a numerically multiple eigenvalue."""
    with np.errstate(under="ignore"):
        column = np.exp(-((_lags(n) / length) ** 2) / 2)
    column[0] += nugget
    return column


@standard_arithmetic
def lap(n: int) -> FloatArray:
    """Return 2, −1, 0, …, whose eigenvalues are 4 sin²(jπ/(2n + 2))."""
    return _padded([2.0, -1.0], n)


@standard_arithmetic
def frac(n: int, order: float = 1.5) -> FloatArray:
    """Return the centred fractional difference, whose symbol has a zero at θ = 0."""
    k = _lags(n)[:-1]
    diagonal = math.gamma(order + 1) / math.gamma(order / 2 + 1) ** 2
    return np.cumprod(np.append(diagonal, (k - order / 2) / (k + 1 + order / 2)))


@standard_arithmetic
def prolate(n: int, w: float = 0.5) -> FloatArray:
    """Return ``w * sinc(w * k)``, which is singular to working precision."""
    return w * np.sinc(w * _lags(n))


@standard_arithmetic
def sinc(n: int) -> FloatArray:
    """Return low-pass noise, ``0.3 * sinc(0.3 * k)``, plus 1e-6 on the diagonal."""
    column = prolate(n, 0.3)
    column[0] += 1e-6
    return column


@standard_arithmetic
def narrow(n: int) -> FloatArray:
    """Return ``0.02 * sinc(0.02 * k)``, whose numerical rank is about n/50."""
    return prolate(n, 0.02)


@standard_arithmetic
def jakes(n: int) -> FloatArray:
    """Return Jakes's fading channel, ``J₀(0.2 k)``, plus 1e-3 on the diagonal."""
    column = scipy.special.j0(0.2 * _lags(n))
    column[0] += 1e-3
    return column


@standard_arithmetic
def close(n: int) -> FloatArray:
    """Return ``cos(0.3 k) + cos((0.3 + 2/n) k)``, plus 0.1 on the diagonal.

    The tones are a third of the Fourier resolution, 2π/n, apart.
    """
    return _adjacent_tones(n, count=2, spacing=2)


@standard_arithmetic
def comb(n: int) -> FloatArray:
    """Return ``Σ cos((0.3 + 3j/n) k)`` over j < 40, plus 0.1 on the diagonal."""
    return _adjacent_tones(n, count=40, spacing=3)


@standard_arithmetic
def biharmonic(n: int) -> FloatArray:
    """Return 6, −4, 1, 0, …, whose condition number grows like n⁴."""
    return _padded([6.0, -4.0, 1.0], n)


@standard_arithmetic
def ones(n: int) -> FloatArray:
    """Return the column of the all-ones matrix, which has rank one."""
    return np.ones_like(_lags(n))


@standard_arithmetic
def gaussian(n: int, rng: _Seed = 0) -> FloatArray:
    """Return independent standard normal entries, an indefinite matrix."""
    return np.random.default_rng(rng).standard_normal(len(_lags(n)))


def _lags(n: int) -> FloatArray:
    return np.arange(as_integer(n, "n", 1), dtype=float)


def _adjacent_tones(n: int, count: int, spacing: float) -> FloatArray:
    k = _lags(n)
    column = np.zeros_like(k)
    for j in range(count):
        column += np.cos((0.3 + spacing * j / n) * k)
    column[0] += 0.1
    return column


def _padded(head: list[float], n: int) -> FloatArray:
    column = np.zeros_like(_lags(n))
    column[: len(head)] = head[:n]
    return column
