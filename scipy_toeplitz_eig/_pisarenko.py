"""Pisarenko's harmonic decomposition of an autocovariance sequence."""

import math
import numbers
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._eigen.api import toeplitz_eigmin
from scipy_toeplitz_eig._scaling import binary_scale
from scipy_toeplitz_eig._types import EPS, Array, FloatArray
from scipy_toeplitz_eig._validation import (
    as_double,
    as_vector,
    check_finite,
    rounding_tolerance,
)

# The work grows with the cube of the number of lags, and reaches minutes here.
MAX_LAGS = 4097
# Eigenvalues this close, relative to the norm, are equal: it is the eigensolver's
# allowance at every order up to `MAX_LAGS`.
EQUAL = 256 * EPS
# A complex tone this many cycles per sample under 1/2 is rounding away from −1/2.
NYQUIST_SLACK = 1e-12


class PisarenkoResult(NamedTuple):
    """The tones and the white noise that make up an autocovariance."""

    frequencies: FloatArray
    powers: FloatArray
    noise_variance: float


def pisarenko(r: ArrayLike, *, fs: float = 1.0) -> PisarenkoResult:
    """Split an autocovariance into p pure tones and white noise.

    Parameters
    ----------
    r : array_like
        The autocovariances ``r[k] = E(x[t + k] * conj(x[t]))`` from lag 0 on: 2p + 1
        of them if the dtype is real, and p + 1 if it is complex.
    fs : float, optional
        The sampling frequency, which sets the unit of the frequencies.

    Returns
    -------
    frequencies : ndarray
        In ascending order: in ``[0, fs/2]`` for real `r`, and in ``[-fs/2, fs/2)`` for
        complex `r`, where ``exp(2j * pi * f * t / fs)`` has the frequency ``+f``.
    powers : ndarray
        Each tone's share of the variance ``r[0]``. For the amplitude A, that is A²/2
        for a real sinusoid, and A² for a complex one or a real one at 0 or ``fs/2``.
    noise_variance : float
        The smallest eigenvalue of the Toeplitz matrix of `r`. It is negative if `r` is
        an estimate that no process can have, as the unbiased one may be.

    Raises
    ------
    ValueError
        If `r` holds fewer than p tones, so that the smallest eigenvalue is multiple.
        The message says how many lags to keep.

    Notes
    -----
    The result reproduces `r` to rounding. With ω = 2πf/fs and the powers P, ``r[k]`` is
    Σ P cos(ωk) for real `r` and Σ P exp(iωk) for complex `r`, plus the noise variance
    at lag 0. The time is O(p³), and there may be up to 4097 lags.

    A real tone at 0 or ``fs/2`` needs one lag where the others need two. So 2p + 1 lags
    give p + 1 frequencies when both of those are present, which an estimate may show.

    References
    ----------
    V. F. Pisarenko, "The retrieval of harmonics from a covariance function", 1973.

    Examples
    --------
    Tones at 50 Hz and 120 Hz, sampled at 1 kHz:

    >>> import numpy as np
    >>> from scipy_toeplitz_eig import pisarenko
    >>> t = np.arange(5) / 1000
    >>> r = 2 * np.cos(2 * np.pi * 50 * t) + 0.5 * np.cos(2 * np.pi * 120 * t)
    >>> r[0] += 0.1
    >>> frequencies, powers, noise_variance = pisarenko(r, fs=1000)
    >>> frequencies.round(6), powers.round(6), round(noise_variance, 6)
    (array([ 50., 120.]), array([2. , 0.5]), 0.1)
    """
    if isinstance(fs, bool) or not isinstance(fs, numbers.Real):
        raise TypeError(f"fs is {fs!r}; pass the sampling frequency as a real number")
    if not 0 < float(fs) < math.inf:
        raise ValueError(f"fs is {fs}; pass a finite, positive sampling frequency")
    lags, scale, rounding = _checked_lags(r)
    count, is_real = len(lags), lags.dtype.kind == "f"

    values, vectors = toeplitz_eigmin(lags, count, method="dense")
    resolution = max(EQUAL, rounding) * np.abs(values).max()
    signal = values - values[0] > resolution
    cycles, powers = _tones(vectors[:, signal] * np.sqrt(values[signal] - values[0]))

    wanted = count // 2 if is_real else count - 1
    if len(cycles) < wanted:
        rank = int(signal.sum())
        keep = 2 * len(cycles) + 1 if is_real else rank + 1
        raise ValueError(
            f"the smallest eigenvalue has multiplicity {count - rank}: r has {count} "
            f"lags, for {wanted} tones, but holds only {len(cycles)} above rounding; "
            f"keep {keep} lag{'s' * (keep > 1)}, as in r[:{keep}]"
        )
    noise = 0.0 if -resolution <= values[0] <= 0 else float(values[0])
    with np.errstate(under="ignore"):
        return PisarenkoResult(cycles * float(fs), powers * scale, noise * scale)


def _checked_lags(r: Any) -> tuple[Array, float, float]:
    """Return the lags scaled to order one, the scale, and their relative rounding."""
    given = as_vector(r, "r")
    count, rounding = len(given), rounding_tolerance(given.dtype)
    if not 0 < count <= MAX_LAGS:
        raise ValueError(
            f"r has {count} lags; pass between 1 and {MAX_LAGS}: the first 2p + 1 for "
            "p real tones, or p + 1 for p complex ones"
        )
    lags = as_double(given)
    check_finite(lags, "r")
    if lags.dtype.kind == "f" and count % 2 == 0:
        raise ValueError(
            f"r has {count} real lags, but p tones need an odd number, 2p + 1; pass "
            f"r[:{count - 1}] or one lag more"
        )
    scale = binary_scale(lags)
    with np.errstate(under="ignore"):
        lags = lags * (1 / scale)
    if lags[0].real < 0 or abs(lags[0].imag) > rounding * np.abs(lags).max():
        raise ValueError(
            f"r[0] is {given[0]}, but a variance is real and not negative; pass the "
            "autocovariances from lag 0 on"
        )
    lags[0] = lags[0].real
    return lags, scale, rounding


def _tones(factor: Array) -> tuple[FloatArray, FloatArray]:
    """Return the frequencies, in cycles per sample, and the powers of T = G Gᴴ.

    T is Toeplitz and singular, so one unitary Q takes each row of G to the next, and
    r[k] = g Qᵏ gᴴ for the first row g. The eigenvalues of Q are the roots of
    Pisarenko's polynomial. Found this way, they stay on the unit circle and the powers
    stay positive, however close the tones.
    """
    if factor.size == 0:
        return np.empty(0), np.empty(0)
    shift, _ = scipy.linalg.polar(factor[:-1].conj().T @ factor[1:])
    diagonal, basis = scipy.linalg.schur(shift)
    is_real = factor.dtype.kind == "f"
    if is_real:
        diagonal, basis = scipy.linalg.rsf2csf(diagonal, basis)
    roots, powers = diagonal.diagonal(), np.abs(factor[0] @ basis) ** 2
    cycles = np.angle(roots) / (2 * np.pi)
    if is_real:
        # A conjugate pair is one tone. The roots ±1 come out exactly real.
        powers = powers * (1 + (roots.imag > 0))
        cycles, powers = np.abs(cycles[roots.imag >= 0]), powers[roots.imag >= 0]
    else:
        cycles[cycles > 0.5 - NYQUIST_SLACK] = -0.5
    order = np.argsort(cycles)
    return cycles[order], powers[order]
