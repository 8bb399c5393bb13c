"""Turn an interval of values into a range of indices, by counts at its ends."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._bracket import EigenInfo, Request, Solution
from scipy_toeplitz_eig._problems import Problem
from scipy_toeplitz_eig._subset.shifts import REACH
from scipy_toeplitz_eig.methods import ShiftInvert

# A count is made this share of the allowance above an end, so that an eigenvalue equal
# to the end is taken to lie under it, as the interval is half-open.
NUDGE = 1 / 4
# A count that fails is moved outwards, by a distance that grows by this factor.
RETREAT = 8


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


def locate(problem: Problem, low: float, high: float) -> Interval:
    """Return the eigenvalues in (low, high], given in the user's units."""
    floor, ceiling, nudge = problem.floor, problem.ceiling, NUDGE * problem.allowance
    fringe = max((ceiling - floor) / (8 * problem.order), nudge)
    n_factorizations = 0

    def count(shift: float, margin: float) -> tuple[int, int] | None:
        """Return the least and the most eigenvalues that can lie under the shift."""
        nonlocal n_factorizations
        if not floor <= shift < ceiling:
            return (problem.order * (shift >= ceiling),) * 2
        n_factorizations += 1
        found = problem.count(shift, margin / 2, True)
        if found is None or found.least is None or found.error > margin:
            return None
        return min(found.least, found.most), max(found.least, found.most)

    def boundary(end: float, outwards: int) -> tuple[int, float]:
        shift, limit = end / problem.scale, end + nudge * problem.scale
        # Counts on both sides of a fringe are cheap, even if the end is an eigenvalue.
        outer = count(shift + outwards * fringe, fringe / 2)
        inner = count(shift - outwards * fringe, fringe / 2)
        if outer and inner and max(outer + inner) - min(outer + inner) <= REACH:
            return outer[outwards > 0], limit
        found, distance = count(shift + nudge, nudge), nudge
        if found and found[0] == found[1]:
            return found[0], outwards * math.inf
        while not found:
            distance *= RETREAT
            found = count(shift + outwards * distance, distance)
        return found[outwards > 0], limit

    (start, low), (stop, high) = boundary(low, -1), boundary(high, 1)
    n_factorizations += problem.own_factorizations
    return Interval(slice(start, max(start, stop)), low, high, n_factorizations)
