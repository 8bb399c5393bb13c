"""Determinants as a sign and a logarithm."""

import math
from typing import Any, NamedTuple

import numpy as np

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._types import Array

# Up to this order, a determinant is often large enough to show by itself that the
# condition number is under the limit.
MAX_TINY_ORDER = 16
MAX_LOG_CONDITION = math.log(1e14)


class SlogdetResult(NamedTuple):
    """A determinant, which is ``sign * exp(logabsdet)``."""

    sign: Any
    logabsdet: Any


def determinant_of(pivots: Array, sign: complex = 1) -> SlogdetResult:
    """Return `sign` times the product of `pivots`."""
    phase, logarithm = core.slogdet(pivots)
    return SlogdetResult(sign * phase, logarithm)


def tiny_determinant(
    column: Array, row: Array, largest: float
) -> tuple[Any, Any] | None:
    """Return the sign and logarithm, if they prove a tiny matrix well-conditioned.

    `largest` is its largest real or imaginary part, and is of a safe size. The
    condition number is under 2 (‖T‖_F / √n)ⁿ / |det T|.
    """
    n, pivots = len(column), np.empty_like(column)
    if not core.bareiss(column, row, pivots):
        return None
    sign, logarithm = result = core.slogdet(pivots)
    squares = n * largest * largest * (2 if isinstance(sign, complex) else 1)
    bound = math.log(2) + n / 2 * math.log(squares) - logarithm
    return result if bound < MAX_LOG_CONDITION else None


def signed_pivots(pivots: Array, interchanges: Array) -> Array:
    """Return the pivots of LAPACK's LU, negated wherever it exchanged two rows."""
    return np.where(interchanges == np.arange(len(pivots)), pivots, -pivots)
