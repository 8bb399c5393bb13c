"""Counts and inverses of a Hermitian Toeplitz matrix, at shifts inside its spectrum.

Where the leading blocks of T − σI are all but singular, as in a cluster at the level of
the diagonal, no precision is enough to factor it. A semidefinite bump P on the symbol
makes them regular. T − P has at least as many eigenvalues under any shift as T, and
T + P at most as many. P moves the symbol away from the shift, so these seldom differ.
"""

import math
import weakref
from collections.abc import Iterator

import numpy as np

from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._factor.inertia import Inertia, inertia
from scipy_toeplitz_eig._factor.schur import factor
from scipy_toeplitz_eig._fft import FFTOptions
from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._krylov import length
from scipy_toeplitz_eig._problems.base import Count, Problem
from scipy_toeplitz_eig._problems.windowed_tones import BUMP_ERROR, WindowedTones
from scipy_toeplitz_eig._solve import refine
from scipy_toeplitz_eig._types import EPS, Array

# A bump's norm, relative to the matrix's, and its widths in lags, which are tried in
# turn. A short one does most for the leading blocks. An endless one has the rank 1 or
# 2, and so cannot change a count by more.
BUMP_SIZE, BUMP_WIDTHS = 1 / 8, (64, math.inf)
# The relative error that an inverse's first column is refined to, and the one that is
# accepted where the residuals allow no better.
COLUMN_GOAL, COLUMN_ERROR = 1e-13, 1e-5
# A count starts at the precision that a wider margin took, up to this many slices.
MAX_FIRST_SLICES = 3


class Interior:
    """The indefinite factorizations of a `problem` that has this column."""

    def __init__(
        self, problem: Problem, column: Array, tones: WindowedTones, options: FFTOptions
    ) -> None:
        # A cycle would keep the arrays until the garbage collector runs.
        self._problem: Problem = weakref.proxy(problem)
        self._column, self._tones, self._options = column, tones, options
        # The widest margin that took each number of slices.
        self._needs = {1: math.inf}

    def count(
        self, shift: float, margin: float, two_sided: bool, limit: float = math.inf
    ) -> Count | None:
        """Count by one factorization, and give up unchecked if that passes `limit`."""
        found = self._inertia(self._column, shift, margin, two_sided, limit)
        if found is None:
            return None
        least = found.count if two_sided else None
        return Count(shift, found.error, found.count, least, found.factorization)

    def count_between_bumps(self, shift: float, margin: float) -> Count | None:
        """Count on T − P and on T + P, for the bump whose counts differ least."""
        found: list[tuple[int, Count]] = []
        for width in BUMP_WIDTHS:
            most = self._bumped(shift, margin, -1, width)
            least = most and self._bumped(shift, margin, 1, width)
            if most and least:
                error = max(most.error, least.error)
                count = Count(shift, error, most.count, least.count, most.factorization)
                if most.count <= least.count:
                    return count
                found.append((most.count - least.count, count))
        return min(found, key=lambda each: each[0])[1] if found else None

    def factor(self, shift: float, rough: Factorization | None) -> Factorization | None:
        """Return an accurate predictor and last pivot, from the first that refines."""
        refined = (self._refined(f, shift) for f in self._rough(shift, rough) if f)
        return next(filter(None, refined), None)

    def _rough(
        self, shift: float, given: Factorization | None
    ) -> Iterator[Factorization | None]:
        yield given
        problem, column, options = self._problem, self._column, self._options
        problem.own_factorizations += 1
        yield factor(column, shift, definite=False, slices=2, options=options)
        problem.own_factorizations += 1
        found = self._inertia(column, shift, problem.allowance, False, math.inf)
        yield found and found.factorization
        sign = 1 if shift < column.item(0).real else -1
        for width in BUMP_WIDTHS:
            found = self._bumped(shift, problem.allowance, sign, width)
            yield found and found.factorization

    def _refined(self, rough: Factorization, shift: float) -> Factorization | None:
        """Refine the inverse's first column, which is the predictor over the pivot.

        That costs a tenth of a factorization in more precision.
        """
        problem, size = self._problem, length(rough.predictor)
        # Beyond this growth the inverse has no digit left, and a solve could overflow.
        if not size < EPS**-2:
            return None
        inverse = GohbergSemencul(rough, self._options)
        x, side = rough.predictor[None] / size, inverse.pivot / size

        def solve(rows: Array) -> Array:
            problem.own_matvecs += 1
            problem.own_solves += 1
            return inverse.solve(rows[0])[None]

        def misfit(rows: Array, which: object) -> Array:
            residual = problem.accurate_residual(rows[0], shift)[0]
            residual[0] -= side
            return solve(-residual[None])

        def image(rows: Array) -> Array:
            return solve(problem.multiply(rows[0]) - shift * rows)

        first = misfit(x, None)
        if not length(first) < 1:
            return None
        steps, errors = refine(x, misfit, COLUMN_GOAL, 0, image=image, first=first)
        column = (x + steps)[0]
        if not (errors[0] <= COLUMN_ERROR and (corner := column[0].real)):
            return None
        column[0] = corner
        return rough._replace(
            pivots=np.array([side / corner]), predictor=column / corner
        )

    def _bumped(
        self, shift: float, margin: float, sign: int, width: float
    ) -> Inertia | None:
        """Factor T + sign·P − σI, unless that misses the margin."""
        size = BUMP_SIZE * self._problem.norm
        bump = sign * self._tones.bump(sign, size, width)
        column = self._column + (bump if self._column.dtype == complex else bump.real)
        changed = np.where(bump == 0, 0, column)
        # A Hermitian Toeplitz matrix's norm is at most twice its column's 1-norm.
        rounding = 2 * BUMP_ERROR * size + EPS * core.norms(changed[None, None])[0]
        self._problem.own_factorizations += 1
        goal = max(margin - rounding, margin / 2)
        found = self._inertia(column, shift, goal, sign > 0, math.inf)
        if found is None or found.error > goal:
            return None
        return found._replace(error=found.error + rounding)

    def _inertia(
        self, column: Array, shift: float, margin: float, two_sided: bool, limit: float
    ) -> Inertia | None:
        found = inertia(
            column,
            shift,
            margin,
            two_sided=two_sided,
            max_count=limit,
            slices=max(s for s, widest in self._needs.items() if margin <= widest),
            options=self._options,
        )
        if found is not None and found.error <= margin:
            slices = min(found.slices, MAX_FIRST_SLICES)
            self._needs[slices] = max(self._needs.get(slices, 0), margin)
        return found
