"""Solves and determinants for a Toeplitz matrix T with a few rows missing or altered.

Let M be those rows, δ the changes to the diagonal there, and W = T⁻¹[M, M]. A missing
row is one whose δ is infinite. With the "capacitance" C = W + diag(1/δ),

    A⁻¹ = T⁻¹ − T⁻¹[:, M] C⁻¹ T⁻¹[M, :]  and  det A = det T · det C · Π δ,

where the product is over the finite δ.
"""

import math

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import eigvalsh_tridiagonal, get_lapack_funcs, ldl, solve_triangular

from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._solve.altered_matrix import AlteredMatrix, spread
from scipy_toeplitz_eig._solve.bezoutian import bezoutian_submatrix
from scipy_toeplitz_eig._solve.checks import estimated_condition
from scipy_toeplitz_eig._solve.determinant import (
    SlogdetResult,
    determinant_of,
    signed_pivots,
)
from scipy_toeplitz_eig._solve.edges import Map, in_blocks
from scipy_toeplitz_eig._solve.factors import MAX_CONDITION, Factor, Pair, Solves
from scipy_toeplitz_eig._solve.matrix import noise
from scipy_toeplitz_eig._solve.solver import Solver
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# Up to this condition number of T, a capacitance that fails shows that A is indefinite.
SURE_CONDITION = 1e9
# A determinant is as good as Cholesky's if it errs by this much for each row, or if T's
# condition number is within the second factor of A's.
ROW_ERROR, MAX_LOSS = 1e-13, 100
# A shift in units of ‖T‖ that leaves half of the digits in a solve with a singular T.
SHIFT = EPS**0.5
# The shifts for a determinant are multiples of this share of A's least eigenvalue.
STRIDE = 1e-3


class _Woodbury:
    """The two formulas for A + shift·I.

    Attributes
    ----------
    condition
        A bound on that of the Toeplitz matrix, times the factor by which A's diagonal
        falls under that matrix's. C cancels as much.
    """

    def __init__(self, matrix: AlteredMatrix, shift: float = 0.0) -> None:
        self._matrix, column = matrix, matrix.column.copy()
        column[0] += shift
        self._solver = solver = Solver(column, column.conj(), matrix.options, True, 1.0)
        inverse = Pair(solver.matrix, solver.mild_pair())
        self._inverse = inverse.by_fft.solve
        fall = max(column.item(0).real / (matrix.diagonal.min() + shift), 1)
        self.condition = solver.matrix.norm_bound * inverse.sizes[0] * fall
        changes = np.full(len(column), np.inf)
        changes[matrix.places] = 0 if matrix.changes is None else matrix.changes
        self._rows = np.flatnonzero(changes)
        self._changes = changes = changes[self._rows]
        self._solve_small: Map = np.asarray
        self._pivots: Array = changes[:0]
        if len(changes):
            small = bezoutian_submatrix(inverse.pair, self._rows, matrix.options)
            small[np.diag_indices_from(small)] += 1 / changes
            try:
                self._solve_small, self._pivots = (
                    _by_cholesky(small, changes < 0)
                    if solver.negatives == 0
                    else _by_lu(small, changes < 0, solver.negatives)
                )
            except LinAlgError:
                matrix.is_indefinite |= self.condition <= SURE_CONDITION
                raise
        elif solver.negatives != 0:
            matrix.is_indefinite = True
            raise LinAlgError("the matrix is not definite")

    def solve(self, sides: Array) -> Array:
        """Return the solution for each row."""
        return in_blocks(self._solve, sides, self._matrix.order)

    def determinant(self) -> SlogdetResult:
        (sign, logarithm), _ = self._solver.slogdet
        factors = np.append(self._pivots, self._changes[np.isfinite(self._changes)])
        sign, rest = determinant_of(factors, sign) if len(factors) else (sign, 0.0)
        if sign.real < 0:
            self._matrix.is_indefinite |= self.condition <= SURE_CONDITION
            raise LinAlgError("the matrix is not definite")
        return SlogdetResult(1.0, logarithm + rest)

    def _solve(self, sides: Array) -> Array:
        places, span = self._matrix.places, self._matrix.shape.span
        x = self._inverse(spread(sides, places, span))
        x -= self._inverse(
            spread(self._solve_small(x[:, self._rows]), self._rows, span)
        )
        return x[:, places]


