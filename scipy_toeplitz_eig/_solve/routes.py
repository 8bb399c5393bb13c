"""The ways to invert a square Toeplitz matrix, and the order in which to try them.

A route takes the first column and row, in double precision and scaled to order one.
It raises LinAlgError if it breaks down, and its inverse may be inaccurate.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np
import scipy.linalg
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._factor.schur import factor
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.bezoutian import (
    Bezoutian,
    pair_by_prediction,
    pair_by_solves,
)
from scipy_toeplitz_eig._solve.block_schur import block_schur
from scipy_toeplitz_eig._solve.cauchy import cauchy_determinant, cauchy_solve
from scipy_toeplitz_eig._solve.circulant import chan_eigenvalues, circulant
from scipy_toeplitz_eig._solve.determinant import (
    SlogdetResult,
    determinant_of,
    signed_pivots,
)
from scipy_toeplitz_eig._solve.products import bandwidth, dense
from scipy_toeplitz_eig._solve.refinement import Map, Refiner
from scipy_toeplitz_eig._types import EPS, Array

# Up to this order, the compiled recurrences beat the set-up of FFTs.
MAX_DIRECT_ORDER = 1024
# If Levinson's recurrence fails, dense LU is the fastest route up to the first order,
# and the fastest for a matrix that is not Hermitian up to the second. Up to the third
# it beats the Cauchy-like elimination, at 32 MB for a real matrix.
SMALL_ORDER = 96
MODERATE_ORDER = 512
MAX_DENSE_ORDER = 2048
# Banded LU is used while its factors fill at most this many n-vectors.
MAX_BAND_ROWS = 32
# The compiled O(n²) recurrences beat the block Schur algorithm up to this order.
MAX_RECURRENCE_ORDER = 1 << 14
# Pivoted elimination takes minutes at this order.
MAX_PIVOTED_ORDER = 1 << 16
# The block Schur algorithm is fastest with leaves of just under 64 steps. These pass
# through different leading minors, and are even for the sake of [0, 1, 0, …].
LEAVES = (62, 58, 46)
# The shifts, in units of ‖T‖, that are tried on a matrix that is semidefinite but for
# the rounding of its entries. That can move its eigenvalues by some √n roundings.
SHIFTS = (16 * EPS, 256 * EPS, 4096 * EPS, 65536 * EPS)
# This shift leaves half of the digits in a solution, and in its residual.
COARSE_SHIFT = math.sqrt(EPS)


class Factored(NamedTuple):
    """An approximate inverse, for blocks of rows, and what else its route gives.

    `pair` defines it, if it is a Bezoutian. `determinant` may return None. `stable`
    says that the determinant is backward stable, and so needs no check, and `slow` that
    every solve takes as long as a factorization.
    """

    solve: Map
    determinant: Callable[[], SlogdetResult | None] | None = None
    pair: Array | None = None
    factorization: Factorization | None = None
    stable: bool = False
    slow: bool = False


Route: TypeAlias = Callable[[Array, Array, FFTOptions], Factored]


def for_solves(column: Array, row: Array, thorough: bool) -> list[Route]:
    """Return the routes that apply, fastest first.

    With `thorough`, the one that serves a definite matrix's determinant leads.
    """
    n = len(column)
    routes: list[Route] = [levinson] if n <= MAX_DIRECT_ORDER else []
    if _is_narrow(column, row):
        routes.append(banded_lu)
    elif n > SMALL_ORDER:
        if np.array_equal(column, row.conj()):
            routes += [definite_schur, schur] if thorough else [schur, definite_schur]
            routes.append(shifted_schur)
        if n > MODERATE_ORDER:
            routes += [levinson] if MAX_DIRECT_ORDER < n <= MAX_RECURRENCE_ORDER else []
            routes += [nearest_circulant, *_BLOCK_ROUTES]
    routes += [dense_lu] if n <= MAX_DENSE_ORDER else []
    return routes + ([cauchy_once, cauchy_each] if n <= MAX_PIVOTED_ORDER else [])


def for_determinants(column: Array, row: Array) -> list[Route]:
    """Return the routes that may give a determinant, fastest first."""
    n, hermitian = len(column), np.array_equal(column, row.conj())
    if _is_narrow(column, row):
        return [banded_lu]
    routes: list[Route] = [definite_schur] if hermitian else []
    routes += [levinson] if n <= MAX_RECURRENCE_ORDER else []
    if n <= MAX_DENSE_ORDER:
        return [*routes, dense_lu]
    routes += [schur, *_BLOCK_ROUTES] if hermitian else _BLOCK_ROUTES
    return routes + ([cauchy_each] if n <= MAX_PIVOTED_ORDER else [])


def pivoted(column: Array, row: Array, cheap: bool) -> Route | None:
    """Return the fastest route that pivots, if there is one that is fast enough."""
    n = len(column)
    if _is_narrow(column, row):
        return banded_lu
    if n <= (MODERATE_ORDER if cheap else MAX_DENSE_ORDER):
        return dense_lu
    return None if cheap or n > MAX_PIVOTED_ORDER else cauchy_each


def _is_narrow(column: Array, row: Array) -> bool:
    rows = 2 * bandwidth(column) + bandwidth(row)
    return len(column) > SMALL_ORDER and rows < MAX_BAND_ROWS


def levinson(column: Array, row: Array, options: FFTOptions) -> Factored:
    """Levinson's recurrence, with Bareiss's in double-double for the determinant."""
    pair = np.empty((2, len(column) + 1), column.dtype)
    core.invert(column, row, pair, None, None)
    return by_levinson(column, row, pair, options)


def by_levinson(
    column: Array, row: Array, pair: Array, options: FFTOptions
) -> Factored:
    """The same, for a pair that is known."""

    def determinant() -> SlogdetResult | None:
        pivots, hermitian = np.empty_like(column), np.array_equal(column, row.conj())
        stable = core.bareiss(column, None if hermitian else row, pivots)
        return determinant_of(pivots) if stable else None

    return _from_pair(pair, options)._replace(determinant=determinant, stable=True)


def dense_lu(column: Array, row: Array, options: FFTOptions) -> Factored:
    """LAPACK's LU with partial pivoting."""
    getrf, getrs = scipy.linalg.get_lapack_funcs(("getrf", "getrs"), (column,))
    lu, interchanges, _ = getrf(dense(row, column).T, True)
    return Factored(
        # The wrapper edits the interchanges while it runs, so threads need their own.
        lambda sides: getrs(lu, interchanges.copy(), sides.T)[0].T,
        lambda: determinant_of(signed_pivots(lu.diagonal(), interchanges)),
        stable=True,
    )


