"""The table of ways to invert a block Toeplitz matrix."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor.displacement import Displacement
from scipy_toeplitz_eig._factor.generalized_schur import (
    DisplacementInverse,
    GeneralizedSchur,
)
from scipy_toeplitz_eig._factor.matrix_products import MatrixTransform
from scipy_toeplitz_eig._fft import fast_length
from scipy_toeplitz_eig._solve import costs, recurrences
from scipy_toeplitz_eig._solve.block_matrix import BlockMatrix
from scipy_toeplitz_eig._solve.checks import estimated_condition
from scipy_toeplitz_eig._solve.choice import Job, Route, Table, always
from scipy_toeplitz_eig._solve.costs import CHECK, STEP, Shape
from scipy_toeplitz_eig._solve.determinant import determinant_of
from scipy_toeplitz_eig._solve.edges import Map, in_blocks
from scipy_toeplitz_eig._solve.factors import (
    MAX_CONDITION,
    Approximation,
    Determinant,
    Factor,
)
from scipy_toeplitz_eig._solve.matrix import noise
from scipy_toeplitz_eig._solve.refinement import contraction
from scipy_toeplitz_eig._solve.routes import ROUTES as SCALAR_ROUTES
from scipy_toeplitz_eig._types import EPS, Array

# The precision of a run in double-double, and its usual number of slices.
WIDE, WIDE_SLICES = 1e-27, 4
# On a definite matrix the recursion is stable, and a solve errs by less than this times
# the bound on the condition number. Up to the second figure that needs no trial.
STABLE_ERROR, MAX_UNTRIED_RATE = 16 * EPS, 1e-6
# Up to this bound, pivots in working precision give the determinant as LAPACK's do.
MILD_CONDITION = 1e5
# From this bound on, the inverse's terms cancel too much for working precision.
SEVERE_CONDITION = 1e11


class _Generated(Factor):
    """An inverse that two generators give, and that is checked here."""

    def __init__(
        self,
        matrix: BlockMatrix,
        generators: tuple[Array, Array],
        is_stable: bool,
        determinant: Determinant | None,
    ) -> None:
        inverse = DisplacementInverse(*generators, 1, matrix.options)
        bound, is_wide = matrix.norm_bound * inverse.size(), len(generators[0]) > 1
        if not bound < math.inf:
            raise LinAlgError("the inverse overflows")
        if is_wide and bound > SEVERE_CONDITION:
            slices = matrix.slices_for(EPS / bound, 4)
            inverse = DisplacementInverse(*generators, slices, matrix.options)
        solve = partial(in_blocks, inverse.solve, width=matrix.order)
        condition, rate = bound, STABLE_ERROR * bound
        if bound > MAX_CONDITION:
            condition = estimated_condition(
                matrix, solve, adjoint=inverse.solve_adjoint
            )
        if condition <= MAX_CONDITION and not (is_stable and rate <= MAX_UNTRIED_RATE):

            def leftover(error: Array) -> Array:
                if bound <= SEVERE_CONDITION:
                    return error - solve(matrix.multiply(error))
                return error + solve(matrix.residuals(error, 0 * error, EPS / bound))

            rate = contraction(noise(matrix.order, matrix.dtype), leftover)
        is_exact = is_wide or (is_stable and bound <= MILD_CONDITION)
        super().__init__(condition, determinant if is_exact else None)
        self._inverse = Approximation(solve, min(rate, 1.0))

    def approximation(self, job: Job) -> Approximation:
        return self._inverse


def schur(matrix: BlockMatrix, precision: float) -> Factor:
    """The generalized Schur algorithm on a Hermitian matrix."""
    generator, pivots = _factored(matrix, 0.0, precision)
    determinant = partial(determinant_of, pivots)
    return _Generated(
        matrix, (generator, generator), recurrences.is_definite(pivots), determinant
    )


def normal(matrix: BlockMatrix, precision: float) -> Factor:
    """The same on TᴴT, whose leading minors are all positive.

    The steps also carry the rows B with BJGᴴ = T − ZTZᴴ. They end as the right-hand
    generator of T⁻¹ = (TᴴT)⁻¹Tᴴ, whose terms cancel no more than those of a definite
    inverse do (Chandrasekaran and Sayed, SIAM J. Matrix Anal. Appl. 19, 1998).
    """
    n, p, options = matrix.steps, matrix.shape.block, matrix.options
    slices = matrix.slices_for(precision, 4)
    transform = MatrixTransform(
        fast_length(2 * n), matrix.dtype, 4 * p, slices, options
    )
    column, adjoint = (
        np.ascontiguousarray(blocks.transpose(1, 2, 0))[None]
        for blocks in (matrix.lags, matrix.adjoint_diagonals)
    )
    first = transform.multiply(
        transform.prepare(adjoint), transform.prepare(column), n - 1, 2 * n - 1
    )
    rows = matrix.diagonals[n - 1 :: -1], matrix.lags[::-1]
    run = GeneralizedSchur(Displacement.of_gram(first, *rows), 0, slices, options, True)
    transfer = run.transfer()
    carried = np.zeros((1, p, 2, 2, p, n), matrix.dtype)
    carried[:, :, :, 0] = column[:, :, None] * run.start.diagonal()[:, None]
    carried[0, :, 0, 1, :, 0] = np.eye(p)
    right = transform.multiply(
        transform.prepare(carried.reshape(1, p, 4 * p, n)),
        transform.prepare(transfer),
        0,
        n + 1,
    )
    return _Generated(matrix, (run.inverse_generator(transfer), right), False, None)


def _factored(
    matrix: BlockMatrix, shift: float, precision: float
) -> tuple[Array, Array]:
    """Return the inverse's generator, and the pivots."""
    displacement = Displacement.of_toeplitz(matrix.lags)
    run = GeneralizedSchur(
        displacement, shift, matrix.slices_for(precision), matrix.options
    )
    generator, roots = run.inverse_generator(), run.diagonal
    return generator, roots * np.abs(roots)


