"""Turn what a route computed into a `Factor`, or find that it failed."""

import math
from functools import partial

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._solve.edges import Map
from scipy_toeplitz_eig._solve.factors import (
    BACKWARD_ERROR,
    FORWARD_ERROR,
    MAX_CONDITION,
    Approximation,
    Determinant,
    Factor,
    Pair,
    Solves,
)
from scipy_toeplitz_eig._solve.matrix import POWER_STEPS, Matrix, Square, noise
from scipy_toeplitz_eig._solve.refinement import refine
from scipy_toeplitz_eig._types import EPS, Array

# A random vector's share of a given direction is under 1/M of the usual with
# probability about 1/M. The first M guards the warning. The second guards only a guess
# at the rate of refinement, which then measures that itself.
SURE_MARGIN = 1e4
LIKELY_MARGIN = 30
# A stable factor errs as LU does, and refinement may leave this share of that error.
STABLE_SHARE = 1e-3
# A pair is refined until its error is this small.
PAIR_ERROR = 2 * EPS


def from_solves(
    matrix: Square,
    solve: Map,
    determinant: Determinant | None,
    backward_error: float | None = None,
    adjoint: Map | None = None,
) -> Solves:
    """Estimate the condition number, and the backward error unless that is known."""
    if backward_error is not None and (least := matrix.least_singular_value()) > 0:
        condition = matrix.norm_bound / least
        if condition <= MAX_CONDITION:
            return Solves(solve, condition, backward_error, determinant)
    side = noise(matrix.order, matrix.dtype)
    x = solve(side)
    if backward_error is None:
        scale = np.abs(x).max()
        misfit = norms(matrix.multiply(x / scale) - side / scale) / norms(x / scale)
        backward_error = max(2 * float(misfit[0]) / matrix.row_norm, EPS)
    try:
        condition = estimated_condition(matrix, solve, x=x, adjoint=adjoint)
    except LinAlgError:
        # A factorization that is backward stable overflows only if T⁻¹ does.
        condition = math.inf
    return Solves(solve, condition, backward_error, determinant)


def from_pair(matrix: Matrix, pair: Array, patient: bool = False) -> Pair:
    """Refine a pair to working precision, or show that the matrix is ill-conditioned.

    `pair` itself is not changed. With `patient`, one that is far off gets a Krylov
    method.
    """
    rough = Pair(matrix, pair)
    rough.condition = matrix.norm_bound * rough.sizes[0]
    if not rough.condition < math.inf:
        raise LinAlgError("the inverse overflows")
    if rough.condition > MAX_CONDITION:
        rough.condition = estimated_condition(matrix, rough.by_fft.solve)
        if rough.condition > MAX_CONDITION:
            return rough
    refined = _refined_pair(matrix, rough, patient)
    if (norms(refined - pair) <= 2 * PAIR_ERROR * norms(pair)).all():
        return rough
    factor = Pair(matrix, refined)
    factor.condition = min(matrix.norm_bound * factor.sizes[0], MAX_CONDITION)
    return factor


def _refined_pair(matrix: Matrix, rough: Pair, patient: bool) -> Array:
    """If T is Hermitian and v mirrors u, only u needs the work."""
    n, pair, inverse = matrix.order, rough.pair.copy(), rough.by_fft
    u, v = pair
    is_mirror = not v[0] and 2 * abs(u[0]) * norms(v) > norms(u)
    count = 1 if matrix.shape.is_hermitian and is_mirror else 2
    x, sides = pair[:count, :n].copy(), _pair_equations(matrix)[:count]
    precision = PAIR_ERROR / (matrix.norm_bound * rough.sizes[0])
    unit = x[0] / norms(x[0])

    def corrections(residuals: Array, which: Array | slice) -> Array:
        if count == 1 or sides[which][-1, 0]:
            return inverse.solve(residuals)
        # Neither v's first equation nor its share of u matters.
        residuals[-1, 0] = 0
        steps = inverse.solve(residuals)
        steps[-1] -= np.vdot(unit, steps[-1]) * unit
        return steps

    def misfit(rows: Array, which: Array | slice) -> Array:
        return corrections(matrix.residuals(rows, sides[which], precision), which)

    residuals = matrix.residuals(x, sides, precision)
    first = corrections(residuals, slice(None))
    # A pair with the backward error η leaves η times the condition number of an error.
    rate = 8 * (norms(residuals) / norms(x)).max() * rough.sizes[0] + inverse.rate
    image = partial(_preconditioned, matrix, inverse.solve) if patient else None
    steps, errors = refine(x, misfit, PAIR_ERROR, rate, image=image, first=first)
    pair[:count, :n] = x + steps
    # A v that is nearly a multiple of u can be right to its last bit, and say nothing.
    is_short = count == 1 or abs(np.vdot(u, v)) < 0.99 * norms(u) * norms(v)
    if not (is_short and errors.max() <= 4 * PAIR_ERROR):
        raise LinAlgError("the inverse does not converge")
    if count == 1:
        pair[1, n - 1 : 0 : -1] = (pair[0, 1:n] / pair[0, 0].real).conj()
    return pair


