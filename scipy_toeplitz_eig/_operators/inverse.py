"""The inverse of a Toeplitz matrix as an operator."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from scipy_toeplitz_eig._operators.base import Operator, Recipe
from scipy_toeplitz_eig._scaling import times_power_of_two
from scipy_toeplitz_eig._solve import (
    OPERATOR_CALLS,
    Map,
    Routing,
    Solver,
    accuracy_warning,
    bezoutian_diagonal,
    bezoutian_traces,
    dense_bezoutian,
)
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_integer, check_finite


class SolverInverse(Operator):
    """An inverse whose products are checked solves."""

    _solver: Routing

    def __init__(self, solver: Routing, dtype: np.dtype, recipe: Recipe) -> None:
        n, exponent = solver.matrix.order, -solver.matrix.exponent
        super().__init__(dtype, (n, n), exponent, recipe)
        self.__dict__["_solver"] = solver

    def toarray(self) -> Array:
        """Return the inverse as a new dense array."""
        identity = np.eye(self.shape[0], dtype=self._solver.matrix.dtype)
        return self._finished(self._map(identity)).T

    def _finished(self, entries: Array) -> Array:
        if self._exponent:
            entries = times_power_of_two(entries, self._exponent)
        return entries.astype(self.dtype, copy=False)

    def _map(self, rows: Array) -> Array:
        return self._solve(rows.reshape(-1, self.shape[1]), -self._exponent).reshape(
            rows.shape
        )

    def _whole_map(self, count: int, dtype: np.dtype) -> Map | None:
        return None if self._exponent else partial(self._solve, exponent=0)

    def _solve(self, rows: Array, exponent: int) -> Array:
        if not np.isfinite(rows).all():
            check_finite(rows.T, "x")
        return self._solver.solve_rows(rows, OPERATOR_CALLS, exponent)[0]


class Inverse(SolverInverse):
    """T⁻¹, as `ToeplitzOperator.inverse` returns it."""

    _solver: Solver

    def toarray(self) -> Array:
        """Return the inverse as a new dense array."""
        solver = self._solver
        if not accuracy_warning(solver.condition):
            return self._finished(dense_bezoutian(solver.pair))
        # The pair's terms would cancel, so each column is fitted.
        return super().toarray()

    def diagonal(self, k: int = 0) -> Array:
        """Return the diagonal `k` places above the main one, or below it if k < 0."""
        k = as_integer(k, "k")
        return self._finished(bezoutian_diagonal(self._solver.pair, k))

    def trace(self, offset: ArrayLike = 0) -> Any:
        """Return the sum of ``diagonal(offset)``, for one offset or an array of them.

        All of them together cost O(n log n). The derivative of log det T in ``c[k]``
        is ``trace(k)``, and in ``r[k]`` it is ``trace(-k)``. For a real symmetric T
        the two add up, except at k = 0.

        Examples
        --------
        >>> from scipy_toeplitz_eig import ToeplitzOperator
        >>> ToeplitzOperator([2, -1, 0]).inverse().trace([0, 1, 2])
        array([2.5 , 1.  , 0.25])
        """
        offsets = np.asarray(offset)
        if offsets.dtype.kind not in "iu" and offsets.size:
            raise TypeError(
                f"offset is {offset!r}; pass an integer or an array of them"
            )
        traces = self._cache.get("traces")
        if traces is None:
            traces = bezoutian_traces(self._solver.pair, self._solver.matrix.options)
            traces = self._cache.setdefault("traces", self._finished(traces))
        # Offsets beyond the matrix are clipped to the zeros at either end.
        places = np.subtract(self.shape[0], offsets, dtype=np.intp, casting="unsafe")
        return traces.take(places, mode="clip")
