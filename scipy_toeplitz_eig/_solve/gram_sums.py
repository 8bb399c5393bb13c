"""Sums along the diagonals of A = XᴴX, for a Toeplitz X, without forming A.

One step down a diagonal brings in a row above X and drops its last row:
A[p + 1, q + 1] − A[p, q] = ū[p] u[q] − v̄[p] v[q]. So every sum is a convolution.
"""

import numpy as np

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._fft import FFTOptions, borrow, fast_length
from scipy_toeplitz_eig._types import Array, FloatArray


class GramSums:
    """What the optimal circulant and sine approximations need to know of A."""

    def __init__(self, column: Array, row: Array, options: FFTOptions) -> None:
        self._options = options
        m, n = len(column), len(row)
        diagonals = np.concatenate([row[:0:-1], column])
        adjoint = Embedding(diagonals[n - 1 :: -1].conj(), column.conj(), options)
        self._first = adjoint.multiply(diagonals[n - 1 :])
        self._last = adjoint.multiply(diagonals[:m])
        # u and v, padded with a zero so that they are never empty.
        self._steps = np.zeros((2, n), diagonals.dtype)
        self._steps[:, :-1] = row[1:], diagonals[::-1][: n - 1]

    def diagonals(self) -> Array:
        """Return the sum of A[p + k, p] over p, for each k ≥ 0."""
        n = len(self._first)
        lengths = np.arange(n, 0, -1)
        weighted = self._steps.conj() * (lengths - 1)
        correlation = self._convolve(weighted, self._steps[:, ::-1])[n - 1 :]
        return lengths * self._first + correlation

    def antidiagonal_differences(self) -> FloatArray:
        """Return the coefficients of (1 − z²) Σ A[p, q] z^(p + q)."""
        n = len(self._first)
        differences = np.zeros(2 * n + 1)
        differences[2:] = self._convolve(self._steps.conj(), self._steps).real
        differences[:n] += 2 * self._first.real
        differences[n + 1 :] -= 2 * self._last.real
        differences[0] -= self._first[0].real
        differences[-1] += self._last[-1].real
        return differences

    def _convolve(self, left: Array, right: Array) -> Array:
        """Return the convolution of the first rows, less that of the second."""
        count = 2 * left.shape[1] - 1
        with borrow(fast_length(count), left.dtype, 2, self._options) as transform:
            saved = transform.forward(left).copy()
            spectrum = transform.forward(np.ascontiguousarray(right))
            spectrum *= saved
            gained, lost = transform.backward(0, count)
        return gained - lost
