"""What the Schur and Durbin recurrences return."""

from typing import NamedTuple

from scipy_toeplitz_eig._types import Array, FloatArray


class Factorization(NamedTuple):
    """The pivots of T − σI = L D Lᴴ, its predictor a, and the reflection coefficients.

    The predictor starts with 1 and satisfies (T − σI) a = pivots[-1] e₁. Each
    reflection coefficient is the last entry of its order's predictor, and Durbin's
    recurrence leaves them out.
    """

    pivots: FloatArray
    predictor: Array
    reflections: Array
