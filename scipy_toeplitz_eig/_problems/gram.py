"""XᴴX as an eigenproblem, for a Toeplitz matrix X of any shape."""

import math

import numpy as np

from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.split_products import WIDE_EPS
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import Classes
from scipy_toeplitz_eig._problems.base import Count, DenseForm, SingularEnd
from scipy_toeplitz_eig._problems.blocks import own_vectors
from scipy_toeplitz_eig._problems.displaced import DisplacedProblem
from scipy_toeplitz_eig._problems.rectangular import Rectangular
from scipy_toeplitz_eig._scaling import scale_rows
from scipy_toeplitz_eig._solve.sine import gram_sine_eigenvalues
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import EPS, Array, FloatArray


class GramProblem(DisplacedProblem):
    """XᴴX times `sign`. docs/internals/displacement.rst derives the errors."""

    inverse_cost = 60

    def __init__(self, factor: Rectangular, sign: int = 1) -> None:
        self._factor, self._sign = factor, sign
        self.order, self.dtype = factor.shape[1], factor.dtype
        self.classes = Classes(self.order, self.dtype, False)
        self.scale, self.options = sign * factor.scale * factor.scale, factor.options
        bound, self.product_error = factor.norm_bound, factor.gram_error
        self.floor, self.ceiling = sorted([0.0, sign * bound * bound])

    @lazy
    def norm(self) -> float:
        """The power method's bound, unless Lanczos has given one by then."""
        return self._power_norm()

    def multiply(self, x: Array) -> Array:
        product = self._factor.adjoint(self._factor.multiply(x))
        product *= self._sign
        return product

    def accurate_residual(self, x: Array, value: float) -> tuple[Array, float]:
        factor, operand = self._factor, x[None, None]
        image = factor.accurately(operand, False, EPS * math.sqrt(self.norm) / 8)
        product = factor.accurately(image.polynomials, True, EPS * self.norm / 4)
        core.add_multiple(product.polynomials, -self._sign * value, 0.0, operand)
        residual = self._sign * product.polynomials[0, 0]
        rounding = EPS * float(np.linalg.norm(residual)) + 2 * WIDE_EPS * abs(value)
        return residual, factor.norm_bound * image.error + product.error + rounding

    def dense_form(self) -> DenseForm:
        displacement, column_error = self._described(EPS * self.norm)
        matrix, error = displacement.toarray()
        error += column_error
        half_sign, exponent = math.frexp(self.scale)
        scaled, exponents = scale_rows(half_sign * matrix.reshape(1, -1))
        blocks = [scaled.reshape(1, self.order, self.order)]
        uncertainty = error and error / self.norm
        return DenseForm(blocks, exponents + exponent, own_vectors, uncertainty)

    def count_rest(self, uppers: list[float]) -> Count | None:
        if self._sign > 0:
            return None
        rests = self._factor.rests(np.maximum(np.negative(uppers), 0), len(uppers))
        return Count(-rests.item(-1), 0.0, len(uppers))

    def quotients(self) -> FloatArray:
        return self.sine_eigenvalues()

    def sine_eigenvalues(self) -> FloatArray:
        edges = self._factor.column, self._factor.row
        return self._sign * gram_sine_eigenvalues(*edges, self.options)

    def singular_end(self) -> SingularEnd | None:
        return SingularEnd(self._factor, 2) if self._sign < 0 else None

    def _describe(self, goal: float) -> tuple[Displacement, float]:
        # An error in the first column reaches the matrix as a Toeplitz matrix does.
        factor, spread = self._factor, 2 * math.sqrt(self.order)
        first = factor.accurately(factor.column[None, None], True, goal / spread)
        last_row = factor.diagonals[::-1][: self.order]
        found = Displacement.of_gram(first.polynomials, factor.row, last_row)
        return found if self._sign > 0 else found.negated(), spread * first.error
