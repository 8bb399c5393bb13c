"""One square Toeplitz matrix, factored as its solves and its determinant need."""

from contextlib import suppress

import numpy as np
from numpy.linalg import LinAlgError

from scipy_toeplitz_eig._factor import schur
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._scaling import norms, times_power_of_two
from scipy_toeplitz_eig._solve import costs
from scipy_toeplitz_eig._solve.checks import (
    estimated_condition,
    pair_by_solves,
)
from scipy_toeplitz_eig._solve.choice import Job
from scipy_toeplitz_eig._solve.determinant import SlogdetResult, determinant_of
from scipy_toeplitz_eig._solve.edges import Map
from scipy_toeplitz_eig._solve.factors import (
    MAX_CONDITION,
    Factor,
)
from scipy_toeplitz_eig._solve.matrix import Matrix
from scipy_toeplitz_eig._solve.routes import ROUTES
from scipy_toeplitz_eig._solve.routing import Routing
from scipy_toeplitz_eig._solve.singularity import is_singular
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import Array


class Solver(Routing[Matrix]):
    """The Toeplitz matrix with these edges, which are as `Matrix` takes them."""

    routes = ROUTES

    def __init__(
        self,
        column: Array,
        row: Array,
        options: FFTOptions,
        hermitian: bool = False,
        largest: float | None = None,
    ) -> None:
        self._edges = column, row
        super().__init__(Matrix(column, row, options, hermitian, largest))

    def is_conditioned_within(self, limit: float) -> bool:
        """Return whether a route that is not slow shows the condition to be so mild."""
        job = Job(self.matrix.shape, 1)
        with np.errstate(all="ignore"), suppress(LinAlgError):
            for _, factor in self._factors(job, skip="cauchy"):
                if not limit < factor.condition <= MAX_CONDITION:
                    return factor.condition <= limit
                solve = factor.approximation(job).solve
                return estimated_condition(self.matrix, solve, limit) <= limit
        return False

    def approximate_inverse(self) -> Map:
        """Return an inverse without refinement, if the matrix is well-conditioned."""
        job = Job(self.matrix.shape, 1, 3)
        solve = self._mild_factor(job).approximation(job).solve
        exponent = -self.matrix.exponent
        return lambda rows: times_power_of_two(solve(rows), exponent)

    def mild_pair(self) -> Array:
        """Return `pair`, if a route that is not slow finds a mild condition number."""
        factor = self._mild_factor(Job(self.matrix.shape, 1, costs.OPERATOR_CALLS))
        return self.pair if factor.pair is None else factor.pair

    def _mild_factor(self, job: Job) -> Factor:
        for _, factor in self._factors(job, skip="cauchy"):
            if factor.condition > MAX_CONDITION:
                break
            return factor
        raise LinAlgError("the matrix is ill-conditioned")

    @lazy
    def negatives(self) -> int | None:
        """How many eigenvalues are negative, unless a leading minor vanishes."""
        if any(each and each.is_definite for each in list(self._built.values())):
            return 0
        column, options = self.matrix.edges[0], self.matrix.options
        found = schur.factor(column, definite=False, slices=3, options=options)
        return found and int(np.count_nonzero(found.pivots < 0))

    def _test_singularity(self) -> bool:
        return is_singular(*self._edges)

    @lazy
    def pair(self) -> Array:
        """The pair whose Bezoutian is the inverse of `matrix`."""
        if self._inverse.pair is not None:
            return self._inverse.pair
        job = Job(self.matrix.shape, 1, costs.OPERATOR_CALLS)

        def solve(rows: Array) -> Array:
            return self._solve(rows, norms(rows), job)[0]

        with np.errstate(all="ignore"):
            return pair_by_solves(self.matrix, solve)

    def _determinant(self) -> tuple[SlogdetResult, str]:
        shape, (column, row) = self.matrix.shape, self._edges
        if shape.is_triangular and not (column[1:].any() and row[1:].any()):
            return determinant_of(np.full(shape.n, column[0])), ""
        return super()._determinant()

    def _failure(self) -> LinAlgError:
        remedy = "for a regularised solution, use ToeplitzOperator.lstsq with damp"
        if self.matrix.order <= costs.MAX_PIVOTED_ORDER:
            return LinAlgError(
                "the matrix is singular to working precision, and no solution has a "
                f"backward error of 1e-13; {remedy}"
            )
        return LinAlgError(
            "the matrix is too ill-conditioned to do without pivoting, which is "
            f"limited to order {costs.MAX_PIVOTED_ORDER}; for a regularised solution, "
            "pass the operator to scipy.sparse.linalg.lsmr with damp"
        )
