"""Spectrum slicing: Lanczos finds eigenpairs, and counts say which ones they are.

Each round takes the lowest slice of the spectrum that has an open bracket, counts at a
shift inside it, and runs Lanczos on the inverse there for what is still lacking. Until
the end, brackets are forecast from the vectors' plain residuals. Then those are
measured accurately, once, which makes the brackets true.
"""

import math
from itertools import cycle

import numpy as np

from scipy_toeplitz_eig._bracket import GramProblem, Request, Solution, ToeplitzProblem
from scipy_toeplitz_eig._subset.enclosure import (
    NO_PAIRS,
    Count,
    Pairs,
    bounds,
    frobenius_count,
    measure,
)
from scipy_toeplitz_eig._subset.inverses import ShiftedInverse
from scipy_toeplitz_eig._subset.iteration import Iteration, Window
from scipy_toeplitz_eig._subset.model import Model
from scipy_toeplitz_eig._subset.progress import Progress
from scipy_toeplitz_eig._subset.shifts import BATCH, Search, Slice
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# No bound lies nearer to its evidence than this many roundings of the norm, which
# leaves room for the rounding of a value that is compared with it.
CUSHION = 8
# The forecast of the Ritz values' offset, as a share of the allowance, and the share of
# the tolerance that a forecast bracket may fill.
OFFSET, CLOSED = 1 / 16, 0.95
# Where no count can be made, brackets may be wider by this factor.
WIDENING = 8
# Where in a thin slice Lanczos runs, in turn. Inside it, a pivot may be all but zero,
# and beside a large cluster the inverse is poor, so the shifts retreat.
THIN_SHARES = (0.0, -3.0, 20.0, -100.0, 1000.0, -1e4)


