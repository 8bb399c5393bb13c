"""One square Toeplitz matrix, factored once for its solves and its determinant."""

import warnings

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import row_exponents, times_power_of_two
from scipy_toeplitz_eig._solve.bezoutian import pair_by_solves
from scipy_toeplitz_eig._solve.cholesky import CholeskyFactor, Definite, not_definite
from scipy_toeplitz_eig._solve.determinant import (
    SlogdetResult,
    determinant_of,
)
from scipy_toeplitz_eig._solve.ladder import Ladder
from scipy_toeplitz_eig._solve.products import in_parts, is_safe
from scipy_toeplitz_eig._solve.routes import MAX_DIRECT_ORDER
from scipy_toeplitz_eig._solve.triangular import Triangular, is_triangular
from scipy_toeplitz_eig._types import Array

# A compiled solve costs about n² + SIDE_OVERHEAD units for each right-hand side. Beyond
# this many units in all, BLAS or FFTs repay their set-up. The second limit holds for a
# matrix that is yet to be factored, and is by type.
SIDE_OVERHEAD = 10_000
MAX_DIRECT_WORK = 1 << 21
MAX_FIRST_WORK = {"d": 1 << 23, "D": 1 << 22}
# Beyond these orders, FFTs apply a known inverse faster even to one right-hand side:
# the first time, and when their set-up is shared by the many products of an operator.
MAX_APPLIED_ORDER = {"d": 900, "D": 700}
MAX_REAPPLIED_ORDER = {"d": 640, "D": 400}
# Up to this order, factoring again costs less than any arrangement to avoid it.
MAX_REPEATED_ORDER = 64


def is_direct(order: int, sides: int, dtype: np.dtype) -> bool:
    """Return whether one compiled call is the fastest way to factor and solve."""
    return 0 < _work(order, sides) <= MAX_FIRST_WORK[dtype.char]


