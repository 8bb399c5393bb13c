"""The brackets around several eigenvalues, which only counts and residuals move."""

import numpy as np

from scipy_toeplitz_eig._bracket.ledger import Ledger
from scipy_toeplitz_eig._bracket.lehmann import (
    NO_PAIRS,
    Bounds,
    Pairs,
    bounds,
    measure,
)
from scipy_toeplitz_eig._bracket.result import Request
from scipy_toeplitz_eig._problems import Count, Problem
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# No bound lies nearer to its evidence than this many roundings of the norm, which
# leaves room for the rounding of a value that is compared with it.
CUSHION = 8
# The forecast of the Ritz values' offset, as a share of the allowance.
OFFSET = 1 / 16
# A count is kept if its error is within this factor of the margin that was asked for.
LEEWAY = 1.5


class Enclosure(Ledger[FloatArray]):
    """The evidence on the eigenvalues whose indices are `wanted`.

    Attributes
    ----------
    counts
        All that have been made, in that order.
    """

    def __init__(
        self, problem: Problem, request: Request, method: str, default_maxiter: int
    ) -> None:
        super().__init__(problem, request, method, default_maxiter)
        self.wanted = range(request.skipped, request.skipped + request.k)
        self._lower = self.estimate = np.full(request.k, problem.floor)
        self._upper = np.full(request.k, problem.ceiling)
        self._counts: tuple[Count, ...] = ()

    @property
    def counts(self) -> tuple[Count, ...]:
        return self._counts

    def count(self, shift: float, margin: float) -> Count | None:
        """Count the eigenvalues under `shift`, unless that misses the `margin`."""
        self.n_factorizations += 1
        # At the low end, Ritz values are upper bounds without any count.
        count = self.problem.count(shift, margin, self.wanted.start > 0)
        if count is None or count.error > LEEWAY * margin:
            return None
        self._add(count._replace(factorization=None))
        return count

    def count_without_factoring(self, values: list[float]) -> None:
        """Bound the eigenvalue after the wanted ones, given estimates of the lowest.

        If that bound is too near them, a later one is taken that is clear.
        """
        lowest = self.problem.lower_bounds(len(values) + 1).tolist()
        later = range(self.wanted.stop, len(lowest))
        clear = (j for j in later if lowest[j] > values[j - 1] + self.problem.allowance)
        index = next(clear, 0)
        self._add(Count(lowest[index], 0.0, index))

    def count_outliers(self) -> None:
        """Bound a cluster that has only a few eigenvalues under it, if that is easy."""
        if (count := self.problem.count_outliers()) is not None:
            self._add(count)

    def count_beyond(self, vectors: Array, values: list[float]) -> None:
        """Bound what the lowest eigenpairs leave, if that is next to nothing."""
        if (count := self.problem.count_beyond(vectors, values)) is not None:
            self._add(count)

    def forecast(self, values: list[float], norms: list[float]) -> Bounds:
        """Return the bounds that `measure` is likely to find for pairs like these."""
        offset = OFFSET * self.problem.allowance
        block_norm = 2 * max(norms, default=0) + offset
        return self._bounds(Pairs(values, norms, offset, block_norm))

    def measure(self, vectors: Array, values: list[float]) -> Pairs:
        """Tighten the brackets by the residuals of rows with these ascending values."""
        self.n_matvecs += len(values)
        pairs = measure(vectors, np.array(values), self.problem.accurate_residual)
        self._tighten(pairs)
        return pairs

    def _add(self, count: Count) -> None:
        self._counts += (count,)
        if self.request.want_info or self.request.maxiter:
            self._tighten(NO_PAIRS)

    def _tighten(self, pairs: Pairs) -> None:
        lower, upper = self._bounds(pairs)
        self._lower = np.maximum(self._lower, lower)
        self._upper = np.minimum(self._upper, upper)
        self.estimate = np.minimum(np.maximum(self.estimate, self._lower), self._upper)

    def _bounds(self, pairs: Pairs) -> Bounds:
        problem, counts = self.problem, self._counts
        if len(pairs.values) >= self.wanted.stop:
            # Each Ritz value is an upper bound on the eigenvalue of its index.
            rest = problem.count_rest([value + pairs.offset for value in pairs.values])
            counts += (rest,) if rest else ()
        lower, upper = bounds(pairs, counts, self.wanted)
        cushion = CUSHION * EPS * problem.norm
        return (
            [max(bound - cushion, problem.floor) for bound in lower],
            [min(bound + cushion, problem.ceiling) for bound in upper],
        )
