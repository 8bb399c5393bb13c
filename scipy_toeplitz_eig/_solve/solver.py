"""One square Toeplitz matrix, factored once for its solves and its determinant."""

import warnings
from typing import Any

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import row_exponents, times_power_of_two
from scipy_toeplitz_eig._solve.determinant import (
    SlogdetResult,
    determinant_of,
)
from scipy_toeplitz_eig._solve.ladder import Ladder
from scipy_toeplitz_eig._solve.products import is_safe
from scipy_toeplitz_eig._solve.routes import MAX_DIRECT_ORDER
from scipy_toeplitz_eig._solve.triangular import Triangular, is_triangular
from scipy_toeplitz_eig._types import Array
from scipy_toeplitz_eig._validation import as_double

# A compiled solve costs about n² + SIDE_OVERHEAD units for each right-hand side. Beyond
# this many units in all, BLAS or FFTs repay their set-up. The second limit holds for a
# matrix that is yet to be factored.
SIDE_OVERHEAD = 10_000
MAX_DIRECT_WORK = 1 << 21
MAX_FIRST_WORK = 5 << 20


def is_direct(order: int, sides: int, factored: bool = False) -> bool:
    """Return whether one compiled call is the fastest way to solve."""
    work = (order * order + SIDE_OVERHEAD) * sides
    return work <= (MAX_DIRECT_WORK if factored else MAX_FIRST_WORK)


def warn(doubt: str, stacklevel: int = 2) -> None:
    """Issue the warning for a `Solver`'s doubt. The level counts from the caller."""
    message = f"{doubt}, so the result may not be accurate"
    warnings.warn(message, LinAlgWarning, stacklevel=stacklevel + 1)


class Solver:
    """The matrix with these finite edges, in double precision.

    A small one is factored and solved in compiled code, which checks its own results.
    Whatever fails that check, and every large matrix, goes to the slower routes. With
    `thorough`, a definite matrix gets a factorization that serves its determinant too.

    Attributes
    ----------
    exponent
        `solve_rows` solves with T / 2^exponent.
    """

    def __init__(
        self, column: Array, row: Array, options: FFTOptions, thorough: bool
    ) -> None:
        self.order = n = len(column)
        self._column, self._row = column, row
        self._options, self._thorough = options, thorough
        self._hermitian = row is column or (
            column.item(-1) == row.item(-1).conjugate()
            and not np.count_nonzero(column != row.conj())
        )
        self._fallback: Ladder | Triangular | None = None
        self._pair: Array | None = None
        self._pivots: Array | None = None
        if n <= MAX_DIRECT_ORDER:
            self._invert_directly()
        self.exponent = 0 if self._pair is not None else self._routes().exponent

    def _invert_directly(self) -> None:
        column, n = self._column, self.order
        pair = np.empty((2, n + 1), column.dtype)
        if self._hermitian and self._thorough:
            pivots, reflections = np.empty(n), np.empty(n - 1, column.dtype)
            trusted, definite, _ = core.invert(column, None, pair, pivots, reflections)
            if trusted and definite:
                self._pivots = pivots
        else:
            trusted, _, _ = core.invert(column, self._row, pair, None, None)
        if trusted:
            self._pair = pair

    def doubt(self) -> str:
        """Return why solutions may be inaccurate, if so. Raise if there are none."""
        if self._pair is not None:
            return ""
        with np.errstate(all="ignore"):
            return _ill_conditioned(self._routes().diagnose())

    def solve(self, sides: Array) -> Array:
        """Return the solution for a finite vector, or for each column of a matrix."""
        sides = as_double(sides)
        if sides.dtype != self._column.dtype:
            if sides.dtype.kind == "c":
                parts = self.solve(sides.reshape(self.order, -1).view(float))
                return as_double(parts).view(complex).reshape(sides.shape)
            sides = sides.astype(complex)
        x = self._solve_directly(sides)
        if x is not None:
            return x
        rows = np.ascontiguousarray(sides.reshape(self.order, -1).T)
        with np.errstate(over="ignore"):
            x = self._solve_by_routes(rows, 0)
        if not is_safe(x):
            lost = (np.abs(x).max(axis=1) < np.finfo(float).tiny) & rows.any(axis=1)
            if lost.any() or not np.isfinite(x).all():
                raise LinAlgError(
                    "the solution is out of floating-point range; rescale b"
                )
        return x.T.reshape(sides.shape)

    def solve_rows(self, rows: Array) -> Array:
        """Return 2^exponent times the solution for each row, of the matrix's dtype."""
        x = self._solve_directly(np.ascontiguousarray(rows.T))
        if x is None:
            return self._solve_by_routes(rows, self.exponent)
        return np.ascontiguousarray(x.T)

    def _solve_directly(self, sides: Array) -> Array | None:
        if not sides.size:
            return np.empty_like(sides)
        if self._pair is None or not is_direct(self.order, sides[0].size, True):
            return None
        x = np.empty(sides.shape, sides.dtype)
        failed = core.solve(self._column, self._row, sides, x, self._pair, None)
        return None if failed else x

    def _solve_by_routes(self, rows: Array, exponent: Any) -> Array:
        routes = self._routes()
        exponent -= routes.exponent
        if not is_safe(rows):
            sizes = row_exponents(rows)
            rows, exponent = times_power_of_two(rows, -sizes), exponent + sizes
        with np.errstate(all="ignore"):
            x = routes.solve(rows)
        return times_power_of_two(x, exponent) if np.any(exponent) else x

    def slogdet(self) -> tuple[SlogdetResult, str]:
        """Return the determinant, and why it may be inaccurate, if so."""
        column, row = self._column, self._row
        if self._pivots is not None:
            return determinant_of(self._pivots), ""
        if is_triangular(column, row):
            return determinant_of(np.full(self.order, column[0])), ""
        if self._pair is not None:
            pivots = np.empty(self.order, column.dtype)
            if core.bareiss(column, None if self._hermitian else row, pivots):
                return determinant_of(pivots), ""
        ladder = self._routes()
        assert isinstance(ladder, Ladder)
        with np.errstate(all="ignore"):
            result, rcond, doubt = ladder.slogdet()
        return result, _ill_conditioned(rcond) or doubt

    def _routes(self) -> Ladder | Triangular:
        if self._fallback is None:
            column, row, options = self._column, self._row, self._options
            self._fallback = (
                Triangular(column, row, options)
                if is_triangular(column, row)
                else Ladder(column, row, options, self._thorough)
            )
        return self._fallback


def _ill_conditioned(rcond: float | None) -> str:
    return "" if rcond is None else f"the matrix is ill-conditioned (rcond={rcond:.1e})"