def banded_lu(column: Array, row: Array, options: FFTOptions) -> Factored:
    """LAPACK's banded LU with partial pivoting."""
    gbtrf, gbtrs = scipy.linalg.get_lapack_funcs(("gbtrf", "gbtrs"), (column,))
    below, above = bandwidth(column), bandwidth(row)
    band = np.concatenate([np.zeros(below), row[above:0:-1], column[: below + 1]])
    bands = np.tile(band, (len(column), 1)).T
    lu, interchanges, _ = gbtrf(bands, below, above, overwrite_ab=True)
    return Factored(
        lambda sides: gbtrs(lu, below, above, sides.T, interchanges.copy())[0].T,
        lambda: determinant_of(signed_pivots(lu[below + above], interchanges)),
        stable=True,
    )


def schur(column: Array, row: Array, options: FFTOptions) -> Factored:
    """The Schur recurrence for a Hermitian matrix, in working precision."""
    found = factor(column, definite=False, options=options)
    if found is None:
        raise LinAlgError("a leading minor is singular")
    factored = _from_pair(
        pair_by_prediction(found.predictor, found.pivots[-1]), options
    )
    return factored._replace(determinant=partial(determinant_of, found.pivots))


def definite_schur(
    column: Array, row: Array, options: FFTOptions, shift: float = 0.0
) -> Factored:
    """The accurate recurrence, which is stable if the matrix is definite."""
    sign = math.copysign(1, column[0].real)
    found = factor(sign * column, -shift, slices=2, options=options)
    if found is None:
        raise LinAlgError("the matrix is not definite")
    found = found._replace(pivots=sign * found.pivots)
    factored = _from_pair(
        pair_by_prediction(found.predictor, found.pivots[-1]), options
    )
    determinant = partial(determinant_of, found.pivots)
    return factored._replace(determinant=determinant, factorization=found, stable=True)


def shifted_schur(
    column: Array, row: Array, options: FFTOptions, shifts: tuple[float, ...] = SHIFTS
) -> Factored:
    """The same for a semidefinite matrix, moved just clear of singularity."""
    norm = Refiner(column, row, options).norm
    for shift in shifts:
        with suppress(LinAlgError):
            return Factored(definite_schur(column, row, options, shift * norm).solve)
    raise LinAlgError("the matrix is not semidefinite")


def coarse_schur(column: Array, row: Array, options: FFTOptions) -> Factored:
    """The same, moved far enough that rounding adds little to a solution's length."""
    return shifted_schur(column, row, options, (COARSE_SHIFT,))


def nearest_circulant(column: Array, row: Array, options: FFTOptions) -> Factored:
    """Only a preconditioner, but a good one if the symbol is smooth and not zero."""
    eigenvalues = chan_eigenvalues(column, row)
    moduli = np.abs(eigenvalues)
    eigenvalues[moduli <= EPS * moduli.max()] = 1
    return Factored(
        circulant(1 / eigenvalues, column.dtype.kind == "f", options).multiply
    )


def cauchy_each(column: Array, row: Array, options: FFTOptions) -> Factored:
    """Pivoted elimination, run anew for every solve."""
    return Factored(
        partial(cauchy_solve, column, row),
        partial(cauchy_determinant, column, row),
        stable=True,
        slow=True,
    )


def cauchy_once(column: Array, row: Array, options: FFTOptions) -> Factored:
    """Pivoted elimination, for the two vectors that define the inverse."""
    return _from_pair(pair_by_solves(row, partial(cauchy_solve, column, row)), options)


def _in_blocks(leaf: int, column: Array, row: Array, options: FFTOptions) -> Factored:
    pair, determinant = block_schur(column, row, leaf, options)
    return _from_pair(pair, options)._replace(determinant=lambda: determinant)


def _from_pair(pair: Array, options: FFTOptions) -> Factored:
    return Factored(Bezoutian(pair, options).solve, pair=pair)


_BLOCK_ROUTES: list[Route] = [partial(_in_blocks, leaf) for leaf in LEAVES]
# These run O(n²) steps in Python.
SLOW: tuple[Route, ...] = (cauchy_once, cauchy_each)
