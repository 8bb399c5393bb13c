"""The routes that find the inverse's pair by a recurrence over the leading blocks."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor.gohberg_semencul import Bezoutian, GohbergSemencul
from scipy_toeplitz_eig._factor.schur import factor
from scipy_toeplitz_eig._factor.split_products import slices_for, widened
from scipy_toeplitz_eig._factor.two_sided import factor_two_sided
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._solve.bezoutian import (
    pair_by_prediction,
    shortened,
)
from scipy_toeplitz_eig._solve.checks import estimated_condition, from_pair
from scipy_toeplitz_eig._solve.determinant import SlogdetResult, determinant_of
from scipy_toeplitz_eig._solve.edges import Map, in_blocks
from scipy_toeplitz_eig._solve.factors import MAX_CONDITION, Factor, Pair, Solves
from scipy_toeplitz_eig._solve.matrix import Matrix, Square
from scipy_toeplitz_eig._types import EPS, Array

# Pivots count as accurate if they err by this much each. The last one's error stands
# for all, unless the predictor as a whole errs by more than the second figure.
PIVOT_ERROR = 64 * EPS
PREDICTOR_ERROR = 1e-11
# Shifts in units of ‖T‖. The first is as small as a factorization can resolve. The
# second leaves half of the digits in a solution, and in its residual.
FINE_SHIFT = 16 * EPS
COARSE_SHIFT = EPS**0.5

_M = TypeVar("_M", bound=Square)
# A function that returns the inverse and the pivots, at a shift in units of ‖T‖.
Inverter: TypeAlias = Callable[[_M, float], tuple[Map, Array]]


def levinson(matrix: Matrix) -> Factor:
    """Levinson's recurrence in double-double, which checks its own result."""
    n, dtype = matrix.order, matrix.dtype
    pair, pivots = np.empty((2, n + 1), dtype), np.empty(n, dtype)
    condition, has_pivots = core.invert(*matrix.edges, pair, pivots)
    if not condition:
        raise LinAlgError("the leading minors are too small")
    determinant = partial(determinant_of, pivots) if has_pivots else None
    return Pair(matrix, pair, condition, determinant)


def schur(matrix: Matrix, precision: float) -> Factor:
    """The Hermitian superfast algorithm, with products of this relative precision."""
    slices = slices_for(precision, 4 * matrix.order) if precision < EPS / 2 else 1
    found = factor(
        matrix.edges[0], definite=False, slices=slices, options=matrix.options
    )
    if found is None:
        raise LinAlgError("a leading minor is singular")
    pivots, predictor, _ = found
    pair = pair_by_prediction(predictor, pivots[-1])
    if not is_definite(pivots):
        pair = shortened(widened(pair[None], matrix.order + 1))
    return _with_pivots(matrix, pair, pivots, slices > 1)


def two_sided(matrix: Matrix, wide: bool, patient: bool = False) -> Pair:
    """The superfast algorithm for any matrix, in double-double if `wide`."""
    return _with_pivots(matrix, *_two_sided_pair(matrix, wide), wide, patient)


def _two_sided_pair(matrix: Matrix, wide: bool) -> tuple[Array, Array]:
    column, row = matrix.edges
    pivots, predictors = factor_two_sided(column, row, wide, matrix.options)
    pair = shortened(predictors)
    pair[0] /= pivots[-1]
    pair[:, -1] = 0, 1
    return pair, pivots


def _with_pivots(
    matrix: Matrix, pair: Array, pivots: Array, wide: bool, patient: bool = False
) -> Pair:
    """Check a pair, and judge the pivots by its error."""
    found = from_pair(matrix, pair, patient)
    found.is_definite = matrix.shape.is_hermitian and pivots.real.min() > 0
    error = float((norms(found.pair - pair) / norms(pair)).max())
    accurate = error <= max(PIVOT_ERROR, wide * min(EPS * found.condition, 1e-10))
    if not pair[1, 0] and error <= PREDICTOR_ERROR:
        accurate |= abs(found.pair[0, 0] / pair[0, 0] - 1) <= PIVOT_ERROR
    if not (wide or found.condition <= MAX_CONDITION):
        return found
    if wide or accurate:
        found.determinant = partial(determinant_of, pivots)
        found.determinant_error = 0.0 if accurate else error
    elif matrix.shape.is_hermitian and is_definite(pivots):
        found.determinant = partial(_corrected, matrix, pair[0], found.pair[0], pivots)
    elif error <= PREDICTOR_ERROR:
        found.determinant = partial(determinant_of, pivots)
        found.determinant_error = matrix.order * error
    return found


