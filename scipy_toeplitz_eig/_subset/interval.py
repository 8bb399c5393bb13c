"""Turn an interval of values into a range of indices, by counts at its ends."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._bracket import (
    EigenInfo,
    GramProblem,
    Problem,
    Request,
    Solution,
    ToeplitzProblem,
)
from scipy_toeplitz_eig._subset.model import Model
from scipy_toeplitz_eig._subset.shifts import REACH
from scipy_toeplitz_eig.methods import ShiftInvert

# A count is made this share of the allowance above an end, so that an eigenvalue equal
# to the end is taken to lie under it, as the interval is half-open.
NUDGE = 1 / 4
# A count that fails is moved outwards, by a distance that grows by this factor.
RETREAT = 64


class Interval(NamedTuple):
    """Indices that cover an interval, and the counts that it took to find them.

    Of those eigenvalues, the interval has the ones above `low` and up to `high`. These
    are infinite where a count was made at the end itself.
    """

    indices: slice
    low: float
    high: float
    n_factorizations: int

    def trim(self, solution: Solution) -> Solution:
        """Return the interval's part of the solution for `indices`."""
        values, vectors, info, shortfall = solution
        kept = slice(*values.searchsorted([self.low, self.high], "right"))
        norms, history = info.residual_norm, info.history
        info = replace(
            info,
            lower=info.lower[kept],
            upper=info.upper[kept],
            residual_norm=None if norms is None else norms[kept],
            n_factorizations=info.n_factorizations + self.n_factorizations,
            history=history[:, kept] if history.ndim == 2 else history,
        )
        vectors = None if vectors is None else vectors[:, kept]
        return Solution(values[kept], vectors, info, shortfall)


def nothing(problem: Problem, request: Request) -> Solution:
    """Return the solution for an interval that has no eigenvalue."""
    values, lower, upper, norms, history = np.empty((5, 0))
    info = EigenInfo(lower, upper, None, ShiftInvert.name, 0, 0, 0, 0, history)
    if not request.want_vectors:
        return Solution(values, None, info)
    vectors = np.empty((problem.order, 0), problem.dtype)
    return Solution(values, vectors, replace(info, residual_norm=norms))


def locate(problem: ToeplitzProblem | GramProblem, low: float, high: float) -> Interval:
    """Return the eigenvalues in (low, high], given in the user's units."""
    ceiling, nudge = Model(problem).ceiling, NUDGE * problem.allowance
    fringe = max((ceiling - problem.floor) / (8 * problem.order), nudge)
    n_factorizations = 0

    def count(shift: float, margin: float) -> int | None:
        nonlocal n_factorizations
        if not problem.floor <= shift < ceiling:
            return problem.order * (shift >= ceiling)
        n_factorizations += 1
        inertia = problem.inertia(shift, margin / 2, two_sided=True)
        return inertia.count if inertia and inertia.error <= margin else None

    def boundary(end: float, outwards: int) -> tuple[int, float]:
        shift, limit = end / problem.scale, end + nudge * problem.scale
        # Counts on both sides of a fringe are cheap, even if the end is an eigenvalue.
        outer = count(shift + outwards * fringe, fringe / 2)
        inner = count(shift - outwards * fringe, fringe / 2)
        if outer is not None and inner is not None and abs(outer - inner) <= REACH:
            return outer, limit
        if (found := count(shift + nudge, nudge)) is not None:
            return found, outwards * math.inf
        distance = RETREAT * nudge
        while (found := count(shift + outwards * distance, distance)) is None:
            distance *= RETREAT
        return found, limit

    (start, low), (stop, high) = boundary(low, -1), boundary(high, 1)
    return Interval(slice(start, max(start, stop)), low, high, n_factorizations)
