"""Where to count next, in a slice of the spectrum that still has open brackets.

The first of these that applies, and has not been tried, is taken.

1. If the wanted pairs are in hand, count in the widest gap just after them, or just
   inside the last one if it has no gap. That closes the brackets.
2. If a value has too many copies to find, count just on either side of it.
3. If Lanczos left a Ritz value unconverged, count just beside it.
4. Otherwise interpolate the counts on the model's ranks. If that has stopped gaining,
   stride on `GALLOP` times as far as last time, but no further than the middle.

Lanczos runs at a shift if wanted pairs are within reach. A count that has gained
nothing is a sign of a cluster, so there a short run probes where the wanted values lie.
Nothing here is evidence, so a poor choice costs a factorization and no more.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._problems import Count
from scipy_toeplitz_eig._types import FloatArray

# One Lanczos run is asked for at most this many pairs on each side of its shift.
BATCH = 40
# More unwanted eigenvalues than this cost more to find than a count beside them does.
CROWD = 12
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
# A count gains if it leaves at most this share of the eigenvalues that were in the way.
HEADWAY = 0.7
GALLOP = 16
# No stride is shorter than this share of the tolerance, which crosses most clusters.
MIN_STEP = 0.6
# A slice is too thin to cut again at this share of the tolerance.
THIN = 0.65


class Trial(NamedTuple):
    """A shift, and the error that its count may have."""

    shift: float
    margin: float


def reached(count: Count) -> int:
    """Return how many eigenvalues lie under a count, or seem to, if unchecked."""
    return count.most if count.least is None else count.least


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
    found: list[float]
    bracket: tuple[float, float]
    is_closed: bool
    tolerance: float

    @property
    def width(self) -> float:
        return self.right.high - self.left.low

    @property
    def size(self) -> int:
        return reached(self.right) - self.left.most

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
            return self.wanted.stop - edge.most
        return reached(edge) - self.wanted.start

    def demand(self, edge: Count) -> int:
        """Return how many pairs a Lanczos run at one edge should add, if any."""
        lacking = self.depth(edge) - len(self.found)
        if self.found and self.missing <= CROWD:
            return lacking if lacking > 0 else max(self.missing, 0)
        return min(max(lacking, 0), BATCH) if lacking <= len(self.wanted) + REACH else 0

    def is_multiple(self, value: float) -> bool:
        """Return whether a value seems to have more copies than are worth finding."""
        copies = sum(abs(other - value) <= self.tolerance / 4 for other in self.found)
        return self.missing > CROWD and copies >= COPIES

    def is_stalled(self, counts: Sequence[Count]) -> bool:
        """Return whether the latest count is an edge, and has gained nothing."""
        start, stop = self.wanted.start, self.wanted.stop
        *earlier, last = (
            max(stop - c.most, c.most - start) for c in counts or [self.left]
        )
        is_edge = bool(earlier) and (
            counts[-1] is self.left or counts[-1] is self.right
        )
        return is_edge and last > HEADWAY * min(earlier)


def trials(
    piece: Slice, counts: Sequence[Count], hints: list[Trial], model: FloatArray
) -> Iterator[Trial]:
    """Yield the trials for a slice, the most promising first.

    `model` has ascending estimates of the whole spectrum, at evenly spaced indices.
    """
    found = piece.found
    hints = [h for h in hints if piece.holds(h.shift)]
    if piece.missing <= 0:
        # An edge's count is too coarse, or else too near a value.
        for edge in (piece.left, piece.right):
            room = min(abs(value - edge.shift) for value in found)
            if edge.error > max(room / 2, piece.tolerance):
                yield Trial(edge.shift, max(room, piece.tolerance) / 4)
        yield from beside(piece, found[piece.wanted.start - piece.left.most])
    else:
        yield from _closing(piece, hints)
    if found and piece.is_multiple(median := found[len(found) // 2]):
        yield from beside(piece, median)
    # A hint is for the next few pairs. For many more, a shift among them is better.
    lacking = min(map(piece.depth, (piece.left, piece.right))) - len(found)
    if lacking <= BATCH // 2 or not found:
        yield from hints
    step = min(MIN_STEP * piece.tolerance, piece.width / 3)
    for guess in _guesses(piece, counts, model):
        shift = min(max(guess, piece.left.low + step), piece.right.high - step)
        # The error has to be under the mean spacing, and let the slice shrink.
        room = min(shift - piece.left.low, piece.right.high - shift)
        margin = min(piece.width / piece.size, room) / 4
        yield Trial(shift, max(margin, BOTH_SIDES[1] * piece.tolerance))


def _guesses(
    piece: Slice, counts: Sequence[Count], model: FloatArray
) -> Iterator[float]:
    """Yield shifts for the middle of the next batch, the boldest first."""
    left, right, wanted = piece.left, piece.right, piece.wanted
    target = wanted.start + min(len(wanted) / 2, len(piece.found) + BATCH / 2)
    share = (target - left.most) / piece.size
    if piece.is_stalled(counts):
        stride = GALLOP * abs(counts[-1].shift - counts[-2].shift)
        if counts[-1] is left:
            share = min(max(share, 1 - SHARES[0]), 1 - 1 / GALLOP)
            yield min(left.shift + stride, left.low + share * piece.width)
        else:
            share = max(min(share, SHARES[0]), 1 / GALLOP)
            yield max(right.shift - stride, left.low + share * piece.width)
    else:
        nearest = sorted(counts, key=lambda count: abs(count.most - target))
        for one, other in (nearest[:2], (left, right))[len(nearest) < 2 :]:
            if piece.holds(guess := _secant(one, other, target + 0.1, model)):
                yield guess
    yield from (left.low + share * piece.width for share in SHARES)


def _secant(one: Count, other: Count, target: float, model: FloatArray) -> float:
    """Interpolate on ranks in the model, in which the count is nearly linear."""
    if one.most == other.most:
        return math.nan
    ranks = np.arange(len(model), dtype=float)
    first, last = np.interp([one.shift, other.shift], model, ranks).tolist()
    share = (target - one.most) / (other.most - one.most)
    return float(np.interp(first + share * (last - first), ranks, model))


def _closing(piece: Slice, hints: list[Trial]) -> Iterator[Trial]:
    """Yield the counts that end the work in a slice, if nothing has been missed."""
    edge = min(piece.left, piece.right, key=piece.depth)
    if piece.depth(edge) > len(piece.found):
        return
    # Values are mirrored, if need be, so that they ascend from the edge.
    sign, far = (1, piece.right.high) if edge is piece.left else (-1, -piece.left.low)
    values = [sign * x for x in piece.found[::sign][piece.depth(edge) - 1 :]]
    following = min((sign * hint.shift for hint in hints), default=far)
    distance, margin = (piece.tolerance * share for share in ONE_SIDE)
    if following < values[0] - piece.tolerance:
        return
    ends = [min(value, following) for value in (*values, following)][: GAPS + 1]
    gaps = [after - before for before, after in pairwise(ends)]
    widest = gaps.index(gap := max(gaps))
    # A gap that ends at the slice's edge may hide the eigenvalues that are missing.
    is_clear = following < far or widest < len(values) - 1
    is_gap = gap > piece.tolerance
    if not is_gap or (piece.is_multiple(sign * values[0]) and not is_clear):
        yield Trial(sign * (values[0] - distance), margin)
    if is_gap and (is_clear or piece.missing > CROWD):
        for share in SHARES[:2]:
            yield Trial(sign * (values[widest] + share * gap), gap / 8)


def beside(piece: Slice, value: float, reach: float = 0.0) -> list[Trial]:
    """Return a count on either side of a value, at least `reach` away."""
    distance = max(BOTH_SIDES[0] * piece.tolerance, reach)
    margin = distance * BOTH_SIDES[1] / BOTH_SIDES[0]
    return [Trial(value - distance, margin), Trial(value + distance, margin)]
