"""The ways into spectrum slicing, and its limits."""

from dataclasses import dataclass

import numpy as np

from scipy_toeplitz_eig._bracket import (
    ALL_KINDS,
    Enclosure,
    Kind,
    Method,
    Request,
    Solution,
)
from scipy_toeplitz_eig._problems import MAX_BLOCK_ORDER, Problem, ToeplitzProblem
from scipy_toeplitz_eig._subset.iteration import SPARE_DIMENSIONS
from scipy_toeplitz_eig._subset.model import MAX_GUARDS
from scipy_toeplitz_eig._subset.progress import Progress
from scipy_toeplitz_eig._subset.slicing import Slicing
from scipy_toeplitz_eig._subset.triplets import Search
from scipy_toeplitz_eig.methods import Dense, ShiftInvert

# The limit on n·k. There the vectors of a complex matrix fill 2 GiB, and the working
# memory is some three times that.
MAX_ENTRIES = 1 << 27
# The lowest value stands apart only if few tones lie within this share of the range.
APART = 1 / 4


def max_pairs(order: int) -> int:
    """Return the most eigenpairs that can be asked for at an order."""
    if order <= MAX_BLOCK_ORDER:
        return order
    return max(min(MAX_ENTRIES // order, order // 2 - SPARE_DIMENSIONS), 1)


@dataclass(frozen=True)
class SubsetShiftInvert(Method):
    """What `ShiftInvert` runs for ``k > 1`` or in the interior, in O(nk) memory."""

    name = ShiftInvert.name
    _takes_several = True
    _kinds = ALL_KINDS

    def _check_scope(self, order: int, is_complex: bool, kind: Kind, k: int) -> None:
        if k > max_pairs(order):
            raise ValueError(
                f"k is {k}, which at order {order} needs too much memory; pass "
                f"k <= {max_pairs(order)}"
            )

    def _solve(self, problem: Problem, request: Request) -> Solution:
        if problem.order < problem.classes.number * (request.k + SPARE_DIMENSIONS):
            return Dense()._solve(problem, request)
        progress = Progress(problem, request, self.name)
        if not request.skipped and (end := problem.singular_end()):
            found = Search(progress, end, for_proof=True).run()
            solution = Slicing(progress).run_from(found)
        elif problem.norm == 0:
            return _solve_zero(progress)
        else:
            is_separated = not request.skipped and progress.model.is_separated(
                request.k
            )
            solution = Slicing(progress).run(is_separated)
        if solution.shortfall and problem.order <= problem.max_dense_order:
            # Where the leading blocks are singular throughout, no count is possible.
            return Dense()._solve(problem, request)
        return solution


def solve_if_separated(problem: ToeplitzProblem, request: Request) -> Solution | None:
    """Find the lowest pair by Lanczos on products, if it seems to stand apart."""
    tones = problem.tones
    # This spares most matrices the sorting of their quotients.
    level = tones.lowest + APART * (tones.highest - tones.lowest)
    if len(tones.least) > MAX_GUARDS and tones.least[MAX_GUARDS] <= level:
        return None
    progress = Progress(problem, request, ShiftInvert.name)
    if problem.order < 2 * (1 + SPARE_DIMENSIONS) or not progress.model.is_separated(1):
        return None
    solution = Slicing(progress).run(True)
    return None if solution.shortfall else solution


def _solve_zero(ledger: Enclosure) -> Solution:
    """Return pairs of the zero matrix, whose allowance leaves no room to iterate."""
    classes, k = ledger.problem.classes, ledger.request.k
    ledger.end_step(ledger.estimate if k > 1 else 0.0)
    if not ledger.request.want_vectors:
        return ledger.solution(None, None)
    units = np.eye(k, classes.size, dtype=classes.empty().dtype)
    return ledger.solution(
        np.array([classes.vector(0, x) for x in units]).T, np.zeros(k)
    )
