"""Polish the eigenvector once the eigenvalue is bracketed."""

from typing import NamedTuple, Self

from scipy_toeplitz_eig._bracket.search import AIM, Search
from scipy_toeplitz_eig._krylov import corrected
from scipy_toeplitz_eig._problems import Inverse
from scipy_toeplitz_eig._types import Array

# Distances of the shift below the eigenvalue, in tolerances, in the order tried. A near
# shift separates a cluster, and a far one gives a more accurate inverse.
DISTANCES = (0.5, 32.0, 2.0, 1024.0, 2.0**20, 0.5)
# An inverse is given up after this many corrections that barely shrink the residual.
PATIENCE = 3


def refine_vector(search: Search) -> float:
    """Correct `search.vector` until it keeps the promise. Return its residual norm."""
    if search.vector is None:
        search.offer(search.noise())
    if (norm := search.residual_norm()) <= AIM * search.tolerance:
        return norm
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

    def solve(residuals: Array) -> Array:
        return search.solve(inverse, residuals[0])[None]

    def examine(vectors: Array) -> list[_Kept]:
        search.offer(vectors[0])
        return [_Kept.of(search)]

    aim = AIM * search.tolerance
    (best,) = corrected([_Kept.of(search)], solve, examine, aim, PATIENCE)
    # An inexact inverse can make the residual grow, while the quotient barely moves.
    if best.vector is not search.vector:
        latest = _Kept.of(search)
        search._keep(*best[:4])
        if latest.norm < search.residual_norm():
            search._keep(*latest[:4])


class _Kept(NamedTuple):
    """A search's best vector, and the norm of its residual at the estimate."""

    vector: Array
    product: Array
    quotient: float
    error: float
    norm: float

    @property
    def residual(self) -> Array:
        return self.product - self.quotient * self.vector

    @classmethod
    def of(cls, search: Search) -> Self:
        x, product, norm = search.vector, search.product, search.residual_norm()
        assert x is not None
        assert product is not None
        return cls(x, product, search.quotient, search.quotient_error, norm)
