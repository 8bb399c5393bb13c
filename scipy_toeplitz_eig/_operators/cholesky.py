"""The Cholesky factor of a Toeplitz matrix as an operator."""

from functools import partial
from operator import methodcaller

import numpy as np
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._operators.arguments import as_right_hand_sides
from scipy_toeplitz_eig._operators.base import Operator, Recipe
from scipy_toeplitz_eig._scaling import times_power_of_two
from scipy_toeplitz_eig._solve import CholeskyFactor, Map, in_parts, in_range
from scipy_toeplitz_eig._types import Array


class Cholesky(Operator):
    """L or Lᴴ, where T = L Lᴴ, as `ToeplitzOperator.cholesky` returns it."""

    _factor: CholeskyFactor
    _upper: bool

    def __init__(
        self, factor: CholeskyFactor, upper: bool, dtype: np.dtype, recipe: Recipe
    ) -> None:
        n, exponent = factor.matrix.order, factor.matrix.exponent // 2
        super().__init__(dtype, (n, n), exponent, recipe)
        self.__dict__.update(_factor=factor, _upper=upper)

    def solve(self, b: ArrayLike) -> Array:
        """Solve L x = b, which whitens a series whose covariance is T.

        Parameters
        ----------
        b : array_like, shape (n,) or (n, k)
            One right-hand side, or one in each column.

        Returns
        -------
        ndarray
            The solution, shaped like `b`, and always in double precision.
        """
        sides = as_right_hand_sides(b, self.shape[0])
        if not sides.size:
            return np.empty(sides.shape, np.result_type(self.dtype, sides))

        def solve(columns: Array) -> Array:
            rows = columns.reshape(len(columns), -1).T
            form = self._factor.form(len(rows))
            with np.errstate(all="ignore"):
                x = in_range(
                    lambda b, _: form.solve(b, self._upper), rows, -self._exponent
                )
            return x.T.reshape(columns.shape)

        own = sides.dtype == self._factor.matrix.dtype
        return solve(sides) if own else in_parts(solve, sides)

    def diagonal(self) -> Array:
        """Return the main diagonal, whose squares are the prediction errors."""
        diagonal = times_power_of_two(self._factor.diagonal, self._exponent)
        return diagonal.astype(self.dtype, copy=False)

    def toarray(self) -> Array:
        """Return the factor as a new dense array, in O(n²) time."""
        matrix = self._factor.toarray()
        if self._exponent:
            matrix *= 2.0**self._exponent
        return (matrix.conj().T if self._upper else matrix).astype(
            self.dtype, copy=False
        )

    def _map(self, rows: Array) -> Array:
        block = rows.reshape(-1, self.shape[1])
        image = self._factor.form(len(block)).multiply(block, self._upper)
        return np.ascontiguousarray(image).reshape(rows.shape)

    def _apply_plain(self, x: Array) -> Array:
        form = self._factor.form(x.size // len(x))
        if self._exponent or not (form.is_explicit and x.flags.aligned):
            return super()._apply_plain(x)
        return form.multiply(x.reshape(len(x), -1).T, self._upper).T.reshape(x.shape)

    def _whole_map(self, count: int, dtype: np.dtype) -> Map | None:
        form = self._factor.form(count)
        if self._exponent or not form.is_explicit:
            return None
        return partial(form.multiply, adjoint=self._upper)

    def _adjoint(self) -> "Cholesky":
        recipe = methodcaller("adjoint"), (self,)
        return Cholesky(self._factor, not self._upper, self.dtype, recipe)

    def _transpose(self) -> Operator:
        return self._adjoint() if self.dtype.kind == "f" else super()._transpose()
