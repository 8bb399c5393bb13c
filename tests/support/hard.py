"""Columns on which rounding errors do not average out."""

import numpy as np
import scipy.linalg
from truth import long_quotient


def close_tones(n, gap=4.0):
    """Two complex tones, gap/n apart: the second reflection is within (gap/n)² of 1."""
    j = np.arange(n)
    c = np.exp(0.5j * j) + np.exp(1j * (0.5 + gap / n) * j)
    c[0] += 1
    return c


def slow_cosine(n):
    return np.cos(1.5 / n * np.arange(n))


def stagnating(n, size=1e-8, lag=-1):
    """Each Schur step adds about half an ulp to entries of order one."""
    c = np.full(n, size)
    c[0], c[lag] = 0, -1.01
    return c


def beneath_many_tones(n):
    """An isolated eigenvalue, with pivots that fall only after 0.55n steps."""
    j, rng = np.arange(n), np.random.default_rng(n)
    angles = rng.choice(3000, int(0.275 * n), replace=False) / 1024
    return np.cos(np.outer(j, angles)).sum(axis=1) - 1e-7 * np.cos(1.2345 * j)


def beneath_slow_tones(n, seed):
    """One or two eigenvalues under tones too close for the first steps to resolve."""
    j, rng = np.arange(n), np.random.default_rng(seed)
    tones = np.cos(np.outer(j, rng.uniform(0, 10 ** rng.uniform(0, 2), 3) / n)).sum(
        axis=1
    )
    return tones - 10 ** rng.uniform(-13, -1) * np.cos(rng.choice([3, 10, 30]) / n * j)


def beneath_a_comb(n, count, spacing, amplitude, turn):
    """Tones about one resolution apart, which make the superfast transfers large."""
    j = np.arange(n)
    comb = np.cos(np.outer(j, spacing / n * np.arange(count))).sum(axis=1)
    return comb - amplitude * np.cos(turn / n * j)


def hidden_by_a_corner(n, amplitude, turn, corner, omega):
    """The second eigenvalue is just over the first, with a far larger first entry."""
    j = np.arange(n)
    c = 1 - amplitude * np.cos(turn / n * j)
    c[-1] -= corner
    return c * np.exp(1j * omega * j)


HARD = {
    "close-tones": close_tones,
    "slow-cosine": slow_cosine,
    "stagnating": stagnating,
    "overshooting": lambda n: stagnating(n, 1.1e-8),
    "stagnating-midway": lambda n: stagnating(n, lag=min(250, n // 2)),
    "beneath-many-tones": beneath_many_tones,
}


def lowest_in_span(c, waves):
    """Return the long-double quotient of the lowest Ritz vector in their span."""
    basis = np.linalg.qr(waves)[0]
    projection = basis.conj().T @ scipy.linalg.matmul_toeplitz(c, basis)
    return long_quotient(c, basis @ np.linalg.eigh(projection)[1][:, 0])
