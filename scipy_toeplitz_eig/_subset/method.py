"""Shift-invert for several eigenvalues: Davidson's method, checked by inertia.

Small residuals show that Ritz values are eigenvalues, but not that they are the lowest.
That takes a count of the eigenvalues under a shift, which either gives lower bounds or
sends the iteration after the ones that it missed.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from scipy_toeplitz_eig._bracket import (
    FACTOR_MARGIN,
    PRODUCT_MARGIN,
    Method,
    Problem,
    Request,
    Search,
    Solution,
)
from scipy_toeplitz_eig._subset.davidson import Davidson
from scipy_toeplitz_eig._subset.inertia import (
    Slice,
    is_trusted,
    lehmann_bounds,
    slice_at,
)
from scipy_toeplitz_eig._subset.ritz import GUARDS, RitzSearch
from scipy_toeplitz_eig._subset.subspace import to_classes
from scipy_toeplitz_eig.methods._shift_invert import ShiftInvert

# The limit on n·k. There the vectors of a complex matrix fill 2 GiB, and the working
# memory is some four times that.
MAX_ENTRIES = 1 << 27
# The default limit on steps. The gallery takes under ten for each pair.
BASE_STEPS, STEPS_PER_PAIR = 500, 50
# Where a count is tried in a gap. Not at its middle, which the symmetry of a spectrum
# often makes an eigenvalue of a leading block, and so a zero pivot.
GAP_SHARES = (0.41, 0.13)
# Where it is tried under a Ritz value, in tolerances. The first closes the bracket. The
# others are easier to trust, and give a weaker bound.
DEPTHS = (0.6, 2.0, 16.0, 2.0**10, 2.0**20)
# How many hunts may be doubtful or fruitless, and how many brackets may be given up.
MAX_DOUBTS = 3
# If brackets stay open at a loose tolerance, the residuals' is cut by this factor.
TIGHTENING = 32


@dataclass(frozen=True)
class SeveralShiftInvert(Method):
    """What `ShiftInvert` runs for ``k > 1``, in O(nk) memory.

    The first step brackets the smallest eigenvalue and builds the start block. Each
    later one expands the search space.
    """

    name = ShiftInvert.name
    _takes_several = True

    def _check_scope(self, order: int, is_complex: bool, is_gram: bool, k: int) -> None:
        super()._check_scope(order, is_complex, is_gram, k)
        if order * k > MAX_ENTRIES:
            raise ValueError(
                f"k is {k}, but the memory limit is n * k <= {MAX_ENTRIES} and the "
                f"order is {order}; pass k <= {max(MAX_ENTRIES // order, 1)}"
            )

    def _solve(self, problem: Problem, request: Request) -> Solution:
        steps = BASE_STEPS + STEPS_PER_PAIR * request.k
        search = RitzSearch(problem, request, self.name, steps)
        if search.fills_space:
            search.fill_space()
        elif problem.norm == 0:
            for _ in range(search.share):
                search.expand(to_classes(search.noise()))
        else:
            return search.finish(_Audit(search).run())
        search.end_projection()
        return search.finish(None)


def _first_slice(search: RitzSearch) -> Slice:
    """Bracket the smallest eigenvalue as for ``k = 1``, and factor just under it."""
    request = search.request._replace(
        k=1, maxiter=None, want_vectors=False, callback=None
    )
    first = Search(search.problem, request, search.method, search.maxiter + BASE_STEPS)
    ShiftInvert()._narrow(first)
    search.n_matvecs, search.n_solves = first.n_matvecs, first.n_solves
    search.n_factorizations = first.n_factorizations
    search.bound_below(first.lower)
    distance = first.factor_margin
    while (cut := slice_at(search, first.lower - distance, definite=True)) is None:
        distance *= 8
    return cut


class _Audit:
    """Alternates between converging the Ritz pairs and counting under them."""

    def __init__(self, search: RitzSearch) -> None:
        self.search = search
        self.davidson = Davidson(search, _first_slice(search))
        self.doubts = 0
        # The eigenvalue at each index is known to lie under its entry.
        self.ceilings = np.full(search.k, np.inf)

    def run(self) -> str | None:
        """Do the whole search, and return how it fell short, if it did."""
        search, davidson = self.search, self.davidson
        while converged := davidson.converge():
            missed = self._count()
            if missed is not None:
                self.doubts += not davidson.hunt(missed)
            elif len(search.still_open) and davidson.tol > 0:
                reach = davidson.tol * np.abs(search.estimate).max()
                davidson.tol *= (reach > search.problem.allowance) / TIGHTENING
                self.doubts = 0
            else:
                break
        if (search.estimate - self.ceilings > search.tolerance).any():
            return "an eigenvalue was counted but not found, but the bracket is true"
        if not converged and (
            len(search.still_open) or (search.residual_norms() > search.tolerance).any()
        ):
            return "rounding kept the pairs from converging, but the bracket is true"
        return None

    def _count(self) -> float | None:
        """Close brackets from the top down, or return a shift to hunt under."""
        search, top, failures = self.search, self.search.k, 0
        while failures < MAX_DOUBTS and (left := search.still_open < top).any():
            top = int(search.still_open[left][-1])
            for shift in self._shifts(top):
                known = search.count_below(shift)
                cut = slice_at(search, shift, definite=known == 0)
                trusted = cut is not None and (known == 0 or is_trusted(search, cut))
                # Fewer eigenvalues than Ritz values is impossible, whatever the test.
                if cut is not None and trusted and cut.below >= known:
                    self._accept(cut)
                    if cut.below == known:
                        break
                more = cut is None or cut.below > known
                if more and shift < search.values[top] and self.doubts < MAX_DOUBTS:
                    self.doubts += not trusted
                    return shift
            if top in search.still_open:
                failures += 1
                # The rest of a cluster would only repeat the same shifts.
                top = search.count_below(search.values[top] - search.tolerance[top] / 2)
        return None

    def _shifts(self, index: int) -> Iterator[float]:
        """Yield the shifts whose count would raise the lower bound at `index`."""
        search = self.search
        values = search.values[index : index + GUARDS + 1]
        gaps, tolerance = np.diff(values), search.tolerance[index]
        if gaps.max() > tolerance:
            for share in GAP_SHARES:
                yield values[gaps.argmax()] + share * gaps.max()
        for depth in DEPTHS:
            if (shift := values[0] - depth * tolerance) > search.lower[index]:
                yield shift

    def _accept(self, cut: Slice) -> None:
        """Tighten the bounds by a trusted count."""
        search = self.search
        share = PRODUCT_MARGIN if cut.below else FACTOR_MARGIN
        bound = cut.shift - max(share * search.problem.allowance, cut.doubt)
        search.bound_below(bound, cut.below)
        self.ceilings[: cut.below] = np.minimum(self.ceilings[: cut.below], cut.shift)
        if search.count_below(bound) == cut.below:
            search.bound_below(lehmann_bounds(search.spaces, bound) - search.margin)
        search.project()
