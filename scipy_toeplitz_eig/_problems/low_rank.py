"""Bounds on the smallest eigenvalues from the lowest points of an embedding.

Lower every eigenvalue μ of the embedding to at most a cap β. Its corner T then lies
above βI − Σ (β − μ) g gᴴ, where the sum is over the few points under the cap, and g is
a point's Fourier vector cut to the order n. For the odd angle m that is the tone
g[k] = exp(−iπm(k − (n − 1)/2)/N)/√N, centred so that inner products are real.
"""

import math

import numpy as np

from scipy_toeplitz_eig._embedding import HermitianEmbedding
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._fft.phasors import turned
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length, small_eigh
from scipy_toeplitz_eig._types import EPS, Array

# An entry of the tones' Gram matrix is off by at most this, times the largest depth.
ENTRY_ERROR = 10 * EPS
# A column is continued for this many lags, under an error-function taper whose spectrum
# is below rounding from half a radian on.
TAPER = np.array([math.erfc((j - 128) / 22) / 2 for j in range(256)])
# The last three lags must fit a geometric sequence this well.
TAIL_MISFIT = 1e-4


def continued(column: Array, options: FFTOptions) -> HermitianEmbedding | None:
    """Return the embedding of a longer column that fades out, if the tail is smooth.

    Cutting off a slowly decaying column puts ripples in the embedding's spectrum. Any
    continuation gives true bounds, because the matrix stays a principal submatrix.
    """
    n = len(column)
    before, previous, last = column[-3:].tolist() if n > 2 else (0, 0, 0)
    misfit = abs(before * last - previous**2)
    if not (misfit < TAIL_MISFIT * abs(previous) ** 2 and abs(last) <= abs(previous)):
        return None
    longer = np.empty(n + len(TAPER), column.dtype)
    longer[:n], longer[n:] = column, last / previous
    tail = longer[n - 1 :]
    tail.cumprod(out=tail)
    tail[1:] *= TAPER
    return HermitianEmbedding(longer, None, options)


class LowRankBound:
    """A matrix under the corner of `embedding`, exact at its `count` lowest points.

    Attributes
    ----------
    lowest
        Lower bounds on the `count` smallest eigenvalues, but for `embedding.error`.
    """

    def __init__(self, embedding: HermitianEmbedding, order: int, count: int) -> None:
        self._embedding, self._order = embedding, order
        points, (*values, cap) = embedding.lowest_points(count + 1)
        self._angles = angles = embedding.grid.angles(points[:count])
        self._weights = np.array([math.sqrt(cap - value) for value in values])

        # A real matrix's point stands for a cosine, which is even, and an odd sine.
        grams = np.empty((1 if embedding.dtype.kind == "c" else 2, count, count))
        core.tone_grams(angles, self._weights, order, embedding.length, grams)
        depths, self._vectors = small_eigh(grams, cap - values[0])
        self._class, self._deepest = divmod(int(depths.argmax()), count)
        ranked = sorted(depths.ravel().tolist(), reverse=True)

        # By Weyl's and Ostrowski's theorems, the depths are as good as their vectors.
        v, deepest = self._vectors, max(ranked[0], -ranked[-1], cap - embedding.least)
        grams -= (v.mT * depths[:, None]) @ v
        overlaps = v @ v.mT
        overlaps.reshape(len(v), -1)[:, :: count + 1] -= 1
        error = length(grams) + deepest * length(overlaps)
        error += deepest * count * (ENTRY_ERROR + 2 * (count + 2) * EPS)
        top = cap - 1.01 * error
        self.lowest = [top - max(depth, 0) for depth in ranked[:count]]

    def vector(self) -> Array:
        """Return a multiple of the lowest eigenvector, a guess at the matrix's."""
        embedding, angles = self._embedding, self._angles
        amplitudes = self._vectors[self._class, self._deepest] * self._weights
        amplitudes = amplitudes * 1j**self._class
        amplitudes = amplitudes * turned(
            (self._order - 1) * angles, 2 * embedding.length
        )
        with embedding.transform() as transform:
            transform.spectrum[:] = 0
            transform.spectrum[transform.grid.points(angles)[0]] = amplitudes
            return transform.backward(0, self._order)
