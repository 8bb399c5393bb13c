"""Polish the eigenvector once the eigenvalue is bracketed."""

from typing import NamedTuple, Self

from scipy_toeplitz_eig._bracket.problem import Inverse
from scipy_toeplitz_eig._bracket.search import AIM, Search
from scipy_toeplitz_eig._types import Array

# Distances of the shift below the eigenvalue, in tolerances, in the order tried. A near
# shift separates a cluster, and a far one gives a more accurate inverse.
DISTANCES = (0.5, 32.0, 2.0, 1024.0, 2.0**20, 0.5)
MAX_CORRECTIONS = 30
# An inverse is given up after this many corrections that barely shrink the residual.
PATIENCE = 3
PROGRESS = 0.6


def refine_vector(search: Search) -> float:
    """Improve `search.vector` until it keeps the promise, and return its residual norm.

    The step x ← x − (T − σI)⁻¹(Tx − ρx) is inverse iteration, written so that the
    inverse's rounding errors are relative to the residual and vanish with it.
    """
    if search.vector is None:
        search.offer(search.noise())
    if (inverse := search.polisher or search.inverse) is not None:
        _correct(search, inverse)
    near = search.estimate - search.shift <= 2 * search.tolerance
    for distance in DISTANCES[1:] if near else DISTANCES:
        if not search.wants_better_vector():
            break
        shift = search.estimate - distance * search.tolerance
        # The check brings whatever precision a shift so near the eigenvalue needs.
        inverse = search.invert(min(shift, search.lower + search.tolerance / 4))
        if inverse is not None:
            _correct(search, inverse)
    return search.residual_norm()


def _correct(search: Search, inverse: Inverse) -> None:
    """Take steps with one inverse, for as long as they help."""
    stalls, norm = 0, search.residual_norm()
    best = _Kept.of(search)
    least = norm
    for _ in range(MAX_CORRECTIONS):
        if stalls == PATIENCE or norm <= AIM * search.tolerance:
            break
        x, product, quotient, _error = _Kept.of(search)
        search.offer(x - search.solve(inverse, product - quotient * x))
        previous, norm = norm, search.residual_norm()
        stalls += norm > PROGRESS * previous
        if norm < least:
            least, best = norm, _Kept.of(search)
    # An inexact inverse can make the residual grow, while the quotient barely moves.
    latest = _Kept.of(search)
    if best.vector is not latest.vector:
        search.keep(*best)
        if norm < search.residual_norm():
            search.keep(*latest)


class _Kept(NamedTuple):
    """A search's best vector, as `Search.keep` takes it."""

    vector: Array
    product: Array
    quotient: float
    error: float

    @classmethod
    def of(cls, search: Search) -> Self:
        assert search.vector is not None
        assert search.product is not None
        return cls(
            search.vector, search.product, search.quotient, search.quotient_error
        )
