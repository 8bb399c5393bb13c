"""The Cholesky factor L of a definite band, and what can be done with it."""

import numpy as np
import scipy.sparse
from numpy.linalg import LinAlgError
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from scipy_toeplitz_eig._kernels import core
from scipy_toeplitz_eig._solve.costs import MAX_SWEPT_TERMS
from scipy_toeplitz_eig._types import Array


class BandCholesky:
    """Factor the band whose columns, each from its diagonal, are the rows given.

    That array is overwritten. The methods map rows of any stride.
    """

    is_explicit = True

    def __init__(self, columns: Array) -> None:
        pbtrf = get_lapack_funcs("pbtrf", dtype=columns.dtype)
        self._bands, info = pbtrf(columns.T, lower=True, overwrite_ab=True)
        if info:
            raise LinAlgError("the matrix is not definite")
        self.diagonal = self._bands[0].real

    def multiply(self, rows: Array, adjoint: bool) -> Array:
        """Apply L or Lᴴ."""
        return self._apply(rows, False, not adjoint, adjoint)

    def solve(self, rows: Array, adjoint: bool) -> Array:
        """Apply the inverse of L or of Lᴴ."""
        return self._apply(rows, True, not adjoint, adjoint)

    def solve_both(self, rows: Array) -> Array:
        """Apply the inverse of L Lᴴ."""
        return self._apply(rows, True, True, True)

    def toarray(self) -> Array:
        """Return L as a new dense array."""
        count, n = self._bands.shape
        offsets = -np.arange(count)
        return scipy.sparse.dia_array((self._bands, offsets), (n, n)).toarray()

    def _apply(self, rows: Array, solve: bool, lower: bool, upper: bool) -> Array:
        bands = self._bands
        if len(bands) <= MAX_SWEPT_TERMS * len(rows) ** 2:
            columns = np.ascontiguousarray(rows.T)
            results = np.empty_like(columns)
            core.band_factor(bands.T, columns, results, solve, lower, upper)
            return results.T
        routine = get_blas_funcs("tbsv" if solve else "tbmv", dtype=rows.dtype)
        results = np.array(rows, order="C")
        for row in results:
            for trans in [0] * lower + [2] * upper:
                row[:] = routine(len(bands) - 1, bands, row, lower=1, trans=trans)
        return results