def capacitance(matrix: AlteredMatrix) -> Factor:
    """The route for a T that is not singular to working precision."""
    found = _Woodbury(matrix)
    condition = _condition(matrix, found.solve)
    factor = Solves(found.solve, condition, math.inf, found.determinant)
    error = EPS * found.condition * math.sqrt(matrix.shape.altered)
    if error > ROW_ERROR * matrix.order:
        own = matrix.norm_bound * _inverse_norm(matrix, found.solve)
        factor.determinant_error = error * (found.condition > MAX_LOSS * own)
    return factor


def shifted_capacitance(matrix: AlteredMatrix) -> Factor:
    """The route for a T that is far worse conditioned than A.

    Solves are refined from a shifted matrix. The logarithm of the determinant is
    extrapolated from four shifts, which are small beside A's least eigenvalue.
    """
    solve = _Woodbury(matrix, SHIFT * matrix.norm_bound).solve

    def determinant() -> SlogdetResult:
        stride = STRIDE / _inverse_norm(matrix, solve)
        logarithms = [
            _Woodbury(matrix, j * stride).determinant().logabsdet for j in range(1, 5)
        ]
        cubic, quadratic = np.array([[4, -6, 4, -1], [3, -3, 1, 0]]) @ logarithms
        is_resolved = stride > 2 * STRIDE * SHIFT * matrix.norm_bound
        factor.determinant_error = abs(cubic - quadratic) if is_resolved else math.inf
        return SlogdetResult(1.0, cubic)

    factor = Solves(solve, MAX_CONDITION, math.inf, determinant)
    return factor


def _condition(matrix: AlteredMatrix, solve: Map) -> float:
    """Only a diagonal far from T's can make A the worse conditioned of the two."""
    if matrix.changes is None:
        return MAX_CONDITION
    return estimated_condition(matrix, solve)


def _inverse_norm(matrix: AlteredMatrix, solve: Map, steps: int = 6) -> float:
    x = noise(matrix.order, matrix.dtype)
    for _ in range(steps):
        x = solve(matrix.turned(x, None))
    return float(norms(x)[0])


def cholesky_solver(lower: Array) -> tuple[Map, Array]:
    """Factor a lower triangle in place. Return the solve for rows, and the factor."""
    potrf, potrs = get_lapack_funcs(("potrf", "potrs"), dtype=lower.dtype)
    factor, info = potrf(lower, True, False, True)
    if info:
        raise LinAlgError("the matrix is not definite")
    return lambda rows: potrs(factor, rows.T, True)[0].T, factor


def _by_cholesky(small: Array, is_lowered: Array) -> tuple[Map, FloatArray]:
    """If T is definite, A is so just if C has a negative pivot for each negative δ."""
    if not is_lowered.any():
        solve, factor = cholesky_solver(small)
        return solve, np.square(factor.diagonal().real)
    order, count = np.argsort(is_lowered, kind="stable"), int((~is_lowered).sum())
    factor, raised = _hermitian(small)[np.ix_(order, order)], slice(count)
    factor[raised, raised] = np.linalg.cholesky(factor[raised, raised])
    side = solve_triangular(factor[raised, raised], factor[raised, count:], lower=True)
    factor[count:, raised] = side.conj().T
    rest = side.conj().T @ side - factor[count:, count:]
    factor[count:, count:] = np.linalg.cholesky(rest)
    signs, back = np.where(is_lowered[order], -1.0, 1.0), np.argsort(order)

    def signed_solve(rows: Array) -> Array:
        options = {"lower": True, "check_finite": False}
        middle = signs[:, None] * solve_triangular(factor, rows.T[order], **options)
        return solve_triangular(factor, middle, "C", **options)[back].T

    return signed_solve, signs * np.square(factor.diagonal().real)


def _by_lu(small: Array, is_lowered: Array, negatives: int | None) -> tuple[Map, Array]:
    """C must have a further negative eigenvalue for each of T's `negatives`."""
    if negatives is not None:
        blocks = ldl(_hermitian(small), check_finite=False)[1]
        values = eigvalsh_tridiagonal(
            blocks.diagonal().real, np.abs(blocks.diagonal(1))
        )
        if (values < 0).sum() != is_lowered.sum() + negatives:
            raise LinAlgError("the matrix is not definite")
    getrf, getrs = get_lapack_funcs(("getrf", "getrs"), dtype=small.dtype)
    lu, interchanges, info = getrf(_hermitian(small), True)
    if info:
        raise LinAlgError("the matrix is singular")
    pivots = signed_pivots(lu.diagonal(), interchanges)
    return lambda rows: getrs(lu, interchanges.copy(), rows.T)[0].T, pivots


def _hermitian(lower: Array) -> Array:
    return np.tril(lower) + np.tril(lower, -1).conj().T
