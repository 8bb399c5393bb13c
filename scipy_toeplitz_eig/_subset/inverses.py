"""Shifted inverses for Lanczos, as accurate as their formula allows."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from scipy_toeplitz_eig._bracket import GramProblem, Inverse, Ledger, ToeplitzProblem
from scipy_toeplitz_eig._factor.factorization import Factorization
from scipy_toeplitz_eig._factor.gohberg_semencul import GohbergSemencul
from scipy_toeplitz_eig._krylov import length
from scipy_toeplitz_eig._subset.basis import Operator
from scipy_toeplitz_eig._types import EPS

# Newton's method on a predictor is given up if it would change it by more than this
# share, or after this many steps. It has converged once the change is √eps.
MAX_CHANGE, MAX_NEWTON_STEPS = 0.01, 3
# How far under the shift the remote inverse is, relative to the norm.
REMOTE = 1e-5


class ShiftedInverse:
    """The inverse at one shift. `solve` is None if a pivot there is all but zero."""

    def __init__(
        self, ledger: Ledger, shift: float, factorization: Factorization | None = None
    ) -> None:
        self._ledger, self.shift = ledger, shift
        with np.errstate(all="ignore"):
            inverse = self._invert(factorization)
        self.solve = None if inverse is None else partial(ledger.solve, inverse)

    def correctors(self) -> Iterator[Operator]:
        """Yield the inverses to correct an eigenvector with, as they are needed.

        Beside an eigenvalue the formula's terms cancel so much that each solve adds
        more noise than it removes. A remote shift damps that, and spares the rest.
        """
        if self.solve is not None:
            yield self.solve
        if self._remote.solve is not None:
            yield self._remote.solve

    @cached_property
    def _remote(self) -> "ShiftedInverse":
        distance = REMOTE * self._ledger.problem.norm
        return ShiftedInverse(self._ledger, self.shift - distance)

    def _invert(self, factorization: Factorization | None) -> Inverse | None:
        problem = self._ledger.problem
        if isinstance(problem, GramProblem):
            self._ledger.n_factorizations += 1
            return problem.invert(self.shift)
        assert isinstance(problem, ToeplitzProblem)
        if factorization and (inverse := self._refined(problem, factorization)):
            return inverse
        self._ledger.n_factorizations += 1
        accurate = problem.factor(self.shift, definite=False, slices=2)
        # Beyond this growth the inverse has no digit left, and a solve could overflow.
        if accurate is None or not np.abs(accurate.predictor).max() < EPS**-2:
            return None
        return GohbergSemencul(accurate, problem.options)

    def _refined(
        self, problem: ToeplitzProblem, factorization: Factorization
    ) -> Inverse | None:
        """Make a rough factorization's inverse accurate, by Newton's method.

        The inverse is determined by its first column, the predictor over the last
        pivot. Refining that costs a tenth of a factorization in more precision.
        """
        for _ in range(MAX_NEWTON_STEPS):
            rough = GohbergSemencul(factorization, problem.options)
            size = length(rough.predictor)
            if not size < EPS**-2:
                break
            x = rough.predictor / size
            self._ledger.n_matvecs += 1
            residual, _ = problem.accurate_residual(x, self.shift)
            # The first row only defines the pivot.
            pivot, residual[0] = residual[0].real, 0
            step = self._ledger.solve(rough, residual)
            change, x = length(step), x - step
            if not (change < MAX_CHANGE and pivot * x[0].real):
                break
            factorization = factorization._replace(
                pivots=np.array([pivot / x[0].real]), predictor=x / x[0].real
            )
            if change * change < EPS:
                return GohbergSemencul(factorization, problem.options)
        return None
