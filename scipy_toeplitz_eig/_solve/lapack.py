"""The routes through LAPACK's dense and banded factorizations."""

from functools import partial

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import get_lapack_funcs
from scipy.linalg.lapack import dgesv, zgesv

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.band_cholesky import BandCholesky
from scipy_toeplitz_eig._solve.checks import from_solves
from scipy_toeplitz_eig._solve.costs import MAX_PLAIN_LU_ORDER
from scipy_toeplitz_eig._solve.determinant import (
    SlogdetResult,
    determinant_of,
    signed_pivots,
)
from scipy_toeplitz_eig._solve.edges import SAFE_MAGNITUDE, Map, dense
from scipy_toeplitz_eig._solve.factors import Factor
from scipy_toeplitz_eig._solve.matrix import Matrix, Square
from scipy_toeplitz_eig._solve.products import shape_of
from scipy_toeplitz_eig._types import EPS, Array

# Partial pivoting has failed if the factor's entries grow by more than this.
MAX_GROWTH = 1e4
# Up to this growth, a banded factorization's backward error needs no measuring.
MILD_GROWTH = 4

# SciPy's wrappers edit the interchanges while they run, so each solve takes a copy.


def dense_lu(matrix: Square, mirror: bool = False) -> Factor:
    """LU with partial pivoting.

    With `mirror`, the rows and columns are taken in reverse order, which moves any
    growth of T⁻¹ from the one triangular factor to the other.
    """
    getrf, getrs = get_lapack_funcs(("getrf", "getrs"), dtype=matrix.dtype)
    lu, interchanges, _ = getrf(matrix.entries(mirror), True)
    pivots = lu.T.reshape(-1)[:: matrix.order + 1]

    def solve(sides: Array, trans: int = 0) -> Array:
        return getrs(lu, interchanges.copy(), sides.T, trans)[0].T

    growth, adjoint = core.largest(lu) / matrix.largest, partial(solve, trans=2)
    return _pivoted(matrix, solve, pivots, interchanges, growth, None, mirror, adjoint)


def plain_lu(column: Array, row: Array, sides: Array) -> Array | None:
    """Return LU's solutions for a vector or columns, unless they need a closer look.

    Nothing is kept. This serves a small matrix that is singular to working precision,
    whose misfits are held to LU's.
    """
    n, largest = len(column), max(core.largest(column), core.largest(row))
    if n > MAX_PLAIN_LU_ORDER or shape_of(column, row).is_triangular:
        return None
    gesv = zgesv if column.dtype.kind == "c" else dgesv
    lu, _, x, info = gesv(dense(row, column).T, sides, overwrite_a=True)
    is_stable = not info and core.largest(lu) <= 4 * MILD_GROWTH * largest
    in_range = 1 / SAFE_MAGNITUDE["d"] < core.largest(x) < SAFE_MAGNITUDE["d"]
    return x if is_stable and in_range else None


def band_lu(matrix: Matrix, mirror: bool = False) -> Factor:
    """The same for a band."""
    n, band, (below, above) = matrix.order, matrix.band, matrix.shape[2:4]
    if mirror:
        band, below, above = band[::-1], above, below
    if below == above == 1:
        gttrf, gttrs = get_lapack_funcs(("gttrf", "gttrs"), dtype=matrix.dtype)
        diagonals = (np.full(n - (i != 1), band[i]) for i in (2, 1, 0))
        *lu, interchanges, _ = gttrf(*diagonals, True, True, True)
        pivots, growth = lu[1], 2.0

        def solve(sides: Array) -> Array:
            return gttrs(*lu, interchanges, sides.T)[0].T

        return _pivoted(matrix, solve, pivots, interchanges - 1, growth, EPS, mirror)

    gbtrf, gbtrs = get_lapack_funcs(("gbtrf", "gbtrs"), dtype=matrix.dtype)
    bands = np.tile(np.concatenate([np.zeros(below), band]), (n, 1)).T
    factors, exchanges, _ = gbtrf(bands, below, above, overwrite_ab=True)

    def solve_band(sides: Array) -> Array:
        return gbtrs(factors, below, above, sides.T, exchanges.copy())[0].T

    pivots = factors[below + above]
    growth = float(np.abs(pivots).max()) / matrix.largest
    error = _band_error(matrix) if growth <= MILD_GROWTH else None
    return _pivoted(matrix, solve_band, pivots, exchanges, growth, error, mirror)


def _pivoted(
    matrix: Square,
    solve: Map,
    pivots: Array,
    interchanges: Array,
    growth: float,
    backward_error: float | None,
    mirror: bool,
    adjoint: Map | None = None,
) -> Factor:
    """Finish an LU factorization, of which `pivots` is a view."""
    if not growth <= MAX_GROWTH:
        raise LinAlgError("partial pivoting is unstable")
    # A pivot under a rounding of T would only make x longer, and its misfit larger. But
    # the long x of a triangular T is the true output of an unstable filter.
    exact, least = pivots, EPS * matrix.row_norm
    if not matrix.shape.is_triangular and (tiny := np.abs(pivots) < least).any():
        exact = pivots.copy()
        pivots[tiny] = least * np.where(exact[tiny] == 0, 1, np.sign(exact[tiny]))

    def determinant() -> SlogdetResult:
        return determinant_of(signed_pivots(exact, interchanges))

    if mirror:
        solve, adjoint = _mirrored(solve), adjoint and _mirrored(adjoint)
    return from_solves(matrix, solve, determinant, backward_error, adjoint)


def _mirrored(solve: Map) -> Map:
    return lambda sides: solve(sides[:, ::-1])[:, ::-1]


def band_cholesky(matrix: Matrix) -> Factor:
    """Cholesky's factorization of a definite band, of either sign."""
    n, sign = matrix.order, float(np.sign(matrix.column.item(0).real))
    column = sign * matrix.column
    if len(column) == 2:
        pttrf, pttrs = get_lapack_funcs(("pttrf", "pttrs"), dtype=matrix.dtype)
        diagonals = np.full(n, column[0].real), np.full(n - 1, column[1])
        pivots, multipliers, info = pttrf(*diagonals, True, True)
        if info:
            raise LinAlgError("the matrix is not definite")
        lower = {"lower": True} if matrix.shape.is_complex else {}

        def substitute(sides: Array) -> Array:
            return pttrs(pivots, multipliers, sides.T, **lower)[0].T

    else:
        factor = BandCholesky(np.tile(column, (n, 1)))

        def substitute(sides: Array) -> Array:
            return factor.solve_both(sides)

    def solve(sides: Array) -> Array:
        return substitute(sides) if sign > 0 else -substitute(sides)

    def determinant() -> SlogdetResult:
        squares = pivots if len(column) == 2 else factor.diagonal**2
        return determinant_of(squares, sign**n)

    return from_solves(matrix, solve, determinant, _band_error(matrix))


def _band_error(matrix: Matrix) -> float:
    return (1 + matrix.shape.terms**0.5) * EPS
