"""The routes for a definite matrix with gaps or an uneven diagonal, and its solver."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import lapack

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._solve import costs
from scipy_toeplitz_eig._solve.altered_matrix import AlteredMatrix
from scipy_toeplitz_eig._solve.band_cholesky import BandCholesky
from scipy_toeplitz_eig._solve.capacitance import (
    capacitance,
    cholesky_solver,
    shifted_capacitance,
)
from scipy_toeplitz_eig._solve.checks import from_solves
from scipy_toeplitz_eig._solve.choice import Job, Route, Table
from scipy_toeplitz_eig._solve.conjugate_gradients import conjugate_gradients
from scipy_toeplitz_eig._solve.costs import MAX_ALTERED, STEP, Shape
from scipy_toeplitz_eig._solve.determinant import SlogdetResult, determinant_of
from scipy_toeplitz_eig._solve.edges import SAFE_MAGNITUDE, blocks
from scipy_toeplitz_eig._solve.factors import (
    BACKWARD_ERROR,
    MAX_CONDITION,
    Factor,
)
from scipy_toeplitz_eig._solve.matrix import SAFE_SCALE
from scipy_toeplitz_eig._solve.refinement import refine
from scipy_toeplitz_eig._solve.routing import Routing
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

_ROUTINES = {
    "f": (lapack.dpotrf, lapack.dpocon, lapack.dpotrs),
    "c": (lapack.zpotrf, lapack.zpocon, lapack.zpotrs),
}


class AlteredSolver(Routing[AlteredMatrix]):
    """The solves and the determinant of an `AlteredMatrix`."""

    def _solve(self, rows: Array, sizes: FloatArray, job: Job) -> tuple[Array, float]:
        for _, factor in self._factors(job):
            if (x := self._refined(factor, rows, sizes, job)) is not None:
                return x, factor.condition
        raise self._failure()

    def _refined(
        self, factor: Factor, rows: Array, sizes: FloatArray, job: Job
    ) -> Array | None:
        """Refine on true residuals, since T may be far worse conditioned than A."""
        matrix, solve = self.matrix, factor.approximation(job).solve
        x = solve(rows)
        if factor.is_stable:
            return x
        is_iterative = factor.determinant is None
        goal = (BACKWARD_ERROR if is_iterative else 2 * EPS) * matrix.row_norm
        image = None if is_iterative else matrix.multiply
        for block in blocks(len(rows), matrix.shape.span // 8 + 1):
            misfit = partial(self._residuals, rows[block])
            misfits = norms(refine(x[block], misfit, goal, 1, solve, image)[0])
            excess = ((misfits / BACKWARD_ERROR - sizes[block]) / norms(x[block]))[
                misfits != 0
            ]
            if not ((excess <= matrix.row_norm).all() or (excess <= matrix.norm).all()):
                return None
        return x

    def _residuals(self, sides: Array, x: Array, which: Array | slice) -> Array:
        return self.matrix.residuals(x, sides[which], EPS)

    def _determinant(self) -> tuple[SlogdetResult, str]:
        shape = self.matrix.shape
        if not self._ranked(Job(shape, 0)):
            raise ValueError(
                f"slogdet needs at most {MAX_ALTERED} rows to be missing or altered, "
                f"or at most as many to be left, but there are {shape.altered} and "
                f"{shape.n}; cut the series into pieces within that limit, and treat "
                "them as independent"
            )
        return super()._determinant()

    def _determinant_tolerance(self) -> float:
        shape = self.matrix.shape
        return 0.0 if shape.n <= MAX_ALTERED else super()._determinant_tolerance()

    def _rough_determinant(self, error: float) -> str:
        if not error < 1:
            raise self._failure()
        return (
            "the matrix without its gaps is ill-conditioned, and the determinant may "
            f"err by {error:.1e} in its logarithm"
        )

    def _ranked(self, job: Job) -> tuple[str, ...]:
        names = ROUTES.ranked(job)
        # An iteration gives no determinant.
        return tuple(x for x in names if job.sides or not x.startswith("iteration"))

    def _factor(self, name: str) -> Factor | None:
        factor = None if self.matrix.is_indefinite else super()._factor(name)
        if self.matrix.is_indefinite:
            raise self._failure()
        return factor

    def _test_singularity(self) -> bool:
        return False

    def _failure(self) -> LinAlgError:
        fault = "is not" if self.matrix.is_indefinite else "is too near to not being"
        return LinAlgError(
            f"the matrix {fault} positive definite; add a noise variance to it with "
            "add_diagonal"
        )


class PlainCholesky(NamedTuple):
    """LAPACK's factor of a small matrix that is far from singular."""

    factor: Array

    def solve(self, sides: Array) -> Array | None:
        """Return the solution for a vector or columns, unless it needs more care."""
        if sides.itemsize > self.factor.itemsize:
            return None
        x = _ROUTINES[self.factor.dtype.kind][2](self.factor, sides, True)[0]
        safe = SAFE_MAGNITUDE["d"]
        return x if 1 / safe < core.largest(x) < safe else None

    def logarithm(self) -> float:
        """Return that of the determinant."""
        return 2 * core.slogdet(self.factor.diagonal().real.copy())[1]


