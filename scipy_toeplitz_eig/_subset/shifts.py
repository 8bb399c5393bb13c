"""Where to count next, in a slice of the spectrum that still has open brackets.

Nothing here is evidence. A poor choice costs a factorization, and no more.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._subset.enclosure import Count
from scipy_toeplitz_eig._types import FloatArray

# One Lanczos run is asked for at most this many pairs on each side of its shift.
BATCH = 40
# A run passes over this many unwanted eigenvalues at less cost than a better shift.
REACH = 4
# Where a count is made in a gap. Not at its middle, which the symmetry of a spectrum
# often makes an eigenvalue of a leading block, and so a zero pivot.
SHARES = (0.41, 0.57, 0.23)
# A gap is looked for among this many after the last wanted value.
GAPS = 3
# With this many copies of a value in hand, it is likely to have too many to find.
COPIES = 3
# In tolerances: a count's distance from a value that has no gap beside it, and its
# margin, when the value needs a count on both sides and when on one.
BOTH_SIDES, ONE_SIDE = (0.27, 0.08), (0.5, 0.2)
# A search has stalled if a count leaves more than this share of the way to go. It then
# lengthens its stride by this factor.
HEADWAY, GALLOP = 0.7, 16
# No stride is shorter than this share of the tolerance, which crosses most clusters.
MIN_STEP = 0.6
# A slice is too thin to cut again at this share of the tolerance.
THIN = 0.65


class Trial(NamedTuple):
    """A shift, and the error that its count may have."""

    shift: float
    margin: float


class Slice(NamedTuple):
    """The part of the spectrum between two counts.

    Attributes
    ----------
    wanted
        The indices in it that lack a narrow bracket or a vector.
    found
        The locked values in it, ascending.
    bracket, is_closed
        The forecast for the first of those indices, and whether it is narrow enough.
    """

    left: Count
    right: Count
    wanted: range
    found: FloatArray
    bracket: tuple[float, float]
    is_closed: bool
    tolerance: float

    @property
    def width(self) -> float:
        return self.right.high - self.left.low

    @property
    def size(self) -> int:
        return self.right.below - self.left.below

    @property
    def missing(self) -> int:
        return self.size - len(self.found)

    @property
    def is_thin(self) -> bool:
        """Whether it needs vectors, but no further count."""
        return self.is_closed or self.width <= THIN * self.tolerance

    def holds(self, shift: float) -> bool:
        return self.left.low < shift < self.right.high

    def depth(self, edge: Count) -> int:
        """Return how many eigenvalues lie from an edge to the far end of the wanted."""
        if edge is self.left:
            return self.wanted.stop - edge.below
        return edge.below - self.wanted.start

    def demand(self, edge: Count) -> int:
        """Return how many pairs a Lanczos run at one edge should add, if any."""
        lacking = self.depth(edge) - len(self.found)
        if len(self.found) and self.missing <= BATCH:
            return lacking if lacking > 0 else max(self.missing, 0)
        return min(max(lacking, 0), BATCH) if lacking <= len(self.wanted) + REACH else 0

    def is_multiple(self, value: float) -> bool:
        """Return whether a value seems to have more copies than are worth finding."""
        copies = np.count_nonzero(np.abs(self.found - value) <= self.tolerance / 4)
        return bool(self.missing > BATCH and copies >= COPIES)


class Search:
    """The shifts tried so far, and whether they are closing in on the wanted values.

    `model` has ascending estimates of the whole spectrum, at evenly spaced indices.
    """

    def __init__(self, model: FloatArray) -> None:
        self._model = model
        self._tried: list[Trial] = []
        self._counts: list[Count] = []
        self._least_depth, self._stalls = math.inf, 0
        # The last step of a search that has stalled, signed towards the wanted values.
        self._stride = 0.0

    def choose(self, piece: Slice, hints: list[Trial]) -> Trial | None:
        """Return the most promising trial in a slice that has not been made."""
        hints = [h for h in hints if piece.left.shift < h.shift < piece.right.shift]
        for trial in self._trials(piece, hints):
            shift, margin = trial
            if piece.holds(shift) and not any(
                abs(old.shift - shift) < margin / 2 and old.margin < 2 * margin
                for old in self._tried
            ):
                self._tried.append(trial)
                return trial
        return None

    def demands(self, count: Count, slices: list[Slice]) -> list[tuple[Slice, int]]:
        """Take note of a count, and return the pairs to look for on either side."""
        sides = [s for s in slices if count is s.left or count is s.right]
        demands = [(side, size) for side in sides if (size := side.demand(count))]
        depth = min((side.depth(count) for side in sides), default=math.inf)
        earlier, self._counts = self._counts, [*self._counts, count]
        if demands or not sides:
            self._least_depth, self._stalls, self._stride = math.inf, 0, 0.0
        elif depth <= HEADWAY * self._least_depth:
            self._least_depth, self._stalls, self._stride = depth, 0, 0.0
        else:
            self._stalls += 1
            step = abs(count.shift - earlier[-1].shift)
            self._stride = step if count is sides[0].left else -step
            if self._stalls % 2 == 0 and all(c.below != count.below for c in earlier):
                # The count is still moving, so the secant gets another turn.
                self._stride = 0.0
            if self._stalls % 3 == 0:
                # The count jumps at a cluster, which Lanczos finds before bisection.
                return [(side, COPIES + 1) for side in sides]
        return demands

    def found_nothing(self, count: Count, piece: Slice) -> None:
        """Stride into a slice whose pairs a run at its edge `count` did not reach.

        They may lie where the model has none, so that its secant would never arrive.
        """
        step = piece.width / GALLOP
        if len(self._counts) > 1:
            step = min(step, abs(count.shift - self._counts[-2].shift))
        self._stride = step if count is piece.left else -step

    def _trials(self, piece: Slice, hints: list[Trial]) -> Iterator[Trial]:
        found = piece.found
        if piece.missing <= 0:
            # An edge's count is too coarse, or else too near a value.
            for edge in (piece.left, piece.right):
                room = float(np.abs(found - edge.shift).min())
                if edge.error > max(room / 2, piece.tolerance):
                    yield Trial(edge.shift, max(room, piece.tolerance) / 4)
            yield from _beside(piece, found[piece.wanted.start - piece.left.below])
        else:
            yield from _closing(piece, hints, self._stalls > 0)
        if len(found) and piece.is_multiple(median := found[len(found) // 2]):
            yield from _beside(piece, median)
        # A hint is for the next few pairs. For many more, a shift among them is better.
        lacking = min(map(piece.depth, (piece.left, piece.right))) - len(found)
        if lacking <= BATCH // 2 or not len(found):
            yield from hints
        step = min(MIN_STEP * piece.tolerance, piece.width / 3)
        for guess in self._guesses(piece):
            shift = min(max(guess, piece.left.low + step), piece.right.high - step)
            # The error has to be under the mean spacing, and let the slice shrink.
            room = min(shift - piece.left.low, piece.right.high - shift)
            margin = min(piece.width / piece.size, room) / 4
            yield Trial(shift, max(margin, BOTH_SIDES[1] * piece.tolerance))

    def _guesses(self, piece: Slice) -> Iterator[float]:
        """Yield shifts for the middle of the next batch, the boldest first."""
        left, right, wanted = piece.left, piece.right, piece.wanted
        target = wanted.start + min(len(wanted) / 2, len(piece.found) + BATCH / 2)
        share = (target - left.below) / piece.size
        if not self._stride:
            nearest = sorted(self._counts, key=lambda count: abs(count.below - target))
            for one, other in (nearest[:2], (left, right))[len(nearest) < 2 :]:
                if piece.holds(guess := self._secant(one, other, target + 0.1)):
                    yield guess
        elif self._stride > 0:
            share = min(max(share, 1 - SHARES[0]), 1 - 1 / GALLOP)
            yield min(
                left.shift + GALLOP * self._stride, left.low + share * piece.width
            )
        else:
            share = max(min(share, SHARES[0]), 1 / GALLOP)
            yield max(
                right.shift + GALLOP * self._stride, left.low + share * piece.width
            )
        yield from (left.low + share * piece.width for share in SHARES)

    def _secant(self, one: Count, other: Count, target: float) -> float:
        """Interpolate on ranks in the model, in which the count is nearly linear."""
        if one.below == other.below:
            return math.nan
        ranks = np.arange(len(self._model), dtype=float)
        first, last = np.interp([one.shift, other.shift], self._model, ranks)
        share = (target - one.below) / (other.below - one.below)
        return float(np.interp(first + share * (last - first), ranks, self._model))


def _closing(piece: Slice, hints: list[Trial], has_stalled: bool) -> Iterator[Trial]:
    """Yield the counts that end the work in a slice, if nothing has been missed."""
    edge = min(piece.left, piece.right, key=piece.depth)
    if piece.depth(edge) > len(piece.found):
        return
    # Values are mirrored, if need be, so that they ascend from the edge.
    sign, far = (1, piece.right.high) if edge is piece.left else (-1, -piece.left.low)
    values = sign * piece.found[::sign][piece.depth(edge) - 1 :][: GAPS + 1]
    following = min((sign * hint.shift for hint in hints), default=far)
    distance, margin = piece.tolerance * np.array(ONE_SIDE)
    if following < values[0] - piece.tolerance:
        return
    gaps = np.diff(np.minimum(values, following), append=following)[:GAPS]
    widest = int(gaps.argmax())
    # A gap that ends at the slice's edge may hide the eigenvalues that are missing.
    is_clear = following < far or widest < len(values) - 1
    is_gap = gaps[widest] > piece.tolerance
    if not is_gap or (piece.is_multiple(sign * values[0]) and not is_clear):
        yield Trial(sign * (values[0] - distance), margin)
    if is_gap and not has_stalled and (is_clear or piece.missing > BATCH):
        for share in SHARES[:2]:
            yield Trial(
                sign * (values[widest] + share * gaps[widest]), gaps[widest] / 8
            )


def _beside(piece: Slice, value: float) -> Iterator[Trial]:
    distance, margin = piece.tolerance * np.array(BOTH_SIDES)
    return (Trial(value + step, margin) for step in (-distance, distance))
