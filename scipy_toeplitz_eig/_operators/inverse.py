"""The inverse of a Toeplitz matrix as an operator."""

import numpy as np

from scipy_toeplitz_eig._operators.base import Operator, Recipe
from scipy_toeplitz_eig._solve import Solver
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import check_finite


class Inverse(Operator):
    """Products that are solves, each with a checked backward error."""

    def __init__(self, solver: Solver, dtype: np.dtype, recipe: Recipe) -> None:
        super().__init__(dtype, (solver.order, solver.order), -solver.exponent, recipe)
        self._solver = solver

    def _map(self, rows: Array) -> Array:
        check_finite(rows.T, "x")
        return self._solver.solve_rows(np.atleast_2d(rows)).reshape(rows.shape)
