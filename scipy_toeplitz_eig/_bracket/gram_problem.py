"""XᴴX as an eigenproblem, for a Toeplitz matrix X of any shape."""

import math

import numpy as np

from scipy_toeplitz_eig._bracket.problem import (
    NEGLIGIBLE,
    POWER_STEPS,
    Problem,
    Verdict,
)
from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._factor import generalized_schur
from scipy_toeplitz_eig._factor.generalized_schur import Displacement
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions
from scipy_toeplitz_eig._operators.sine import gram_sine_eigenvalues
from scipy_toeplitz_eig._scaling import binary_scale
from scipy_toeplitz_eig._types import Array, FloatArray

# The square of X's largest entry has to be a normal number.
MAX_EXPONENT = 511


class GramProblem(Problem):
    """XᴴX times `sign`, for the Toeplitz X with a given first column and row.

    Both are non-empty, in double precision and of one dtype, and share their first
    entry. Factorizations are by the generalized Schur recurrence, in O(n²) time.
    """

    def __init__(
        self,
        column: Array,
        row: Array,
        sign: int = 1,
        options: FFTOptions = DEFAULT_OPTIONS,
    ) -> None:
        self.order, self.dtype, self.options = len(row), row.dtype, options
        # The diagonals of X, from the bottom left corner to the top right.
        diagonals = np.concatenate([column[::-1], row[1:]])
        size = binary_scale(diagonals)
        if abs(math.log2(size)) > MAX_EXPONENT:
            raise (OverflowError if size > 1 else ValueError)(
                f"c is the Gram operator of a matrix with entries near {size:.0e}, "
                "whose squares are beyond float64's range; scale that matrix first"
            )
        self.scale, self._sign = sign * size * size, sign
        diagonals *= 1 / size
        diagonals[np.abs(diagonals) < NEGLIGIBLE] = 0
        self._column = column = diagonals[len(column) - 1 :: -1].copy()
        self._row = row = diagonals[len(column) - 1 :]

        self._factor = Embedding(column, row, options)
        self._adjoint = Embedding(row.conj(), column.conj(), options)
        first = self._adjoint.multiply(column)
        displacement = Displacement.of_gram(first, row, diagonals[: self.order])
        self._displacement = displacement if sign > 0 else displacement.negated()
        # X is a corner of the embedding, whose norm is therefore at least as large.
        self.floor = min(0.0, sign * float(np.abs(self._factor.spectrum).max()) ** 2)
        self.norm = self._estimate_norm()
        self.product_error = self.allowance / 8
        self.floor -= self.product_error

    def multiply(self, x: Array) -> Array:
        product = self._adjoint.multiply(self._factor.multiply(x))
        product *= self._sign
        return product

    def accurate_residual(self, x: Array, value: float) -> tuple[Array, float]:
        return self.multiply(x) - value * x, self.product_error

    def test(self, shift: float, margin: float, want_inverse: bool) -> Verdict:
        error = self.allowance / 16
        if not want_inverse:
            return Verdict(
                generalized_schur.is_definite(self._displacement, shift), error
            )
        inverse = generalized_schur.invert(self._displacement, shift, self.options)
        return Verdict(inverse is not None, error, inverse)

    def toarray(self) -> Array:
        # Summing along the diagonals takes O(n²) however tall X is. Extended precision
        # keeps the sums' rounding from growing with their length.
        wide = np.result_type(self.dtype, np.longdouble)
        column, gain, loss = (part.astype(wide) for part in self._displacement)
        column[0] = column[0].real
        matrix = np.empty((self.order, self.order), self.dtype)
        for j in range(self.order):
            matrix[j:, j], matrix[j, j:] = column, column.conj()
            change = (
                gain[j:] * gain[j : j + 1].conj() - loss[j:] * loss[j : j + 1].conj()
            )
            column = column[:-1] + change
        return matrix

    def sine_eigenvalues(self) -> FloatArray:
        """Return the Rayleigh quotients of the sine vectors."""
        return self._sign * gram_sine_eigenvalues(self._column, self._row)

    def _estimate_norm(self) -> float:
        """Run the power method, from a fixed random vector."""
        x = np.random.default_rng(0).standard_normal(self.order).astype(self.dtype)
        length = float(np.linalg.norm(x))
        while length > 0 and self.own_matvecs < POWER_STEPS:
            x = self.multiply(x / length)
            length = float(np.linalg.norm(x))
            self.own_matvecs += 1
        return length
