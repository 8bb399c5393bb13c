"""Solutions that fit b, for a matrix that is singular to working precision.

The backward error cannot judge them, since it is small for any huge x. The promise is a
misfit ‖b − Tx‖ near that of pivoted LU, which is a few roundings of T times an x no
longer than ‖b‖ over a rounding of T.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._scaling import norms, row_exponents, times_power_of_two
from scipy_toeplitz_eig._solve.choice import Job
from scipy_toeplitz_eig._solve.costs import MAX_REPEATED_ORDER
from scipy_toeplitz_eig._solve.edges import Map, blocks
from scipy_toeplitz_eig._solve.factors import BACKWARD_ERROR, MANY_SIDES, Factor
from scipy_toeplitz_eig._solve.lapack import plain_lu
from scipy_toeplitz_eig._solve.matrix import Matrix, Square
from scipy_toeplitz_eig._solve.refinement import refine
from scipy_toeplitz_eig._solve.routes import PIVOTED
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# A shift, in units of √n times the norm of T's rows, that LU cannot tell from zero.
MAX_SHIFT = 32 * EPS
# A later route replaces a solution if it fits better by this factor.
MIN_IMPROVEMENT = 4


def fit(
    matrix: Square, factors: Iterable[tuple[str, Factor]], sides: Array, job: Job
) -> Array | None:
    """Return a solution for each row, or None if one has no small backward error."""
    if (
        matrix.order <= MAX_REPEATED_ORDER
        and isinstance(matrix, Matrix)
        and ((x := plain_lu(*matrix.edges, sides.T)) is not None)
    ):
        return x.T
    best, least = np.zeros_like(sides), np.full(len(sides), np.inf)
    settled, overflowed = np.zeros((2, len(sides)), bool)
    is_first = True
    for name, factor in factors:
        pivoted = name.startswith(PIVOTED)
        # An x that is longer than LU's fits worse, but for an exact substitution.
        is_short = pivoted or factor.condition <= 1 / EPS
        if not (is_short or name == "substitution"):
            continue
        solve = factor.approximation(job).solve
        x = (factor.coarse or solve)(sides)
        finite = np.isfinite(x).all(axis=1)
        # Refinement cannot improve on LU once a rounding of T is more than T's least
        # singular value.
        is_final = factor.condition > 1 / EPS or len(sides) >= MANY_SIDES
        if pivoted and factor.is_stable and is_final and finite.all() and is_first:
            return x
        is_first = False
        overflowed |= ~finite & (name == "substitution")
        x, misfits, errors = _improved(matrix, factor, solve, x, sides, pivoted)
        valid = errors <= BACKWARD_ERROR * matrix.norm
        better = valid & (MIN_IMPROVEMENT * misfits <= least)
        best[better], least[better] = x[better], misfits[better]
        is_mild = factor.shift <= MAX_SHIFT * matrix.order**0.5 * matrix.row_norm
        converged = errors <= EPS * matrix.row_norm + 2 * factor.shift * is_mild
        exact = misfits <= 2 * EPS * norms(sides)
        settled |= valid & (pivoted | (is_short & converged) | exact)
        if settled.all():
            break
    if (overflowed & ~(least <= EPS**0.5 * norms(sides))).any():
        raise LinAlgError(
            "the solution grows out of floating-point range; for a regularised one, "
            "use ToeplitzOperator.lstsq with damp"
        )
    return best if (least < np.inf).all() else None


def _improved(
    matrix: Square, factor: Factor, solve: Map, x: Array, sides: Array, pivoted: bool
) -> tuple[Array, FloatArray, FloatArray]:
    """Return refined solutions, their misfits, and those over the solutions' norms."""
    x = np.ascontiguousarray(x)
    shrink = -np.maximum(row_exponents(x), 0)
    x, sides = times_power_of_two(x, shrink), times_power_of_two(sides, shrink)
    misfits, errors = np.empty((2, len(x)))
    for block in blocks(len(x), matrix.order):
        misfit = partial(_residuals, matrix, sides[block])
        tolerance, some = EPS / 2 * matrix.row_norm, x[block]
        if factor.coarse:
            # A first fine step may not lower the misfit, but only the backward error.
            residuals, left = refine(some, misfit, tolerance, correct=factor.coarse)
            some[left > tolerance] += solve(residuals[left > tolerance])
        image = None if pivoted else matrix.multiply
        residuals, errors[block] = refine(some, misfit, tolerance, 1, solve, image)
        misfits[block] = norms(residuals)
    return times_power_of_two(x, -shrink), np.ldexp(misfits, -shrink[:, 0]), errors


def _residuals(matrix: Square, sides: Array, x: Array, which: Array | slice) -> Array:
    return matrix.residuals(x, sides[which], EPS / 64)