def is_definite(pivots: Array) -> bool:
    """Return whether all the pivots have one sign."""
    return bool(pivots.real.min() > 0 or pivots.real.max() < 0)


def _corrected(
    matrix: Matrix, rough: Array, refined: Array, pivots: Array
) -> SlogdetResult | None:
    """Return the determinant of a definite T from inexact pivots, or None if in doubt.

    They and the `rough` first column u of the inverse belong to a nearby Toeplitz
    matrix T − E. So Eu is u's residual, and the logarithm lacks
    tr(T⁻¹E) = Σ (n − 2j) ūⱼ (Eu)ⱼ / u₀, by Gohberg and Semencul's formula.
    """
    n, u = matrix.order, refined[:-1]
    change, corner, size = (rough - refined)[:-1], u[0].real, float(norms(u))
    gradient = matrix.multiply((u * np.arange(n, -n, -2))[None])[0] / corner
    # The roundings in u alone belong to no such E. Cancellation enlarges them by about
    # the root of the ratio of the first pivot to the last.
    ratio = pivots[0] * corner
    noise = EPS * size * float(norms(gradient)) * (ratio / n) ** 0.5
    second_order = n * (float(norms(change)) / size) ** 2
    by_cholesky = EPS * n**0.5 * ratio * (size / corner) ** 2
    if not noise + second_order <= max(4 * n * EPS, by_cholesky / 8):
        return None
    sign, logarithm = determinant_of(pivots)
    return SlogdetResult(sign, logarithm + np.vdot(gradient, change).real)


def shifted(matrix: _M, invert: Inverter[_M], fallback: Inverter[_M]) -> Factor:
    """Invert a matrix that is moved just clear of singularity.

    A barely shifted inverse adds near-null vectors in proportion to what it is applied
    to, so a coarser one first takes what it can.
    """
    coarse, _ = invert(matrix, COARSE_SHIFT)
    try:
        solve, pivots = invert(matrix, FINE_SHIFT)
    except LinAlgError:
        # The rounding of the entries can move an eigenvalue by some √n roundings.
        solve, pivots = fallback(matrix, FINE_SHIFT)

    def near_null(rows: Array) -> Array:
        x = solve(rows)
        return x - coarse(matrix.multiply(x))

    condition = estimated_condition(matrix, near_null)
    found = Solves(solve, condition, np.inf, partial(determinant_of, pivots))
    found.shift, found.coarse = FINE_SHIFT * matrix.norm, coarse
    return found


def real_shift(matrix: Matrix, shift: float) -> tuple[Map, Array]:
    """Move a semidefinite matrix away from zero."""
    column, n = matrix.edges[0], matrix.order
    sign = np.copysign(1, column[0].real)
    slices = slices_for(EPS * shift**0.5, n)
    found = factor(
        sign * column, -shift * matrix.norm, slices=slices, options=matrix.options
    )
    if found is None:
        raise LinAlgError("the matrix is not semidefinite")
    found = found._replace(pivots=sign * found.pivots)
    inverse = GohbergSemencul(found, matrix.options)
    return partial(in_blocks, inverse.solve, width=n), found.pivots


def imaginary_shift(matrix: Matrix, shift: float) -> tuple[Map, Array]:
    """If T is Hermitian, no leading block of T + iσI has a singular value under σ."""
    edges = np.array(matrix.edges, complex)
    edges[:, 0] += 1j * shift * matrix.norm
    pair, pivots = _two_sided_pair(matrix.like(*edges), wide=True)
    inverse = Bezoutian(pair, matrix.options)

    def solve(rows: Array) -> Array:
        x = inverse.solve(rows.astype(complex, copy=False))
        # For a real T, this sum has the gain 1/λ where λ ≫ σ, and 1/σ where λ ≪ σ.
        return x if matrix.shape.is_complex else x.real - x.imag

    return partial(in_blocks, solve, width=matrix.order), pivots