def plain_cholesky(entries: Array) -> PlainCholesky | None:
    """Factor a matrix for which the choice of a route would take longer than that."""
    largest, (potrf, pocon, _) = core.largest(entries), _ROUTINES[entries.dtype.kind]
    factor, info = potrf(entries, True, False, True)
    if info or not 1 / SAFE_SCALE < largest < SAFE_SCALE:
        return None
    reciprocal = pocon(factor, 2 * len(factor) * largest, "L")[0]
    return PlainCholesky(factor) if reciprocal * MAX_CONDITION > 1 else None


def _dense(matrix: AlteredMatrix) -> Factor:
    try:
        solve, factor = cholesky_solver(matrix.entries())
    except LinAlgError:
        matrix.is_indefinite = True
        raise
    determinant = partial(determinant_of, np.square(factor.diagonal().real))
    return from_solves(matrix, solve, determinant, EPS)


def _band(matrix: AlteredMatrix) -> Factor:
    columns = np.arange(matrix.order)[:, None]
    rows = columns + np.arange(matrix.shape.below + 1)
    try:
        factor = BandCholesky(matrix.gathered(rows.clip(max=matrix.order - 1), columns))
    except LinAlgError:
        matrix.is_indefinite = True
        raise
    determinant = partial(determinant_of, factor.diagonal**2)
    return from_solves(matrix, factor.solve_both, determinant, EPS)


def _square(s: Shape, order: int) -> Shape:
    return s._replace(m=order, n=order)


def _capacitance_route(build: Callable[..., Factor], odds: float) -> Route:
    def call(job: Job) -> float:
        s = job.shape
        small = 4 * costs.dense_substitution(_square(s, s.altered))
        return 30 * STEP + job.sides * (
            16 * costs.transform(_square(s, s.span)) + small
        )

    return Route(
        build, lambda s: s.altered <= MAX_ALTERED, costs.capacitance, call, odds
    )


def _iteration_route(size: int, usual_steps: int) -> Route:
    def call(job: Job) -> float:
        s = job.shape
        step = 12 * STEP + 2 * costs.transform(_square(s, s.span)) + 0.005 * size * s.n
        return job.sides * usual_steps * step

    return Route(
        partial(conjugate_gradients, size=size),
        lambda s: s.n > MAX_ALTERED,
        lambda s: 0.3 * size * s.n * s.weight(2),
        call,
    )


ROUTES = AlteredSolver.routes = Table(
    cholesky=Route(
        _dense,
        lambda s: s.n <= MAX_ALTERED,
        lambda s: 6 * costs.form(s) + costs.dense_lu(s) / 2,
        lambda job: job.sides * costs.dense_substitution(job.shape),
    ),
    band_cholesky=Route(
        _band,
        costs.is_band,
        lambda s: costs.CHECK + 0.01 * s.n * s.below + costs.band_cholesky(s),
        lambda job: costs.band_sweeps(job.shape, job.sides),
    ),
    capacitance=_capacitance_route(capacitance, 0.9),
    shifted_capacitance=_capacitance_route(shifted_capacitance, 0.01),
    iteration=_iteration_route(32, 150),
    iteration_on_long_blocks=_iteration_route(128, 150),
)
