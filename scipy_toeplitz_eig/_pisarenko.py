"""Pisarenko's harmonic decomposition of an autocovariance sequence."""

import math
import numbers
import warnings
from typing import Any, NamedTuple

import numpy as np
import scipy.fft
import scipy.linalg
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._arithmetic import standard_arithmetic
from scipy_toeplitz_eig._eigen import toeplitz_eigh, toeplitz_eigmax
from scipy_toeplitz_eig._problems import relative_allowance
from scipy_toeplitz_eig._scaling import binary_scale
from scipy_toeplitz_eig._types import Array, FloatArray
from scipy_toeplitz_eig._validation import (
    as_double,
    as_integer,
    as_vector,
    check_finite,
    rounding_tolerance,
)

# Without `tones`, the work grows with the cube of the number of lags, and reaches
# minutes here.
MAX_LAGS = 4097
# A complex tone this many cycles per sample under 1/2 is rounding away from −1/2.
NYQUIST_SLACK = 1e-12
# No lag of an autocovariance exceeds r[0], and its smoothed spectrum is not negative.
# An unbiased estimate from far more samples than lags errs by under these shares of it.
LAG_SLACK = 0.1
SPECTRUM_SLACK = 0.5
# The two sides of a correlation agree to this, even if FFTs computed them.
SYMMETRY_SLACK = 1e-10


class PisarenkoResult(NamedTuple):
    """The tones and the white noise that make up an autocovariance."""

    frequencies: FloatArray
    powers: FloatArray
    noise_variance: float


@standard_arithmetic
def pisarenko(
    r: ArrayLike, *, fs: float = 1.0, tones: int | None = None
) -> PisarenkoResult:
    """Split an autocovariance into p pure tones and white noise.

    Parameters
    ----------
    r : array_like
        The autocovariances ``r[k] = E(x[t + k] * conj(x[t]))`` from lag 0 on: 2p + 1
        of them if the dtype is real, and p + 1 if it is complex. With `tones`, any
        larger number.
    fs : float, optional
        The sampling frequency, which sets the unit of the frequencies.
    tones : int, optional
        The number p of tones to estimate from all the lags. On estimated
        autocovariances, this is far more accurate than keeping only the first few.

    Returns
    -------
    frequencies : ndarray
        In ascending order: in ``[0, fs/2]`` for real `r`, and in ``[-fs/2, fs/2)`` for
        complex `r`, where ``exp(2j * pi * f * t / fs)`` has the frequency ``+f``.
    powers : ndarray
        Each tone's share of the variance ``r[0]``. For the amplitude A, that is A²/2
        for a real sinusoid, and A² for a complex one or a real one at 0 or ``fs/2``.
    noise_variance : float
        The smallest eigenvalue of the Toeplitz matrix of `r`; with `tones`, the mean of
        those that the tones leave. It can be negative if `r` is an estimate that no
        process can have, as the unbiased one may be.

    Raises
    ------
    ValueError
        If `r` holds fewer than p tones, so that the smallest eigenvalue is multiple.
        The message says how many lags to keep, or tones to ask for.

    Warns
    -----
    UserWarning
        If `r` is far from any autocovariance, as a raw signal is, or the two-sided
        output of ``correlate``.

    Notes
    -----
    With ω = 2πf/fs and the powers P, the model for ``r[k]`` is Σ P cos(ωk) for real `r`
    and Σ P exp(iωk) for complex `r`, plus the noise variance at lag 0. Without `tones`
    it reproduces `r` to rounding, in O(p³) time, and there may be up to 4097 lags.

    With `tones`, the eigenvectors of the 2p largest eigenvalues (p for complex `r`)
    span the signal subspace, and the frequencies come from its invariance under a
    shift, as in ESPRIT. The powers and the noise variance still add up to ``r[0]``.

    A real tone at 0 or ``fs/2`` needs one lag where the others need two. So there are
    p + 1 frequencies when both of those are present, which an estimate may show.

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

    From samples, use many lags and say how many tones there are:

    >>> t = np.arange(4000) / 1000
    >>> x = np.sin(2 * np.pi * 50 * t) + np.random.default_rng(0).normal(size=4000)
    >>> r = np.correlate(x, x, "full")[len(x) - 1 :] / len(x)
    >>> pisarenko(r[:200], fs=1000, tones=1).frequencies.round(1)
    array([50.])
    """
    if isinstance(fs, bool) or not isinstance(fs, numbers.Real):
        raise TypeError(f"fs is {fs!r}; pass the sampling frequency as a real number")
    if not 0 < float(fs) < math.inf:
        raise ValueError(f"fs is {fs}; pass a finite, positive sampling frequency")
    tones = None if tones is None else as_integer(tones, "tones", 1)
    lags, scale, rounding = _checked_lags(r, tones)
    count, per_tone = len(lags), _lags_per_tone(lags)

    if tones is None:
        values, vectors = toeplitz_eigh(lags)
        noise = float(values[0])
    else:
        values, vectors = toeplitz_eigmax(lags, per_tone * tones)
        # The eigenvalues add up to the trace.
        noise = float(count * lags[0].real - values.sum()) / (count - len(values))
    # Eigenvalues this close are equal.
    resolution = max(relative_allowance(count), rounding) * max(values[-1], -noise)
    signal = values - noise > resolution
    cycles, powers = _tones(vectors[:, signal] * np.sqrt(values[signal] - noise))

    wanted, found = tones or (count - 1) // per_tone, len(cycles)
    if found < wanted:
        keep = per_tone * found + 1
        remedy = f"keep {keep} lag{'s' * (keep > 1)}, as in r[:{keep}]"
        if tones is not None:
            remedy = f"pass tones={found}" if found else "it is white noise"
        raise ValueError(
            f"the smallest eigenvalue has multiplicity {count - signal.sum()}: r has "
            f"{count} lags, for {wanted} tones, but holds only {found} above rounding; "
            + remedy
        )
    noise = 0.0 if -resolution <= noise <= 0 else noise
    with np.errstate(under="ignore"):
        return PisarenkoResult(cycles * float(fs), powers * scale, noise * scale)


