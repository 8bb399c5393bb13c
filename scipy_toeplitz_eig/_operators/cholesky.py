"""The Cholesky factor of a Toeplitz matrix as an operator."""

from operator import methodcaller

import numpy as np
from numpy.linalg import LinAlgError
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._operators.arguments import as_right_hand_sides
from scipy_toeplitz_eig._operators.base import Operator, Recipe
from scipy_toeplitz_eig._scaling import times_power_of_two
from scipy_toeplitz_eig._solve import CholeskyFactor
from scipy_toeplitz_eig._types import Array


class Cholesky(Operator):
    """L or Lᴴ, where T = L Lᴴ, as `ToeplitzOperator.cholesky` returns it."""

    def __init__(
        self, factor: CholeskyFactor, upper: bool, dtype: np.dtype, recipe: Recipe
    ) -> None:
        super().__init__(dtype, (factor.order, factor.order), factor.exponent, recipe)
        self._factor, self._upper = factor, upper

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
        with np.errstate(over="ignore"):
            x = self._cached("inverse", lambda: _Solves(self))._apply(sides.T).T
        if not np.isfinite(x).all():
            raise LinAlgError("the solution is out of floating-point range; rescale b")
        return x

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
        image = self._factor.multiply(np.atleast_2d(rows), self._upper)
        return np.ascontiguousarray(image).reshape(rows.shape)

    def _adjoint(self) -> "Cholesky":
        recipe = methodcaller("adjoint"), (self,)
        return Cholesky(self._factor, not self._upper, self.dtype, recipe)

    def _transpose(self) -> Operator:
        return self._adjoint() if self.dtype.kind == "f" else super()._transpose()


class _Solves(Operator):
    """The inverse, which brings a solve the blocking and scaling of a product."""

    def __init__(self, owner: Cholesky) -> None:
        double = np.result_type(owner.dtype, float)
        super().__init__(double, owner.shape, -owner._exponent, owner._recipe)
        self._factor, self._upper = owner._factor, owner._upper

    def _map(self, rows: Array) -> Array:
        image = self._factor.solve(np.atleast_2d(rows), self._upper)
        return np.ascontiguousarray(image).reshape(rows.shape)
