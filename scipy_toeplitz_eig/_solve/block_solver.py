"""One block Toeplitz matrix, factored as its solves and its determinant need."""

import math
from typing import NamedTuple

import numpy as np
from numpy.linalg import LinAlgError
from scipy.linalg import lapack

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve import costs
from scipy_toeplitz_eig._solve.block_matrix import BlockMatrix, dense_blocks
from scipy_toeplitz_eig._solve.block_routes import ROUTES
from scipy_toeplitz_eig._solve.choice import Job
from scipy_toeplitz_eig._solve.determinant import SlogdetResult, determinant_of
from scipy_toeplitz_eig._solve.edges import SAFE_MAGNITUDE
from scipy_toeplitz_eig._solve.lapack import MILD_GROWTH
from scipy_toeplitz_eig._solve.matrix import SAFE_SCALE
from scipy_toeplitz_eig._solve.routing import Routing
from scipy_toeplitz_eig._solve.singularity import as_residues, has_dependent_columns
from scipy_toeplitz_eig._types import Array

# The exact test of singularity looks at about this many columns, or at one block.
TESTED_COLUMNS = 32
# LAPACK's estimate of 1 / condition is trusted from here on, far from any warning.
MIN_PLAIN_RCOND = 1e-12

_ROUTINES = {
    "f": (lapack.dlange, lapack.dgetrf, lapack.dgecon),
    "c": (lapack.zlange, lapack.zgetrf, lapack.zgecon),
}
_LIMIT = math.isqrt(costs.MAX_KEPT_ENTRIES)


class BlockSolver(Routing[BlockMatrix]):
    """The solves and the determinant of a `BlockMatrix`."""

    routes = ROUTES

    def _test_singularity(self) -> bool:
        """Test the first columns, where a channel that repeats the others shows."""
        diagonals, n = self.matrix.diagonals, self.matrix.steps
        width = min(-(-TESTED_COLUMNS // self.matrix.shape.block), n)
        residues = as_residues(diagonals[n - width :])
        # The first rows are enough to show that they are independent.
        parts = residues[: 3 * width], residues
        return all(has_dependent_columns(dense_blocks(x, width)) for x in parts)

    def _determinant(self) -> tuple[SlogdetResult, str]:
        shape = self.matrix.shape
        if not shape.is_hermitian and shape.n > _LIMIT:
            raise ValueError(
                f"the matrix is not Hermitian, and its determinant is then limited to "
                f"{_LIMIT} rows; use numpy.linalg.slogdet on its toarray()"
            )
        try:
            return super()._determinant()
        except LinAlgError:
            if shape.n > _LIMIT:
                raise LinAlgError(
                    "a leading minor all but vanishes, and pivoting is limited to "
                    f"{_LIMIT} rows; use numpy.linalg.slogdet on its toarray()"
                ) from None
        # LU has met a pivot that is exactly zero.
        return determinant_of(np.zeros(1)), ""

    def _ranked(self, job: Job) -> tuple[str, ...]:
        names = self.routes.ranked(job)
        # The normal equations lose the sign of a determinant.
        return names if job.sides else tuple(x for x in names if "normal" not in x)

    def _failure(self) -> LinAlgError:
        return LinAlgError(
            "the matrix is singular to working precision, and no solution has a "
            "backward error of 1e-13; add to its diagonal with shifted, or pass it to "
            "scipy.sparse.linalg.lsmr with damp"
        )


class PlainLU(NamedTuple):
    """LAPACK's factors of a small matrix that is far from singular."""

    lu: Array
    interchanges: Array

    def solve(self, sides: Array) -> Array | None:
        """Return the solution for a vector or columns, unless it needs more care."""
        if not sides.size or sides.itemsize > self.lu.itemsize:
            return None
        getrs = lapack.zgetrs if self.lu.dtype.kind == "c" else lapack.dgetrs
        x, safe = (
            getrs(self.lu, self.interchanges.copy(), sides)[0],
            SAFE_MAGNITUDE["d"],
        )
        return x if 1 / safe < core.largest(x) < safe else None


def plain_block_lu(diagonals: Array, largest: float) -> PlainLU | None:
    """Factor a matrix for which the choice of a route would take longer than that."""
    n = (len(diagonals) + 1) // 2
    order = n * diagonals.shape[1]
    if order > costs.MAX_PLAIN_BLOCK_ORDER or not 1 / SAFE_SCALE < largest < SAFE_SCALE:
        return None
    lange, getrf, gecon = _ROUTINES[diagonals.dtype.kind]
    matrix = dense_blocks(diagonals, n)
    lu, interchanges, info = getrf(matrix)
    if info or not core.largest(lu) <= order * MILD_GROWTH * largest:
        return None
    is_mild = gecon(lu, lange("I", matrix.T))[0] >= MIN_PLAIN_RCOND
    return PlainLU(lu, interchanges) if is_mild else None
