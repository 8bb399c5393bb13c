"""A small basis, and the eigenpairs of the tiny matrix that it projects to.

LAPACK is called directly, since NumPy's checks take several times as long as the work.
"""

import math

import numpy as np
from scipy.linalg import LinAlgError, lapack

from scipy_toeplitz_eig._types import Array, FloatArray

# Gram–Schmidt is repeated until a pass leaves this share of the vector's length.
SETTLED = 0.7
MAX_PASSES = 3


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
    _check(status)
    return values, vectors


def lowest_pair(matrix: Array) -> tuple[float, Array]:
    """Return the least eigenvalue and its vector, from the lower triangle."""
    solve = lapack.zheevx if matrix.dtype.kind == "c" else lapack.dsyevx
    values, vectors, *_, status = solve(matrix, range="I", lower=True, il=1, iu=1)
    _check(status)
    return values.item(0), vectors[:, 0]


def _check(status: int) -> None:
    if status:
        raise LinAlgError("a projected eigenproblem did not converge")
