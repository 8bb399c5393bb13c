"""Walk down a table of routes, for the solves and the determinant of one matrix."""

import math
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import suppress
from typing import ClassVar, Generic, TypeVar

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import LinAlgWarning

from scipy_toeplitz_eig._scaling import norms
from scipy_toeplitz_eig._solve import costs, fitting
from scipy_toeplitz_eig._solve.checks import (
    accurate,
)
from scipy_toeplitz_eig._solve.choice import Job, Table
from scipy_toeplitz_eig._solve.determinant import SlogdetResult, determinant_of
from scipy_toeplitz_eig._solve.edges import blocks, in_range
from scipy_toeplitz_eig._solve.factors import (
    BACKWARD_ERROR,
    FORWARD_ERROR,
    MANY_SIDES,
    MAX_CONDITION,
    Factor,
)
from scipy_toeplitz_eig._solve.matrix import Square
from scipy_toeplitz_eig._solve.routes import ROUTES
from scipy_toeplitz_eig._tables import lazy
from scipy_toeplitz_eig._types import Array, FloatArray

_M = TypeVar("_M", bound=Square)


def warn(warning: str, stacklevel: int = 2) -> None:
    """Issue a solver's warning. The level counts from the caller."""
    message = f"{warning}, so the result may not be accurate"
    warnings.warn(message, LinAlgWarning, stacklevel=stacklevel + 1)