def _lags_per_tone(lags: Array) -> int:
    return 1 if lags.dtype.kind == "c" else 2


def _checked_lags(r: Any, tones: int | None) -> tuple[Array, float, float]:
    """Return the lags scaled to order one, the scale, and their relative rounding."""
    given = as_vector(r, "r")
    if not len(given):
        raise ValueError("r has 0 lags; pass the autocovariances from lag 0 on")
    lags, rounding = as_double(given), rounding_tolerance(given.dtype)
    check_finite(lags, "r")
    scale = binary_scale(lags)
    with np.errstate(under="ignore"):
        lags = lags * (1 / scale)
        mistake = _likely_mistake(lags, rounding)
    if lags[0].real < 0 or abs(lags[0].imag) > rounding * np.abs(lags).max():
        fault: str | None = (
            f"r[0] is {given[0]}, but a variance is real and not negative; pass the "
            "autocovariances from lag 0 on"
        )
    else:
        fault = _wrong_count(len(lags), _lags_per_tone(lags), tones)
    if fault is not None:
        raise ValueError(fault if mistake is None else f"{fault}. Also, {mistake}")
    if mistake is not None:
        warnings.warn(mistake, UserWarning, stacklevel=3)
    lags[0] = lags[0].real
    return lags, scale, rounding


def _wrong_count(count: int, per_tone: int, tones: int | None) -> str | None:
    """Say what is wrong with the number of lags, if anything is."""
    if tones is not None:
        if count > per_tone * tones:
            return None
        return (
            f"r has {count} lags, but tones={tones} needs at least "
            f"{per_tone * tones + 1}; pass more lags or fewer tones"
        )
    if count > MAX_LAGS:
        return (
            f"r has {count} lags; pass tones=p, or at most {MAX_LAGS}: the first "
            "2p + 1 for p real tones, or p + 1 for p complex ones"
        )
    if (count - 1) % per_tone:
        return (
            f"r has {count} real lags, but p tones need an odd number, 2p + 1; pass "
            f"r[:{count - 1}], one lag more, or tones=p"
        )
    return None


def _likely_mistake(lags: Array, rounding: float) -> str | None:
    """Name what `lags` seem to be, if they are far from any autocovariance."""
    count, variance, sizes = len(lags), lags[0].real, np.abs(lags)
    middle, slack = count // 2, max(rounding, SYMMETRY_SLACK) * sizes.max()
    if (
        count % 2
        and sizes[middle] > sizes[0] + slack
        and sizes[middle] > sizes.max() - slack
        and np.abs(lags - lags[::-1].conj()).max() <= slack
    ):
        return (
            f"r is symmetric about its peak at index {middle}, like the two-sided "
            f"output of correlate; pass the lags from 0 on, as in r[{middle}:]"
        )
    # These are the Rayleigh quotients of Fourier vectors.
    tapered = lags * (1 - np.arange(count) / count)
    spectrum = 2 * scipy.fft.fft(tapered, scipy.fft.next_fast_len(2 * count)).real
    if sizes.max() > (1 + LAG_SLACK) * variance:
        evidence = f"r[{sizes.argmax()}] exceeds the variance r[0]"
    elif spectrum.min() - variance < -SPECTRUM_SLACK * variance:
        evidence = "its spectrum is far below zero"
    else:
        return None
    return (
        f"r cannot be an autocovariance, since {evidence}. If it is a raw signal x, "
        "pass the first lags of correlate(x, x, 'full')[len(x) - 1:] / len(x); if it "
        "is an unbiased estimate, keep fewer lags"
    )


def _tones(factor: Array) -> tuple[FloatArray, FloatArray]:
    """Return the frequencies, in cycles per sample, and the powers of T = G Gᴴ.

    T is Toeplitz and singular, so one unitary Q takes each row of G to the next, and
    r[k] = g Qᵏ gᴴ for the first row g. The eigenvalues of Q are the roots of
    Pisarenko's polynomial. Found this way, they stay on the unit circle and the powers
    stay positive, however close the tones. The signal part of an estimate is only
    nearly Toeplitz, and Q is then the best fit by least squares.
    """
    if factor.size == 0:
        return np.empty(0), np.empty(0)
    shift, _ = scipy.linalg.polar(factor[:-1].conj().T @ factor[1:])
    diagonal, basis = scipy.linalg.schur(shift)
    is_real = factor.dtype.kind == "f"
    if is_real:
        diagonal, basis = scipy.linalg.rsf2csf(diagonal, basis)
    # Every row gives the powers. They differ only if T is Toeplitz just roughly.
    roots, powers = diagonal.diagonal(), np.mean(np.abs(factor @ basis) ** 2, axis=0)
    cycles = np.angle(roots) / (2 * np.pi)
    if is_real:
        # A conjugate pair is one tone. The roots ±1 come out exactly real.
        powers = powers * (1 + (roots.imag > 0))
        cycles, powers = np.abs(cycles[roots.imag >= 0]), powers[roots.imag >= 0]
    else:
        cycles[cycles > 0.5 - NYQUIST_SLACK] = -0.5
    order = np.argsort(cycles)
    return cycles[order], powers[order]
