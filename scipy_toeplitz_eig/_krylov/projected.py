"""A small basis, and the eigenpairs of the tiny matrix that it projects to.

LAPACK is called directly, since NumPy's checks take several times as long as the work.
"""

import math
from typing import TypeVar

import numpy as np
from scipy.linalg import LinAlgError, lapack

from scipy_toeplitz_eig._types import Array, FloatArray

# Gram–Schmidt is repeated until a pass leaves this share of the vector's length.
SETTLED = 0.7
MAX_PASSES = 3

_T = TypeVar("_T")


def orthonormalise(direction: Array, basis: Array) -> float:
    """Make `direction` a unit vector orthogonal to the rows of `basis`, in place.

    Returns the length of what it had outside them, or zero if they span it.
    """
    before = length(direction)
    for _ in range(MAX_PASSES):
        direction -= (basis @ direction.conj()).conj() @ basis
        after = length(direction)
        if after > SETTLED * before:
            direction *= 1 / after
            return after
        before = after
    return 0.0


def length(x: Array) -> float:
    """Return the 2-norm of a vector whose squares are within range."""
    # The method spares NumPy's dispatch, which is most of the time for a short vector.
    is_plain = x.ndim == 1 and x.dtype.kind == "f"
    return math.sqrt(x.dot(x) if is_plain else np.vdot(x, x).real)


def all_pairs(matrix: Array) -> tuple[FloatArray, Array]:
    """Return the ascending eigenvalues and the vectors, from the lower triangle."""
    solve = lapack.zheev if matrix.dtype.kind == "c" else lapack.dsyev
    values, vectors, status = solve(matrix, lower=True)
    return solved(None if status else (values, vectors))


def solved(outcome: _T | None) -> _T:
    """Return the outcome of a projected eigenproblem, which is None after a failure."""
    if outcome is None:
        raise LinAlgError("a projected eigenproblem did not converge")
    return outcome
