"""Bounds on eigenvalues of given indices, from counts and approximate eigenpairs.

By Lehmann's theorem, j Ritz pairs under a shift put j eigenvalues under it, each at
most ‖R‖²/d lower than its Ritz value, where R holds the residuals and d is the distance
to the shift. A count at that shift turns this into lower bounds for known indices, and
its mirror image gives upper bounds. They are true whatever the iteration has missed.
docs/several.rst has the derivation.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from scipy_toeplitz_eig._types import EPS, Array, FloatArray

# This covers the relative rounding of a norm or a bound, which is under 1e-6.
ROUNDED_UP = 1.001


class Count(NamedTuple):
    """At most `below` eigenvalues lie under shift − error.

    If it is `two_sided`, at least that many lie at or under shift + error.
    """

    shift: float
    below: int
    error: float
    two_sided: bool

    @property
    def low(self) -> float:
        return math.nextafter(self.shift - self.error, -math.inf)

    @property
    def high(self) -> float:
        return math.nextafter(self.shift + self.error, math.inf)


class Pairs(NamedTuple):
    """Ascending `values`, and bounds for the subspace that their vectors span.

    Its exact Ritz values are within `offset` of them. Each residual is at most its
    entry of `norms`, and the 2-norm of all the residuals is at most `block_norm`.
    """

    values: FloatArray
    norms: FloatArray
    offset: float
    block_norm: float

    def negated(self) -> "Pairs":
        """Return the pairs of the negated matrix."""
        return self._replace(values=-self.values[::-1], norms=self.norms[::-1])


NO_PAIRS = Pairs(np.empty(0), np.empty(0), 0.0, 0.0)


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
        return Pairs(values, norms + errors, math.inf, math.inf)
    total = math.hypot(*norms)
    coupling = _norm_bound(_inner(vectors, residuals)) + rounding * count**0.5 * total
    block_norm = math.sqrt(_norm_bound(squares) + rounding * total * total)
    # Dividing by the least eigenvalue of XᴴX allows for the lack of orthonormality.
    stretch = ROUNDED_UP / least
    # The last term is for the rounding of the sums that make the bounds.
    offset = stretch * (coupling + 2 * error) + 2 * EPS * np.abs(values).max(initial=0)
    return Pairs(
        values, stretch * (norms + errors), offset, stretch * (block_norm + error)
    )


def bounds(
    pairs: Pairs, counts: Iterable[Count], wanted: range
) -> tuple[FloatArray, FloatArray]:
    """Return the lower and upper bounds on the wanted eigenvalues."""
    lower, mirrored = np.full((2, len(wanted)), -np.inf)
    negated = pairs.negated()
    # With no eigenvalue under −∞, Lehmann's upper bounds are the Ritz values.
    _raise_bounds(mirrored, negated, math.inf, wanted.stop)
    for count in counts:
        _raise_bounds(lower, pairs, count.low, count.below - wanted.start)
        if count.two_sided:
            _raise_bounds(mirrored, negated, -count.high, wanted.stop - count.below)
    return np.maximum.accumulate(lower), -np.maximum.accumulate(mirrored)[::-1]


def frobenius_count(pairs: Pairs, column: Array) -> Count:
    """Bound the eigenvalue after the pairs by what they leave of ‖T − c₀I‖_F².

    Each Ritz value under c₀ is nearer to it than the eigenvalue of the same index.
    """
    n, centre = len(column), column[0].real
    total = 2 * float(np.arange(n - 1, 0, -1) @ np.abs(column[1:]) ** 2)
    depths = np.maximum(centre - pairs.values - pairs.offset, 0)
    rest = max(total - float(depths @ depths), 0) + 8 * (n + 8) * EPS * total
    error = 4 * EPS * (abs(centre) + math.sqrt(total))
    return Count(centre - math.sqrt(rest), len(depths), error, False)


def _raise_bounds(lower: FloatArray, pairs: Pairs, edge: float, index: int) -> None:
    """Use the fact that no eigenvalue from `index` on lies under `edge`."""
    rest = lower[max(index, 0) :]
    np.maximum(rest, edge, out=rest)
    if index <= 0 or not len(pairs.values):
        return
    distances = edge - pairs.values - pairs.offset
    # A pair that is nearer than its residual would spoil the bounds of the others.
    chain = np.flatnonzero(distances > pairs.norms)[::-1][:index]
    if len(chain):
        squares = np.minimum(np.cumsum(pairs.norms[chain] ** 2), pairs.block_norm**2)
        found = pairs.values[chain] - (pairs.offset + squares / distances[chain[0]])
        served = lower[index - len(chain) : index]
        np.maximum(served, found[::-1][: len(served)], out=served)


def _inner(left: Array, right: Array) -> Array:
    return left @ right.conj().T


def _norm_bound(matrix: Array) -> float:
    """Return the Schatten 8-norm, which is a little above the 2-norm."""
    size = float(np.linalg.norm(matrix))
    if not size:
        return 0.0
    square = _inner(matrix / size, matrix / size)
    return size * float(np.linalg.norm(square @ square)) ** 0.25
