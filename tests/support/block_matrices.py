"""Block Toeplitz matrices of known kinds, formed without the package."""

import numpy as np
import scipy.linalg
import scipy.signal
from operators import noise


def formed(c, r=None):
    r = c.conj().swapaxes(1, 2) if r is None else r
    lags = np.subtract.outer(np.arange(len(c)), np.arange(len(r)))
    blocks = np.concatenate([c, r[:0:-1]])[lags]
    return blocks.swapaxes(1, 2).reshape(len(c) * c.shape[1], -1)


def hermitian(c):
    return np.concatenate([[(c[0] + c[0].conj().T) / 2], c[1:]])


def autoregression(n, p, dtype=float, seed=0):
    """Return the exact covariances of x(t) = A x(t − 1) + white noise."""
    A = noise((p, p), dtype, seed)
    A *= 0.8 / np.abs(np.linalg.eigvals(A)).max()
    lags = [scipy.linalg.solve_discrete_lyapunov(A, np.eye(p))]
    for _ in range(n - 1):
        lags.append(A @ lags[-1] * (np.abs(lags[-1]).max() > 1e-100))
    return hermitian(np.array(lags))


def estimate(x, n):
    """Return the biased autocovariances of a series of shape (time, channel)."""
    spectra = np.fft.fft(x, 2 * len(x), axis=0)
    lags = np.fft.ifft(spectra[:, :, None] * spectra[:, None].conj(), axis=0)[:n]
    return hermitian(lags if np.iscomplexobj(x) else lags.real) / len(x)


def sampled(n, p, dtype=float, seed=0):
    x = scipy.signal.lfilter([1], [1, -0.8], noise((4 * n * p, p), dtype, seed), axis=0)
    return estimate(x @ (np.eye(p) + noise((p, p), float, seed + 1) / (2 * p**0.5)), n)


def smooth(n, p, dtype=float, seed=0, jitter=0.0):
    """Return delayed copies of one band-limited signal, which is all but singular."""
    delays = np.random.default_rng(seed).uniform(0, 3, p)
    times = np.arange(n)[:, None, None] + np.subtract.outer(delays, delays)
    lags = (
        0.3 * np.sinc(0.3 * times) * (np.exp(0.7j * times) if dtype is complex else 1)
    )
    lags[0] += jitter * np.eye(p)
    return hermitian(lags)


def random(n, p, dtype=float, seed=0):
    return hermitian(noise((n, p, p), dtype, seed))


def hollow(n, p, dtype=float, seed=0):
    """Return an indefinite matrix whose first leading minors vanish."""
    return random(n, p, dtype, seed) * (np.arange(n) > 0)[:, None, None]


def repeated(n, p, dtype=float, seed=0):
    """Return independent channels of one covariance, so each eigenvalue is p-fold."""
    return sampled(n, 1, dtype, seed) * np.eye(p)


def graded(n, p, dtype=float, seed=0):
    """Return a covariance whose channels have very different units."""
    units = np.logspace(0, -4, p)
    return sampled(n, p, dtype, seed) * np.outer(units, units)


def tones(n, p, dtype=float, seed=0):
    """Return three plane waves on an array of sensors, in white noise."""
    rng, k = np.random.default_rng(seed), np.arange(n)[:, None, None]
    gaps = np.subtract.outer(np.arange(p), np.arange(p))
    lags = sum(np.exp(1j * (a * k + b * gaps)) for a, b in rng.uniform(0, 3, (3, 2)))
    lags[0] += 0.1 * np.eye(p)
    return hermitian(lags if dtype is complex else lags.real)


DEFINITE = {f.__name__: f for f in (autoregression, sampled, repeated, graded, tones)}
HERMITIAN = DEFINITE | {f.__name__: f for f in (smooth, random, hollow)}
