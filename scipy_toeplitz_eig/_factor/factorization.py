"""What the Schur and Durbin recurrences return."""

from typing import NamedTuple

from scipy_toeplitz_eig._types import Array, FloatArray

# The level that pivots fall to is the highest of this many last ones, because the very
# last is small at any shift near an eigenvalue.
LAST_PIVOTS = 16


class Factorization(NamedTuple):
    """The pivots of T − σI = L D Lᴴ, and its predictor a.

    The predictor starts with 1 and satisfies (T − σI) a = pivots[-1] e₁. `coherence` is
    the squared size of the generator that went through FFTs, times what magnified their
    rounding errors, or zero if none did. Those errors reach the matrix in proportion to
    it, at worst.
    """

    pivots: FloatArray
    predictor: Array
    coherence: float = 0.0


def level_of(pivots: FloatArray) -> float:
    """Return the size that positive pivots have fallen to."""
    return float(pivots[-LAST_PIVOTS:].max(initial=0))
