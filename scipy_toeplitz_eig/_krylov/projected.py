"""A small basis, and the eigenpairs of the tiny matrix that it projects to.

LAPACK is called directly, since NumPy's checks take several times as long as the work.
"""

import numpy as np
from scipy.linalg import LinAlgError, lapack

from scipy_toeplitz_eig._types import Array, FloatArray


def orthonormalise(direction: Array, basis: Array) -> bool:
    """Extend the rows of `basis` by `direction`, in place, unless they span it."""
    for _ in range(3):
        before = np.linalg.norm(direction)
        direction -= np.vecdot(basis, direction) @ basis
        after = np.linalg.norm(direction)
        if after > before / 4:
            direction *= 1 / after
            return True
    return False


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