def _shifted(
    matrix: BlockMatrix, shift: float, factors: tuple[int, ...] = (1,)
) -> tuple[Map, Array]:
    """Move a semidefinite matrix away from zero, by twice what makes it definite."""
    signed = math.copysign(shift * matrix.norm, -matrix.lags[0].trace().real)
    precision, slices = EPS, 1
    if shift * SEVERE_CONDITION < 1:
        precision, slices = WIDE, matrix.slices_for(EPS * shift)
        for factor in factors:
            if recurrences.is_definite(_factored(matrix, factor * signed / 2, WIDE)[1]):
                break
        else:
            raise LinAlgError("the matrix is not semidefinite")
        signed *= factor
    generator, pivots = _factored(matrix, signed, precision)
    inverse = DisplacementInverse(generator, generator, slices, matrix.options)
    return partial(in_blocks, inverse.solve, width=matrix.order), pivots


def _by_generator(
    build: Callable[..., Factor],
    applies: Callable[[Shape], object],
    rank: int,
    slices: int,
    odds: float,
    reach: float,
) -> Route:
    def call(job: Job) -> float:
        s, sides = job.shape, job.sides
        solve = 12 * STEP + 2 * sides * costs.block_transform(s, rank)
        residual = 20 * STEP + 3 * sides * costs.block_transform(s)
        return solve + max(job.rounds, 1) * (solve + residual)

    def setup(s: Shape) -> float:
        spectra = (rank + 2) * s.block * costs.transform(s)
        return rank * CHECK + spectra + costs.generalized_schur(s, rank, slices)

    return Route(build, applies, setup, call, odds, reach)


def _is_hermitian(s: Shape) -> bool:
    return s.is_hermitian


# The rounding of the entries can move an eigenvalue by some √n roundings.
_SHIFTED = partial(
    recurrences.shifted,
    invert=_shifted,
    fallback=partial(_shifted, factors=(4, 16, 64)),
)
ROUTES = Table(
    schur=_by_generator(partial(schur, precision=EPS), _is_hermitian, 2, 1, 0.8, 1e10),
    wide_schur=_by_generator(
        partial(schur, precision=WIDE), _is_hermitian, 2, WIDE_SLICES, 0.9, 1 / EPS
    ),
    normal=_by_generator(
        partial(normal, precision=EPS), lambda s: not s.is_hermitian, 4, 1, 0.7, 1e7
    ),
    wide_normal=_by_generator(
        partial(normal, precision=0), always, 4, WIDE_SLICES + 2, 0.9, MAX_CONDITION
    ),
    real_shift=_by_generator(_SHIFTED, _is_hermitian, 2, WIDE_SLICES, 0.35, math.inf),
    dense_lu=SCALAR_ROUTES.routes["dense_lu"],
    dense_lu_mirrored=SCALAR_ROUTES.routes["dense_lu_mirrored"],
)
