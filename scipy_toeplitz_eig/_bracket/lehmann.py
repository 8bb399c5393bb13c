"""Bounds on eigenvalues of given indices, from counts and approximate eigenpairs.

By Lehmann's theorem, j Ritz pairs under a shift put j eigenvalues under it, each at
most ‖R‖²/d lower than its Ritz value, where R holds the residuals and d is the distance
to the shift. A count at that shift turns this into lower bounds for known indices, and
its mirror image gives upper bounds. They are true whatever the iteration has missed.
docs/internals/several.rst has the derivation.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import NamedTuple, TypeAlias

import numpy as np

from scipy_toeplitz_eig._problems import Count
from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# This covers the relative rounding of a norm or a bound, which is under 1e-6.
ROUNDED_UP = 1.001


# The lower and the upper bounds on the wanted eigenvalues.
Bounds: TypeAlias = tuple[list[float], list[float]]


class Pairs(NamedTuple):
    """Ascending `values`, and bounds for the subspace that their vectors span.

    Its exact Ritz values are within `offset` of them. Each residual is at most its
    entry of `norms`, and the 2-norm of all the residuals is at most `block_norm`.
    """

    values: list[float]
    norms: list[float]
    offset: float
    block_norm: float

    def negated(self) -> "Pairs":
        """Return the pairs of the negated matrix."""
        values = [-value for value in reversed(self.values)]
        return Pairs(values, self.norms[::-1], self.offset, self.block_norm)


NO_PAIRS = Pairs([], [], 0.0, 0.0)


def measure(
    vectors: Array,
    values: FloatArray,
    residual: Callable[[Array, float], tuple[Array, float]],
) -> Pairs:
    """Bound the errors of nearly orthonormal rows. `residual` bounds its own too."""
    count, order = vectors.shape
    residuals, errors = np.empty_like(vectors), np.empty(count)
    for row, (x, value) in enumerate(zip(vectors, values.tolist(), strict=True)):
        residuals[row], errors[row] = residual(x, value)
    # Each value moves to its vector's Rayleigh quotient, as far as the order allows.
    quotients = np.maximum.accumulate(values + np.vecdot(vectors, residuals).real)
    moves, values = quotients - values, quotients
    for row, move in enumerate(moves.tolist()):
        residuals[row] -= move * vectors[row]
    gram, squares = _inner(vectors, vectors), _inner(residuals, residuals)
    norms = np.sqrt(squares.diagonal().real)
    errors += 2 * EPS * (norms + 2 * np.abs(moves))
    error = math.hypot(*errors)
    # An inner product errs by at most this times the lengths of its two vectors.
    rounding = 2 * order * EPS
    least = 1 - _norm_bound(gram - np.eye(count)) - count * rounding
    if not least > 0.5:
        return Pairs(values.tolist(), (norms + errors).tolist(), math.inf, math.inf)
    total = math.hypot(*norms)
    coupling = _norm_bound(_inner(vectors, residuals)) + rounding * count**0.5 * total
    block_norm = math.sqrt(_norm_bound(squares) + rounding * total * total)
    # Dividing by the least eigenvalue of XᴴX allows for the lack of orthonormality.
    stretch = ROUNDED_UP / least
    # The last term is for the rounding of the sums that make the bounds.
    offset = stretch * (coupling + 2 * error) + 2 * EPS * np.abs(values).max(initial=0)
    norms, block_norm = stretch * (norms + errors), stretch * (block_norm + error)
    return Pairs(values.tolist(), norms.tolist(), float(offset), block_norm)


def bounds(pairs: Pairs, counts: Iterable[Count], wanted: range) -> Bounds:
    """Return the lower and upper bounds on the wanted eigenvalues."""
    lower, mirrored = [-math.inf] * len(wanted), [-math.inf] * len(wanted)
    negated = pairs.negated()
    # With no eigenvalue under −∞, Lehmann's upper bounds are the Ritz values.
    _raise_bounds(mirrored, negated, math.inf, wanted.stop)
    for count in counts:
        _raise_bounds(lower, pairs, count.low, count.most - wanted.start)
        if count.least:
            _raise_bounds(mirrored, negated, -count.high, wanted.stop - count.least)
    upper = [-bound for bound in accumulate(mirrored, max)]
    return list(accumulate(lower, max)), upper[::-1]


def _raise_bounds(lower: list[float], pairs: Pairs, edge: float, index: int) -> None:
    """Use the fact that no eigenvalue from `index` on lies under `edge`.

    Only the first bound that a fact applies to is raised.
    """
    if index < len(lower):
        lower[max(index, 0)] = max(lower[max(index, 0)], edge)
    values, norms, offset, block_norm = pairs
    squares = nearest = 0.0
    for rank in reversed(range(bisect_left(values, edge))):
        if index <= 0:
            break
        distance = edge - values[rank] - offset
        # A pair that is nearer than its residual would spoil the bounds of the others.
        if distance > norms[rank]:
            index, nearest = index - 1, nearest or distance
            squares = min(squares + norms[rank] * norms[rank], block_norm * block_norm)
            if index < len(lower):
                found = values[rank] - (offset + squares / nearest)
                lower[index] = max(lower[index], found)


def _inner(left: Array, right: Array) -> Array:
    return left @ right.conj().T


def _norm_bound(matrix: Array) -> float:
    """Return the Schatten 8-norm, which is a little above the 2-norm."""
    size = float(np.linalg.norm(matrix))
    if not size:
        return 0.0
    square = _inner(matrix / size, matrix / size)
    return size * float(np.linalg.norm(square @ square)) ** 0.25
