"""Eigenpairs of the tiny matrices that a projection leaves.

LAPACK is called directly, since NumPy's checks take several times as long as the work.
"""

from scipy.linalg import LinAlgError, lapack

from scipy_toeplitz_eig._types import Array, FloatArray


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