class Slicing:
    """The search for the eigenpairs that a request names.

    Attributes
    ----------
    counts
        All that are known, after one at each end of the spectrum.
    slices
        The slices that have open brackets, ascending.
    matches
        For each wanted index, the rank of its locked pair, or −1 while it is open.
    """

    def __init__(
        self,
        problem: ToeplitzProblem | GramProblem,
        request: Request,
        method: str,
        model: Model,
    ) -> None:
        self.problem, self.model = problem, model
        self.progress = Progress(problem, request, method, model)
        self.iteration = Iteration(self.progress, model.classes)
        self.search = Search(model.quantiles)
        self.counts = [
            Count(problem.floor, 0, 0.0, True),
            Count(model.ceiling, problem.order, 0.0, False),
        ]
        self.slices: list[Slice] = []
        self.matches = np.full(request.k, -1)
        # How many tolerances wide each bracket may be, and how far outside it a value.
        self._widths, self._slack = np.ones(request.k), 0.0
        self._thin_shares = cycle(THIN_SHARES)

    def run(self) -> Solution:
        """Find the pairs, starting with Lanczos on products where that is quick."""
        progress = self.progress
        if not progress.wanted.start and self.model.is_separated(progress.request.k):
            everywhere = Window(-math.inf, math.inf, progress.request.k)
            self.iteration.find(None, 0, [everywhere])
        self._survey()
        while self.slices:
            if not progress.steps_left:
                self._measure()
                progress.begin_step()
            lowest = self.slices[0]
            if lowest.is_thin:
                self._fill(lowest)
            else:
                # A slice whose pairs are all found may be closed by another's count.
                self._cut(
                    next(
                        (s for s in self.slices if s.missing > 0 and not s.is_thin),
                        lowest,
                    )
                )
        return self._finish()

    def _cut(self, piece: Slice) -> None:
        """Count inside a slice, and find the pairs that are within reach of there."""
        progress, first = self.progress, self.progress.wanted.start
        trial = self.search.choose(piece, self.iteration.hints)
        if trial is None:
            self._widths[piece.wanted.start - first : piece.wanted.stop - first] *= (
                WIDENING
            )
            progress.step()
            self._survey()
            return
        shift, margin = map(float, trial)
        # At the low end, Ritz values are upper bounds without any count.
        two_sided = first > 0
        progress.n_factorizations += 1
        inertia = self.problem.inertia(shift, margin, two_sided=two_sided)
        if inertia is None or inertia.error > 1.5 * margin:
            progress.step()
            return
        count = Count(shift, inertia.count, inertia.error, two_sided)
        self.counts.append(count)
        progress.tighten(*self._bounds(NO_PAIRS))
        progress.step()
        self._survey()
        demands = self.search.demands(count, self.slices)
        if demands:
            windows = [Window(s.left.shift, s.right.shift, size) for s, size in demands]
            inverse = ShiftedInverse(progress, shift, inertia.factorization)
            self.iteration.find(inverse, count.below, windows)
            self._survey()
            first_side = demands[0][0]
            if any(
                s.wanted == first_side.wanted and s.missing == first_side.missing
                for s in self.slices
            ):
                self.search.found_nothing(count, first_side)

    def _fill(self, piece: Slice) -> None:
        """Find vectors in a slice whose brackets need no further count."""
        low, high = piece.bracket
        size = len(piece.wanted)
        if not piece.is_closed:
            size = max(piece.depth(piece.left) - len(piece.found), 1)
        window = Window(low - self._slack, high + self._slack, min(size, BATCH))
        inverse = ShiftedInverse(
            self.progress, low + next(self._thin_shares) * (high - low)
        )
        self.progress.step()
        self.iteration.find(inverse, piece.left.below, [window])
        self._survey()
        if self.slices and self.slices[0].wanted == piece.wanted:
            self._slack = 2 * self._slack or piece.tolerance / 16
            if self._slack > piece.tolerance:
                self._widths *= 2
            self._survey()

    def _survey(self) -> None:
        """Forecast the brackets, give each closed one a pair, and list the slices."""
        progress, wanted = self.progress, self.progress.wanted
        values, norms = self.iteration.basis.spectrum()
        offset = OFFSET * self.problem.allowance
        block_norm = 2 * norms.max(initial=0) + offset
        lower, upper = self._bounds(Pairs(values, norms, offset, block_norm))
        widths = self._widths * progress.tolerance(lower, upper)
        is_closed = upper - lower <= CLOSED * widths
        self.matches = _match(
            values, lower - self._slack, upper + self._slack, is_closed
        )
        self.slices = []
        remaining = np.flatnonzero(self.matches < 0)
        while len(remaining):
            i = int(remaining[0])
            left, right = self._edges(wanted[i])
            j = int(remaining[remaining < right.below - wanted.start][-1])
            found = values[(left.shift < values) & (values < right.shift)]
            bracket = max(lower[i], left.low), min(upper[i], right.high)
            tolerance = progress.tolerance(bracket[0], min(upper[j], right.high))
            self.slices.append(
                Slice(
                    left,
                    right,
                    wanted[i : j + 1],
                    found,
                    bracket,
                    is_closed[i],
                    float(self._widths[i] * tolerance),
                )
            )
            remaining = remaining[remaining > j]
        progress.hull = lower[0], min(upper[-1], self._edges(wanted[-1])[1].high)

    def _edges(self, index: int) -> tuple[Count, Count]:
        """Return the counts that enclose an eigenvalue the most closely."""
        return (
            max((c for c in self.counts if c.below <= index), key=lambda c: c.low),
            min((c for c in self.counts if c.below > index), key=lambda c: c.high),
        )

    def _bounds(self, pairs: Pairs) -> tuple[FloatArray, FloatArray]:
        problem, counts, wanted = self.problem, self.counts[2:], self.progress.wanted
        if isinstance(problem, ToeplitzProblem) and len(pairs.values) >= wanted.stop:
            counts = [*counts, frobenius_count(pairs, problem.column)]
        lower, upper = bounds(pairs, counts, wanted)
        cushion = CUSHION * EPS * problem.norm
        return np.maximum(lower - cushion, problem.floor), upper + cushion

    def _measure(self) -> tuple[Array, Pairs]:
        """End the iteration, and tighten the brackets by the locked pairs."""
        # Without a solve, the pairs are the Ritz pairs of a single run already.
        if self.progress.n_solves:
            self.iteration.basis.rayleigh_ritz()
        vectors, values = self.iteration.basis.release()
        self.progress.n_matvecs += len(values)
        pairs = measure(vectors, values, self.problem.accurate_residual)
        self.progress.tighten(*self._bounds(pairs))
        return vectors, pairs

    def _finish(self) -> Solution:
        progress, (vectors, pairs) = self.progress, self._measure()
        values = pairs.values[self.matches]
        progress.estimate = w = np.clip(values, progress.lower, progress.upper)
        progress.history[-1] = w if len(w) > 1 else w.item()
        norms = np.hypot(pairs.norms[self.matches], values - w)
        tolerance, shortfall = progress.tolerance(w, w), None
        if (progress.upper - progress.lower > tolerance).any():
            shortfall = (
                "rounding kept a bracket wider than tol asks; it is true, but its "
                "value may lie anywhere in it"
            )
        if not progress.request.want_vectors:
            return progress.solution(None, None, shortfall)
        if (norms > tolerance).any():
            shortfall = "rounding kept an eigenvector's residual larger than tol asks"
        return progress.solution(vectors[self.matches].T, norms, shortfall)


def _match(
    values: FloatArray, lower: FloatArray, upper: FloatArray, is_closed: Array
) -> Array:
    """Return for each closed bracket the rank of the lowest free value in it, or −1."""
    matches, free = np.full(len(lower), -1), 0
    firsts, stops = values.searchsorted(lower), values.searchsorted(upper, "right")
    for i in np.flatnonzero(is_closed):
        if (rank := max(free, firsts[i])) < stops[i]:
            matches[i], free = rank, rank + 1
    return matches
