"""The eigenvalues of a large real block, checked without computing any vector."""

import numpy as np
from scipy.linalg import lapack

from scipy_toeplitz_eig._dense.probes import PROBES, estimate_norm
from scipy_toeplitz_eig._types import Array, FloatArray

# Added to each squared coupling, so that a Sturm sequence never divides zero by zero.
TINY = 2.0**-600
# The pivots of this many steps are counted together, and still fit in the cache.
STEPS_AT_ONCE = 16


class Tridiagonal:
    """LAPACK's reduction QᵀAQ of a real symmetric matrix, and its eigenvalues."""

    def __init__(self, matrix: FloatArray) -> None:
        self._matrix = matrix
        work, _ = lapack.dsytrd_lwork(len(matrix), lower=True)
        packed, self._diagonal, self._coupling, self._weights, _ = lapack.dsytrd(
            matrix.T, lower=True, lwork=int(work)
        )
        # Under the first row, the reflections are stored as in a QR factorization.
        self._reflections = np.asfortranarray(packed[1:, :-1])
        self.values, _ = lapack.dsterf(self._diagonal, self._coupling)

    def estimate_residual(self) -> float:
        """Estimate ‖AQ − QS‖₂, where S is the tridiagonal matrix."""

        def forward(rows: Array) -> Array:
            plain, multiplied = np.split(self._turn(rows, self._multiply(rows), "N"), 2)
            return plain @ self._matrix - multiplied

        def adjoint(rows: Array) -> Array:
            plain, multiplied = np.split(self._turn(rows, rows @ self._matrix, "T"), 2)
            return multiplied - self._multiply(plain)

        return estimate_norm(len(self.values), forward, adjoint)

    def values_within(self, radius: float) -> bool:
        """Tell by Sturm counts whether each value is that near its eigenvalue of S."""
        order = len(self.values)
        shifts = np.concatenate([self.values - radius, self.values + radius])
        squares = np.r_[0, self._coupling**2 + TINY]
        pivots, below = np.ones_like(shifts), np.zeros(2 * order, int)
        with np.errstate(divide="ignore", over="ignore"):
            for first in range(0, order, STEPS_AT_ONCE):
                steps = slice(first, first + STEPS_AT_ONCE)
                table = self._diagonal[steps, None] - shifts
                for square, row in zip(squares[steps].tolist(), table, strict=True):
                    row -= square / pivots
                    pivots = row
                below += np.signbit(table).sum(axis=0, dtype=np.uint8)
        index = np.arange(order)
        return bool(np.all((below[:order] <= index) & (index < below[order:])))

    def _multiply(self, rows: Array) -> Array:
        product = rows * self._diagonal
        product[:, 1:] += rows[:, :-1] * self._coupling
        product[:, :-1] += rows[:, 1:] * self._coupling
        return product

    def _turn(self, first: Array, second: Array, transpose: str) -> Array:
        """Apply Q, or its transpose for "T", to the rows of both arrays."""
        rows = np.concatenate([first, second])
        # The least workspace selects LAPACK's unblocked code, the faster for so few.
        turned, _, _ = lapack.dormqr(
            "L", transpose, self._reflections, self._weights, rows[:, 1:].T, 2 * PROBES
        )
        rows[:, 1:] = turned.T
        return rows