def _preconditioned(matrix: Square, solve: Map, rows: Array) -> Array:
    return solve(matrix.multiply(rows))


def accurate(
    matrix: Square, factor: Factor, inverse: Approximation, x: Array, sides: Array
) -> Array | None:
    """Refine solutions until their forward error is small, or return None."""
    solve, precision = inverse.solve, 4 * EPS / factor.condition

    def misfit(rows: Array, which: Array | slice) -> Array:
        return solve(matrix.residuals(rows, sides[which], precision))

    first, goal = misfit(x, slice(None)), BACKWARD_ERROR
    if factor.is_stable:
        own = min(float((norms(first) / norms(x)).min()), 1)
        goal = max(FORWARD_ERROR, STABLE_SHARE * own)
    image = partial(_preconditioned, matrix, solve)
    steps, errors = refine(x, misfit, goal, inverse.rate, image=image, first=first)
    return np.add(x, steps, out=steps) if errors.max() <= goal else None


def pair_by_solves(matrix: Matrix, solve: Map) -> Array:
    """Return the pair, from a way to solve."""
    n, sides = matrix.order, _pair_equations(matrix)
    pair = np.zeros((2, n + 1), matrix.dtype)
    pair[:, :n], pair[1, n] = solve(sides), 1
    u, v = pair
    # Any multiple of u may be added to v. The shortest v cancels least, and is solved
    # for again, since a subtraction would leave the error of a long one.
    sides[1, 0] = np.vdot(u, -v) / norms(u) ** 2
    if abs(sides[1, 0]) * norms(u) > norms(v + sides[1, 0] * u):
        v[:n] = solve(sides[1:])[0]
    return pair


def _pair_equations(matrix: Matrix) -> Array:
    """Return the right-hand sides whose solutions are u and v, without their ends."""
    n, above = matrix.order, matrix.shape.above
    sides = np.zeros((2, n), matrix.dtype)
    sides[0, 0], sides[1, n - above :] = 1, -matrix.row[:0:-1]
    return sides


def estimated_condition(
    matrix: Square,
    solve: Map,
    limit: float = MAX_CONDITION,
    x: Array | None = None,
    adjoint: Map | None = None,
) -> float:
    """Run inverse iteration from `noise`, whose solution `x` may be known.

    It ends as soon as the condition number is surely under `limit`. Only a vector that
    T all but annihilates counts as proof of the opposite, since `solve` may be wrong.
    An overflow raises LinAlgError.
    """
    x = solve(noise(matrix.order, matrix.dtype)) if x is None else x
    logarithm = 0.0
    for steps in range(1, POWER_STEPS + 1):
        growth = float(norms(x)[0])
        if not 0 < growth < math.inf:
            raise LinAlgError("the inverse overflows")
        logarithm += math.log(growth)
        sure, likely = (
            matrix.norm_bound * math.exp((logarithm + math.log(margin)) / steps)
            for margin in (SURE_MARGIN, LIKELY_MARGIN)
        )
        if sure <= limit:
            return likely
        seen = growth / (math.sqrt(matrix.order) if steps == 1 else 1)
        # The cheap bound on the norm settles most cases.
        is_last = steps == POWER_STEPS
        norm = matrix.norm if is_last else matrix.row_norm
        if seen * norm > limit:
            shrunk = float(norms(matrix.multiply(x / growth))[0])
            if shrunk * limit < norm:
                return seen * norm
        if not is_last:
            x = solve(matrix.turned(x, adjoint))
    return min(likely, limit)