def solve_at_once(column: Array, row: Array | None, sides: Array) -> Array | None:
    """Factor and solve in one compiled call, if that is fastest and passes its checks.

    The arrays are contiguous and in double precision, but need not be finite.
    """
    n = len(column)
    if not (n and is_direct(n, sides.size // n, sides.dtype)):
        return None
    x = np.empty(sides.shape, sides.dtype)
    return None if core.solve(column, row, sides, x, None, None) else x


def _work(order: int, sides: int) -> int:
    return (order * order + SIDE_OVERHEAD) * sides


def warn(doubt: str, stacklevel: int = 2) -> None:
    """Issue the warning for a `Solver`'s doubt. The level counts from the caller."""
    message = f"{doubt}, so the result may not be accurate"
    warnings.warn(message, LinAlgWarning, stacklevel=stacklevel + 1)


class Solver:
    """The matrix with these finite edges, in double precision.

    A small one is factored and solved in compiled code, which checks its own results.
    Whatever fails that check, and every large matrix, goes to the slower routes. With
    `thorough`, a definite matrix gets a factorization that serves its determinant too.
    `hermitian` spares the comparison of edges that are known to be conjugates.

    Attributes
    ----------
    exponent
        `solve_rows` solves with T / 2^exponent.
    """

    def __init__(
        self,
        column: Array,
        row: Array,
        options: FFTOptions,
        thorough: bool,
        hermitian: bool = False,
    ) -> None:
        self.order = n = len(column)
        self._column, self._row = column, row
        self.options, self._thorough = options, thorough
        self._hermitian = hermitian or (
            column.item(-1) == row.item(-1).conjugate()
            and not np.count_nonzero(column != row.conj())
        )
        self._fallback: Ladder | Triangular | None = None
        self._pair: Array | None = None
        self._definite: Definite | None = None
        self._accurate_pair: tuple[Array, bool] | None = None
        if n <= MAX_DIRECT_ORDER:
            self._invert_directly()
        self.exponent = 0 if self._pair is not None else self._routes().exponent

    def _invert_directly(self) -> None:
        column, n = self._column, self.order
        pair = np.empty((2, n + 1), column.dtype)
        if self._hermitian and self._thorough:
            pivots, reflections = np.empty(n), np.empty(n - 1, column.dtype)
            trusted, definite, bound = core.invert(
                column, None, pair, pivots, reflections
            )
            if trusted and definite:
                self._definite = Definite(column, pivots, reflections, bound, 0)
                self._accurate_pair = pair, True
        else:
            trusted, _, bound = core.invert(column, self._row, pair, None, None)
        if trusted:
            self._pair, self._bound = pair, bound

    def doubt(self) -> str:
        """Return why solutions may be inaccurate, if so. Raise if there are none."""
        if self._pair is not None:
            return ""
        with np.errstate(all="ignore"):
            return _ill_conditioned(self._routes().diagnose())

    def is_regular(self) -> bool:
        """Return whether the matrix soon proves to be well-conditioned."""
        with np.errstate(all="ignore"):
            return self._pair is not None or self._routes().is_regular()

    def solve(self, sides: Array) -> Array:
        """Return the solution for a finite vector, or for each column of a matrix.

        `sides` is contiguous, and in double precision.
        """
        if sides.dtype != self._column.dtype:
            return in_parts(self.solve, sides)
        x = self._solve_directly(sides, MAX_APPLIED_ORDER)
        if x is not None:
            return x
        rows = np.ascontiguousarray(sides.reshape(self.order, -1).T)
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
        x = self._solve_directly(np.ascontiguousarray(rows.T), MAX_REAPPLIED_ORDER)
        if x is None:
            return self._solve_by_routes(rows, self.exponent)
        return np.ascontiguousarray(x.T)

    def _solve_directly(self, sides: Array, limits: dict[str, int]) -> Array | None:
        if not sides.size:
            return np.empty_like(sides)
        if self._pair is None or self.order > limits[sides.dtype.char]:
            return None
        if _work(self.order, sides.size // self.order) > MAX_DIRECT_WORK:
            return None
        x = np.empty(sides.shape, sides.dtype)
        failed = core.solve(self._column, self._row, sides, x, self._pair, None)
        return None if failed else x

    def _solve_by_routes(self, rows: Array, exponent: int) -> Array:
        routes = self._routes()
        exponent -= routes.exponent
        with np.errstate(all="ignore"):
            if is_safe(rows):
                x = routes.solve(rows)
                return times_power_of_two(x, exponent) if exponent else x
            sizes = row_exponents(rows)
            x = routes.solve(times_power_of_two(rows, -sizes))
            return times_power_of_two(x, exponent + sizes)

    def slogdet(self) -> tuple[SlogdetResult, str]:
        """Return the determinant, and why it may be inaccurate, if so."""
        column, row = self._column, self._row
        if self._definite is not None:
            return determinant_of(self._definite.pivots), ""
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

    def cholesky(self) -> CholeskyFactor:
        """Return the Cholesky factor, or raise LinAlgError."""
        if not self._hermitian or self._column[0].imag:
            raise LinAlgError(
                "the matrix is not Hermitian, so it has no Cholesky factor; build it "
                "from a first column alone, whose first entry is real"
            )
        found = self._definite
        if found is None and self._column[0].real > 0:
            ladder = self._routes()
            if not isinstance(ladder, Ladder):
                ladder = Ladder(self._column, self._row, self.options, True)
            with np.errstate(all="ignore"):
                found = ladder.definite()
        if found is None or found.pivots[0] < 0:
            raise not_definite()
        with np.errstate(under="ignore"):
            return CholeskyFactor(found, self.options)

    def pair(self) -> tuple[Array, bool]:
        """Return the pair whose Bezoutian inverts T / 2^exponent.

        Also return whether it comes from a definite factorization, and not from solves.
        """
        if self._accurate_pair is None:
            routes = self._routes() if self._pair is None else None
            pair = routes.definite_pair() if isinstance(routes, Ladder) else None
            definite = pair is not None
            if pair is None:
                row = times_power_of_two(self._row, -self.exponent)
                pair = pair_by_solves(row, self.solve_rows)
            self._accurate_pair = pair, definite
        return self._accurate_pair

    def _routes(self) -> Ladder | Triangular:
        if self._fallback is None:
            column, row, options = self._column, self._row, self.options
            if is_triangular(column, row):
                self._fallback = Triangular(column, row, options)
            else:
                ladder = Ladder(column, row, options, self._thorough)
                if self._pair is not None:
                    ladder.start_from(self._pair, self._bound)
                self._fallback = ladder
        return self._fallback


def _ill_conditioned(rcond: float | None) -> str:
    return "" if rcond is None else f"the matrix is ill-conditioned (rcond={rcond:.1e})"