class Routing(ABC, Generic[_M]):
    """A matrix, and the table of `routes` that invert it.

    Each call tries the routes in the order of their cost for its own job. What they
    build is kept, and only ever added to, so threads that race merely repeat some work.
    """

    routes: ClassVar[Table]

    def __init__(self, matrix: _M) -> None:
        self.matrix = matrix
        self._built: dict[str, Factor | None] = {}

    @lazy
    def is_singular(self) -> bool:
        """Whether the matrix is known to be exactly singular."""
        return self._test_singularity()

    @property
    def condition(self) -> float:
        """A `Factor`'s condition number. It raises if the matrix is singular."""
        return self._inverse.condition

    @lazy
    def _inverse(self) -> Factor:
        """The first factor for an operator's products."""
        for _, factor in self._factors(Job(self.matrix.shape, 1, costs.OPERATOR_CALLS)):
            return factor
        raise self._failure()

    def solve(self, sides: Array) -> tuple[Array, str]:
        """Return the solution for a vector or for each column, and any warning.

        `sides` is finite, contiguous and in double precision.
        """
        if sides.dtype != self.matrix.dtype:
            if sides.dtype.kind == "f":
                return self.solve(sides.astype(complex))
            parts, warning = self.solve(sides.reshape(len(sides), -1).view(float))
            return np.ascontiguousarray(parts).view(complex).reshape(
                sides.shape
            ), warning
        x, condition = self.solve_rows(sides.reshape(len(sides), -1).T, 1, 0)
        return x.T.reshape(sides.shape), accuracy_warning(condition)

    def solve_rows(self, rows: Array, calls: int, exponent: int) -> tuple[Array, float]:
        """Return 2^exponent times each row's solution, and the condition number."""
        if not len(rows):
            return np.empty_like(rows), self.condition
        job, condition = Job(self.matrix.shape, len(rows), calls), 0.0

        def solve(rows: Array, sizes: FloatArray) -> Array:
            nonlocal condition
            x, condition = self._solve(rows, sizes, job)
            return x

        with np.errstate(all="ignore"):
            return in_range(solve, rows, exponent - self.matrix.exponent), condition

    @lazy
    def slogdet(self) -> tuple[SlogdetResult, str]:
        """The determinant, and any warning."""
        return self._determinant()

    def _determinant(self) -> tuple[SlogdetResult, str]:
        shape, condition = self.matrix.shape, 0.0
        rough: list[tuple[float, int, SlogdetResult]] = []
        with np.errstate(all="ignore"):
            # Only an exactly singular matrix ends the routes with an error.
            with suppress(LinAlgError):
                for _, factor in self._factors(Job(shape, 0)):
                    condition = condition or factor.condition
                    result = factor.determinant and factor.determinant()
                    if result and result.sign:
                        if factor.determinant_error <= self._determinant_tolerance():
                            return self._unscaled(result), accuracy_warning(condition)
                        rough.append((factor.determinant_error, len(rough), result))
            if self.is_singular:
                return determinant_of(np.zeros(1)), ""
        if not rough:
            raise self._failure()
        error, _, result = min(rough)
        return self._unscaled(result), self._rough_determinant(error)

    def _determinant_tolerance(self) -> float:
        """Return the error that is accepted, where pivoting would take too long."""
        shape = self.matrix.shape
        return 0.0 if ROUTES.routes["dense_lu"].applies(shape) else 1e-11 * shape.n

    def _rough_determinant(self, error: float) -> str:
        """Return the warning for a determinant with a larger error."""
        return (
            "the order is too large for pivoting, and without it the determinant may "
            f"err by {error:.1e} in its logarithm"
        )

    def _factors(
        self, job: Job, condition: float = 0, skip: str = " "
    ) -> Iterator[tuple[str, Factor]]:
        """Yield what each route builds, cheapest first, unless it fails.

        An exactly singular matrix raises, as soon as it is worth a test.
        """
        shape, has_failed = job.shape, False
        for name in self._ranked(job):
            route = self.routes.routes[name]
            if route.reach < condition or name.startswith(skip):
                continue
            if has_failed and route.setup(shape) > 4 * costs.singularity(shape):
                self._check_singularity()
            factor = self._factor(name)
            if factor is not None and factor.condition > MAX_CONDITION:
                self._check_singularity()
                condition = max(condition, factor.condition)
            if factor is None or (factor.shift and condition <= MAX_CONDITION):
                has_failed = True
            else:
                yield name, factor
        self._check_singularity()

    def _ranked(self, job: Job) -> tuple[str, ...]:
        return self.routes.ranked(job)

    def _factor(self, name: str) -> Factor | None:
        if name not in self._built:
            try:
                with np.errstate(all="ignore"):
                    factor = self.routes.routes[name].build(self.matrix)
            except LinAlgError:
                factor = None
            self._built.setdefault(name, factor)
        return self._built[name]

    def _solve(self, rows: Array, sizes: FloatArray, job: Job) -> tuple[Array, float]:
        """Return the solutions for rows of these safe norms, and the condition."""
        x: Array | None
        for name, factor in self._factors(job):
            if factor.condition > MAX_CONDITION:
                job = job._replace(rounds=costs.FIT_ROUNDS, is_fit=True)
                factors = self._factors(job, factor.condition)
                x = fitting.fit(self.matrix, factors, rows, job)
                if x is None:
                    break
            else:
                x = self._solve_by(name, factor, rows, sizes, job)
            if x is not None:
                return x, factor.condition
        raise self._failure()

    def _solve_by(
        self, name: str, factor: Factor, rows: Array, sizes: FloatArray, job: Job
    ) -> Array | None:
        """Return accurate solutions, or None if this factor cannot give them."""
        if (x := factor.solve_in_one_call(rows, job)) is not None:
            return x
        inverse = factor.approximation(job)
        x = inverse.solve(rows)
        if inverse.rate <= (FORWARD_ERROR if factor.is_stable else BACKWARD_ERROR):
            return x
        left = np.flatnonzero(~(inverse.noise * sizes <= BACKWARD_ERROR * norms(x)))
        if not left.size:
            return x
        rounds = math.log(BACKWARD_ERROR) / math.log(min(inverse.rate, 0.01))
        rest = Job(job.shape, len(left), 1, max(math.ceil(rounds) - 1, 1))
        if lu := self._lu_instead(name, job, rest):
            return x if lu is factor else lu.approximation(job).solve(rows)
        for block in blocks(len(left), job.shape.n // 2 + 1):
            where = block if len(left) == len(rows) else left[block]
            better = factor.solve_in_one_call(rows[where], rest)
            if better is None:
                better = accurate(self.matrix, factor, inverse, x[where], rows[where])
            if better is None:
                return None
            x[where] = better
        return x

    def _lu_instead(self, name: str, job: Job, rest: Job) -> Factor | None:
        """Return dense LU if it is stable, and faster than refining the `rest`.

        Its solutions are the standard that the others are held to. But one run of LU
        can be ten times luckier than another, so a few solutions are always refined.
        """
        lu = self.routes.routes["dense_lu"]
        if rest.sides < MANY_SIDES or not lu.applies(job.shape):
            return None
        if self.routes.routes[name].call(rest) < lu.cost(job._replace(calls=1)):
            return None
        factor = self._factor("dense_lu")
        return factor if factor and factor.is_stable else None

    def _unscaled(self, result: SlogdetResult) -> SlogdetResult:
        (sign, logarithm), matrix = result, self.matrix
        if matrix.shape.is_hermitian or not matrix.shape.is_complex:
            sign = float(np.sign(sign.real))
        logarithm += matrix.order * matrix.exponent * math.log(2)
        return SlogdetResult(sign, logarithm)

    def _check_singularity(self) -> None:
        if self.is_singular:
            raise LinAlgError("the matrix is singular")

    @abstractmethod
    def _test_singularity(self) -> bool: ...

    @abstractmethod
    def _failure(self) -> LinAlgError:
        """Return the error for a matrix on which every route has failed."""


def accuracy_warning(condition: float) -> str:
    """Return why a result may be inaccurate at this condition number, if so."""
    if condition <= MAX_CONDITION:
        return ""
    return f"the matrix is ill-conditioned (rcond={1 / condition:.1e})"
