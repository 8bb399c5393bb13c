"""XᴴX as an eigenproblem, for a Toeplitz matrix X of any shape."""

import math

import numpy as np

from scipy_toeplitz_eig._embedding import Embedding
from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.split_products import (
    WIDE_EPS,
    Product,
    accurate_product,
)
from scipy_toeplitz_eig._fft import DEFAULT_OPTIONS, FFTOptions, transform_error
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import Classes
from scipy_toeplitz_eig._operators.sine import gram_sine_eigenvalues
from scipy_toeplitz_eig._problems.base import (
    DenseForm,
)
from scipy_toeplitz_eig._problems.blocks import own_vectors
from scipy_toeplitz_eig._problems.displaced import DisplacedProblem
from scipy_toeplitz_eig._scaling import NEGLIGIBLE, binary_scale, scale_rows
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# The square of X's largest entry has to be a normal number.
MAX_EXPONENT = 511


class GramProblem(DisplacedProblem):
    """XᴴX times `sign`, for the Toeplitz X with a given first column and row.

    Both are non-empty, in double precision and of one dtype, and share their first
    entry. docs/displacement.rst derives the errors.
    """

    inverse_cost = 60

    def __init__(
        self,
        column: Array,
        row: Array,
        sign: int = 1,
        options: FFTOptions = DEFAULT_OPTIONS,
    ) -> None:
        self.order, self.dtype, self.options = len(row), row.dtype, options
        self.classes = Classes(self.order, self.dtype, False)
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
        self._diagonals = diagonals
        self.norm = self._power_norm()
        # X is a corner of the embedding, whose norm is therefore at least as large.
        rounding = transform_error(self._factor.length)
        spectrum_error = rounding * float(np.abs(diagonals).sum())
        largest = float(np.abs(self._factor.spectrum).max())
        self._factor_norm = (largest + 2 * spectrum_error) * (1 + 4 * EPS)
        self.floor, self.ceiling = sorted([0.0, sign * self._factor_norm**2])
        # Each of the two products' errors meets the norm of the other factor.
        factor_error = spectrum_error + 2.1 * rounding * self._factor_norm
        self.product_error = factor_error * (2 * self._factor_norm + factor_error)

    def _describe(self) -> tuple[Displacement, float]:
        # An error in the first column reaches the matrix as a Toeplitz matrix does.
        spread, column = 2 * math.sqrt(self.order), self._column[None, None]
        first = self._accurately(column, True, EPS * self.norm / spread)
        last_row = self._diagonals[: self.order]
        found = Displacement.of_gram(first.polynomials, self._row, last_row)
        return found if self._sign > 0 else found.negated(), spread * first.error

    def multiply(self, x: Array) -> Array:
        product = self._adjoint.multiply(self._factor.multiply(x))
        product *= self._sign
        return product

    def accurate_residual(self, x: Array, value: float) -> tuple[Array, float]:
        goal = EPS * math.sqrt(self.norm) / 8
        image = self._accurately(x[None, None], False, goal)
        product = self._accurately(image.polynomials, True, EPS * self.norm / 4)
        core.add_multiple(product.polynomials, -self._sign * value, 0.0, x[None, None])
        residual = self._sign * product.polynomials[0, 0]
        rounding = EPS * float(np.linalg.norm(residual)) + 2 * WIDE_EPS * abs(value)
        return residual, self._factor_norm * image.error + product.error + rounding

    def dense_form(self) -> DenseForm:
        displacement, column_error = self._description
        matrix, error = displacement.toarray()
        error += column_error
        half_sign, exponent = math.frexp(self.scale)
        scaled, exponents = scale_rows(half_sign * matrix.reshape(1, -1))
        blocks = [scaled.reshape(1, self.order, self.order)]
        uncertainty = error and error / self.norm
        return DenseForm(blocks, exponents + exponent, own_vectors, uncertainty)

    def quotients(self) -> FloatArray:
        return self.sine_eigenvalues()

    def sine_eigenvalues(self) -> FloatArray:
        return self._sign * gram_sine_eigenvalues(self._column, self._row, self.options)

    def _accurately(self, operand: Array, adjoint: bool, goal: float) -> Product:
        """Multiply by X or by Xᴴ, in double-double."""
        diagonals = self._diagonals.conj() if adjoint else self._diagonals[::-1].copy()
        start, stop = operand.shape[2] - 1, len(diagonals)
        length = self._factor.length
        return accurate_product(
            diagonals[None, None], operand, start, stop, goal, 2, length, self.options
        )
