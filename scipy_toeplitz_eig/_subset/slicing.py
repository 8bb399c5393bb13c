"""Spectrum slicing: Lanczos finds eigenpairs, and counts say which ones they are.

Each round takes the lowest slice of the spectrum that has an open bracket, counts at a
shift inside it, and runs Lanczos on the inverse there for what is still lacking. Until
the end, brackets are forecast from the vectors' plain residuals. Then those are
measured accurately, once, which makes the brackets true.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable

import numpy as np

from scipy_toeplitz_eig._bracket import Solution
from scipy_toeplitz_eig._problems import Count
from scipy_toeplitz_eig._subset import smooth
from scipy_toeplitz_eig._subset.iteration import ACCEPTED, MAX_RUN, Iteration, Window
from scipy_toeplitz_eig._subset.progress import Progress
from scipy_toeplitz_eig._subset.shifts import (
    BATCH,
    Slice,
    Trial,
    reached,
    trials,
)
from scipy_toeplitz_eig._subset.triplets import Triplets, adopt
from scipy_toeplitz_eig._types import Array

# The share of the tolerance that a forecast bracket may fill.
CLOSED = 0.95
# Where no count can be made, brackets may be wider by this factor.
WIDENING = 8
# Counts of singular values fail below a certain size, so only this many are retried.
MAX_FAILURES = 6
# The vectors of a thin slice are sought from its latest count, or else a shift inside
# it. The inverse may be poor there, so each run that finds none moves the shift this
# many times further off, to the other side. After so many, the brackets are widened.
RETREAT, MAX_RETREATS = 64, 6


class Slicing:
    """The search for the eigenpairs that a request names.

    Attributes
    ----------
    slices
        The slices that have open brackets, ascending.
    matches
        For each wanted index, the rank of its locked pair, or −1 while it is open.
    """

    def __init__(self, progress: Progress) -> None:
        problem, request = progress.problem, progress.request
        self.progress, self.iteration = progress, Iteration(progress)
        order = problem.order
        self._ends = Count(problem.floor, 0, 0), Count(problem.ceiling, 0, order)
        self.slices: list[Slice] = []
        self.matches = [-1] * request.k
        self._tried: list[Trial] = []
        self._latest: Count | None = None
        # How many tolerances wide each bracket may be.
        self._widths = [1.0] * request.k
        self._retreats = 0
        self._failures_left = math.inf

    def run(self, is_separated: bool) -> Solution:
        """Find the pairs, without an inverse if they are at an end that allows it."""
        progress, basis, k = self.progress, self.iteration.basis, len(self.matches)
        progress.estimate = progress.model.values(progress.wanted)
        if is_separated:
            self.iteration.find_lowest()
        elif progress.wanted.stop == k <= smooth.MAX_PAIRS:
            smooth.descend(progress, basis)
        self._survey()
        if self.slices and len(values := basis.spectrum()[0]) >= k:
            if is_separated and progress.model.is_typical(values[k - 1]):
                progress.count_outliers()
            else:
                progress.count_without_factoring(values)
            self._survey()
            if not is_separated:
                self.iteration.hints.append(smooth.next_value(values, progress.model))
        return self._close()

    def run_from(self, found: Triplets) -> Solution:
        """Do the same at the end of the largest singular values, some of them known."""
        self._failures_left = MAX_FAILURES
        adopt(self.iteration, found)
        self._survey()
        if self.slices:
            basis = self.iteration.basis
            self.progress.count_beyond(basis.locked(0), basis.values[0])
            self._survey()
        return self._close()

    def _close(self) -> Solution:
        """Count and iterate until no bracket is open."""
        progress = self.progress
        while self.slices:
            if not progress.steps_left:
                progress.measure(*self._release())
                progress.begin_step()
            lowest = self.slices[0]
            if lowest.is_thin:
                self._fill(lowest)
            else:
                # A slice whose pairs are all found may be closed by another's count.
                lacking = (s for s in self.slices if s.missing > 0 and not s.is_thin)
                self._cut(next(lacking, lowest))
        return self._finish()

    def _cut(self, piece: Slice) -> None:
        """Count inside a slice, and find the pairs that are within reach of there."""
        progress, count = self.progress, None
        known = progress.counts, self.iteration.hints, progress.model.quantiles
        if trial := self._first_untried(piece, trials(piece, *known)):
            self._tried.append(trial)
            self._latest = count = progress.count(*trial)
            is_found = len(piece.found) >= piece.depth(piece.left)
            self._failures_left -= count is None and is_found
        if not trial or self._failures_left < 0:
            for index in piece.wanted:
                self._widths[index - progress.wanted.start] *= WIDENING
        progress.step()
        self._survey()
        if count is None:
            return
        edge, windows = progress.counts[-1], []
        sides = [s for s in self.slices if edge is s.left or edge is s.right]
        for side in sides:
            if size := side.demand(edge):
                windows.append(Window(side.left.shift, side.right.shift, size))
        if windows:
            self.iteration.find(count.shift, count, count.most, windows)
            self._survey()
        elif sides and sides[0].is_stalled(progress.counts):
            side, hints = sides[0], self.iteration.hints
            depth = side.depth(edge) - len(side.found) - len(side.wanted) / 2
            if depth > 0 and not (side.is_thin or self._first_untried(side, hints)):
                self.iteration.probe(count, side, depth)

    def _first_untried(self, piece: Slice, candidates: Iterable[Trial]) -> Trial | None:
        """Return the first of some trials that lies in a slice and is new."""
        for shift, margin in candidates:
            if (
                margin > 0
                and piece.holds(shift)
                and not any(
                    abs(old.shift - shift) < margin / 2 and old.margin < 2 * margin
                    for old in self._tried
                )
            ):
                return Trial(shift, margin)
        return None

    def _fill(self, piece: Slice) -> None:
        """Find vectors in a slice whose brackets need no further count."""
        (low, high), size = piece.bracket, len(piece.wanted)
        if not piece.is_closed:
            size = max(piece.depth(piece.left) - len(piece.found), 1)
        slack = self._slack(piece.tolerance)
        window = Window(low - slack, high + slack, min(size, BATCH))
        distance = piece.tolerance / 5 * (-RETREAT) ** (self._retreats % MAX_RETREATS)
        shift, count = (low + high) / 2 - distance, self._latest
        if count and not self._retreats and abs(count.shift - shift) < piece.tolerance:
            shift = count.shift
        else:
            count = None
        self.progress.step()
        self.iteration.find(shift, count, piece.left.most, [window], MAX_RUN // 2)
        self._survey()
        if self.slices and self.slices[0].wanted == piece.wanted:
            self._retreats += 1
            if not self._retreats % MAX_RETREATS:
                self._widths = [2 * width for width in self._widths]
            self._survey()

    def _slack(self, tolerance: float) -> float:
        """Return how far outside its bracket a value may be, which grows on failure."""
        return tolerance * min(self._retreats / 16, 1 / 2)

    def _survey(self) -> None:
        """Forecast the brackets, give each closed one a pair, and list the slices."""
        progress, wanted = self.progress, self.progress.wanted
        values, norms = self.iteration.basis.spectrum()
        lower, upper = progress.forecast(values, norms)
        is_closed, free = [], 0
        for i, (low, high) in enumerate(zip(lower, upper, strict=True)):
            width = self._widths[i] * progress.tolerance(low, high)
            is_closed.append(high - low <= CLOSED * width)
            # A closed bracket takes the lowest free value in it.
            slack, self.matches[i] = self._slack(width), -1
            rank = max(free, bisect_left(values, low - slack))
            if is_closed[i] and rank < bisect_right(values, high + slack):
                self.matches[i], free = rank, rank + 1

        self.slices = []
        remaining = [i for i, rank in enumerate(self.matches) if rank < 0]
        while remaining:
            i = remaining[0]
            left, right = self._edges(wanted[i])
            inside = bisect_left(remaining, reached(right) - wanted.start)
            j, remaining = remaining[inside - 1], remaining[inside:]
            found = [x for x in values if left.shift < x < right.shift]
            bracket = max(lower[i], left.low), min(upper[i], right.high)
            tolerance = progress.tolerance(bracket[0], min(upper[j], right.high))
            tolerance, indices = self._widths[i] * tolerance, wanted[i : j + 1]
            self.slices.append(
                Slice(left, right, indices, found, bracket, is_closed[i], tolerance)
            )
        progress.hull = lower[0], min(upper[-1], self._edges(wanted[-1])[1].high)

    def _edges(self, index: int) -> tuple[Count, Count]:
        """Return the counts that enclose an eigenvalue the most closely."""
        counts = self._ends + self.progress.counts
        return (
            max((c for c in counts if c.most <= index), key=lambda c: c.low),
            min((c for c in counts if reached(c) > index), key=lambda c: c.high),
        )

    def _release(self) -> tuple[Array, list[float]]:
        """End the iteration, and return the locked pairs."""
        basis = self.iteration.basis
        # Without a solve, the pairs are the Ritz pairs of a single run already.
        if self.progress.n_solves and max(map(len, basis.values)) > 1:
            basis.rayleigh_ritz()
        return basis.release()

    def _finish(self) -> Solution:
        progress, request = self.progress, self.progress.request
        norms = self.iteration.basis.spectrum()[1]
        vectors, values = self._release()
        # If nobody will see the brackets, a forecast that had no trouble is enough.
        limit = ACCEPTED * progress.tolerance(*progress.hull)
        is_routine = not self._retreats and max(self._widths) == 1
        is_measured = request.want_info or not (is_routine and max(norms) <= limit)
        if is_measured:
            values, norms, *_ = progress.measure(vectors, values)
        found = np.array([values[rank] for rank in self.matches])
        w = np.minimum(np.maximum(found, progress.lower), progress.upper)
        progress.estimate = w
        progress.history[-1] = w if len(w) > 1 else w.item()
        tolerances, shortfall = [progress.tolerance(x, x) for x in w.tolist()], None
        if is_measured and (progress.upper - progress.lower > tolerances).any():
            shortfall = (
                "rounding kept a bracket wider than tol asks; it is true, but its "
                "value may lie anywhere in it"
            )
        if not request.want_vectors:
            return progress.solution(None, None, shortfall)
        residuals = np.hypot([norms[rank] for rank in self.matches], found - w)
        if (residuals > tolerances).any():
            shortfall = "rounding kept an eigenvector's residual larger than tol asks"
        return progress.solution(vectors[self.matches].T, residuals, shortfall)
